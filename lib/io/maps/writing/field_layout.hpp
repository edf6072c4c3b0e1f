#pragma once

#include <string>
#include <vector>

#include "base/notes.hpp"
#include "io/maps/map.hpp"
#include "model/result_table.hpp"

namespace gsom::io {

/// The fields of one output file, under names that differ in more than letter case.
struct FieldLayout {
  struct Result {
    std::string name;
    const ResultColumn* field;
    std::size_t offset;  ///< Of its period's values.
  };
  std::vector<std::string> attributes;  ///< For each of the map's; empty if it is withheld.
  std::string feature_id;               ///< Empty if the features' ids need no field.
  std::vector<Result> results;
};

/// Notes each field that had to be renamed or left out.
FieldLayout lay_out_fields(const std::string& path, const Map& map, const ResultTable& results,
                           Notes& notes);

bool is_geojson_path(const std::string& path);

}  // namespace gsom::io
