#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "study/join/sources.hpp"
#include "study/request.hpp"
#include "study/signal/timeline.hpp"
#include "study/sums/strata.hpp"

namespace gsom::study {

/// The stratum of each row, in the tables of cases and of populations. Without `strata` there is
/// one.
class RowStrata {
 public:
  /// Throws InputError if a table of the values or the people lacks a column of `strata`.
  RowStrata(const std::vector<TimedColumn>& values, const std::vector<SourceColumn>& people,
            const Request& request);

  const Strata& strata() const { return strata_; }
  int size() const { return std::max(strata_.size(), 1); }
  int of(const Source* source, int row) const {
    return of_rows_.empty() ? 0 : of_rows_.at(source)[row];
  }

 private:
  Strata strata_;
  std::map<const Source*, std::vector<int>> of_rows_;
};

/// Those of `columns` whose tables have the strata, if any do. A table of covariates may repeat
/// each area's cases and people, which are then no stratum's.
std::vector<SourceColumn> with_strata(std::vector<SourceColumn> columns, const Request& request);

}  // namespace gsom::study
