#pragma once

#include <string>
#include <vector>

#include "base/notes.hpp"
#include "io/signal/cell_reader.hpp"

/// Values that can be read, but may not mean what they are taken to.
namespace gsom::io {

/// Throws InputError for a negative count, or for what looks like an undeclared code such as -999.
void refuse_undeclared_codes(const Gathered& values, bool counts,
                             const std::vector<std::string>& ids, Notes& notes);

/// Warns of dashes that may be zeros, blanks that may hide small counts, and rates taken as counts.
void note_doubtful_values(const Gathered& values, const Column& column,
                          const SignalRequest& request, Notes& notes);

/// Suggests --population or --expected where counts are smoothed as measurements beside such a
/// column.
void suggest_exposure(const std::vector<Source>& sources, const Gathered& values,
                      const Column& column, const SignalRequest& request, Notes& notes);

}  // namespace gsom::io
