#pragma once

#include <optional>
#include <string>
#include <vector>

#include "jobs/info/readings.hpp"

namespace gsom::jobs {

/// One account of why an area has several rows.
struct RowLayout {
  std::string time{};
  std::vector<std::string> strata{};
  std::vector<std::string> totals{};  ///< Conditions that keep or drop the rows of totals.
  std::string kind{}, other_kind{};   ///< One that keeps a kind of row, and the next likeliest.
  bool sum = false;
  double doubt = 0, other_doubt = 0;
};

/// In the order in which to try them, the plainest first. A `wide` table has its periods already.
std::vector<RowLayout> row_layouts(const study::Table& table, bool wide);

/// Unset if the two do not go together.
std::optional<Reading> with_layout(Reading reading, const RowLayout& layout);

}  // namespace gsom::jobs
