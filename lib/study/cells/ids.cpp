#include "study/cells/ids.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "base/words.hpp"
#include "study/cells/numbers.hpp"

namespace gsom::study {
namespace {

struct ScientificId {
  std::string digits;  ///< With zeros for those that were not written.
  bool complete = false;
};

std::optional<ScientificId> scientific_id(std::string_view id) {
  const std::size_t e = id.find_first_of("eE");
  if (e == std::string_view::npos || e == 0) return std::nullopt;
  std::string digits(id.substr(0, e));
  std::string_view exponent = id.substr(e + 1);
  const bool fraction = digits.size() > 2 && (digits[1] == '.' || digits[1] == ',');
  const bool plus = exponent.starts_with('+');
  if (fraction) digits.erase(1, 1);
  if (plus) exponent.remove_prefix(1);
  if (!(fraction || (plus && digits.size() == 1)) || !words::all_digits(digits) ||
      !words::all_digits(exponent) || exponent.size() > 3) {
    return std::nullopt;
  }
  const std::size_t length = std::stoi(std::string(exponent)) + 1;
  if (digits.find_first_not_of('0', length) != std::string::npos) return std::nullopt;
  // R writes 100000 as 1e+05, and Java writes 1.0010201E9: neither rounds.
  const bool complete = digits.size() >= length || !plus || (!fraction && id[e] == 'e');
  digits.resize(length, '0');
  return ScientificId{digits, complete};
}

/// A hyphen joins two words or stands between them. On one side of a word, it is a minus.
bool is_meaningful_sign(std::string_view text, std::size_t at) {
  if (text[at] != '-') return std::string_view("+<>%!=").find(text[at]) != std::string_view::npos;
  if (at == 0 || at + 1 == text.size()) return true;
  const auto is_gap = [](char c) { return c == ' ' || c == '_' || c == '-'; };
  return is_gap(text[at - 1]) != is_gap(text[at + 1]) || text[at + 1] == ')';
}

}  // namespace

std::string loose_name(std::string_view name) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 9> plain_signs{
      {{"−", "-"},
       {"–", "-"},
       {"—", "-"},
       {"‐", "-"},
       {"≤", "<="},
       {"≥", ">="},
       {"≠", "!="},
       {"±", "+-"},
       {"‰", "%%"}}};
  std::string text(name);
  if (std::ranges::any_of(name, [](unsigned char c) { return c >= 0x80; })) {
    text = words::narrowed(text);
    for (const auto& [sign, plain] : plain_signs) text = words::replaced(text, sign, plain);
  }
  const std::string_view whole = words::trimmed(text);
  std::string loose;
  std::size_t start = 0;
  for (std::size_t at = 0; at < whole.size(); ++at) {
    if (!is_meaningful_sign(whole, at)) continue;
    loose += words::folded(whole.substr(start, at - start)) + whole[at];
    start = at + 1;
  }
  return loose + words::folded(whole.substr(start));
}

std::string loose_value(std::string_view value) {
  const bool worded = std::ranges::any_of(value, words::is_letter) && !words::is_digit(value[0]);
  if (worded || value.ends_with('%')) return loose_name(value);
  // loose_id() spells 0.5 as it does 0-5, which may be one tract but is not one value.
  const std::string loose = loose_id(value);
  return spells_number(value) ? words::replaced(loose, " ", ".") : loose;
}

std::string loose_id(std::string_view id) {
  const std::string narrow = words::narrowed(id);
  id = words::trimmed(narrow);
  if (id.starts_with('\'')) id.remove_prefix(1);
  if (const std::size_t us = id.find("US");
      (us == 5 || us == 7) && words::all_digits(id.substr(0, 3))) {
    id.remove_prefix(us + 2);  // 1400000US01001020100
  }
  std::string number(id);
  if (!words::all_digits(number)) {
    if (const auto scientific = scientific_id(id)) {
      if (!scientific->complete) return number;
      number = scientific->digits;
    }
    const std::size_t mark = number.find_last_of(".,");
    const std::size_t decimals = mark == std::string::npos ? 0 : number.size() - mark - 1;
    if (number.starts_with('-') && spells_number(number)) return number;
    if (decimals > 0 && (decimals != 3 || number.find_first_of(".,") > 3) &&
        words::all_digits(number.substr(mark + 1)) && spells_number(number)) {
      number.erase(number.find_last_not_of('0') + 1);
      if (number.size() > mark + 1) return words::folded(number);
      number.pop_back();
    }
    if (number.find_first_not_of("0123456789., ") != std::string::npos || !spells_number(number)) {
      // In a place's name, a hyphen beside a space is only untidy.
      return loose_name(words::replaced(words::replaced(id, "- ", " "), " -", " "));
    }
    std::erase_if(number, [](char c) { return !words::is_digit(c); });
  }
  return number.substr(std::min(number.find_first_not_of('0'), number.size() - 1));
}

bool has_lost_digits(std::string_view id) {
  const auto scientific = scientific_id(words::trimmed(id));
  return scientific && !scientific->complete;
}

IdIndex::IdIndex(std::span<const std::string> ids) {
  for (int position = 0; position < ids.size(); ++position) {
    const std::string_view id = words::trimmed(ids[position]);
    if (id.empty() || !exact_.add(id).second) continue;
    position_of_exact_.push_back(position);
    const std::string loose = loose_id(id);
    if (loose.empty()) continue;
    if (const auto [number, added] = loose_.add(loose); added) {
      position_of_loose_.push_back(position);
    } else {
      position_of_loose_[number] = several;
    }
  }
}

IdIndex::Match IdIndex::find(std::string_view id) const {
  const std::string trimmed(words::trimmed(id));
  return find(trimmed, exact_.find(trimmed) != TextNumbers::none ? "" : loose_id(id));
}

IdIndex::Match IdIndex::find(const std::string& trimmed, const std::string& loose) const {
  if (const int found = exact_.find(trimmed); found != TextNumbers::none)
    return {position_of_exact_[found], true};
  const int found = loose_.find(loose);
  return {found != TextNumbers::none ? position_of_loose_[found] : none, false};
}

}  // namespace gsom::study
