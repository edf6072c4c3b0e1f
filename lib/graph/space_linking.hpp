#pragma once

#include "graph/linking.hpp"
#include "gsom/matrix.hpp"

namespace gsom {

/// What link_shapes() is to a map, for points that have a row of coordinates each.
Graph link_in_space(const DenseMatrix& points, const Linking& linking, Notices& notices);

}  // namespace gsom
