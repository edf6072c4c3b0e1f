#pragma once

#include <vector>

#include "base/notice.hpp"
#include "study/join/keys.hpp"
#include "study/join/sources.hpp"
#include "study/request.hpp"

namespace gsom::study {

/// Where the request's value is no column, looks for tables with one column an area, such as
/// CASERATE_10001, and makes them long. `request` is changed to name the column of values.
void lengthen_area_columns(std::vector<Source>& sources, const std::vector<IdCandidate>& candidates,
                           Request& request, Notices& notices);

}  // namespace gsom::study
