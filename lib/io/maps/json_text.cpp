#include "io/maps/json_text.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <nlohmann/json.hpp>

namespace gsom::io {

void append_json_string(std::string& out, std::string_view text) {
  out += '"';
  for (const char c : text) {
    if (static_cast<unsigned char>(c) < ' ') {
      out += fmt::format("\\u{:04x}", static_cast<int>(c));
      continue;
    }
    if (c == '"' || c == '\\') out += '\\';
    out += c;
  }
  out += '"';
}

void append_json_real(std::string& out, double value) {
  if (!std::isfinite(value)) {
    out += "null";
    return;
  }
  std::array<char, 32> text;
  const std::string_view written(text.data(), std::to_chars(text.begin(), text.end(), value).ptr);
  out += written;
  if (written.find_first_of(".e") == std::string_view::npos) out += ".0";
}

void append_coordinate(std::string& out, double value, bool rounded) {
  // Most coordinates have few decimals, and an integer prints several times faster than a double.
  constexpr std::int64_t billion = 1'000'000'000;
  if (!(std::abs(value) < 1e6)) return append_json_real(out, value);
  const auto scaled = static_cast<std::int64_t>(std::abs(value) * billion + 0.5);
  if (!rounded && static_cast<double>(scaled) / billion != std::abs(value)) {
    return append_json_real(out, value);
  }
  std::array<char, 32> text;
  char* const point = text.data() + 16;
  char* start = point;
  auto whole = static_cast<unsigned>(scaled / billion);
  do {
    *--start = static_cast<char>('0' + whole % 10);
  } while ((whole /= 10) > 0);
  if (value < 0 && scaled > 0) *--start = '-';
  char* end =
      std::to_chars(point, text.end(), static_cast<unsigned>(billion + scaled % billion)).ptr;
  *point = '.';  // Over the 1 that kept the leading zeros.
  while (end > point + 2 && end[-1] == '0') --end;
  out.append(start, end - start);
}

std::string json_scalar_text(std::string_view json) {
  const auto value = nlohmann::json::parse(json, nullptr, false);
  if (value.is_string()) return value.get<std::string>();
  return value.is_number() ? std::string(json) : "";
}

bool is_json_object_or_array(std::string_view text) {
  return (text.starts_with('{') || text.starts_with('[')) && nlohmann::json::accept(text);
}

}  // namespace gsom::io
