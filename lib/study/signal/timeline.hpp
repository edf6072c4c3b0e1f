#pragma once

#include <string>
#include <vector>

#include "base/notice.hpp"
#include "study/join/sources.hpp"
#include "study/periods/periods.hpp"
#include "study/request.hpp"

namespace gsom::study {

/// A column of numbers, and the dates that its rows belong to.
struct TimedColumn : SourceColumn {
  int date = 0;                ///< Of every row, where `date_of` is empty.
  std::vector<int> date_of{};  ///< For each row; -1 for one outside the timeline.

  /// Whether the column's own label is its period.
  bool is_one_period() const { return spread != nullptr && spread->stratum.empty(); }
  int date_of_row(int row) const { return date_of.empty() ? date : date_of[row]; }
};

/// The tables have dates (or weeks, or any labels). The signal has periods, which are the same
/// unless `period` adds several dates into one.
struct Timeline {
  std::vector<Period> dates, periods;  ///< In order of time; empty for a signal without them.
  std::vector<int> period_of_date;     ///< Empty without `period`.
  std::vector<TimedColumn> values;
  /// The first period is only there for `cumulative` to subtract from the next.
  bool starts_early = false;
};

/// Finds the columns of values and their periods. The sources are joined already, to `areas` areas.
Timeline read_timeline(std::vector<Source>& sources, int areas, const Request& request,
                       Notices& notices);

/// For each row of `source`, the position in `labels` of the period that it belongs to, or -1.
/// Empty if it has no `time` column.
std::vector<int> periods_of_rows(const Source& source, const std::vector<std::string>& labels,
                                 const Request& request);

/// The periods of those columns that are one period each, by their labels.
PeriodsBySpelling periods_of_parts(const std::vector<TimedColumn>& columns, const Request& request);

/// The label of the signal's period that a date belongs to.
std::string period_label_of(const Period& date, const Request& request);

}  // namespace gsom::study
