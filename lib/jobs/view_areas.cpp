#include "jobs/view_areas.hpp"

#include <cpl_error.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/fail.hpp"
#include "base/settings.hpp"
#include "base/words.hpp"
#include "io/maps/layer_details.hpp"
#include "study/cells/ids.hpp"
#include "study/table/columns.hpp"
#include "view/theme/titles.hpp"

namespace gsom::jobs {
namespace {

bool says_name(std::string heading) {
  heading = words::lower(heading);
  return std::ranges::any_of(std::array{"name", "nom", "naam", "label"},
                             [&](auto word) { return heading.find(word) != std::string::npos; });
}

bool is_wordy(std::string_view cell) {
  const auto digits = std::ranges::count_if(cell, [](char c) { return c >= '0' && c <= '9'; });
  return 2 * static_cast<std::size_t>(digits) < cell.size();
}

/// Prefers a column with "name" in its heading, then words to codes, then many different values.
const study::Column* likeliest_names(const io::Map& map) {
  const study::Column* best = nullptr;
  std::tuple<bool, bool, std::size_t> best_rank;
  for (const study::Column& column : map.attributes.columns) {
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
    view::for_each_point(shape, [&](Point point) {
      x.push_back(point.x);
      y.push_back(point.y);
    });
  std::vector<int> done(x.size());
  transformation->Transform(static_cast<int>(x.size()), x.data(), y.data(), nullptr, done.data());
  if (std::ranges::count(done, 0) > 0) return nullptr;

  auto turned = std::make_shared<Shapes>(Shapes{shapes.areas, true});
  std::size_t next = 0;
  for (Shape& shape : turned->areas)
    view::for_each_point(shape, [&](Point& point) {
      point = {x[next], y[next]};
      ++next;
    });
  return turned;
}

/// A column of the map or of a joined table, with a cell for each area.
struct AreaColumn {
  std::string heading;
  std::vector<std::string> cells;
  std::string clash{};  ///< Words on an area whose rows disagree, if there is one.

  void set(int area, const std::string& id, std::string_view text) {
    text = words::trimmed(text);
    if (cells[area].empty()) cells[area] = text;
    if (text.empty() || text == cells[area] || !clash.empty() ||
        words::folded(text) == words::folded(cells[area]))
      return;
    clash = fmt::format("area {} has both {} and {}", words::shown(id), words::shown(cells[area]),
                        words::shown(text));
  }
};

AreaColumn by_area(const io::Map& map, const study::Column& column) {
  AreaColumn found{column.name, std::vector<std::string>(map.ids.size())};
  for (int feature = 0; feature < map.features(); ++feature)
    found.set(map.area_of[feature], map.ids[map.area_of[feature]], column.cells[feature]);
  return found;
}

/// The map's column of this name or else the tables', where each fills the gaps of those before.
/// A table's exact spelling comes before the map's in another letter case.
AreaColumn area_column(const MappedStudy& study, const io::Map& map, const std::string& name,
                       const std::string& flag) {
  const auto spells_it = [&](const study::Source& source) {
    return !source.is_layer &&
           std::ranges::count(source.table.columns, name, &study::Column::name) > 0;
  };
  const study::Column* maps = study::find_map_column(map, name);
  if (maps != nullptr &&
      (maps->name == name || std::ranges::none_of(study.data.sources, spells_it)))
    return by_area(map, *maps);
  AreaColumn found{"", std::vector<std::string>(map.ids.size())};
  for (const study::Source& source : study.data.sources) {
    const std::string heading = study::name_within(source.table.source, name).value_or(name);
    const study::Column* column = study::find_table_column(source.table, heading, {});
    if (column == nullptr || source.is_layer || source.area_of.empty()) continue;
    AreaColumn own{column->name, std::vector<std::string>(map.ids.size())};
    for (const int row : source.rows)
      if (const int area = source.area_of[row]; area >= 0)
        own.set(area, map.ids[area], column->cells[row]);
    for (std::size_t area = 0; area < found.cells.size(); ++area)
      if (!found.cells[area].empty()) own.cells[area] = found.cells[area];
    found = std::move(own);
  }
  if (!found.heading.empty()) return found;
  if (study.data.sources.size() <= 1) return by_area(map, study::map_column(map, name, flag));
  study::fail_for_column(study::tables_of(study.data.sources), name, flag);
}

AreaColumn units_column(const MappedStudy& study, const io::Map& map, const std::string& name,
                        const std::string& flag) {
  AreaColumn column = area_column(study, map, name, flag);
  if (!column.clash.empty())
    fail("{} needs one value of {} for each area, but {}.", flag, words::shown(column.heading),
         column.clash);
  return column;
}

/// `choice` is COLUMN=VALUE. Values match as ids do, whatever their case, accents or leading zeros.
view::Zoom zoom_on(const MappedStudy& study, const io::Map& map, const std::string& choice) {
  const std::size_t sign = choice.find('=');
  if (sign == std::string::npos || sign == 0)
    throw UsageError(fmt::format("--zoom {}: give COLUMN=VALUE, as in county=Orleans.", choice));
  const AreaColumn column = units_column(study, map, choice.substr(0, sign), "--zoom");
  const std::string value(words::trimmed(choice.substr(sign + 1))), loose = study::loose_id(value);
  const bool exact = std::ranges::count(column.cells, value) > 0;
  view::Zoom zoom;
  for (int area = 0; area < map.areas(); ++area) {
    const std::string& cell = column.cells[area];
    if (cell.empty() || (exact ? cell != value : study::loose_id(cell) != loose)) continue;
    zoom.areas.push_back(area);
    zoom.caption = is_wordy(cell) ? cell : column.heading + " " + cell;
  }
  if (zoom.areas.empty())
    fail("--zoom: no area has {} in the column {}. It holds {}.", words::shown(value),
         words::shown(column.heading),
         words::listed(study::distinct_cells({column.heading, column.cells}), 8));
  if (std::ranges::all_of(zoom.areas, [&](int area) { return map.shapes.areas[area].empty(); }))
    fail("--zoom {}: those areas have no shape to draw.", choice);
  return zoom;
}

view::Areas named_areas(const ViewRequest& request, const MappedStudy& study, const io::Map& map) {
  view::Areas areas{nullptr, map.ids};
  if (!request.name.empty()) areas.names = area_column(study, map, request.name, "--name").cells;
  if (!request.outline.empty()) {
    AreaColumn units = units_column(study, map, request.outline, "--outline");
    areas.units = std::move(units.cells);
    areas.unit_name = view::heading_in_words(units.heading);
  }
  if (!request.group.empty()) areas.group_name = view::heading_in_words(request.group);
  constexpr std::size_t most_zooms = 8;
  if (request.zooms.size() > most_zooms)
    throw UsageError(fmt::format("A map has room for at most {} of --zoom.", most_zooms));
  for (const std::string& choice : request.zooms)
    areas.zooms.push_back(zoom_on(study, map, choice));
  return areas;
}

}  // namespace

void check_view_columns(const ViewRequest& request, const MappedStudy& study) {
  if (study.map) named_areas(request, study, *study.map);
}

view::Areas areas_to_view(const ViewRequest& request, const MappedStudy& study) {
  if (!study.map) return {};
  const io::Map& map = *study.map;
  view::Areas areas = named_areas(request, study, map);
  if (const study::Column* names = request.name.empty() ? likeliest_names(map) : nullptr) {
    areas.names = by_area(map, *names).cells;
    std::ranges::replace(areas.names, std::string("NA"), std::string());  // As R writes no name.
  }
  areas.source = std::filesystem::path(map.source).filename();

  const CPLErrorHandlerPusher silence(CPLQuietErrorHandler);
  const io::CrsPointer& crs = map.details->crs;
  areas.has_scale = crs != nullptr;
  if (crs && stretches(*crs)) areas.shapes = in_degrees(map.shapes, *crs);
  if (!areas.shapes) areas.shapes = io::measurable_shapes(map);
  return areas;
}

}  // namespace gsom::jobs
