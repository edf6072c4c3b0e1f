#include "jobs/info/table_roles.hpp"

#include <algorithm>
#include <cmath>

#include "base/words.hpp"
#include "jobs/info/column_summaries.hpp"
#include "study/cells/age_bands.hpp"
#include "study/cells/cell_values.hpp"
#include "study/cells/numbers.hpp"
#include "study/join/likely_columns.hpp"
#include "study/periods/calendar.hpp"
#include "study/table/column_kinds.hpp"
#include "study/table/columns.hpp"

namespace gsom::jobs {
namespace {

using study::has_sign;

bool sounds_negative(const std::string& name) { return has_sign(name, {" neg ", " negativ"}); }
bool sounds_positive(const std::string& name) { return has_sign(name, {" pos ", " positiv"}); }

bool sounds_like_tests(const std::string& name) {
  return !sounds_positive(name) && !sounds_negative(name) &&
         has_sign(name,
                  {" test", " examined ", " screened ", " trials ", " samples ", " pruebas "});
}

double number_in(const std::string& cell) {
  return study::parse_spelled_number(cell, study::DecimalMark::point).value_or(0);
}

/// Counts may be mostly hidden, as "<5" or "*", and a column of a wide table may be blank.
bool may_hold_values(const study::Column& column) {
  return study::holds_numbers(column) || std::ranges::all_of(column.cells, [](auto& cell) {
           return cell.size() < 3 || study::parse_cell_value(cell, study::DecimalMark::point, {});
         });
}

/// What the headers of a run of periods share. Empty for a header that is no period.
std::string pattern_of_period(const study::Column& column) {
  if (study::sounds_like_population(column.name) || !may_hold_values(column)) return "";
  if (is_named_by_date(column)) return "date";
  std::string pattern, word;
  bool in_time = study::unit_named_in(column.name).has_value();
  const std::string name = words::folded(column.name) + " ";
  for (std::size_t at = 0; at < name.size(); ++at) {
    if (name[at] != ' ') word += name[at];
    if (word.empty() ||
        (name[at] != ' ' && words::is_digit(name[at]) == words::is_digit(name[at + 1])))
      continue;
    const bool number = words::all_digits(word), month = study::month_called(word) > 0;
    in_time = in_time || month ||
              (number && word.size() >= 4 && word.size() <= 6 && word >= "19" && word < "21");
    pattern += number || month ? "#" : word;
    word.clear();
  }
  if (study::parse_age_band(column.name) && has_sign(column.name, {" age", " years ", " yrs "}))
    return "";
  const bool numbered = pattern == "#" && column.name.size() <= 2;
  return (in_time || numbered) && pattern.find('#') != pattern.npos ? pattern : "";
}

/// A column that is the same on every row says nothing of any area.
bool varies(const study::Column& column) {
  return std::ranges::any_of(column.cells, [&](auto& cell) { return cell != column.cells[0]; });
}

bool has_fractions(const study::Column& column) {
  const auto is_fraction = [](const std::string& cell) {
    const double number = number_in(cell);
    return number != std::floor(number) && cell.size() - cell.find('.') != 4;
  };
  return study::holds_fractions(column) ||
         4 * std::ranges::count_if(column.cells, is_fraction) > std::ssize(column.cells);
}

std::optional<ValueColumns> as_values(const study::Column& column) {
  const std::string& name = column.name;
  const bool counted = study::sounds_like_count(name) || sounds_positive(name);
  const bool rate = study::sounds_like_rate(name);
  if (!study::rank_as_value(column) &&
      !(counted && !study::sounds_like_id(name) && may_hold_values(column) &&
        std::ranges::any_of(column.cells, study::spells_number)))
    return std::nullopt;
  if ((study::sounds_like_population(name) && !rate) || study::could_be_expected(column) ||
      sounds_negative(name) || (!counted && !rate && study::sounds_like_stratum(name)) ||
      has_sign(name, {" lat ", " latitud", " lon ", " long ", " lng ", " longitud", " x ", " y ",
                      " shape ", " rank", " aland", " awater", " perimeter ", " period "}))
    return std::nullopt;
  if (name.ends_with("_label")) return std::nullopt;  // Those of a statistics file's values.
  const bool fractions = has_fractions(column);
  double doubt = rate ? 1.5 : counted ? doubt_as_cases(name) : fractions ? 2.2 : 2;
  if (has_sign(name, {" national", " nacional", " statewide ", " citywide ", " country "}))
    doubt += 3;
  if (!varies(column) && column.cells.size() > 3) doubt += 3;
  return ValueColumns{{&column}, doubt, !rate && (counted || !fractions)};
}

/// Whether each of its values is in several rows, as periods and strata are.
bool groups_rows(const study::Column& column, std::size_t most) {
  const std::size_t groups = study::distinct_cells(column).size();
  return groups > 1 && groups <= most && 3 * groups <= 2 * column.cells.size();
}

bool holds_times(const study::Column& column) {
  if (study::sounds_like_age(column.name) || has_sign(column.name, {" birth", " dob "}))
    return false;
  const auto first = std::ranges::find_if_not(column.cells, study::means_missing);
  if (first == column.cells.end()) return false;
  if (study::holds_numbers(column) &&
      (study::sounds_like_id(column.name) || study::sounds_like_measure(column.name)))
    return false;
  return spells_date(*first) || study::unit_named_in(column.name) ||
         has_sign(column.name, {" date ", " period", " time ", " day ", " fecha ", " season "});
}

}  // namespace

double doubt_as_cases(const std::string& name) {
  double doubt = 0.6;
  if (has_sign(name,
               {" case", "cases ", " caso", " cas ", " casi ", " fall", "confirm", " observed "}) ||
      sounds_positive(name)) {
    doubt = 0;
  } else if (has_sign(name, {" count ", " counts ", " n ", " anzahl "})) {
    doubt = 0.2;
  }
  if (has_sign(name, {"death", "todesf", "muert", "falleci", "obito", " deces", "hospitali"}))
    doubt = 0.5;
  if (sounds_like_tests(name) || sounds_negative(name)) doubt = 1.2;
  if (has_sign(name, {"probable", "suspect", " male", " female", " previous ", " prior "}))
    doubt += 0.3;
  return doubt + (sounds_cumulative(name) ? 0.15 : 0) +
         0.01 * static_cast<double>(std::ranges::count(words::folded(name), ' '));
}

bool sounds_cumulative(const std::string& name) {
  return has_sign(name, {"cumul", " cum ", "kumul", " running ", " to date "});
}

std::vector<ValueColumns> likely_values(const study::Table& table) {
  std::vector<ValueColumns> all;
  for (std::size_t at = 0; at < table.columns.size();) {
    const study::Column& first = table.columns[at];
    const std::string pattern = pattern_of_period(first);
    ValueColumns run{{&first}};
    while (++at < table.columns.size() && !pattern.empty() &&
           pattern_of_period(table.columns[at]) == pattern)
      run.columns.push_back(&table.columns[at]);
    if (run.columns.size() > 1) {
      run.counts = !study::sounds_like_rate(first.name) && !has_fractions(*run.columns.back());
      run.doubt = (run.counts ? 0.1 * doubt_as_cases(first.name) : 1) - 0.1;
      all.push_back(std::move(run));
    } else if (auto values = as_values(first)) {
      all.push_back(*std::move(values));
    } else if (is_named_by_date(first) && study::holds_numbers(first)) {
      all.push_back(std::move(run));
    }
  }
  std::ranges::stable_sort(all, {}, &ValueColumns::doubt);
  return all;
}

std::vector<std::string> likely_times(const study::Table& table) {
  std::vector<std::string> dates, others;
  std::string year, part_of_year;
  for (const study::Column& column : table.columns) {
    if (!holds_times(column) || !varies(column)) continue;
    const auto unit = study::unit_named_in(column.name);
    const std::string& cell = *std::ranges::find_if_not(column.cells, study::means_missing);
    const bool dated = spells_date(cell) || (unit != study::TimeUnit::year && cell.size() > 5 &&
                                             words::is_digit(cell[0]));
    (dated ? dates : others).push_back(column.name);
    std::string& first = unit == study::TimeUnit::year ? year : part_of_year;
    if (unit && !dated && first.empty()) first = column.name;
  }
  if (!year.empty() && !part_of_year.empty()) dates.push_back(year + "+" + part_of_year);
  dates.insert(dates.end(), others.begin(), others.end());
  return dates;
}

std::vector<const study::Column*> grouping_columns(const study::Table& table) {
  constexpr std::size_t most_ages = 120, most_kinds = 30;
  std::vector<const study::Column*> found;
  for (const study::Column& column : table.columns) {
    const bool numbers = study::holds_numbers(column);
    const bool stratum = study::sounds_like_stratum(column.name) &&
                         !(numbers && (study::sounds_like_count(column.name) ||
                                       study::sounds_like_population(column.name)));
    const bool other = !numbers && !study::sounds_like_place(column.name) && !holds_times(column);
    if ((stratum || other) && groups_rows(column, stratum ? most_ages : most_kinds))
      found.push_back(&column);
  }
  return found;
}

std::vector<std::string> likely_populations(const study::Table& table) {
  // Of several, that of a larger unit repeats its numbers, and that of a group has fewer people.
  const auto weight_of = [](const study::Column& column) {
    double people = 0;
    for (const std::string& cell : column.cells) people += number_in(cell);
    return std::pair(static_cast<double>(study::distinct_cells(column).size()), people);
  };
  const study::Column* best = nullptr;
  std::vector<std::string> names;
  for (const study::Column& column : table.columns) {
    if (!study::could_be_population(column)) continue;
    names.push_back(column.name);
    const auto own = weight_of(column),
               rival = best != nullptr ? weight_of(*best) : decltype(own){};
    if (own.first > 2 * rival.first || (2 * own.first > rival.first && own.second > rival.second))
      best = &column;
  }
  if (best == nullptr) return {};
  std::string stem = best->name.substr(0, best->name.find_first_of("0123456789<"));
  stem.erase(stem.find_last_not_of("_-.: ") + 1);
  const auto is_part = [&](const std::string& name) {
    return name.starts_with(stem) && name != stem;
  };
  const bool spread = names.size() > 1 && !stem.empty() && std::ranges::all_of(names, is_part);
  return spread ? std::vector{stem, best->name} : std::vector{best->name};
}

std::string likely_trials(const study::Table& table, const study::Column& values) {
  if (!sounds_positive(values.name)) return "";
  std::string tests;
  for (const study::Column& column : table.columns) {
    if (!study::holds_numbers(column) || study::sounds_like_rate(column.name) ||
        sounds_cumulative(column.name) != sounds_cumulative(values.name))
      continue;
    if (sounds_negative(column.name)) return values.name + "+" + column.name;
    if (tests.empty() && sounds_like_tests(column.name)) tests = column.name;
  }
  return tests;
}

}  // namespace gsom::jobs
