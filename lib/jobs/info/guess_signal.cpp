#include "jobs/info/guess_signal.hpp"

#include <algorithm>
#include <optional>

#include "base/words.hpp"
#include "jobs/info/column_summaries.hpp"
#include "study/join/likely_columns.hpp"
#include "study/periods/calendar.hpp"
#include "study/table/column_kinds.hpp"
#include "study/table/columns.hpp"

namespace gsom::jobs {
namespace {

/// Where the values are, and how sure that is; lower is surer.
struct ValueGuess {
  const FilePart* part = nullptr;
  const study::Column* column = nullptr;  ///< Null for counting the rows.
  int doubt = 0;
};

std::optional<ValueGuess> guess_values(const FilePart& part) {
  constexpr int of_dates = 0, of_the_map = 3, of_any_list = 4;
  if (!part.is_map && lists_people(part.table)) return ValueGuess{&part};
  std::optional<ValueGuess> best;
  if (!part.is_map) best = {&part, nullptr, of_any_list};
  for (const study::Column& column : part.table.columns) {
    const auto rank = is_named_by_date(column) && study::holds_numbers(column)
                          ? of_dates
                          : study::rank_as_value(column);
    if (!rank || study::sounds_like_population(column.name) || study::could_be_expected(column))
      continue;
    const int doubt = *rank + (part.is_map ? of_the_map : 0);
    if (!best || doubt < best->doubt) best = {&part, &column, doubt};
  }
  return best;
}

/// Whether each of its values is in several rows, as periods and strata are.
bool groups_rows(const study::Column& column) {
  const std::size_t groups = study::distinct_cells(column).size();
  return groups > 1 && 2 * groups <= column.cells.size();
}

std::string guess_time(const study::Table& table, const study::Column* values) {
  std::string year, part_of_year;
  for (const study::Column& column : table.columns) {
    if (&column == values || !groups_rows(column)) continue;
    if (spells_date(column.cells[0])) return column.name;
    const auto unit = study::unit_named_in(column.name);
    std::string& first = unit == study::TimeUnit::year ? year : part_of_year;
    if (unit && first.empty()) first = column.name;
  }
  return year.empty() || part_of_year.empty() ? year + part_of_year : year + "+" + part_of_year;
}

/// Sets the expected counts or the population. Returns the part that has them, or null.
const FilePart* guess_exposure(const std::vector<const FilePart*>& parts, SignalFiles& request) {
  for (const FilePart* part : parts) {
    const auto& columns = part->table.columns;
    if (const auto expected = std::ranges::find_if(columns, study::could_be_expected);
        expected != columns.end()) {
      request.expected = expected->name;
      return part;
    }
    if (const auto people = std::ranges::find_if(columns, study::could_be_population);
        people != columns.end()) {
      request.population = people->name;
      return part;
    }
  }
  return nullptr;
}

void use_part(const FilePart* part, SignalFiles& request) {
  if (part == nullptr || part->is_map || std::ranges::count(request.tables, part->path) > 0) return;
  request.tables.push_back(part->path);
  if (request.reading.sheet.empty() && request.tables.size() == 1)
    request.reading.sheet = part->name;
}

}  // namespace

std::vector<SignalFiles> guess_signals(const std::vector<FilePart>& parts, const FilePart& map,
                                       const SignalFiles& given) {
  std::vector<const FilePart*> usable;
  for (const FilePart& part : parts) {
    if (!part.is_map) usable.push_back(&part);
  }
  usable.push_back(&map);
  std::optional<ValueGuess> values;
  for (const FilePart* part : usable) {
    const auto guess = guess_values(*part);
    if (guess && (!values || guess->doubt < values->doubt)) values = guess;
  }
  if (!values) return {};
  const study::Table& table = values->part->table;
  const study::Column* column = values->column;

  SignalFiles plain = given;
  use_part(values->part, plain);
  std::stable_partition(usable.begin(), usable.end(),
                        [&](const FilePart* part) { return part == values->part; });
  const bool counts = column == nullptr || !study::sounds_like_rate(column->name);
  const FilePart* exposure =
      counts && (column == nullptr || study::sounds_like_count(column->name) ||
                 !study::holds_fractions(*column))
          ? guess_exposure(usable, plain)
          : nullptr;
  use_part(exposure, plain);
  plain.counts = exposure != nullptr;
  if (column == nullptr) {
    plain.count_rows = true;
    return {plain};
  }
  const auto last_date =
      std::find_if(table.columns.rbegin(), table.columns.rend(), is_named_by_date);
  if (is_named_by_date(*column) && &*last_date != column) {
    plain.time_columns = column->name + ".." + last_date->name;
    return {plain};
  }
  plain.value = column->name;
  if (values->part->is_start) plain.repeats = study::Repeats::sum;

  std::vector<SignalFiles> guesses;
  if (const study::Column& first = table.columns[0];
      !values->part->is_map && spells_date(first.cells[0]) && !groups_rows(first)) {
    SignalFiles& by_area = guesses.emplace_back(plain);  // A row a period, a column an area.
    by_area.value.clear();
    by_area.time = first.name;
  }
  guesses.push_back(plain);
  SignalFiles fuller = plain;
  fuller.time = guess_time(table, column);
  if (!fuller.time.empty()) guesses.push_back(fuller);
  for (const study::Column& other : table.columns) {
    const bool stratum =
        &other != column && study::sounds_like_stratum(other.name) && groups_rows(other);
    if (stratum && !plain.population.empty() && exposure != &map)
      fuller.strata.push_back(other.name);
  }
  if (!fuller.strata.empty()) guesses.push_back(fuller);
  return guesses;
}

}  // namespace gsom::jobs
