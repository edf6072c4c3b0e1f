#include "study/signal/repeated_rows.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "base/words.hpp"
#include "study/cells/numbers.hpp"
#include "study/messages.hpp"
#include "study/periods/calendar.hpp"
#include "study/sums/age_groups.hpp"
#include "study/sums/strata.hpp"
#include "study/table/column_kinds.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

bool holds_periods(const Column& column, int row) {
  return unit_named_in(column.name) || parse_date(column.cells[row], DateOrder::dmy) ||
         parse_date(column.cells[row], DateOrder::mdy);
}

/// For rows that differ in `telling`, which has `kinds` different values.
std::string cure_for_repeat(const Column& telling, std::size_t kinds, const CellOrigin& first,
                            const Request& request) {
  const Table& table = first.source->table;
  const std::string keep_one =
      request.format.confidential
          ? marked("keep one with `where`")
          : marked("keep one with `where={}`",
                   words::shown(telling.name + "=" + telling.cells[first.row]));
  const std::string name = words::shown(telling.name);
  if (holds_periods(telling, first.row)) {
    if (!request.has_periods()) {
      return marked(
          "If those are periods, give `time={}` (and `period=week` to add dates into weeks). Else "
          "add the rows up with `repeats=sum`, or {}.",
          name, keep_one);
    }
    if (unit_named_in(telling.name) == TimeUnit::year && !request.time.empty()) {
      return marked("Give `time={}`, or {}.", words::shown(telling.name + "+" + request.time),
                    keep_one);
    }
  }
  if (sounds_like_stratum(telling.name) && !request.population.empty()) {
    std::string flags;
    for (const Column& column : table.columns) {
      if (sounds_like_stratum(column.name) &&
          (&column == &telling || !sounds_like_count(column.name)))
        flags += marked(" `strata={}`", words::shown(column.name));
    }
    return marked("Standardise over the groups with{}, add them up with `repeats=sum`, or {}.",
                  flags, keep_one);
  }
  if (kinds == table.rows() && table.rows() > 2) {
    return marked(
        "Add them up with `repeats=sum`. If each row is one case, give `count_rows=true` in place "
        "of `value`.");
  }
  return marked("If they are parts of the area's count, add them up with `repeats=sum`. Else {}{}.",
                keep_one,
                request.has_periods() ? "" : marked(", or give `time` if they are periods"));
}

/// Rows with one name may be two places, which must not be added. Empty if nothing says so.
std::string cure_for_namesakes(const Column* telling, std::size_t kinds, const CellOrigin& first,
                               const Request& request) {
  const Source& source = *first.source;
  const Column* key = find_table_column(source.table, source.join.key, request.format);
  if (key == nullptr || holds_numbers(*key)) return "";
  if (telling != nullptr &&
      (holds_periods(*telling, first.row) || sounds_like_stratum(telling->name)))
    return "";
  const std::size_t names = distinct_cells(*key).size();
  const bool few_repeat = 4 * names > 3 * key->cells.size();
  const bool locates =
      telling != nullptr && (sounds_like_place(telling->name) || sounds_like_id(telling->name));
  if (few_repeat && source.areas_in_parts.contains(source.area_of[first.row])) {
    return marked(
        "Several of the map's features have that name too, so they may be different places. Join "
        "on a code with `key` and `id`, or on the name and its region as A+B.");
  }
  if (!locates || (!few_repeat && kinds >= names)) return "";
  return marked(
      "They may be different places with one name. Keep one with `where={}`, or join on a code "
      "with `key` and `id`.",
      source.confidential ? "COLUMN=VALUE"
                          : words::shown(telling->name + "=" + telling->cells[first.row]));
}

/// Throws InputError if an area has, on one date, both an age band and a part of it.
void refuse_nested_bands(const TimedColumn& numbers, const Column& column,
                         const std::vector<std::string>& labels) {
  if (!has_nested_bands(column.name, labels)) return;
  const std::vector<std::optional<AgeBand>> bands = read_age_bands(labels, true);
  std::unordered_map<std::string_view, AgeBand> band_of;
  for (std::size_t at = 0; at < labels.size(); ++at) {
    if (const auto& band = bands[at]) band_of.emplace(labels[at], *band);
  }
  const Source& source = *numbers.source;
  for (const auto& [label, wide] : band_of) {
    const auto is_part = [&, whole = wide](const auto& other) {
      return whole.holds(other.second) && !whole.same_ages(other.second);
    };
    if (std::ranges::none_of(band_of, is_part)) continue;

    std::set<std::pair<int, int>> with_wide, with_part;
    std::string narrow;
    for (const int row : source.rows) {
      const auto band = band_of.find(column.cells[row]);
      if (source.area_of[row] < 0 || band == band_of.end()) continue;
      const std::pair cell(source.area_of[row], numbers.date_of_row(row));
      if (band->first == label) with_wide.insert(cell);
      if (!is_part(*band)) continue;
      with_part.insert(cell);
      if (narrow.empty()) narrow = band->first;
    }
    if (std::ranges::any_of(with_wide, [&](auto& cell) { return with_part.contains(cell); }))
      fail_for_overlap(source.table.source + ": ", column.name, std::string(label), narrow);
  }
}

}  // namespace

std::vector<std::string> differing_columns(const CellOrigin& a, const CellOrigin& b) {
  std::vector<std::string> names;
  if (a.source != b.source) return names;
  for (const Column& column : a.source->table.columns) {
    if (&column != a.column && column.cells[a.row] != column.cells[b.row])
      names.push_back(column.name);
  }
  return names;
}

void fail_for_repeat(const CellOrigin& a, const CellOrigin& b, const std::string& id,
                     const Request& request) {
  const Table& table = a.source->table;
  if (a.source != b.source || a.column != b.column) {
    fail("The area {} has {} in {}, but {} in {}. {}", words::shown(id),
         request.hides_counts ? "one value" : words::shown(a.text()), a.place(),
         request.hides_counts ? "another" : words::shown(b.text()), b.place(),
         a.source == b.source ? "Both columns are one period; remove one."
                              : marked("Choose one by naming the column as FILE:COLUMN, or add "
                                       "them up with `repeats=sum`."));
  }
  const std::string rows =
      fmt::format("{}: the id {} is repeated, in {}s {} and {}", table.source, words::shown(id),
                  table.row_word, table.row_numbers[a.row], table.row_numbers[b.row]);
  // Of the columns that are no measures, the one with the fewest values is likeliest a category.
  const Column* telling = nullptr;
  std::pair<bool, std::size_t> fewest;
  std::vector<std::string> differing;
  for (const Column& column : table.columns) {
    if (column.cells[a.row] == column.cells[b.row]) continue;
    differing.push_back(column.name);
    if (&column == a.column || column.name == a.source->join.key) continue;
    const bool measure = sounds_like_count(column.name) || sounds_like_population(column.name) ||
                         sounds_like_rate(column.name);
    const std::pair kinds(measure && holds_numbers(column), distinct_cells(column).size());
    if (telling == nullptr || kinds < fewest) std::tie(telling, fewest) = std::pair(&column, kinds);
  }
  if (const std::string cure =
          cure_for_namesakes(fewest.first ? nullptr : telling, fewest.second, a, request);
      !cure.empty() && !differing.empty()) {
    fail("{}, which differ in {}. {}", rows, words::listed(differing, 3), cure);
  }
  if (telling == nullptr || fewest.first || (a.source->is_layer && fewest.second == table.rows())) {
    fail(
        "{}, which {}. Remove one, give an id that tells them apart, add them up with "
        "`repeats=sum`, or choose with `repeats=first` or last{}.",
        rows,
        differing.empty() ? "are identical"
        : request.hides_counts
            ? "disagree in " + words::shown(a.column->name)
            : fmt::format("disagree in {}: {} and {}", words::shown(a.column->name),
                          words::shown(a.text()), words::shown(b.text())),
        request.has_periods() ? "" : marked(" (`where` and `time` need a column that differs)"));
  }
  std::erase(differing, telling->name);
  fail("{}, which differ in the column {}{}. {}", rows, words::shown(telling->name),
       differing.empty() ? "" : " and in " + words::listed(differing, 3),
       cure_for_repeat(*telling, fewest.second, a, request));
}

void refuse_rows_of_totals(const TimedColumn& numbers, const CellReader& reader,
                           const Request& request) {
  constexpr std::size_t most_categories = 1000;
  constexpr double nearly_all = 0.9;  // Suppressed and unknown parts keep a total from being exact.
  const Source& source = *numbers.source;
  for (const Column& column : source.table.columns) {
    const auto is_stratum = [&](const std::string& name) {
      return find_table_column(source.table, name, request.format) == &column;
    };
    if (&column == numbers.column || holds_numbers(column)) continue;
    const std::vector<std::string> labels = distinct_cells(column);
    if (labels.size() > most_categories || std::ranges::any_of(request.strata, is_stratum))
      continue;
    refuse_nested_bands(numbers, column, labels);
    for (const std::string& label : labels) {
      if (!is_total_label(label, labels)) continue;
      // Only areas that have both kinds of row would be counted twice.
      std::map<int, std::array<double, 2>> of_area;
      for (const int row : source.rows) {
        const auto cell = reader.parse({&source, numbers.column, row});
        if (source.area_of[row] < 0 || !cell || !cell->known()) continue;
        of_area[source.area_of[row]].at(column.cells[row] == label ? 0 : 1) +=
            cell->value * source.copies_of(row);
      }
      double totals = 0, parts = 0;
      for (const auto& [area, sums] : of_area) {
        if (sums[0] == 0 || sums[1] == 0) continue;
        totals += sums[0];
        parts += sums[1];
      }
      const bool plainly_total = words::folded(label) != "all";  // ALL is also a leukaemia.
      if (totals == 0 || (!plainly_total && totals < nearly_all * parts)) continue;
      fail(
          "{}: the rows with {} in the column {} are totals of the others, so adding them all "
          "would count twice. Keep only them with `where={}`, or only their parts with `where={}`.",
          source.table.source, words::shown(label), words::shown(column.name),
          words::shown(column.name + "=" + label), words::shown(column.name + "!=" + label));
    }
  }
}

void note_added_running_totals(const TimedColumn& numbers, const Request& request,
                               Notices& notices) {
  const Source& source = *numbers.source;
  const bool tallied = !source.copies.empty();
  const Table& table = tallied ? source.head : source.table;
  const Column* key = find_table_column(table, source.join.key, request.format);
  const Column* values = find_table_column(table, numbers.column->name, request.format);
  if (key == nullptr || values == nullptr) return;
  for (const Column& dates : table.columns) {
    if (&dates == values || &dates == key || !holds_periods(dates, 0)) continue;
    std::unordered_map<std::string_view, int> last_row;
    std::size_t rises = 0, falls = 0;
    for (const int row : tallied ? source.chosen_in_head : source.rows) {
      const int before =
          std::exchange(last_row.try_emplace(key->cells[row], row).first->second, row);
      const auto from = parse_spelled_number(values->cells[before], DecimalMark::point);
      const auto to = parse_spelled_number(values->cells[row], DecimalMark::point);
      if (!from || !to || dates.cells[before] == dates.cells[row]) continue;
      rises += *to > *from;
      falls += *to < *from;
    }
    // The newest rows may come first.
    if (!hardly_ever_falls(distinct_cells(dates).size(), std::max(rises, falls),
                           std::min(rises, falls)))
      continue;
    warn(notices, "added_running_totals",
         "{}: the counts that were added up move only one way with {}. If they are running totals, "
         "keep one date with `where`, or give `time={}` `cumulative=true`.",
         table.source, words::shown(dates.name), words::shown(dates.name));
    return;
  }
}

}  // namespace gsom::study
