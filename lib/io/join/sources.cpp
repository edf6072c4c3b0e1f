#include "io/join/sources.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/join/tally.hpp"
#include "io/tables/cells/numbers.hpp"
#include "io/tables/columns.hpp"
#include "io/tables/formats/row_stream.hpp"
#include "io/tables/periods/periods.hpp"

namespace gsom::io {

/// Of the column that --count-rows adds.
constexpr const char* ones_name = "number of rows";

std::vector<const Table*> tables_of(const std::vector<Source>& sources) {
  std::vector<const Table*> tables;
  tables.reserve(sources.size());
  for (const Source& source : sources) tables.push_back(&source.table);
  return tables;
}

std::vector<SourceColumn> find_source_columns(std::vector<Source>& sources, const std::string& name,
                                              const TableOptions& format) {
  std::vector<SourceColumn> found;
  if (name.empty()) return found;
  for (Source& source : sources) {
    const auto within = name_within(source.table.source, name);
    const Column* column = find_table_column(source.table, within.value_or(name), format);
    if (column == nullptr) continue;
    if (within) return {{&source, column}};
    found.push_back({&source, column});
  }
  const auto is_exact = [&](const SourceColumn& one) { return one.column->name == name; };
  if (found.size() > 1 && found.back().source->is_layer) {
    if (is_exact(found.back()) && std::ranges::count_if(found, is_exact) == 1)
      return {found.back()};
    found.pop_back();
  }
  return found;
}

std::vector<SourceColumn> source_columns(std::vector<Source>& sources, const std::string& name,
                                         const std::string& flag, const TableOptions& format) {
  std::vector<SourceColumn> found = find_source_columns(sources, name, format);
  if (found.empty() && !name.empty()) fail_for_column(tables_of(sources), name, flag);
  return found;
}

std::vector<SourceColumn> value_columns(std::vector<Source>& sources,
                                        const SignalRequest& request) {
  if (!request.count_rows) return source_columns(sources, request.value, "--value", request.format);
  std::vector<SourceColumn> found;
  for (Source& source : sources) {
    if (source.lists_cases)
      found.push_back({&source, find_table_column(source.table, ones_name, request.format)});
  }
  return found;
}

std::vector<std::string> named_columns(const SignalRequest& request, const std::string& file,
                                       const std::string& key) {
  std::vector<std::string> names{key, request.time, request.first_time_column,
                                 request.last_time_column};
  for (const auto& name : {request.value, request.population, request.expected, request.weight}) {
    names.push_back(name_within(file, name).value_or(name));
  }
  for (const std::string& name : request.covariates)
    names.push_back(name_within(file, name).value_or(name));
  names.insert(names.end(), request.strata.begin(), request.strata.end());
  std::erase(names, "");
  return names;
}

namespace {

/// Those that help to find the header: also the parts of compound names, and --where's.
std::vector<std::string> wanted_columns(const SignalRequest& request, const std::string& file,
                                        const std::string& key) {
  std::vector<std::string> wanted;
  for (const std::string& name : named_columns(request, file, key)) {
    const bool may_be_compound = (name == key || name == request.time) && !name.ends_with('+');
    const auto parts = may_be_compound ? names_in_compound(name) : std::vector{name};
    wanted.insert(wanted.end(), parts.begin(), parts.end());
  }
  for (const std::string& text : request.where) {
    const auto readings = readings_of_condition(name_within(file, text).value_or(text));
    if (!readings.empty()) wanted.push_back(readings[0].name);
  }
  return wanted;
}

void add_compound_time(Table& table, const SignalRequest& request, Notes& notes) {
  const std::vector<const Column*> parts = parts_of_compound(table, request.time, request.format);
  if (parts.empty()) return;
  const std::vector<std::string> names = names_in_compound(request.time);
  for (std::size_t i = 0; i < parts.size(); ++i)
    note_inexact_name(table.source, names[i], *parts[i], notes);
  Column time = compound_periods(table, parts, request.time);
  table.columns.push_back(std::move(time));
}

/// The tables come first: a name is not the layer's if a table has it.
void note_inexact_names(std::vector<Source>& sources, const SignalRequest& request, Notes& notes) {
  for (Source& source : sources) {
    for (const std::string& name : named_columns(request, source.table.source, source.key)) {
      const Column* column = find_table_column(source.table, name, request.format);
      if (column == nullptr || column->name == name) continue;
      if (source.is_layer && find_source_columns(sources, name, request.format)[0].column != column)
        continue;
      note_inexact_name(source.table.source, name, *column, notes);
    }
  }
}

/// Reads the tables of one request.
class SourceReader {
 public:
  SourceReader(const SignalRequest& request, const Map* map, Notes& notes)
      : request_(request), map_(map), notes_(notes) {
    if (map != nullptr) applied_ = map->where_applied;
    applied_.resize(request.where.size());
    if (!request.rename.empty())
      renames_ = std::make_shared<Renames>(request.rename, request.format, notes);
  }

  void read(std::size_t number, Source& source) {
    const std::string& path = request_.tables[number];
    if (number < request_.keys.size()) source.key = request_.keys[number];
    source.renames = renames_;
    TableOptions format = request_.format;
    format.wanted = wanted_columns(request_, path, source.key);
    std::vector<std::string> unmet = request_.where;
    std::error_code ignored;
    const bool adds_up = request_.count_rows || request_.repeats == Repeats::sum;
    if (adds_up && !std::filesystem::is_directory(path, ignored) && !path.ends_with(".gdb.zip")) {
      read_or_tally(open_table(path, format, notes_), format, source, unmet);
    } else {
      source.table = read_table(path, format, notes_);
    }
    Table& table = source.table;
    if (source.lists_cases)
      table.columns.push_back({ones_name, std::vector<std::string>(table.rows(), "1")});
    add_compound_time(table, request_, notes_);
    source.rows = rows_meeting(table, take_conditions(table, true, unmet), request_.format, notes_);
  }

  void refuse_unused_conditions(const std::vector<Source>& sources) const {
    for (std::size_t i = 0; i < applied_.size(); ++i) {
      if (!applied_[i]) fail_for_condition(tables_of(sources), request_.where[i]);
    }
  }

 private:
  void read_or_tally(TableFile file, const TableOptions& format, Source& source,
                     std::vector<std::string>& unmet) {
    Notes of_head;
    if (auto head = head_of_long_table(file, format, of_head)) {
      source.table = *std::move(head);
      source.lists_cases = lists_cases(source.table);
      const std::string value =
          name_within(source.table.source, request_.value).value_or(request_.value);
      const bool has_values = request_.first_time_column.empty() &&
                              find_table_column(source.table, value, format) != nullptr;
      if (source.lists_cases || has_values) {
        refuse_unknown_names(source);
        notes_.notices.insert(notes_.notices.end(), of_head.notices.begin(), of_head.notices.end());
        const std::vector<Condition> conditions = take_conditions(source.table, false, unmet);
        tally_rows(file, source, conditions, request_, map_, notes_);
        return;
      }
    }
    source.table = read_table(std::move(file), format, notes_);
    source.lists_cases = lists_cases(source.table);
  }

  /// A misspelt name is refused before the long read, while all the columns can still be listed.
  void refuse_unknown_names(const Source& source) const {
    const auto require = [&](const std::string& name, const char* flag) {
      if (name.empty() || find_table_column(source.table, name, request_.format) != nullptr) return;
      if (parts_of_compound(source.table, name, request_.format).empty())
        fail_for_column({&source.table}, name, flag);
    };
    require(source.key, "--key");
    require(request_.time, "--time");
    for (const std::string& stratum : request_.strata) require(stratum, "--strata");
  }

  bool lists_cases(const Table& table) {
    if (!request_.count_rows) return false;
    std::set<std::string> header;
    for (const Column& column : table.columns) header.insert(words::folded(column.name));
    if (header_of_cases_.empty()) header_of_cases_ = header;
    return header == header_of_cases_;
  }

  /// Those of `unmet` that name a column of `table`. Each is then blanked.
  std::vector<Condition> take_conditions(const Table& table, bool has_compound_time,
                                         std::vector<std::string>& unmet) {
    const auto find = [&](const std::string& name) {
      return find_table_column(table, name, request_.format);
    };
    const std::vector<std::string> time_parts = names_in_compound(request_.time);
    std::vector<Condition> conditions;
    for (std::size_t i = 0; i < unmet.size(); ++i) {
      auto condition = condition_on(table.source, unmet[i], find);
      if (!condition) continue;
      // With --time year+week, week>=2021-01-04 speaks of both columns.
      if (time_parts.size() > 1 && std::ranges::count(time_parts, condition->name) > 0 &&
          !spells_number(condition->value) && parse_date(condition->value, DateOrder::ymd)) {
        if (!has_compound_time) continue;
        if (const Column* time = find(request_.time))
          *condition = {time->name, condition->comparison, condition->value, time};
      }
      applied_[i] = true;
      unmet[i].clear();
      conditions.push_back(*condition);
    }
    return conditions;
  }

  const SignalRequest& request_;
  const Map* map_;
  Notes& notes_;
  std::vector<bool> applied_;  ///< For each condition, whether some input has its column.
  std::shared_ptr<const Renames> renames_;
  std::set<std::string> header_of_cases_;
};

}  // namespace

std::vector<Source> read_sources(const SignalRequest& request, const Map* map, Notes& notes) {
  SourceReader reader(request, map, notes);
  std::vector<Source> sources(request.tables.size());
  for (std::size_t i = 0; i < sources.size(); ++i) reader.read(i, sources[i]);
  if (map != nullptr) {
    Source& layer = sources.emplace_back();
    layer.table = map->attributes;
    layer.is_layer = true;
    add_compound_time(layer.table, request, notes);
    layer.rows = rows_meeting(layer.table, {}, request.format, notes);
  }
  reader.refuse_unused_conditions(sources);
  note_inexact_names(sources, request, notes);
  return sources;
}

}  // namespace gsom::io
