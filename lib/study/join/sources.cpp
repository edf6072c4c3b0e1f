#include "study/join/sources.hpp"

#include <algorithm>

#include <set>

#include "base/words.hpp"
#include "study/messages.hpp"

#include "study/cells/numbers.hpp"
#include "study/table/columns.hpp"

#include "study/join/crosswalk.hpp"
#include "study/join/implied_columns.hpp"
#include "study/periods/periods.hpp"

namespace gsom::study {

/// Of the column that `count_rows` adds.
constexpr const char* ones_name = "number of rows";

std::vector<const Table*> tables_of(const std::vector<Source>& sources) {
  std::vector<const Table*> tables;
  tables.reserve(sources.size());
  for (const Source& source : sources) tables.push_back(&source.table);
  return tables;
}

std::vector<SourceColumn> find_source_columns(std::vector<Source>& sources, const std::string& name,
                                              const Spelling& format) {
  std::vector<SourceColumn> found;
  if (name.empty()) return found;
  for (Source& source : sources) {
    for (const Spread& spread : source.spreads) {
      if (spread.name != name) continue;
      for (const auto& [column, label] : spread.parts)
        found.push_back({&source, &source.table.columns[column], &spread, label});
    }
  }
  if (!found.empty()) return found;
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
                                         const std::string& setting, const Spelling& format) {
  std::vector<SourceColumn> found = find_source_columns(sources, name, format);
  if (found.empty() && !name.empty()) fail_for_column(tables_of(sources), name, setting);
  return found;
}

std::vector<SourceColumn> value_columns(std::vector<Source>& sources, const Request& request) {
  if (!request.count_rows)
    return source_columns(sources, request.value, setting("value"), request.format);
  std::vector<SourceColumn> found;
  for (Source& source : sources) {
    if (source.lists_cases)
      found.push_back({&source, find_table_column(source.table, ones_name, request.format)});
  }
  return found;
}

std::vector<std::string> named_columns(const Request& request, const std::string& file,
                                       const std::string& key) {
  std::vector<std::string> names{key, request.first_time_column, request.last_time_column};
  for (const auto& [setting, name] : data_columns(request))
    names.push_back(name_within(file, name).value_or(name));
  std::erase(names, "");
  return names;
}

namespace {

void add_compound_time(Table& table, const Request& request, Notices& notices) {
  const std::vector<const Column*> parts = parts_of_compound(table, request.time, request.format);
  if (parts.empty()) return;
  const std::vector<std::string> names = names_in_compound(request.time);
  for (std::size_t i = 0; i < parts.size(); ++i)
    note_inexact_name(table.source, names[i], *parts[i], notices);
  Column time = compound_periods(table, parts, request.time);
  table.columns.push_back(std::move(time));
}

/// The tables come first: a name is not the layer's if a table has it.
void note_inexact_names(std::vector<Source>& sources, const Request& request, Notices& notices) {
  for (Source& source : sources) {
    for (const std::string& name : named_columns(request, source.table.source, source.key)) {
      const Column* column = find_table_column(source.table, name, request.format);
      if (column == nullptr || column->name == name) continue;
      if (source.is_layer && find_source_columns(sources, name, request.format)[0].column != column)
        continue;
      note_inexact_name(source.table.source, name, *column, notices);
    }
  }
}

}  // namespace

SourceList::SourceList(const Request& request, const Layer* map,
                       std::shared_ptr<const Renames> renames, Notices& notices)
    : request_(request), map_(map), renames_(std::move(renames)), notices_(notices) {
  if (request.crosswalk)
    renames_ =
        std::make_shared<Renames>(renames_.get(), Crosswalk(*request.crosswalk, request.format));
  if (map != nullptr) applied_ = map->where_applied;
  applied_.resize(request.where.size());
}

Source& SourceList::begin() {
  const std::size_t number = sources_.size();
  Source& source = sources_.emplace_back();
  if (number < request_.keys.size()) source.key = request_.keys[number];
  source.renames = renames_;
  unmet_ = request_.where;
  return source;
}

bool SourceList::lists_cases(const Table& table) {
  if (!request_.count_rows) return false;
  std::set<std::string> header;
  for (const Column& column : table.columns) header.insert(words::folded(column.name));
  if (header_of_cases_.empty()) header_of_cases_ = header;
  return header == header_of_cases_;
}

std::vector<Condition> SourceList::take_conditions(const Table& table, bool has_compound_time) {
  const auto find = [&](const std::string& name) {
    return find_table_column(table, name, request_.format);
  };
  const std::vector<std::string> time_parts = names_in_compound(request_.time);
  std::vector<Condition> conditions;
  for (std::size_t i = 0; i < unmet_.size(); ++i) {
    auto condition = condition_on(table.source, unmet_[i], find);
    if (!condition) continue;
    // If the time is year+week, week>=2021-01-04 speaks of both columns.
    if (time_parts.size() > 1 && std::ranges::count(time_parts, condition->name) > 0 &&
        !spells_number(condition->value) && parse_date(condition->value, DateOrder::ymd)) {
      if (!has_compound_time) continue;
      if (const Column* time = find(request_.time))
        *condition = {time->name, condition->comparison, condition->value, time};
    }
    applied_[i] = true;
    unmet_[i].clear();
    conditions.push_back(*condition);
  }
  return conditions;
}

void SourceList::complete(Source& source) {
  Table& table = source.table;
  // A tallied list has lost some of its columns, and was judged while it had them.
  if (source.copies.empty() && (!source.is_layer || sources_.size() == 1))
    source.lists_cases = lists_cases(table);
  if (source.lists_cases)
    table.columns.push_back({ones_name, std::vector<std::string>(table.rows(), "1")});
  const auto has = [&](const std::string& name) {
    return find_table_column(table, name_within(table.source, name).value_or(name),
                             request_.format) != nullptr;
  };
  source.confidential =
      request_.format.confidential &&
      (source.lists_cases || !(has(request_.population) || has(request_.expected)));
  add_compound_time(table, request_, notices_);
  source.rows = rows_meeting(table, take_conditions(table, true), request_.format, notices_);
  add_sum_columns(source, request_, notices_);
}

void SourceList::add() { complete(sources_.back()); }

std::vector<Source> SourceList::finish() {
  if (map_ != nullptr) {
    Source& layer = sources_.emplace_back();
    layer.table = map_->attributes;
    layer.is_layer = true;
    unmet_.clear();  // The map has lost the other features already.
    complete(layer);
  }
  for (std::size_t i = 0; i < applied_.size(); ++i) {
    if (!applied_[i]) fail_for_condition(tables_of(sources_), request_.where[i]);
  }
  note_inexact_names(sources_, request_, notices_);
  find_spreads(sources_, request_, notices_);
  rename_strata_columns(sources_, request_, notices_);
  return std::move(sources_);
}

}  // namespace gsom::study
