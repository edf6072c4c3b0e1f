#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "base/notice.hpp"
#include "gsom/trend_filter.hpp"

namespace gsom::study {

inline constexpr std::int64_t most_table_cells = 50'000'000;

/// A number, a missing value (both NaN), or a suppressed count in [value, upper].
struct CellValue {
  double value = std::numeric_limits<double>::quiet_NaN();
  double upper = std::numeric_limits<double>::quiet_NaN();

  bool known() const { return !std::isnan(value); }
  double most() const { return std::isnan(upper) ? value : upper; }
};

/// A value for each area in each stratum and period.
struct CellTable {
  CellTable() = default;
  /// Throws InputError past the limit on cells.
  CellTable(int area_count, int stratum_count, int period_count);

  int areas = 0, strata = 1, periods = 1;
  std::vector<CellValue> cells;
  std::vector<bool> has_row;

  std::size_t cells_a_period() const { return std::size_t{1} * areas * strata; }
  std::size_t at(int area, int stratum, int period) const {
    return (std::size_t{1} * period * strata + stratum) * areas + area;
  }
};

/// With `as_zero`, gives no new cases to each cell that has no row: zero, or for running totals the
/// total before. Else warns if the table looks as if it left its zeros out.
void settle_absent_cells(CellTable& table, bool as_zero, bool cumulative, bool counts,
                         Notices& notices);
/// Those with no row in any stratum or period.
std::vector<int> areas_without_rows(const CellTable& table);
/// Warns of those `areas`, whose absent rows became zeros, that have no row of `exposures` either.
/// A zero says nothing without those. `name` says what they are, as "population" does.
void note_zeros_without_exposure(std::vector<int> areas, const CellTable& exposures,
                                 const std::string& name, Notices& notices);
/// Whether the values are counts that come down to 1, but never to 0.
bool lacks_zeros(const CellTable& table, bool counts);

/// Whether so many rises and falls from one date to the next are those of running totals.
bool hardly_ever_falls(std::size_t dates, std::size_t rises, std::size_t falls);
/// Whether the table's values move so from period to period.
bool looks_cumulative(const CellTable& table);
/// The warning for counts that do, but are not taken as running totals.
Notice running_totals_notice();

/// What take_differences() had to leave missing.
struct Corrections {
  std::size_t falls = 0;  ///< Totals below the one before.
  std::size_t first_fall = 0;
  std::size_t after_gaps = 0;  ///< Totals that follow a missing one.
};

/// Turns running totals into each period's own counts.
Corrections take_differences(CellTable& table);
/// `first_fall` says where that one is, after its area: "in 2020-03-09".
void note_corrections(const Corrections& corrections, int areas, const std::string& first_fall,
                      Notices& notices);

/// The values of a table with one stratum.
Signal signal_of(const CellTable& table);
/// The numbers in a table of populations or weights. A range is missing.
std::vector<double> numbers_of(const CellTable& table);

}  // namespace gsom::study
