#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/notice.hpp"
#include "study/cells/age_bands.hpp"
#include "study/sums/cell_table.hpp"

/// Finer age bands are added into the coarser ones that hold them.
namespace gsom::study {

/// One label of a column of strata.
struct Level {
  std::string label;
  std::optional<AgeBand> band{};
  bool of_cases = false, of_people = false;
};

/// For each level, the widest that holds it, which may be itself. Throws InputError for bands that
/// do not nest, or that leave a part of the wider one out. With `zeros_absent`, the cases may.
std::vector<int> widest_levels(const std::vector<Level>& levels, const std::string& column,
                               bool zeros_absent);

/// A stratum as the tables have it, and the group that it is added into.
struct StratumPart {
  int group;
  Level age, whole;  ///< Its own band, and its group's.
};

/// What the table holds, which decides what an absent or an overlapping band means.
enum class Parts { must_cover, may_be_absent, of_a_list };

/// Adds the strata of `table` into their groups. A sum that lacks some of its ages is missing.
/// Throws InputError if an area has bands that overlap.
CellTable add_into_groups(const CellTable& table, const std::vector<StratumPart>& parts, int groups,
                          Parts kind, const std::string& column);

/// Says that rows of the band `wide` count those of `narrow` again. `start` begins the message.
[[noreturn]] void fail_for_overlap(const std::string& start, const std::string& column,
                                   const std::string& wide, const std::string& narrow);

}  // namespace gsom::study
