#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/notice.hpp"
#include "study/request.hpp"
#include "study/sums/age_groups.hpp"
#include "study/sums/cell_table.hpp"

namespace gsom::study {

/// The groups, such as age by sex, that either the cases or the populations have.
struct Strata {
  std::vector<std::string> columns;
  std::vector<std::vector<std::string>> labels;  ///< For each stratum, its label in each column.
  std::optional<std::size_t> age_column{};       ///< The one that has age bands, if any does.
  std::vector<std::optional<AgeBand>> bands{};   ///< For each stratum.

  int size() const { return static_cast<int>(labels.size()); }
};

/// Whether `label`, among the labels of its column, stands for all the others together.
bool is_total_label(const std::string& label, const std::vector<std::string>& column);

class Standard;

/// Indirect standardisation. It adds up the strata, and takes each cell's expected count from the
/// whole map's rate in each stratum: in that period, or in the request's reference periods. With a
/// `standard`, which may be null, or if the request asks, the signal keeps its strata too. `people`
/// has one period, or those of `cases`. Throws InputError if the strata of the two do not fit.
Signal standardise(const CellTable& cases, const CellTable& people, const Strata& strata,
                   const Standard* standard, const std::vector<std::string>& periods,
                   const Request& request, Notices& notices);

}  // namespace gsom::study
