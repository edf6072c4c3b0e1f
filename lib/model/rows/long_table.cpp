#include "model/rows/long_table.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "model/rows/sums.hpp"

namespace gsom {
namespace {

/// Each row's cell. With `dated` false, all dates are one.
std::vector<std::size_t> cells_of_rows(const LongColumn& column, const CellTable& table,
                                       bool dated) {
  std::vector<std::size_t> cells;
  cells.reserve(column.value.size());
  for (std::size_t row = 0; row < column.value.size(); ++row) {
    const int area = column.area.at(row), stratum = column.stratum.at(row);
    const int date = dated && !column.date.empty() ? column.date.at(row) : 0;
    if (std::min({area, stratum, date}) < 0 || area >= table.areas || stratum >= table.strata ||
        date >= table.periods) {
      fail("Row {} lies outside the table's areas, strata or dates.", row);
    }
    cells.push_back(table.at(area, stratum, date));
  }
  return cells;
}

CellTable empty_cells(const LongTable& table, std::size_t dates) {
  return {table.areas, std::max(table.strata.size(), 1), static_cast<int>(dates)};
}

CellTable counts_of(const LongTable& table, Notices& notices) {
  const LongColumn& column = table.values;
  CellTable by_date = empty_cells(table, table.period_of_date.size());
  const std::vector<std::size_t> cells = cells_of_rows(column, by_date, true);
  CountSums sums(by_date);
  for (std::size_t row = 0; row < cells.size(); ++row) {
    const double value = column.value[row];
    if (value < 0 && table.counts) refuse_code_in_sum(value, "The value", column.area[row]);
    sums.add(cells[row], {value, column.upper.empty() ? CellValue{}.upper : column.upper.at(row)});
  }
  sums.finish(notices);
  if (table.counts && !table.cumulative && looks_cumulative(by_date))
    notices.push_back(running_totals_notice());
  CellTable counts =
      add_into_periods(by_date, table.period_of_date, static_cast<int>(table.periods.size()),
                       table.cumulative, notices);
  settle_absent_cells(counts, table.absent_is_zero, table.cumulative, table.counts, notices);
  if (!table.cumulative) return counts;
  const Corrections corrections = take_differences(counts);
  note_corrections(corrections, table.areas,
                   "in " + table.periods.at(corrections.first_fall / counts.cells_a_period()),
                   notices);
  return counts;
}

/// Returns whether the rows of some cell differ.
bool add_exposures(const LongColumn& column, bool dated, const std::string& name, CellTable& table,
                   Notices& notices) {
  const std::vector<std::size_t> cells = cells_of_rows(column, table, dated);
  ExposureSums sums(table, name);
  for (std::size_t row = 0; row < cells.size(); ++row) {
    if (column.value[row] < 0) {
      refuse(
          {"negative_exposure", fmt::format("The {} of the area {} is {}, but cannot be negative.",
                                            name, area_mark(column.area[row]), column.value[row])});
    }
    sums.add(cells[row], column.value[row]);
  }
  return sums.finish_parts(notices);
}

/// For one period if the numbers never change, and else for each.
CellTable exposures_of(const LongTable& table, const LongColumn& column, const std::string& name,
                       Notices& notices) {
  CellTable constant = empty_cells(table, 1);
  Notices of_constant;
  if (!add_exposures(column, false, name, constant, of_constant) || column.date.empty()) {
    notices.insert(notices.end(), of_constant.begin(), of_constant.end());
    return constant;
  }
  CellTable by_date = empty_cells(table, table.period_of_date.size());
  add_exposures(column, true, name, by_date, notices);
  std::vector<std::vector<int>> dates_of_period(table.periods.size());
  for (int date = 0; date < by_date.periods; ++date)
    dates_of_period.at(table.period_of_date[date]).push_back(date);
  const bool people = &column == &table.population && !table.trials;
  CellTable exposures = exposures_in_periods(by_date, dates_of_period, name,
                                             !people && &column != &table.weight, notices);
  if (people && table.absent_is_zero) fill_from_other_periods(exposures);
  return exposures;
}

}  // namespace

Signal signal_of(const LongTable& table, Notices& notices) {
  const auto is_period = [&](int period) {
    return period >= 0 && period < std::ssize(table.periods);
  };
  if (table.period_of_date.empty() || !std::ranges::all_of(table.period_of_date, is_period))
    fail("Each date needs one of the table's periods.");
  const CellTable counts = counts_of(table, notices);
  const auto exposures = [&](const LongColumn& column, const char* name) {
    CellTable found = exposures_of(table, column, name, notices);
    if (table.absent_is_zero)
      note_zeros_without_exposure(areas_without_rows(counts), found, name, notices);
    return found;
  };
  if (table.strata.size() > 0)
    return standardise(counts, exposures(table.population, "population"), table.strata, notices);
  Signal signal = signal_of(counts);
  const auto numbers = [&](const LongColumn& column, const char* name) {
    return column.value.empty() ? std::vector<double>{} : numbers_of(exposures(column, name));
  };
  signal.population = numbers(table.population, "population");
  signal.expected = numbers(table.expected, "expected count");
  signal.weight = numbers(table.weight, "weight");
  return signal;
}

}  // namespace gsom
