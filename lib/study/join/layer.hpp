#pragma once

#include <string>
#include <vector>

#include "base/notice.hpp"
#include "study/table/table.hpp"

namespace gsom::study {

/// A map without its shapes. An area is one feature, or all the features that share an id.
struct Layer {
  std::string source;  ///< The file or the data frame, as messages name it.
  /// A row for each feature that `where` kept. Booleans are 1 and 0, and dates ISO 8601.
  Table attributes;
  /// The features' own ids (GeoJSON's "id", GeoPackage's key); no cells if the source has none.
  Column feature_ids;
  std::vector<bool> where_applied;  ///< For each condition, whether the layer has its column.

  std::string id_name;           ///< Where the ids came from; empty for row numbers.
  std::vector<std::string> ids;  ///< For each area. Row numbers from 1 until identify_areas().
  std::vector<int> area_of;      ///< For each feature.

  int areas() const { return static_cast<int>(ids.size()); }
  int features() const { return static_cast<int>(area_of.size()); }
};

/// Keeps the features that meet those of the conditions whose column the layer has, and makes each
/// an area. Returns which were kept.
std::vector<bool> choose_features(Layer& map, const std::vector<std::string>& where,
                                  Notices& notices);

/// The attribute (or feature_ids) called `name`, in any letter case if that is unique; or null.
const Column* find_map_column(const Layer& map, const std::string& name);
/// Likewise, but throws InputError, naming the `setting` and the columns that there are.
const Column& map_column(const Layer& map, const std::string& name, const std::string& setting);

/// Takes the ids from `column`, which has a cell for each feature, and makes one area of features
/// that share one. Areas keep the order of their first features. A feature with a blank id is an
/// area of its own, called "#ROW".
void identify_areas(Layer& map, const Column& column, Notices& notices);

}  // namespace gsom::study
