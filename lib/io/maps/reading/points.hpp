#pragma once

#include <optional>
#include <vector>

#include "gsom/matrix.hpp"
#include "io/maps/map.hpp"

class OGRGeometry;

/// Maps of points. Each point is a part of its area's shape, with one ring of one vertex.
namespace gsom::io {

/// Appends the points in `geometry`, and passes over all else.
void append_points(const OGRGeometry& geometry, Shape& shape);

/// Makes the features' points their shapes. For a map that has no polygon.
void take_points(Map& map);

struct TablePoints {
  std::vector<std::optional<Point>> places;  ///< For each row; none where it has no coordinates.
  bool named_degrees = false;                ///< Whether the columns say longitude and latitude.
  /// For each row, all of its coordinates, with NaN for a blank. Empty unless there are over two.
  std::vector<std::vector<double>> in_space;
};

/// For a map that was read with more than two coordinates: a row of them for each area, which is
/// the mean of its features that have them all, or else NaN.
DenseMatrix points_in_space(const Map& map);

/// The points in the first two columns of options.coordinates, or else in those that are named as
/// longitude and latitude; nothing if there are neither. Throws InputError, with the row, for a
/// cell that is no coordinate.
std::optional<TablePoints> points_in_columns(const Table& table, const MapOptions& options,
                                             Notes& notes);

}  // namespace gsom::io
