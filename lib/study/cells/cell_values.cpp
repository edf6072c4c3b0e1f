#include "study/cells/cell_values.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/words.hpp"
#include "study/cells/numbers.hpp"

namespace gsom::study {
namespace {

std::optional<double> parse_count_bound(std::string_view text, DecimalMark mark) {
  const auto bound = parse_spelled_number(words::trimmed(text), mark);
  return bound && *bound >= 0 && *bound == std::floor(*bound) ? bound : std::nullopt;
}

std::optional<CellValue> parse_count_range(std::string_view text, DecimalMark mark) {
  if (const auto most = most_of_small_count(text, mark)) return CellValue{0, *most};
  const std::string plain = words::lower(text);
  for (const std::string_view dash : {"-", "–", "—", " to "}) {
    const std::size_t at = plain.find(dash);
    if (at == std::string::npos) continue;
    const auto low = parse_count_bound(plain.substr(0, at), mark);
    const auto high = parse_count_bound(plain.substr(at + dash.size()), mark);
    if (low && high && *low <= *high) return CellValue{*low, *high};
  }
  return std::nullopt;
}

bool is_declared_code(std::string_view text, std::optional<double> number, std::string_view code) {
  if (text.empty()) return code.empty() || code == "blank";
  if (number && number == parse_spelled_number(code, DecimalMark::point)) return true;
  return text.size() == code.size() && words::lower(text) == words::lower(code);
}

}  // namespace

std::optional<double> most_of_small_count(std::string_view text, DecimalMark mark) {
  if (text.empty() || words::is_digit(text[0])) return std::nullopt;
  const std::string plain = words::lower(words::narrowed(text));
  for (const std::string_view sign : {"<=", "≤", "<", "less than", "fewer than", "under"}) {
    if (!plain.starts_with(sign)) continue;
    const auto bound = parse_count_bound(plain.substr(sign.size()), mark);
    if (!bound) return std::nullopt;
    const double most = sign == "<=" || sign == "≤" ? *bound : *bound - 1;
    return most >= 0 ? std::optional(most) : std::nullopt;
  }
  return std::nullopt;
}

bool is_declared(std::string_view text, const CellCodes& codes) {
  const auto is_this = [&](const std::string& code) {
    return is_declared_code(words::trimmed(text), parse_spelled_number(text, DecimalMark::point),
                            code);
  };
  return std::ranges::any_of(codes.missing, is_this) ||
         std::ranges::any_of(codes.suppressed, is_this, &SuppressedCode::code);
}

std::optional<SuppressedCode> parse_suppressed_code(std::string_view text) {
  const std::size_t at = text.rfind('=');
  if (at == std::string_view::npos) return std::nullopt;
  const auto range = parse_count_range(text.substr(at + 1), DecimalMark::point);
  if (!range) return std::nullopt;
  return SuppressedCode{std::string(words::trimmed(text.substr(0, at))), *range};
}

bool is_dash(std::string_view text) {
  return text == "-" || text == "--" || text == "–" || text == "—";
}

bool means_missing(std::string_view text) {
  static constexpr std::array<std::string_view, 22> spellings{
      "",  "na", "n/a", "n.a.", "n.a", "#n/a", "<na>", "nan", "-nan",    "null",    "(null)",
      ".", "..", "...", "…",    "\\n", "none", "nd",   "n/d", "missing", "no data", ":"};
  if (text.size() > 8) return false;
  return is_dash(text) || std::ranges::find(spellings, words::lower(text)) != spellings.end();
}

std::optional<CellValue> parse_cell_value(std::string_view text, DecimalMark mark,
                                          const CellCodes& codes) {
  text = words::trimmed(text);
  const auto number = parse_spelled_number(text, mark);
  for (const SuppressedCode& suppressed : codes.suppressed) {
    if (is_declared_code(text, number, suppressed.code)) return suppressed.range;
  }
  for (const std::string& code : codes.missing) {
    if (is_declared_code(text, number, code)) return CellValue{};
  }
  if (number) return CellValue{.value = *number};
  if (means_missing(text)) return CellValue{};
  return parse_count_range(text, mark);
}

}  // namespace gsom::study
