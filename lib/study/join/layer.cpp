#include "study/join/layer.hpp"

#include <algorithm>
#include <numeric>

#include "base/words.hpp"
#include "study/cells/ids.hpp"
#include "study/cells/text_numbers.hpp"
#include "study/messages.hpp"
#include "study/table/conditions.hpp"

namespace gsom::study {
namespace {

std::vector<const Column*> all_map_columns(const Layer& map) {
  std::vector<const Column*> columns;
  columns.reserve(map.attributes.columns.size() + 1);
  for (const Column& column : map.attributes.columns) columns.push_back(&column);
  if (!map.feature_ids.cells.empty()) columns.push_back(&map.feature_ids);
  return columns;
}

}  // namespace

std::vector<bool> choose_features(Layer& map, const std::vector<std::string>& where,
                                  Notices& notices) {
  std::vector<Condition> conditions;
  for (const std::string& text : where) {
    const auto condition = condition_on(
        map.source, text, [&](const std::string& name) { return find_map_column(map, name); });
    map.where_applied.push_back(condition.has_value());
    if (condition) conditions.push_back(*condition);
  }
  std::vector<bool> kept(map.attributes.rows());
  for (const int row : rows_meeting(map.attributes, conditions, {}, notices)) kept[row] = true;
  if (std::ranges::count(kept, false) > 0) {
    for (Column& column : map.attributes.columns) column.keep_rows(kept);
    map.feature_ids.keep_rows(kept);
    keep_where(map.attributes.row_numbers, kept);
    note(notices, "features_kept", "`where` keeps {} of the {} features of {}.",
         map.attributes.rows(), kept.size(), map.source);
  }
  for (const int row : map.attributes.row_numbers) map.ids.push_back(std::to_string(row));
  map.area_of.resize(map.ids.size());
  std::iota(map.area_of.begin(), map.area_of.end(), 0);
  return kept;
}

const Column* find_map_column(const Layer& map, const std::string& name) {
  std::vector<const Column*> alike;
  for (const Column* column : all_map_columns(map)) {
    if (column->name == name) return column;
    if (loose_name(column->name) == loose_name(name)) alike.push_back(column);
  }
  return alike.size() == 1 ? alike[0] : nullptr;
}

const Column& map_column(const Layer& map, const std::string& name, const std::string& setting) {
  if (const Column* column = find_map_column(map, name)) return *column;
  std::vector<std::string> names;
  for (const Column* column : all_map_columns(map)) names.push_back(column->name);
  if (names.empty()) fail("{} has no columns. Leave out {}.", map.source, setting);
  fail("{} has no column {}. Give {} one of {}.", map.source, words::shown(name), setting,
       words::listed(names, 30));
}

void identify_areas(Layer& map, const Column& column, Notices& notices) {
  std::vector<std::string> ids;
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
    if (is_new) {
      ids.push_back(std::move(id));
      is_shared.push_back(false);
      continue;
    }
    if (!is_shared[area]) shared.push_back(id);
    is_shared[area] = true;
  }
  map.id_name = column.name;
  map.ids = std::move(ids);
  if (!shared.empty()) {
    note(notices, "shared_ids",
         "In {0}, {1}s that share a {2} are one area of several parts, so {3} {1}s make {4}: {5}.",
         map.source, map.attributes.row_word == "row" ? "row" : "feature", column.name,
         map.features(), words::counted(map.ids.size(), "area"), words::listed(shared));
  }
  if (!blank_rows.empty()) {
    warn(notices, "blank_ids",
         "In {}, {} is blank for {}. Each is an area named by its row, such as '#{}'.", map.source,
         map.id_name, words::counted(blank_rows.size(), "feature"), blank_rows[0]);
  }
}

}  // namespace gsom::study
