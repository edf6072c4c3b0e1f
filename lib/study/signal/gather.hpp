#pragma once

#include <string>
#include <vector>

#include "base/notice.hpp"
#include "study/request.hpp"
#include "study/signal/cell_reader.hpp"
#include "study/signal/row_strata.hpp"
#include "study/signal/timeline.hpp"

namespace gsom::study {

/// The cells that rows are gathered into.
struct CellLayout {
  const std::vector<std::string>& ids;
  const RowStrata& strata;
  const Timeline& timeline;
};

/// Reads the values, for each of the timeline's dates. Sets each source's share_dropped.
Gathered gather_values(const CellLayout& layout, const Request& request, Notices& notices);

enum class Companion { population, expected, weight, standard_error };
std::string name_of_companion(Companion kind);

/// Reads populations, expected counts or weights: for one period if they never change, and else for
/// each of the timeline's periods.
Gathered gather_companion(const std::vector<SourceColumn>& columns, Companion kind,
                          const CellLayout& layout, const Request& request, Notices& notices);

}  // namespace gsom::study
