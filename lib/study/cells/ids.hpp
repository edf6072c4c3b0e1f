#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "study/cells/text_numbers.hpp"

namespace gsom::study {

/// A name without its case, accents and punctuation, but with the signs that change what it means:
/// HIV+ is not HIV-, and deaths % is not deaths.
std::string loose_name(std::string_view name);

/// loose_id() for a number, and loose_name() for anything else.
std::string loose_value(std::string_view value);

/// What is left of an id after a trip through a spreadsheet: no leading zeros, ".0" or Census
/// prefix on a number, and no case, accents or punctuation in a name.
std::string loose_id(std::string_view id);

/// Whether `id` is a long number that was rounded, such as 1.00102E+09.
bool has_lost_digits(std::string_view id);

/// Finds ids by their exact spelling, or else by loose_id() where only one has that form.
class IdIndex {
 public:
  static constexpr int none = -1;
  static constexpr int several = -2;
  struct Match {
    int position = none;  ///< Of the id's first appearance.
    bool exact = false;
  };

  explicit IdIndex(std::span<const std::string> ids);
  Match find(std::string_view id) const;
  /// For a caller that looks one id up in many indexes.
  Match find(const std::string& trimmed, const std::string& loose) const;
  int distinct() const { return exact_.size(); }

 private:
  TextNumbers exact_, loose_;
  std::vector<int> position_of_exact_, position_of_loose_;
};

}  // namespace gsom::study
