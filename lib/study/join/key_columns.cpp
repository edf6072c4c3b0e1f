#include "study/join/key_columns.hpp"

#include <algorithm>
#include "base/words.hpp"
#include "study/messages.hpp"
#include "study/periods/dates.hpp"
#include "study/table/column_kinds.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {

MapCandidates::MapCandidates(const Layer& map, const Request& request) : current{map.id_name, {}} {
  for (const int area : map.area_of) current.cells.push_back(map.ids[area]);
  if (map.id_name.empty()) {
    for (const Column& column : map.attributes.columns) {
      const auto is = [&](const std::string& name) {
        return words::lower(name) == words::lower(column.name);
      };
      if (is(request.value) || is(request.population) || holds_fractions(column)) continue;
      // A state's code matches a table's too, but would make all its areas one.
      IdCandidate candidate(column, false);
      if (4 * candidate.index.distinct() > map.features()) all.push_back(std::move(candidate));
    }
    if (!map.feature_ids.cells.empty()) all.emplace_back(map.feature_ids, true);
  }
  all.emplace_back(current, true);
  if (!map.id_name.empty()) {
    all[0].counter = false;
    all[0].chosen = true;
  }
}

std::span<const Column> time_columns_of(const Table& table, const Column& first,
                                        const Request& request) {
  const Column* last = find_table_column(table, request.last_time_column, request.format);
  if (last == nullptr) fail_for_column({&table}, request.last_time_column, setting("time_columns"));
  return {std::min(&first, last), std::max(&first, last) + 1};
}

std::unordered_set<const Column*> requested_columns(std::vector<Source>& sources,
                                                    const Request& request) {
  std::unordered_set<const Column*> columns;
  for (const SourceColumn& value : value_columns(sources, request)) columns.insert(value.column);
  for (const auto& [given_by, name] : data_columns(request)) {
    const auto has_it_in_headers = [&, stratum = name](const Source& source) {
      return std::ranges::count(source.spreads, stratum, &Spread::stratum) > 0;
    };
    if (std::ranges::any_of(sources, has_it_in_headers)) continue;

    for (const auto& found : source_columns(sources, name, setting(given_by), request.format))
      columns.insert(found.column);
  }
  for (const std::string& name : {request.time, request.value, request.population}) {
    if (name.find('+') == name.npos) continue;
    for (const std::string& part : names_in_compound(name)) {
      for (const auto& found : find_source_columns(sources, part, request.format))
        columns.insert(found.column);
    }
  }
  for (const SourceColumn& first : source_columns(sources, request.first_time_column,
                                                  setting("time_columns"), request.format)) {
    for (const Column& column : time_columns_of(first.source->table, *first.column, request))
      columns.insert(&column);
  }
  return columns;
}

std::vector<const Column*> possible_keys(const Source& source,
                                         const std::unordered_set<const Column*>& requested,
                                         const Spelling& format) {
  if (!source.key.empty()) {
    const Column* key = find_table_column(source.table, source.key, format);
    if (key == nullptr) fail_for_column({&source.table}, source.key, setting("key"));
    return {key};
  }
  std::vector<const Column*> keys;
  for (const Column& column : source.table.columns) {
    const bool dated =
        parse_date(column.name, DateOrder::dmy) || parse_date(column.name, DateOrder::mdy);
    if (!requested.contains(&column) && !dated && !holds_fractions(column)) keys.push_back(&column);
  }
  return keys;
}

}  // namespace gsom::study
