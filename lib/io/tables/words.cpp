#include "io/tables/words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace gsom::io::words {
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

/// The bare letters of U+00C0 to U+017F, and of Vietnamese U+1EA0 to U+1EF9.
constexpr std::string_view latin_letters =
    "aaaaaaaceeeeiiiidnooooo ouuuuytsaaaaaaaceeeeiiiidnooooo ouuuuyty"
    "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiiiiijjkkklllllll"
    "lllnnnnnnnnnoooooooorrrrrrssssssssttttttuuuuuuuuuuuuwwyyyzzzzzzs";
constexpr std::string_view vietnamese_letters =
    "aaaaaaaaaaaaaaaaaaaaaaaaeeeeeeeeeeeeeeeeiiiioooooooooooooooooooooooouuuuuuuuuuuuuuyyyyyyyy";
static_assert(latin_letters.size() == 0x180 - 0xC0 && vietnamese_letters.size() == 0x5A);

/// What `letter`, whose code point is `code`, folds to; a space for punctuation.
std::string bare_letter(char32_t code, std::string_view letter) {
  if (code < 0x80) return is_letter(letter[0]) || is_digit(letter[0]) ? lower(letter) : " ";
  if (code == U'ß') return "ss";
  if (code < 0xC0 || (code >= 0x2000 && code < 0x2030) || code == 0x3000) return " ";
  if (code < 0x180) return {latin_letters[code - 0xC0]};
  if (code >= 0x218 && code <= 0x21B) return code < 0x21A ? "s" : "t";
  if (code >= 0x300 && code < 0x370) return "";  // Combining accents.
  if (code >= 0x1EA0 && code <= 0x1EF9) return {vietnamese_letters[code - 0x1EA0]};
  const bool capital = (code >= U'Α' && code <= U'Ω') || (code >= U'А' && code <= U'Я');
  if (!capital) return std::string(letter);
  code += 0x20;
  return {static_cast<char>(0xC0 | code >> 6), static_cast<char>(0x80 | (code & 0x3F))};
}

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
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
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

std::string folded(std::string_view text) {
  std::string result;
  for (std::size_t at = 0, length = 0; at < text.size(); at += length) {
    length = 1;
    while (at + length < text.size() && length < 4 && continues_letter(text[at + length])) ++length;
    char32_t code = static_cast<unsigned char>(text[at]) & (length == 1 ? 0xFF : 0x7F >> length);
    for (std::size_t i = 1; i < length; ++i) code = code << 6 | (text[at + i] & 0x3F);
    const std::string bare = bare_letter(code, text.substr(at, length));
    if (bare != " " || (!result.empty() && result.back() != ' ')) result += bare;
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

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace gsom::io::words
