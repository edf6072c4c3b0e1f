#include "study/cells/age_bands.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "base/words.hpp"
#include "study/cells/numbers.hpp"
#include "study/periods/dates.hpp"
#include "study/table/column_kinds.hpp"

namespace gsom::study {
namespace {

constexpr int oldest_age = 130;

bool is_among(std::string_view word, std::string_view spaced_words) {
  return spaced_words.find(" " + std::string(word) + " ") != std::string_view::npos;
}

/// The numbers and the words of a label, with words in place of its signs.
struct AgeWords {
  std::vector<int> numbers;
  std::vector<std::string> words;

  explicit AgeWords(std::string_view label) {
    static constexpr auto signs = std::to_array<std::array<std::string_view, 2>>({{"<=", " le "},
                                                                                  {">=", " ge "},
                                                                                  {"≤", " le "},
                                                                                  {"≥", " ge "},
                                                                                  {"≦", " le "},
                                                                                  {"≧", " ge "},
                                                                                  {"<", " lt "},
                                                                                  {">", " gt "},
                                                                                  {"+", " plus "},
                                                                                  {"以上", " ge "},
                                                                                  {"以下", " le "},
                                                                                  {"未満", " lt "},
                                                                                  {"歳", " "},
                                                                                  {"岁", " "},
                                                                                  {"세", " "},
                                                                                  {"〜", " "},
                                                                                  {"t/m", " to "}});
    std::string text = words::narrowed(label);
    for (const auto& [sign, word] : signs) text = words::replaced(text, sign, word);
    text = words::folded(text);
    for (auto at = text.begin(); at != text.end();) {
      const bool digits = words::is_digit(*at);
      const auto end = std::find_if(
          at, text.end(), [&](char c) { return c == ' ' || words::is_digit(c) != digits; });
      const std::string word(at, end);
      if (digits) {
        numbers.push_back(word.size() > 4 ? 99'999 : std::stoi(word));
      } else if (!word.empty()) {
        words.push_back(word);
      }
      at = end != text.end() && *end == ' ' ? end + 1 : end;
    }
  }

  bool says(std::string_view any_of) const {
    return std::ranges::any_of(words, [&](auto& word) { return is_among(word, any_of); });
  }
};

/// A spreadsheet takes 5-9 for 5 September or 9 May of some year, and 10-14 for October 2014.
std::optional<AgeBand> band_from_date(std::string_view label, const AgeWords& parts) {
  const auto between = [](int one, int other) {
    return AgeBand{std::min(one, other), std::max(one, other) + 1, AgeBand::Form::date};
  };
  if (parts.numbers.size() == 1 && parts.words.size() == 1 && parts.numbers[0] < 100) {
    const int month = month_called(parts.words[0]);
    return month > 0 ? std::optional(between(month, parts.numbers[0])) : std::nullopt;
  }
  auto date = parse_serial_date(label);
  for (const DateOrder order : {DateOrder::dmy, DateOrder::mdy}) {
    if (!date && parts.numbers.size() > 1) date = parse_date(label, order);
  }
  if (!date) return std::nullopt;
  // The first of a month is either 1-4, or 10-14 and 15-19 with their ends for years.
  const int year = date->year % 100;
  const bool ends_in_year = date->day <= 1 && date->month > 4 && year > date->month && year < 20;
  if (ends_in_year) return between(date->month, year);
  return date->day > 0 ? std::optional(between(date->month, date->day)) : std::nullopt;
}

std::optional<AgeBand> band_from_words(const AgeWords& parts) {
  constexpr std::string_view
      plain =
          " y yr yrs year years yo old age ages aged of to through thru and or than a an ans ano"
          " anos anni anno jahr jahre jahren jahrige j jaar ar lat let de da di del al e et o ou"
          " u und en tot bis from edad idade alter als hasta ate om och og лет года год ",
      below = " lt under less below younger menor menores menos moins meno unter onder jonger ",
      at_most = " le up upto bis hasta ate tot to ",
      above =
          " gt over above older more greater mayor mayores mas mais maior plus piu oltre uber"
          " ueber mehr ouder meer ",
      at_least = " ge plus p up ab older alter ouder старше ",
      joining = " and or y e et o ou u und en of och og ";
  for (const std::string& word : parts.words) {
    if (std::ranges::none_of(std::array{plain, below, at_most, above, at_least},
                             [&](std::string_view known) { return is_among(word, known); }))
      return std::nullopt;
  }
  const int first = parts.numbers[0], last = parts.numbers.back();
  if (first > oldest_age) return std::nullopt;
  if (parts.numbers.size() == 2) {
    const int high = last > oldest_age ? AgeBand::no_end : last + (parts.says(below) ? 0 : 1);
    const bool is_year = last > 999;
    return first < high && !is_year ? std::optional(AgeBand{first, high}) : std::nullopt;
  }
  // "65 and over" holds 65, and "4 or less" holds 4. Eurostat's Y_LT5 starts with no such word.
  const bool inclusive = parts.says(joining) && !parts.says(" lt gt than ");
  if (parts.says(below)) {
    const int high = first + (inclusive ? 1 : 0);
    return high > 0 ? std::optional(AgeBand{0, high}) : std::nullopt;
  }
  if (parts.says(above)) {
    const bool from = inclusive || (parts.says(" plus ") && !parts.says(" de "));
    return AgeBand{first, AgeBand::no_end, from ? AgeBand::Form::range : AgeBand::Form::above};
  }
  if (parts.says(" ge p ab старше ") || (inclusive && parts.says(at_least))) return AgeBand{first};
  if (parts.says(at_most)) return AgeBand{0, first + 1};
  return AgeBand{first, first + 1, AgeBand::Form::number};
}

using Bands = std::vector<std::optional<AgeBand>>;

/// Where one band's last age is another's first, it is the other's. If most ends are so, all are.
void part_shared_ends(Bands& bands) {
  std::set<int> starts;
  for (const auto& band : bands) {
    if (band && band->form != AgeBand::Form::above) starts.insert(band->low);
  }
  const auto is_closed = [](const std::optional<AgeBand>& band) {
    return band && band->high != AgeBand::no_end && band->high - band->low > 1;
  };
  const auto shares = [&](const std::optional<AgeBand>& band) {
    return is_closed(band) && starts.contains(band->high - 1) && !starts.contains(band->high);
  };
  const auto sharing = std::ranges::count_if(bands, shares);
  const bool habit = sharing > 1 && 2 * sharing > std::ranges::count_if(bands, is_closed);
  for (auto& band : bands) {
    if (shares(band) || (habit && is_closed(band) && !starts.contains(band->high))) --band->high;
  }
}

void settle_numbers(Bands& bands, bool single_ages) {
  constexpr int unknown_age = 99, very_old = 80;
  std::set<int> starts;
  for (const auto& band : bands) {
    if (band) starts.insert(band->low);
  }
  const auto is_number = [](const auto& band) {
    return band && band->form == AgeBand::Form::number;
  };
  const auto yearly = std::ranges::count_if(
      bands, [&](const auto& band) { return is_number(band) && starts.contains(band->low + 1); });
  const bool by_year = 2 * yearly >= std::ranges::count_if(bands, is_number);
  for (auto& band : bands) {
    if (!is_number(band)) continue;
    const auto next = starts.upper_bound(band->low);
    const bool last = next == starts.end();
    if (band->low == unknown_age && *starts.lower_bound(very_old) == unknown_age) {
      band.reset();
    } else if (single_ages) {
      continue;
    } else if (!by_year) {
      band->high = last ? AgeBand::no_end : *next;
    } else if (last && band->low >= very_old && band->low % 5 == 0) {
      band->high = AgeBand::no_end;
    }
  }
}

}  // namespace

std::optional<AgeBand> parse_age_band(std::string_view label) {
  constexpr std::size_t longest = 60;
  label = words::trimmed(label);
  if (label.empty() || label.size() > longest) return std::nullopt;
  if (const auto age = parse_spelled_number(label, DecimalMark::point);
      age && label.back() != '+') {
    if (!(*age >= 0)) return std::nullopt;
    if (*age > oldest_age) return band_from_date(label, AgeWords(label));
    return AgeBand{static_cast<int>(*age), static_cast<int>(*age) + 1, AgeBand::Form::number};
  }
  const AgeWords parts(label);
  if (parts.numbers.empty()) return std::nullopt;
  auto band = parts.numbers.size() <= 2 ? band_from_words(parts) : std::nullopt;
  if (band && band->form == AgeBand::Form::number && label.back() == '-') return AgeBand{band->low};
  return band ? band : band_from_date(label, parts);
}

Bands read_age_bands(std::span<const std::string> labels, bool single_ages) {
  Bands bands;
  for (const std::string& label : labels) bands.push_back(parse_age_band(label));
  // Dates are bands only beside bands that escaped. By themselves they may be dates of birth.
  const auto is_date = [](const auto& band) { return band && band->form == AgeBand::Form::date; };
  if (std::ranges::none_of(bands, [&](const auto& band) { return band && !is_date(band); }))
    return Bands(labels.size());
  part_shared_ends(bands);
  std::set<int> ends;
  for (const auto& band : bands) {
    if (band) ends.insert(band->high);
  }
  for (auto& band : bands) {
    if (band && band->form == AgeBand::Form::above && ends.contains(band->low + 1)) ++band->low;
  }
  settle_numbers(bands, single_ages);
  return bands;
}

bool holds_age_bands(const std::string& name, std::span<const std::string> labels) {
  if (sounds_like_age(name)) return true;
  const auto ranges = std::ranges::count_if(labels, [](const std::string& label) {
    const auto band = parse_age_band(label);
    return band && band->form == AgeBand::Form::range;
  });
  return ranges > 1 && 2 * ranges > std::ssize(labels);
}

bool has_nested_bands(const std::string& name, std::span<const std::string> labels) {
  if (!holds_age_bands(name, labels)) return false;
  const Bands bands = read_age_bands(labels, true);
  return std::ranges::any_of(bands, [&](const std::optional<AgeBand>& wide) {
    return wide && std::ranges::any_of(bands, [&](const std::optional<AgeBand>& part) {
             return part && wide->holds(*part) && !wide->same_ages(*part);
           });
  });
}

}  // namespace gsom::study
