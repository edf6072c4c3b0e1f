#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gsom::study {

/// Whole years of age, from `low` up to but without `high`.
struct AgeBand {
  static constexpr int no_end = 200;
  enum class Form {
    range,
    number,  ///< One age, or the first of a band: only the other labels can tell.
    above,   ///< As in >65, which some tables start at 65 and others at 66.
    date     ///< A range that a spreadsheet took for a date.
  };

  int low = 0, high = no_end;
  Form form = Form::range;

  bool same_ages(const AgeBand& other) const { return low == other.low && high == other.high; }
  bool holds(const AgeBand& other) const { return low <= other.low && other.high <= high; }
  bool overlaps(const AgeBand& other) const { return low < other.high && other.low < high; }
};

/// Reads <5, 00-04, 0 to 4 years, 85+, Y_GE85, 65 y más, 05-Sep, 37 and their kin.
std::optional<AgeBand> parse_age_band(std::string_view label);

/// For each of a column's different labels, its band as the others show it to be meant: 65-75 ends
/// where 75+ starts, and 5 among 0, 5 and 10 is 5 to 9. With `single_ages`, a number is one age.
std::vector<std::optional<AgeBand>> read_age_bands(std::span<const std::string> labels,
                                                   bool single_ages);

/// Whether a column with this name and these different labels holds ages.
bool holds_age_bands(const std::string& name, std::span<const std::string> labels);

/// Whether it also has a band that is a part of another.
bool has_nested_bands(const std::string& name, std::span<const std::string> labels);

}  // namespace gsom::study
