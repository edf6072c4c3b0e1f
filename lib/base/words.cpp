#include "base/words.hpp"

#include <fmt/core.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gsom::words {
namespace {

constexpr std::array<std::string_view, 6> wide_spaces{"\u00A0", "\u2009", "\u200B",
                                                      "\u202F", "\u3000", "\uFEFF"};

/// The length of the space that `text` starts (or ends) with, or 0.
std::size_t space_length(std::string_view text, bool at_end) {
  if (text.empty()) return 0;
  const auto byte = static_cast<unsigned char>(at_end ? text.back() : text.front());
  if (byte < 0x80) return byte <= ' ' ? 1 : 0;
  for (const std::string_view space : wide_spaces) {
    if (at_end ? text.ends_with(space) : text.starts_with(space)) return space.size();
  }
  return 0;
}

/// Marks that writers often leave out: Latin, Greek and Cyrillic accents, and Hebrew and Arabic
/// vowel points. The marks of other scripts, such as Thai or Devanagari, are part of the spelling.
bool is_optional_mark(utf8proc_int32_t code) {
  const bool accent = code >= 0x300 && code < 0x370;
  const bool hebrew_or_arabic = code >= 0x590 && code < 0x700;
  return accent || (hebrew_or_arabic && utf8proc_category(code) == UTF8PROC_CATEGORY_MN);
}

bool parts_words(utf8proc_int32_t code) {
  const utf8proc_category_t kind = utf8proc_category(code);
  const bool punctuation = kind >= UTF8PROC_CATEGORY_PC && kind <= UTF8PROC_CATEGORY_PO;
  const bool space_or_control = kind >= UTF8PROC_CATEGORY_ZS && kind <= UTF8PROC_CATEGORY_CF;
  return punctuation || space_or_control || code < U'À' || code == U'×' || code == U'÷';
}

/// Unicode does not take strokes and ligatures apart, but people without those keys do.
std::string_view in_plain_letters(utf8proc_int32_t code) {
  constexpr std::u32string_view letters = U"æðøþđħıĳĸŀłŋœŧ";
  static constexpr std::array<std::string_view, letters.size()> plain{
      "ae", "d", "o", "th", "d", "h", "i", "ij", "k", "l", "l", "n", "oe", "t"};
  const std::size_t at = letters.find(static_cast<char32_t>(code));
  return at == std::u32string_view::npos ? "" : plain.at(at);
}

/// Adds one letter, mark or sign, whose case is folded already.
void append_bare(std::string& text, utf8proc_int32_t code) {
  if (code < 0x80 && (is_letter(static_cast<char>(code)) || is_digit(static_cast<char>(code)))) {
    text += static_cast<char>(code);
  } else if (code < 0x80 || parts_words(code)) {
    if (!text.empty() && text.back() != ' ') text += ' ';
  } else if (const std::string_view bare = in_plain_letters(code); !bare.empty()) {
    text += bare;
  } else if (!is_optional_mark(code)) {
    std::array<utf8proc_uint8_t, 4> bytes{};
    text.append(bytes.begin(), bytes.begin() + utf8proc_encode_char(code, bytes.data()));
  }
}

char lower_letter(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + 'a' - 'A') : c; }

bool continues_letter(char byte) { return (byte & 0xC0) == 0x80; }

}  // namespace

bool all_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, is_digit);
}

std::string_view trimmed(std::string_view text) {
  while (const std::size_t length = space_length(text, false)) text.remove_prefix(length);
  while (const std::size_t length = space_length(text, true)) text.remove_suffix(length);
  return text;
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = lower_letter(c);
  return result;
}

std::string narrowed(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view letter = text.substr(at, 3);
    if (letter.size() == 3 && letter >= "！" && letter <= "～") {
      result += static_cast<char>(' ' + ((letter[1] & 1) << 6 | (letter[2] & 0x3F)));
      at += 2;
    } else {
      result += text[at];
    }
  }
  return result;
}

int first_letter(std::string_view text, char32_t& code) {
  utf8proc_int32_t found = 0;
  const auto length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                       std::ssize(text), &found);
  code = static_cast<char32_t>(found);
  return static_cast<int>(std::max<utf8proc_ssize_t>(length, 0));
}

std::string folded(std::string_view text) {
  constexpr auto steps = static_cast<utf8proc_option_t>(UTF8PROC_CASEFOLD | UTF8PROC_DECOMPOSE);
  std::string result;
  while (!text.empty()) {
    char32_t code = static_cast<unsigned char>(text.front());
    const int length = code < 0x80 ? 1 : first_letter(text, code);
    if (length == 0) {
      result += text.front();  // A byte that is not UTF-8 can only equal itself.
    } else if (length == 1) {
      append_bare(result, lower_letter(text.front()));
    } else {
      std::array<utf8proc_int32_t, 16> parts{};
      const auto count = utf8proc_decompose_char(static_cast<utf8proc_int32_t>(code), parts.data(),
                                                 parts.size(), steps, nullptr);
      for (int part = 0; part < count; ++part) append_bare(result, parts.at(part));
    }
    text.remove_prefix(std::max(length, 1));
  }
  if (result.ends_with(' ')) result.pop_back();
  return result;
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::string shown(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && continues_letter(text[length])) --length;
  std::string line(text.substr(0, length));
  std::ranges::replace_if(
      line, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return fmt::format("'{}{}'", line, length < text.size() ? "…" : "");
}

std::string listed(const std::vector<std::string>& items, std::size_t most) {
  std::string result;
  for (std::size_t i = 0; i < std::min(items.size(), most); ++i) {
    result += (i > 0 ? ", " : "") + shown(items[i]);
  }
  if (items.size() > most) result += fmt::format(" and {} more", items.size() - most);
  return result;
}

std::string number_text(double value, int digits) {
  if (value == 0) return "0";
  const std::string sign = value < 0 ? "−" : "";
  value = std::abs(value);
  if (!(value >= 1e-4 && value < 1e12)) return sign + fmt::format("{:.{}g}", value, digits);
  const int decimals = std::max(0, digits - 1 - static_cast<int>(std::floor(std::log10(value))));
  std::string text = fmt::format("{:.{}f}", value, decimals);
  if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  for (int at = static_cast<int>(std::min(text.find('.'), text.size())) - 3; at > 0; at -= 3)
    text.insert(at, ",");
  return sign + text;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace gsom::words
