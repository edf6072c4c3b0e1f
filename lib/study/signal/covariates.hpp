#pragma once

#include <string>
#include <vector>

#include "gsom/estimate.hpp"
#include "study/join/sources.hpp"
#include "study/request.hpp"

namespace gsom::study {

/// Reads a column, which may be spread over several tables, as numbers if most of its cells are
/// numbers and otherwise as categories. It has a value for each cell if its table has the `time`
/// column, else for each area.
Covariate read_covariate(const std::vector<SourceColumn>& columns,
                         const std::vector<std::string>& ids,
                         const std::vector<std::string>& periods, const Request& request,
                         Notices& notices);

/// A label for each area, such as its county, which is empty where it has none. No labels if there
/// are no `columns`. Throws InputError if an area's rows disagree.
std::vector<std::string> read_area_labels(const std::vector<SourceColumn>& columns,
                                          const std::vector<std::string>& ids,
                                          const Request& request);

}  // namespace gsom::study
