#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <vector>

#include "study/join/sources.hpp"
#include "study/request.hpp"
#include "study/signal/timeline.hpp"
#include "study/sums/age_groups.hpp"
#include "study/sums/standard.hpp"
#include "study/sums/strata.hpp"

namespace gsom::study {

/// The stratum of each row, in the tables of cases and of populations. Without `strata` there is
/// one. Strata are as fine as the tables have them, until standardised() adds up their age bands.
class RowStrata {
 public:
  /// Throws InputError if a table of the values or the people lacks a column of `strata`, or if
  /// their age bands do not nest.
  RowStrata(const std::vector<TimedColumn>& values, const std::vector<SourceColumn>& people,
            const Request& request, Notices& notices);

  int size() const { return std::max(static_cast<int>(parts_.size()), 1); }

  /// For each row of the column's table; null without `strata`.
  const std::vector<int>* of_rows(const SourceColumn& column) const;

  /// See standardise(). Both tables have these strata.
  Signal standardised(const CellTable& cases, const CellTable& people,
                      const std::vector<std::string>& periods, const Request& request,
                      Notices& notices) const;

 private:
  void add_into_bands_of(const Standard& standard, std::size_t ages);

  std::optional<Standard> standard_;
  Strata groups_;
  std::vector<StratumPart> parts_;
  std::string age_column_;
  Parts cases_ = Parts::must_cover;
  std::map<std::pair<const Source*, std::string>, std::vector<int>> of_rows_;
};

/// Those of `columns` whose tables have the strata, if any do. A table of covariates may repeat
/// each area's cases and people, which are then no stratum's.
std::vector<SourceColumn> with_strata(std::vector<SourceColumn> columns, const Request& request);

}  // namespace gsom::study
