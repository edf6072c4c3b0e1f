#pragma once

#include <vector>

#include "study/signal/timeline.hpp"
#include "study/sums/cell_table.hpp"

/// Periods that can be read, but may not be what they seem.
namespace gsom::study {

/// Of a week 53 that its year does not have, and of a week around New Year that has the calendar's
/// year in place of its own. Throws InputError where both hold. `dates` are in order.
void check_week_numbers(const std::vector<Period>& dates, Notices& notices);

/// Of a date that lies far from all others, on a row or two. Throws InputError under `period`,
/// which would make every period between.
void check_stray_dates(const Timeline& timeline, const Request& request, Notices& notices);

/// Under `period`, warns of those that lack some of their dates, in the whole table or in an area.
/// `values` has a period for each of the timeline's dates.
void note_incomplete_periods(const CellTable& values, const Timeline& timeline,
                             const Request& request, Notices& notices);

/// Warns if the last periods have no value at all. `values` has the timeline's periods.
void note_blank_last_periods(const CellTable& values, const Timeline& timeline, Notices& notices);

}  // namespace gsom::study
