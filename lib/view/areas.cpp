#include "view/areas.hpp"

#include <cpl_error.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <set>

#include "io/maps/layer_details.hpp"
#include "view/drawing/box.hpp"

namespace gsom::view {
namespace {

bool says_name(std::string heading) {
  for (char& letter : heading) letter = static_cast<char>(std::tolower(letter & 0xFF));
  return std::ranges::any_of(std::array{"name", "nom", "naam", "label"},
                             [&](auto word) { return heading.find(word) != std::string::npos; });
}

bool is_wordy(std::string_view cell) {
  const auto digits = std::ranges::count_if(cell, [](char c) { return c >= '0' && c <= '9'; });
  return 2 * static_cast<std::size_t>(digits) < cell.size();
}

/// Prefers a column with "name" in its heading, then words to codes, then many different values.
const io::Column* likeliest_names(const io::Map& map) {
  const io::Column* best = nullptr;
  std::tuple<bool, bool, std::size_t> best_rank;
  for (const io::Column& column : map.attributes.columns) {
    if (column.typed_number || column.name == map.id_name) continue;
    const std::size_t rows = column.cells.size();
    const bool named = says_name(column.name);
    const bool wordy = 2 * std::ranges::count_if(column.cells, is_wordy) > rows;
    if (!named && !wordy) continue;
    const std::size_t different =
        std::set<std::string_view>(column.cells.begin(), column.cells.end()).size();
    const bool tells_apart = named ? different > 1 || rows == 1 : 2 * different > rows;
    const std::tuple rank{named, wordy, different};
    if (!tells_apart || rank <= best_rank) continue;
    best = &column;
    best_rank = rank;
  }
  return best;
}

/// Mercator and plate carrée enlarge whatever is far from the equator.
bool stretches(const OGRSpatialReference& crs) {
  const char* method = crs.IsProjected() ? crs.GetAttrValue("PROJECTION") : nullptr;
  return method != nullptr &&
         (STARTS_WITH_CI(method, "Mercator") || STARTS_WITH_CI(method, "Popular_Visualisation") ||
          STARTS_WITH_CI(method, "Equirectangular") || STARTS_WITH_CI(method, "Miller"));
}

/// Null if some point cannot be turned into longitude and latitude.
std::shared_ptr<const Shapes> in_degrees(const Shapes& shapes, const OGRSpatialReference& crs) {
  OGRSpatialReference globe;
  globe.CopyGeogCSFrom(&crs);
  globe.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  const std::unique_ptr<OGRCoordinateTransformation> transformation(
      OGRCreateCoordinateTransformation(&crs, &globe));
  if (!transformation) return nullptr;

  std::vector<double> x, y;
  for (const Shape& shape : shapes.areas)
    for_each_point(shape, [&](Point point) {
      x.push_back(point.x);
      y.push_back(point.y);
    });
  std::vector<int> done(x.size());
  transformation->Transform(static_cast<int>(x.size()), x.data(), y.data(), nullptr, done.data());
  if (std::ranges::count(done, 0) > 0) return nullptr;

  auto turned = std::make_shared<Shapes>(Shapes{shapes.areas, true});
  std::size_t next = 0;
  for (Shape& shape : turned->areas)
    for_each_point(shape, [&](Point& point) {
      point = {x[next], y[next]};
      ++next;
    });
  return turned;
}

}  // namespace

Areas areas_of(const io::Map& map, const io::Column* names) {
  const CPLErrorHandlerPusher silence(CPLQuietErrorHandler);
  const io::CrsPointer& crs = map.details->crs;
  Areas areas{nullptr, map.ids, {}, std::filesystem::path(map.source).filename(), crs != nullptr};
  if (crs && stretches(*crs)) areas.shapes = in_degrees(map.shapes, *crs);
  if (!areas.shapes) areas.shapes = {map.details, &map.shapes};

  if (names == nullptr) names = likeliest_names(map);
  if (names == nullptr) return areas;
  areas.names.resize(map.ids.size());
  for (int feature = 0; feature < map.features(); ++feature)
    if (std::string& name = areas.names[map.area_of[feature]]; name.empty())
      name = names->cells[feature];
  return areas;
}

}  // namespace gsom::view
