#include "study/sums/cell_table.hpp"

#include <algorithm>

#include "base/words.hpp"
#include "study/messages.hpp"

namespace gsom::study {
namespace {

void fill_absent_cells(CellTable& table, bool cumulative) {
  const std::size_t stride = table.cells_a_period();
  for (std::size_t at = 0; at < table.cells.size(); ++at) {
    if (table.has_row[at]) continue;
    table.cells[at] = cumulative && at >= stride ? table.cells[at - stride] : CellValue{.value = 0};
  }
}

void note_absent_cells(const CellTable& table, bool counts, Notices& notices) {
  if (table.periods == 1 || table.strata > 1 || !lacks_zeros(table, counts)) return;
  std::size_t absent = 0;
  for (int area = 0; area < table.areas; ++area) {
    int rows = 0;
    for (int period = 0; period < table.periods; ++period)
      rows += table.has_row[table.at(area, 0, period)] ? 1 : 0;
    if (rows > 0) absent += table.periods - rows;
  }
  if (absent < 2) return;
  notices.push_back({"absent_rows",
                     fmt::format("{} are absent, for areas that have rows in other periods, and "
                                 "are taken as missing. No row has a zero.",
                                 words::counted(absent, "row")),
                     fmt::format("If no row means no cases, give {}.", setting("absent", "zero"))});
}

}  // namespace

CellTable::CellTable(int area_count, int stratum_count, int period_count)
    : areas(area_count), strata(stratum_count), periods(period_count) {
  if (static_cast<double>(areas) * strata * periods > most_table_cells) {
    refuse({"too_many_cells",
            fmt::format("{} areas in {}{} are more than the limit of {} cells.", areas,
                        words::counted(periods, "period"),
                        strata > 1 ? fmt::format(" and {} strata", strata) : "", most_table_cells),
            fmt::format("Keep fewer with {} or {}.", setting("where"), setting("time_columns"))});
  }
  cells.resize(cells_a_period() * periods);
  has_row.resize(cells.size());
}

bool lacks_zeros(const CellTable& table, bool counts) {
  double least = std::numeric_limits<double>::infinity();
  for (const CellValue& cell : table.cells) {
    if (!cell.known()) continue;
    if (!counts && cell.value != std::floor(cell.value)) return false;
    least = std::min(least, cell.value);
  }
  return least == 1;
}

void settle_absent_cells(CellTable& table, bool as_zero, bool cumulative, bool counts,
                         Notices& notices) {
  if (as_zero) {
    fill_absent_cells(table, cumulative);
  } else {
    note_absent_cells(table, counts, notices);
  }
}

std::vector<int> areas_without_rows(const CellTable& table) {
  std::vector<bool> found(table.areas);
  for (std::size_t at = 0; at < table.has_row.size(); ++at) {
    if (table.has_row[at]) found[at % table.areas] = true;
  }
  std::vector<int> areas;
  for (int area = 0; area < table.areas; ++area) {
    if (!found[area]) areas.push_back(area);
  }
  return areas;
}

void note_zeros_without_exposure(std::vector<int> areas, const CellTable& exposures,
                                 const std::string& name, Notices& notices) {
  const std::vector<int> unexposed = areas_without_rows(exposures);
  std::erase_if(areas, [&](int area) { return !std::ranges::binary_search(unexposed, area); });
  if (areas.empty()) return;
  notices.push_back(
      {"zeros_without_exposure",
       fmt::format("The fit cannot use the zeros of {} with no row, and so no {}: {}.",
                   words::counted(areas.size(), "area"), name, area_list(areas)),
       fmt::format("Take the {} from the map, or from a table that has every area.", name), areas});
}

bool hardly_ever_falls(std::size_t dates, std::size_t rises, std::size_t falls) {
  constexpr std::size_t fewest_dates = 4, fewest_rises = 10, rises_for_a_fall = 10;
  return dates >= fewest_dates && rises >= fewest_rises && rises > rises_for_a_fall * falls;
}

bool looks_cumulative(const CellTable& table) {
  const std::size_t stride = table.cells_a_period();
  std::size_t rises = 0, falls = 0;
  for (std::size_t at = stride; at < table.cells.size(); ++at) {
    rises += table.cells[at].value > table.cells[at - stride].most();
    falls += table.cells[at].most() < table.cells[at - stride].value;
  }
  return hardly_ever_falls(table.periods, rises, falls);
}

Notice running_totals_notice() {
  return {"looks_cumulative",
          "The counts hardly ever fall from one date to the next, but are taken as new cases.",
          fmt::format("If they are running totals, give {}.", setting("cumulative", "true"))};
}

Corrections take_differences(CellTable& table) {
  const std::size_t stride = table.cells_a_period();
  Corrections corrections;
  for (std::size_t at = table.cells.size(); at-- > stride;) {
    CellValue& cell = table.cells[at];
    const CellValue& before = table.cells[at - stride];
    if (!cell.known()) continue;
    const double most = cell.most() - before.value;
    const double least = std::max(cell.value - before.most(), 0.0);
    cell = {};
    if (!before.known()) {
      ++corrections.after_gaps;
    } else if (most < 0) {
      ++corrections.falls;
      corrections.first_fall = at;
    } else {
      cell.value = least;
      if (most > least) cell.upper = most;
    }
  }
  return corrections;
}

void note_corrections(const Corrections& corrections, int areas, const std::string& first_fall,
                      Notices& notices) {
  const std::string cumulative = setting("cumulative", "true");
  if (corrections.falls > 0) {
    notices.push_back(
        {"falling_totals",
         fmt::format("{}: {} would give negative counts, which are taken as missing. The first is "
                     "the area {} {}.",
                     cumulative, words::counted(corrections.falls, "downward correction"),
                     area_mark(static_cast<int>(corrections.first_fall % areas)), first_fall)});
  }
  if (corrections.after_gaps > 0) {
    notices.push_back(
        {"totals_after_gaps",
         fmt::format("{}: no earlier total to subtract from {}; those counts are taken as missing.",
                     cumulative, words::counted(corrections.after_gaps, "total"))});
  }
}

Signal signal_of(const CellTable& table) {
  Signal signal;
  signal.periods = table.periods;
  signal.value.resize(table.cells.size());
  std::ranges::transform(table.cells, signal.value.begin(), &CellValue::value);
  const auto is_range = [](const CellValue& cell) { return cell.upper > cell.value; };
  if (std::ranges::none_of(table.cells, is_range)) return signal;
  signal.upper.reserve(table.cells.size());
  for (const CellValue& cell : table.cells)
    signal.upper.push_back(is_range(cell) ? cell.upper : CellValue{}.upper);
  return signal;
}

std::vector<double> numbers_of(const CellTable& table) {
  std::vector<double> numbers;
  numbers.reserve(table.cells.size());
  for (const CellValue& cell : table.cells)
    numbers.push_back(std::isnan(cell.upper) ? cell.value : CellValue{}.value);
  return numbers;
}

}  // namespace gsom::study
