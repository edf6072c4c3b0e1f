#pragma once

#include <string>
#include <vector>

#include "study/request.hpp"
#include "study/signal/cell_reader.hpp"

/// What to say when an area has several rows in one period.
namespace gsom::study {

/// Says what tells the two rows apart, and which flag suits that.
[[noreturn]] void fail_for_repeat(const CellOrigin& a, const CellOrigin& b, const std::string& id,
                                  const Request& request);

/// The names of the columns in which two rows of one table differ, besides the numbers' own.
std::vector<std::string> differing_columns(const CellOrigin& a, const CellOrigin& b);

/// Throws InputError if rows that are about to be added include totals of the others.
void refuse_rows_of_totals(const TimedColumn& numbers, const CellReader& reader,
                           const Request& request);

/// Warns if rows that are added with no regard to their dates look like running totals.
void note_added_running_totals(const TimedColumn& numbers, const Request& request,
                               Notices& notices);

}  // namespace gsom::study
