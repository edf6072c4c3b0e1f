#include <algorithm>
#include <iterator>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/maps/layer_details.hpp"
#include "io/maps/map.hpp"
#include "io/tables/cells/ids.hpp"
#include "io/tables/cells/text_numbers.hpp"

namespace gsom::io {
namespace {

std::vector<const Column*> all_map_columns(const Map& map) {
  std::vector<const Column*> columns;
  columns.reserve(map.attributes.columns.size() + 1);
  for (const Column& column : map.attributes.columns) columns.push_back(&column);
  if (!map.feature_ids.cells.empty()) columns.push_back(&map.feature_ids);
  return columns;
}

}  // namespace

const Column* find_map_column(const Map& map, const std::string& name) {
  std::vector<const Column*> alike;
  for (const Column* column : all_map_columns(map)) {
    if (column->name == name) return column;
    if (loose_name(column->name) == loose_name(name)) alike.push_back(column);
  }
  return alike.size() == 1 ? alike[0] : nullptr;
}

const Column& map_column(const Map& map, const std::string& name, const std::string& flag) {
  if (const Column* column = find_map_column(map, name)) return *column;
  std::vector<std::string> names;
  for (const Column* column : all_map_columns(map)) names.push_back(column->name);
  if (names.empty()) fail("{} has no columns. Leave out {}.", map.source, flag);
  fail("{} has no column {}. Give {} one of {}.", map.source, words::shown(name), flag,
       words::listed(names, 30));
}

void identify_areas(Map& map, const Column& column, Notes& notes) {
  std::vector<std::string> ids;
  std::vector<Shape> shapes;
  std::vector<int> blank_rows;
  std::vector<std::string> shared;
  std::vector<bool> is_shared;
  TextNumbers areas;
  for (int feature = 0; feature < map.features(); ++feature) {
    std::string id(words::trimmed(column.cells[feature]));
    if (id.empty()) {
      blank_rows.push_back(map.attributes.row_numbers[feature]);
      id = fmt::format("#{}", blank_rows.back());
    }
    const auto [area, is_new] = areas.add(id);
    map.area_of[feature] = area;
    Shape& parts = map.shapes.areas[feature];
    if (is_new) {
      ids.push_back(std::move(id));
      shapes.push_back(std::move(parts));
      is_shared.push_back(false);
      continue;
    }
    if (!is_shared[area]) shared.push_back(id);
    is_shared[area] = true;
    map.details->features[feature].first_part = static_cast<int>(shapes[area].size());
    std::ranges::move(parts, std::back_inserter(shapes[area]));
  }
  map.id_name = column.name;
  map.ids = std::move(ids);
  map.shapes.areas = std::move(shapes);
  if (!shared.empty()) {
    notes.notices.push_back(
        fmt::format("In {}, features that share a {} are one area of several parts, so {} features "
                    "make {}: {}.",
                    map.source, map.id_name, map.features(), words::counted(map.ids.size(), "area"),
                    words::listed(shared)));
  }
  if (!blank_rows.empty()) {
    notes.warnings.push_back(fmt::format(
        "In {}, {} is blank for {}. Each is an area named by its row, such as '#{}'.", map.source,
        map.id_name, words::counted(blank_rows.size(), "feature"), blank_rows[0]));
  }
}

Table column_by_area(const Map& map, const Column& column) {
  Table table;
  table.source = map.source;
  table.row_word = map.attributes.row_word;
  table.columns.push_back({column.name, {}, column.typed_number});
  std::vector<std::string>& cells = table.columns[0].cells;
  for (int feature = 0; feature < map.features(); ++feature) {
    const int area = map.area_of[feature];
    const std::string& cell = column.cells[feature];
    const int row = map.attributes.row_numbers[feature];
    if (area == table.rows()) {
      cells.push_back(cell);
      table.row_numbers.push_back(row);
    } else if (cells[area].empty()) {
      cells[area] = cell;
      table.row_numbers[area] = row;
    } else if (!cell.empty() && cell != cells[area]) {
      fail(
          "{}: features {} and {} share the id {} but disagree on {}: {} and {}. Choose an --id "
          "that tells them apart, or keep one with --where.",
          map.source, table.row_numbers[area], row, words::shown(map.ids[area]), column.name,
          words::shown(cells[area]), words::shown(cell));
    }
  }
  return table;
}

}  // namespace gsom::io
