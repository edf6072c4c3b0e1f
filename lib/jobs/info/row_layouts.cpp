#include "jobs/info/row_layouts.hpp"

#include <algorithm>
#include <iterator>

#include "base/words.hpp"
#include "jobs/info/table_roles.hpp"
#include "study/cells/age_bands.hpp"
#include "study/sums/strata.hpp"
#include "study/table/column_kinds.hpp"
#include "study/table/columns.hpp"

namespace gsom::jobs {
namespace {

/// The label that stands for all the others; else empty.
std::string total_among(const study::Column& column) {
  const std::vector<std::string> labels = study::distinct_cells(column);
  for (const std::string& label : labels) {
    const auto band = study::parse_age_band(label);
    if (study::is_total_label(label, labels) || (band && band->same_ages({}))) return label;
  }
  return "";
}

/// Conditions that drop the age bands which hold others, as 0-14 does beside 0-4.
std::vector<std::string> without_wide_bands(const study::Column& column) {
  const std::vector<std::string> labels = study::distinct_cells(column);
  std::vector<std::string> conditions;
  if (!study::has_nested_bands(column.name, labels)) return conditions;
  const auto bands = study::read_age_bands(labels, false);
  for (std::size_t at = 0; at < labels.size(); ++at) {
    const auto is_part = [wide = bands[at]](const std::optional<study::AgeBand>& band) {
      return wide && band && wide->holds(*band) && !wide->same_ages(*band);
    };
    if (std::ranges::any_of(bands, is_part)) conditions.push_back(column.name + "!=" + labels[at]);
  }
  return conditions;
}

/// Ways to deal with the groups that rows are sorted into, whatever their periods.
std::vector<RowLayout> layouts_of_groups(const study::Table& table) {
  RowLayout standardised, only_totals, added{.sum = true, .doubt = 0.1};
  std::vector<const study::Column*> kinds;
  std::vector<std::string> narrow;
  for (const study::Column* column : grouping_columns(table)) {
    const std::string total = total_among(*column);
    const bool stratum = study::sounds_like_stratum(column->name);
    if (stratum) standardised.strata.push_back(column->name);
    if (total.empty()) {
      if (!stratum) kinds.push_back(column);
      std::ranges::copy(without_wide_bands(*column), std::back_inserter(narrow));
      continue;
    }
    standardised.totals.push_back(column->name + (stratum ? "!=" : "=") + total);
    only_totals.totals.push_back(column->name + "=" + total);
  }
  added.totals = only_totals.totals;
  std::vector<RowLayout> plain{{}};
  if (!standardised.strata.empty()) plain.push_back(standardised);
  if (!only_totals.totals.empty()) plain.push_back(only_totals);

  std::vector<RowLayout> all = plain;
  if (!standardised.strata.empty()) plain.push_back(added);
  // Of several such columns, that with the fewest labels is the least likely to name places.
  std::ranges::stable_sort(kinds, {},
                           [](auto* column) { return study::distinct_cells(*column).size(); });
  constexpr std::size_t most_kinds = 2;
  while (kinds.size() > most_kinds) kinds.pop_back();
  for (const study::Column* column : kinds) {
    std::vector<std::string> labels = study::distinct_cells(*column);

    if (study::sounds_like_id(column->name) ||
        study::has_sign(column->name, {" name ", " nombre "}))
      continue;
    std::ranges::stable_sort(labels, {}, doubt_as_cases);
    for (RowLayout layout : plain) {
      layout.kind = column->name + "=" + labels[0];
      layout.other_kind = column->name + "=" + labels[1];
      layout.other_doubt = 0.01 + doubt_as_cases(labels[1]) - doubt_as_cases(labels[0]);
      all.push_back(layout);
    }
  }
  all.push_back(added);
  // Areas may differ in their bands, so the wide ones are dropped only if nothing else works.
  for (RowLayout layout : {standardised, added}) {
    layout.totals.insert(layout.totals.end(), narrow.begin(), narrow.end());
    if (!narrow.empty()) all.push_back(std::move(layout));
  }
  return all;
}

}  // namespace

std::vector<RowLayout> row_layouts(const study::Table& table, bool wide) {
  constexpr std::size_t most_times = 2;
  std::vector<std::string> times = wide ? std::vector<std::string>() : likely_times(table);
  times.resize(std::min(times.size(), most_times));
  const std::vector<RowLayout> groups = layouts_of_groups(table);
  std::vector<RowLayout> all;
  // Adding rows up always works, and would hide their periods, so it comes last.
  for (const bool sum : {false, true}) {
    for (RowLayout layout : groups) {
      if (layout.sum != sum) continue;
      if (!sum || times.empty()) all.push_back(layout);
      for (const std::string& time : times) {
        layout.time = time;
        all.push_back(layout);
        if (sum) break;  // Likewise, a sum by year would hide what is wrong with its weeks.
      }
    }
  }
  return all;
}

std::optional<Reading> with_layout(Reading reading, const RowLayout& layout) {
  SignalFiles& request = reading.request;
  if (!layout.strata.empty() && (request.population.empty() || request.trials)) return std::nullopt;
  if (!layout.time.empty()) request.time = layout.time;
  request.strata = layout.strata;
  request.where = layout.totals;
  if (!layout.totals.empty())
    reading.remarks.emplace_back(
        "Some rows are totals of others, so --where keeps only one or the other.");
  if (!layout.kind.empty()) {
    request.where.push_back(layout.kind);
    reading.subject += ", where " + words::shown(layout.kind);
  }
  if (layout.sum) {
    request.repeats = study::Repeats::sum;
    // Numbers with no telling name, several to an area, are as likely to describe cases.
    if (reading.doubt >= 2) reading.doubt += 1;
  }
  reading.doubt += layout.doubt;
  return reading;
}

}  // namespace gsom::jobs
