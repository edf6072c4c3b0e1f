#include "io/maps/crs.hpp"

#include <array>
#include <cmath>
#include <numbers>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "graph/box_tree.hpp"
#include "io/gdal/gdal_support.hpp"

namespace gsom::io {
namespace {

CrsPointer owned_crs(OGRSpatialReference* crs) {
  return {crs, [](OGRSpatialReference* owned) { owned->Release(); }};
}

/// 0.9 for grads; 1 for degrees, and for whatever is no angle.
double degrees_per_unit(const OGRSpatialReference* crs) {
  if (crs == nullptr || crs->IsGeographic() == 0) return 1;
  const double degrees = crs->GetAngularUnits() * 180 / std::numbers::pi;
  return degrees > 0 && std::abs(degrees - 1) > 1e-6 ? degrees : 1;
}

geometry::Box checked_extent(const Map& map) {
  geometry::Box extent;
  for (int area = 0; area < map.areas(); ++area) {
    double size = 0;
    for (const Polygon& part : map.shapes.areas[area]) {
      for (const Ring& ring : part) {
        for (const Point point : ring) {
          extent.add(point);
          size += std::abs(point.x) + std::abs(point.y);
        }
      }
    }
    if (!(size < 1e100)) {
      fail("{}, feature {}: a coordinate is not a finite number. Mend or remove that shape.",
           map.source, map.attributes.row_numbers[area]);
    }
  }
  return extent;
}

}  // namespace

CrsPointer parse_crs(const std::string& text) {
  start_gdal();
  CrsPointer crs = owned_crs(new OGRSpatialReference);
  const std::string name = words::all_digits(text) ? "EPSG:" + text : text;
  const std::array<const char*, 2> offline{"ALLOW_NETWORK_ACCESS=NO", nullptr};
  if (crs->SetFromUserInput(name.c_str(), offline.data()) != OGRERR_NONE) {
    fail("--crs {} is unknown. Give a code such as EPSG:4326, or a .prj file.", words::shown(text));
  }
  crs->SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return crs;
}

void settle_crs(Map& map, const CrsPointer& given, const OGRSpatialReference* declared,
                Notes& notes) {
  const geometry::Box extent = checked_extent(map);
  const double unit = degrees_per_unit(given ? given.get() : declared);
  const bool fits_degrees =
      geometry::Box{-360.001 / unit, -90.001 / unit, 360.001 / unit, 90.001 / unit}.holds(extent);
  const std::string ranges = fmt::format("x is {:.7g} to {:.7g}, y {:.7g} to {:.7g}", extent.x0,
                                         extent.x1, extent.y0, extent.y1);
  // A GeoPackage names its lack of a CRS.
  if (declared != nullptr && declared->GetName() != nullptr &&
      STARTS_WITH_CI(declared->GetName(), "Undefined ")) {
    declared = nullptr;
  }
  CrsPointer crs = given || declared == nullptr ? given : owned_crs(declared->Clone());
  if (crs && crs->IsGeographic() && !fits_degrees) {
    if (given) fail("--crs is in degrees, but in {} {}. Give its real CRS.", map.source, ranges);
    notes.warnings.push_back(
        fmt::format("{} should be in longitude and latitude, but {}. Took them for metres; give "
                    "its real CRS with --crs.",
                    map.source, ranges));
    crs = nullptr;
  } else if (!crs) {
    notes.notices.push_back(
        fmt::format("{} has no CRS; took its coordinates for {}. If that is wrong, give --crs.",
                    map.source, fits_degrees ? "degrees of longitude and latitude" : "metres"));
  }
  map.shapes.degrees = crs ? crs->IsGeographic() != 0 : fits_degrees;
  if (crs && !map.shapes.degrees) map.shapes.metres_per_unit = crs->GetLinearUnits();
  map.details->crs = crs;
}

std::unique_ptr<OGRCoordinateTransformation> transformation_to_wgs84(const Map& map) {
  const CrsPointer& crs = map.details->crs;
  if (!crs) return nullptr;
  const CrsPointer wgs84 = parse_crs("4326");
  if (crs->IsSame(wgs84.get())) return nullptr;
  std::unique_ptr<OGRCoordinateTransformation> transformation(
      OGRCreateCoordinateTransformation(crs.get(), wgs84.get()));
  if (!transformation) {
    fail(
        "The CRS of {} cannot be turned into longitude and latitude, as GeoJSON needs. Give its "
        "real CRS with --crs, or write a .gpkg file.",
        map.source);
  }
  return transformation;
}

std::shared_ptr<const Shapes> measurable_shapes(const Map& map) {
  const double unit = degrees_per_unit(map.details->crs.get());
  if (unit == 1) return {map.details, &map.shapes};
  auto shapes = std::make_shared<Shapes>(map.shapes);
  for (Shape& shape : shapes->areas) {
    for (Polygon& part : shape) {
      for (Ring& ring : part) {
        for (Point& point : ring) point = {unit * point.x, unit * point.y};
      }
    }
  }
  return shapes;
}

ToDegrees to_degrees(const Map& map) {
  if (!map.details->crs || map.details->crs->IsProjected() == 0) return {};
  return [crs = map.details->crs](std::vector<Point>& points) {
    const GdalMessages silence;
    const std::unique_ptr<OGRCoordinateTransformation> transformation(
        OGRCreateCoordinateTransformation(crs.get(), parse_crs("4326").get()));
    for (Point& point : points) {
      if (!transformation || std::isnan(point.x) ||
          transformation->Transform(1, &point.x, &point.y) == 0)
        point = {std::nan(""), std::nan("")};
    }
  };
}

}  // namespace gsom::io
