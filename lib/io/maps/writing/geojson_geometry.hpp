#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "gsom/contiguity.hpp"

class OGRCoordinateTransformation;
class OGRGeometry;

namespace gsom::io {

/// Writes geometries as RFC 7946 has them: in WGS 84, with shells counter-clockwise and holes
/// clockwise, cut at the antimeridian. Use one for each thread. Its functions return false if a
/// point has no longitude and latitude.
class GeometryEncoder {
 public:
  /// `to_wgs84` is copied, and may be null.
  explicit GeometryEncoder(const OGRCoordinateTransformation* to_wgs84);
  GeometryEncoder(GeometryEncoder&&) noexcept;
  ~GeometryEncoder();

  /// `heights` is empty, or has one for each vertex.
  bool append(std::string& out, std::span<const Polygon> parts, bool multi,
              std::span<const double> heights = {});
  bool append(std::string& out, const OGRGeometry& geometry);
  /// The short way round.
  bool append_line(std::string& out, Point from, Point to);

 private:
  bool stays_put(std::span<const Polygon> parts);
  bool reproject(Ring& ring);

  std::unique_ptr<OGRCoordinateTransformation> to_wgs84_;
  std::vector<double> x_;
  std::vector<double> y_;
};

}  // namespace gsom::io
