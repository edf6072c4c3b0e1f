#include "study/join/implied_columns.hpp"

#include <algorithm>

#include "base/words.hpp"
#include "study/cells/age_bands.hpp"
#include "study/cells/numbers.hpp"
#include "study/messages.hpp"
#include "study/periods/periods.hpp"
#include "study/table/column_kinds.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

/// A cell that is no number stands for the sum, so that it is refused if its row is used.
Column sum_of_columns(const Table& table, const std::vector<const Column*>& parts,
                      const std::string& name, const Request& request, Notices& notices) {
  const DecimalMark mark = request.format.decimal
                               ? *request.format.decimal
                               : decimal_mark_of(table, parts, Quantity::count, notices);
  const auto text_of_sum = [&](int row) -> std::string {
    double least = 0, most = 0;
    for (const Column* part : parts) {
      const auto cell = parse_cell_value(
          part->cells[row], part->is_typed(row) ? DecimalMark::point : mark, request.codes);
      if (!cell || cell->value < 0) return part->cells[row];
      least += cell->value;
      most += cell->most();
    }
    return std::isnan(least) ? ""
           : most > least    ? fmt::format("{}-{}", least, most)
                             : fmt::format("{}", least);
  };
  Column sum{name, {}, true};
  for (int row = 0; row < table.rows(); ++row) sum.cells.push_back(text_of_sum(row));
  return sum;
}

/// The columns whose names start or end with `name`, each labelled by the rest.
std::vector<Spread::Part> columns_named_after(const Table& table, const std::string& name) {
  constexpr const char* gaps = "_-.: ";
  const std::string wanted = words::lower(name);
  std::vector<Spread::Part> parts;
  for (int at = 0; at < std::ssize(table.columns); ++at) {
    std::string label = table.columns[at].name;
    if (words::lower(label).starts_with(wanted)) {
      label.erase(0, wanted.size());
    } else if (words::lower(label).ends_with(wanted)) {
      label.erase(label.size() - wanted.size());
    } else {
      continue;
    }
    label.erase(0, label.find_first_not_of(gaps));
    label.erase(label.find_last_not_of(gaps) + 1);
    if (!label.empty()) parts.push_back({at, label});
  }
  return parts;
}

template <class Test>
std::vector<Spread::Part> parts_that_are(const Test& test, std::vector<Spread::Part> parts) {
  std::erase_if(parts, [&](const Spread::Part& part) { return !test(part.label); });
  return parts.size() > 1 ? parts : std::vector<Spread::Part>();
}

std::optional<Spread> spread_in(const Table& table, const std::string& name, bool is_value,
                                const Request& request) {
  const auto lacks = [&](const std::string& column) {
    return find_table_column(table, column, request.format) == nullptr;
  };
  const auto is_band = [](const std::string& label) {
    const auto band = parse_age_band(label);
    return band && band->form != AgeBand::Form::date;
  };
  const auto is_period = [](const std::string& label) {
    const bool year =
        label.size() == 4 && words::all_digits(label) && label >= "1800" && label < "2200";
    return year || (label.size() > 5 && parse_date(label, DateOrder::ymd));
  };
  std::vector<Spread::Part> parts = columns_named_after(table, name);
  // A table of populations alone may have nothing but the labels for headers.
  const bool bare =
      parts.empty() && !is_value && lacks(request.value) && request.time_columns.empty();
  if (bare) parts = columns_named_after(table, "");

  if (std::ranges::count_if(request.strata, lacks) == 1) {
    const std::string& stratum = *std::ranges::find_if(request.strata, lacks);
    Spread spread{name, stratum, parts_that_are(is_band, parts)};
    if (spread.parts.empty() && !bare && !is_value && !sounds_like_age(stratum))
      spread.parts = parts_that_are(std::not_fn(is_period), parts);
    if (!spread.parts.empty()) return spread;
  }
  if (is_value || !request.has_periods()) return std::nullopt;
  const Spread spread{name, "", parts_that_are(is_period, parts)};
  return spread.parts.empty() ? std::nullopt : std::optional(spread);
}

bool is_same_stratum(const std::string& wanted, const Column& column) {
  const std::string name = " " + words::folded(column.name) + " ";
  if (sounds_like_count(column.name) || sounds_like_population(column.name)) return false;
  return (sounds_like_age(wanted) && sounds_like_age(column.name)) ||
         (sounds_like_sex(wanted) && sounds_like_sex(column.name)) ||
         name.find(" " + words::folded(wanted) + " ") != name.npos;
}

}  // namespace

void add_sum_columns(Source& source, const Request& request, Notices& notices) {
  for (const std::string& name : {request.value, request.population, request.expected}) {
    const std::vector<const Column*> parts = parts_of_compound(source.table, name, request.format);
    if (parts.empty()) continue;
    Column sum = sum_of_columns(source.table, parts, name, request, notices);
    source.table.columns.push_back(std::move(sum));
  }
}

void find_spreads(std::vector<Source>& sources, const Request& request, Notices& notices) {
  if (!request.listed_periods.empty()) return;
  for (const std::string* name : {&request.value, &request.population, &request.expected}) {
    if (name->empty() || !find_source_columns(sources, *name, request.format).empty()) continue;
    for (Source& source : sources) {
      const Table& table = source.table;
      auto spread = source.lists_cases ? std::nullopt
                                       : spread_in(table, *name, name == &request.value, request);
      if (!spread) continue;
      note(notices, "spread_columns", "{}: took the columns {} to {} for the {} of each {}.",
           table.source, words::shown(table.columns[spread->parts.front().column].name),
           words::shown(table.columns[spread->parts.back().column].name), words::shown(*name),
           spread->stratum.empty() ? "period" : words::shown(spread->stratum));
      source.spreads.push_back(*std::move(spread));
    }
  }
}

void rename_strata_columns(std::vector<Source>& sources, const Request& request, Notices& notices) {
  for (const std::string& stratum : request.strata) {
    if (find_source_columns(sources, stratum, request.format).empty()) continue;
    std::vector<SourceColumn> numbers =
        find_source_columns(sources, request.population, request.format);
    for (const SourceColumn& value : find_source_columns(sources, request.value, request.format))
      numbers.push_back(value);
    if (request.count_rows)
      std::ranges::copy(value_columns(sources, request), std::back_inserter(numbers));
    for (const SourceColumn& one : numbers) {
      Table& table = one.source->table;
      if (one.spread != nullptr && one.spread->stratum == stratum) continue;
      if (find_table_column(table, stratum, request.format) != nullptr) continue;
      // A covariate such as the median age has one row an area, and so no value twice.
      const auto fits = [&](const Column& column) {
        return is_same_stratum(stratum, column) &&
               std::ranges::count(request.strata, column.name) == 0 &&
               std::ranges::count(request.covariates, column.name) == 0 &&
               2 * distinct_cells(column).size() <= column.cells.size();
      };
      if (std::ranges::count_if(table.columns, fits) != 1) continue;
      Column& column = *std::ranges::find_if(table.columns, fits);
      note_inexact_name(table.source, stratum, column, notices);
      column.name = stratum;
    }
  }
}

}  // namespace gsom::study
