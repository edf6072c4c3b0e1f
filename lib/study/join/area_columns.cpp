#include "study/join/area_columns.hpp"

#include <algorithm>
#include <numeric>
#include <string_view>
#include <unordered_set>

#include "base/words.hpp"
#include "study/join/likely_columns.hpp"
#include "study/messages.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

struct AreaColumn {
  const Column* column;
  std::string id;
};

bool names_an_area(const std::string& header, const Source& source,
                   const std::vector<IdCandidate>& candidates) {
  const std::string* renamed = source.renames ? source.renames->find(header) : nullptr;
  const std::string& id = renamed != nullptr ? *renamed : header;
  return std::ranges::any_of(
      candidates, [&](const IdCandidate& ids) { return ids.index.find(id).position >= 0; });
}

/// The start of a header, such as "CASERATE_", before something that names an area.
std::string prefix_before_ids(const Source& source, const std::vector<IdCandidate>& candidates) {
  for (const Column& column : source.table.columns) {
    if (names_an_area(column.name, source, candidates)) return "";
    for (const std::size_t at : {column.name.find('_') + 1, column.name.rfind('_') + 1,
                                 column.name.find_first_of("0123456789")}) {
      if (at < column.name.size() && names_an_area(column.name.substr(at), source, candidates)) {
        return column.name.substr(0, at);
      }
    }
  }
  return "";
}

std::vector<AreaColumn> columns_with_prefix(const Table& table, const std::string& prefix,
                                            const Column* time) {
  std::vector<AreaColumn> found;
  for (const Column& column : table.columns) {
    if (&column == time || !words::lower(column.name).starts_with(words::lower(prefix))) continue;
    const std::size_t start = column.name.find_first_not_of("_-.: ", prefix.size());
    if (start != std::string::npos) found.push_back({&column, column.name.substr(start)});
  }
  return found;
}

/// A row for each kept cell, which keeps its line number.
void make_long(Source& source, const std::vector<AreaColumn>& areas, const Column* time,
               const std::string& value_name) {
  Column ids{"area in header", {}}, values{value_name, {}}, headers{"header", {}};
  Column times{time != nullptr ? time->name : "", {}};
  std::vector<int> numbers;
  const auto add_row = [&](int row, const AreaColumn& area) {
    ids.cells.push_back(area.id);
    values.cells.push_back(area.column->cells[row]);
    headers.cells.push_back(area.column->name);
    if (time != nullptr) times.cells.push_back(time->cells[row]);
    numbers.push_back(source.table.row_numbers[row]);
  };
  std::unordered_set<std::string_view> dates;
  for (const int row : source.rows) {
    for (const AreaColumn& area : areas) add_row(row, area);
    if (time != nullptr) dates.insert(time->cells[row]);
  }
  source.rows.resize(numbers.size());
  std::iota(source.rows.begin(), source.rows.end(), 0);
  // Dates that `where` left out may be the only ones that tell day from month. They stay in the
  // table, as in a long one, though not among its chosen rows.
  for (int row = 0; time != nullptr && row < source.table.rows(); ++row) {
    if (dates.insert(time->cells[row]).second) add_row(row, areas[0]);
  }
  source.key = ids.name;
  source.table.columns.clear();
  for (Column* column : {&ids, &values, &headers, &times}) {
    if (!column->cells.empty()) source.table.columns.push_back(std::move(*column));
  }
  source.table.row_numbers = std::move(numbers);
}

}  // namespace

void lengthen_area_columns(std::vector<Source>& sources, const std::vector<IdCandidate>& candidates,
                           Request& request, Notices& notices) {
  if (!request.first_time_column.empty() || request.count_rows) return;
  if (!find_source_columns(sources, request.value, request.format).empty()) return;
  const std::string given = request.value;
  for (Source& source : sources) {
    if (source.is_layer) continue;
    const Column* time = find_table_column(source.table, request.time, request.format);
    if (time == nullptr && !request.time.empty()) continue;
    const std::string prefix = given.empty() ? prefix_before_ids(source, candidates) : given;
    const auto count_areas = [&](const std::vector<AreaColumn>& columns) {
      return std::ranges::count_if(
          columns, [&](auto& one) { return names_an_area(one.id, source, candidates); });
    };
    std::vector<AreaColumn> areas = columns_with_prefix(source.table, prefix, time);
    const auto known = count_areas(areas);
    if (known < 2 || (2 * known < areas.size() && 2 * known < candidates[0].column->cells.size())) {
      continue;
    }
    note(notices, "area_columns", "{} has one column an area, such as {}.", source.table.source,
         words::shown(areas[areas.size() / 2].column->name));
    if (request.value.empty()) request.value = words::folded(prefix).empty() ? "value" : prefix;
    make_long(source, areas, time, request.value);
  }
  if (request.value.empty()) {
    source_columns(sources, request.time, setting("time"), request.format);
    fail("Name the column of values with `value`, for no headers name the areas. {}",
         likely_value_columns(sources));
  }
}

}  // namespace gsom::study
