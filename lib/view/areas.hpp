#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/maps/map.hpp"

namespace gsom::view {

/// The map that a page or a figure shows.
struct Areas {
  std::shared_ptr<const Shapes> shapes;
  std::vector<std::string> ids;
  std::vector<std::string> names;  ///< Empty, or one for each area.
  std::string source;              ///< The file's name, without its folder.
  bool has_scale = true;           ///< False when the coordinates' unit is unknown.
};

/// `map` must outlive the result. With no `names`, the likeliest column is used, if there is one.
Areas areas_of(const io::Map& map, const io::Column* names);

}  // namespace gsom::view
