#pragma once

#include <vector>

#include "base/notice.hpp"
#include "study/periods/calendar.hpp"

namespace gsom::study {

/// Takes periods in the order in which a table first has them, and gives each once, in order of
/// time if they all say when they are. Weeks and months that run through New Year stay in that
/// order. Warns if the steps are uneven.
std::vector<Period> in_order_of_time(std::vector<Period> periods, bool note_uneven,
                                     Notices& notices);

}  // namespace gsom::study
