#pragma once

#include "gsom/matrix.hpp"
#include "gsom/proximity.hpp"

// Points in any number of dimensions, one to a row, at Euclidean distances in their own unit. A row
// that is not all finite has no place, and is never linked.
namespace gsom {

/// As proximity() links the points of a map, but without `connect`.
Graph proximity_in_space(const DenseMatrix& points, const ProximityOptions& options);

/// As for the points of a map.
Graph weighted_by_inverse_distance(const Graph& graph, const DenseMatrix& points);

}  // namespace gsom
