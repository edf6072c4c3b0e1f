#pragma once

#include <string>
#include <vector>

#include "base/notice.hpp"
#include "study/signal/cell_reader.hpp"

/// Values that can be read, but may not mean what they are taken to.
namespace gsom::study {

/// Throws InputError for a negative count, or for what looks like an undeclared code such as -999.
void refuse_undeclared_codes(const Gathered& values, bool counts,
                             const std::vector<std::string>& ids, Notices& notices);

/// Warns of dashes that may be zeros, blanks that may hide small counts, and rates taken as counts.
void note_doubtful_values(const Gathered& values, const Column& column, const Request& request,
                          Notices& notices);

/// Whether values of this name are whole numbers, and are not named as another measure is.
bool look_like_counts(const CellTable& values, const std::string& name);

/// Suggests `population` or `expected` where counts are smoothed as measurements beside such a
/// column.
void suggest_exposure(const std::vector<Source>& sources, const Gathered& values,
                      const Column& column, const Request& request, Notices& notices);

}  // namespace gsom::study
