#include "study/join/likely_columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/words.hpp"
#include "study/messages.hpp"
#include "study/periods/calendar.hpp"
#include "study/table/column_kinds.hpp"

namespace gsom::study {

std::optional<int> rank_as_value(const Column& column) {
  if (!holds_numbers(column) || is_row_counter(column)) return std::nullopt;
  if (sounds_like_population(column.name)) return 3;
  if (sounds_like_count(column.name) && !sounds_like_id(column.name))
    return sounds_like_rate(column.name) ? 1 : 0;
  if (sounds_like_rate(column.name)) return 1;
  const bool names = sounds_like_id(column.name) || sounds_like_place(column.name) ||
                     unit_named_in(column.name) || parse_date(column.cells[0], DateOrder::ymd);
  return names ? std::nullopt : std::optional(2);
}

bool could_be_population(const Column& column) {
  return sounds_like_population(column.name) && !sounds_like_rate(column.name) &&
         !holds_fractions(column) && holds_numbers(column) &&
         words::folded(column.name).find("dens") == std::string::npos;
}

bool could_be_expected(const Column& column) {
  const std::string name = words::folded(column.name);
  return (name == "e" || name.starts_with("expected")) && holds_numbers(column);
}

std::string likely_value_columns(const std::vector<Source>& sources) {
  std::vector<std::pair<int, std::string>> ranked;
  std::vector<std::string> dates;
  for (const Source& source : sources) {
    for (const Column& column : source.table.columns) {
      const auto rank = rank_as_value(column);
      if (!rank) continue;
      if (parse_date(column.name, DateOrder::dmy) || parse_date(column.name, DateOrder::mdy)) {
        dates.push_back(column.name);
      } else {
        ranked.emplace_back(*rank + (source.is_layer ? 4 : 0), column.name);
      }
    }
  }
  std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first; });
  std::vector<std::string> names;
  names.reserve(ranked.size());
  for (const auto& entry : ranked) names.push_back(entry.second);
  std::string text = !names.empty() ? fmt::format("Likely columns are {}.", words::listed(names, 8))
                     : dates.empty() ? "No column holds numbers."
                                     : "";
  if (dates.size() > 1) {
    text += marked(" For one column a date, give `time_columns='{}..{}'`.", dates.front(),
                   dates.back());
  }
  const bool has_table = !sources.empty() && !sources[0].is_layer;
  const bool counted = !ranked.empty() && ranked[0].first == 0;
  if (has_table && dates.empty() && !counted)
    text += marked(" If each row is one case, give `count_rows=true`.");
  return std::string(words::trimmed(text));
}

std::string likely_exposure_flag(const std::vector<Source>& sources, const Column& values) {
  std::string expected;
  for (const Source& source : sources) {
    for (const Column& column : source.table.columns) {
      if (&column == &values) continue;
      if (could_be_population(column)) return marked("`population={}`", words::shown(column.name));
      if (expected.empty() && could_be_expected(column))
        expected = marked("`expected={}`", words::shown(column.name));
    }
  }
  return expected;
}

}  // namespace gsom::study
