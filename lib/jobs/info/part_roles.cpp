#include "jobs/info/part_roles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "base/words.hpp"
#include "study/cells/numbers.hpp"

namespace gsom::jobs {
namespace {

using Words = std::unordered_set<std::string>;

void add_cells(const study::Table& table, Words& all) {
  for (const study::Column& column : table.columns) {
    if (column.typed_number) continue;
    for (const std::string& cell : column.cells) all.insert(words::folded(cell));
  }
}

bool mostly_among(const std::vector<std::string>& cells, const Words& all) {
  const auto is_among = [&](const std::string& cell) { return all.contains(words::folded(cell)); };
  return 2 * std::ranges::count_if(cells, is_among) > std::ssize(cells);
}

void stack_sheets_of_areas(std::vector<FilePart>& parts, const Words& areas) {
  const auto names_area = [&](const FilePart& part) {
    return !part.is_map && !part.name.empty() && areas.contains(words::folded(part.name));
  };
  const auto first = std::ranges::find_if(parts, names_area);
  if (first == parts.end()) return;
  const FilePart model = *first;
  const auto is_alike = [&](const FilePart& part) {
    return names_area(part) && part.path == model.path &&
           std::ranges::equal(part.table.columns, model.table.columns, {}, &study::Column::name,
                              &study::Column::name);
  };
  if (std::ranges::count_if(parts, is_alike) < 2) return;
  FilePart all{model.path, "", {model.table.source, {{"sheet", {}}}, "row", {}}};
  for (const study::Column& column : model.table.columns)
    all.table.columns.push_back({column.name, {}});
  for (const FilePart& part : parts) {
    for (int row = 0; is_alike(part) && row < part.table.rows(); ++row) {
      all.table.columns[0].cells.push_back(part.name);
      for (std::size_t at = 0; at < part.table.columns.size(); ++at)
        all.table.columns[at + 1].cells.push_back(part.table.columns[at].cells[row]);
      all.table.row_numbers.push_back(part.table.row_numbers[row]);
    }
  }
  std::erase_if(parts, is_alike);
  parts.push_back(std::move(all));
}

void restore_first_row(FilePart& part, const Words& areas) {
  std::vector<study::Column>& columns = part.table.columns;
  if (columns.size() != 2 || !areas.contains(words::folded(columns[0].name)) ||
      !study::spells_number(columns[1].name) || !mostly_among(columns[0].cells, areas))
    return;
  for (int number = 1; study::Column & column : columns) {
    column.cells.insert(column.cells.begin(), column.name);
    column = {fmt::format("column_{}", number++), std::move(column.cells)};
  }
  part.table.row_numbers.insert(part.table.row_numbers.begin(), 1);
  part.lacks_header = true;
}

/// From the headers of another table, to the map's areas.
bool respells_headers(const FilePart& part, const std::vector<FilePart>& parts,
                      const Words& areas) {
  const std::vector<study::Column>& columns = part.table.columns;
  if (columns.size() != 2 || !mostly_among(columns[1].cells, areas)) return false;
  Words headers;
  for (const FilePart& other : parts) {
    for (const study::Column& column : other.table.columns)
      headers.insert(words::folded(column.name));
  }
  return mostly_among(columns[0].cells, headers) && !mostly_among(columns[0].cells, areas);
}

}  // namespace

std::vector<FilePart> parts_beside_map(std::vector<FilePart> parts, const FilePart& map) {
  Words areas;
  add_cells(map.table, areas);
  stack_sheets_of_areas(parts, areas);
  for (FilePart& part : parts) {
    if (part.is_map) continue;
    restore_first_row(part, areas);
    part.respells = respells_headers(part, parts, areas);
  }
  return parts;
}

}  // namespace gsom::jobs
