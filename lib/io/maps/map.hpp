#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "base/notes.hpp"
#include "graph/linking.hpp"
#include "gsom/contiguity.hpp"
#include "io/tables/table_options.hpp"
#include "study/join/layer.hpp"

namespace gsom::io {

struct MapOptions {
  std::string layer;     ///< Empty: the only polygon layer.
  std::string crs;       ///< Replaces the file's own.
  std::string encoding;  ///< Replaces the file's own.
  /// Conditions, as they were typed. Those whose column the layer lacks are ignored.
  std::vector<std::string> where;
  std::vector<std::string> coordinates;  ///< A table's columns X and Y, or none.
  /// Whether a table's points make it a map. Tables of data often have some too.
  bool may_be_points = false;
};

struct LayerDetails;

/// A layer of polygons or points in memory.
struct Map : study::Layer {
  std::string layer;
  /// In the layer's CRS, with x east and y north: one for each feature, and after merge_shapes()
  /// one for each area.
  Shapes shapes;
  std::shared_ptr<LayerDetails> details;  ///< The CRS, field types and so on, for writers.
};

/// Throws InputError if there is no such layer, or several, or no feature is left.
Map read_map(const std::string& path, const MapOptions& options, Notes& notes);

/// Makes one shape of the features of each area. Call it once the ids are settled.
void merge_shapes(Map& map);

/// Undoes the map's projection. Empty if it has none, or none that is known.
ToDegrees to_degrees(const Map& map);

/// The map's own shapes, or a copy in degrees if its angles have another unit, such as grads.
std::shared_ptr<const Shapes> measurable_shapes(const Map& map);

}  // namespace gsom::io
