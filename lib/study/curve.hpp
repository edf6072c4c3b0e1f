#pragma once

#include <string>
#include <vector>

#include "study/study.hpp"

namespace gsom::study {

/// Where the values of a curve lie.
struct Positions {
  std::string name;                 ///< Of their column.
  std::vector<double> numbers;      ///< For a date, its days since 1970.
  std::vector<std::string> labels;  ///< Empty unless they are dates.
};

/// Fills in a study that has its one source, with no join. Each row becomes an area, unless the
/// request's `time` is this column too, to add rows up by: then each period does. The areas are
/// named by the key, if there is one, and else by their numbers.
Positions read_curve(Study& study, const std::string& column, Request request, Notices& notices);

}  // namespace gsom::study
