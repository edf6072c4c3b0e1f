#include "io/text/json_text.hpp"

#include <fmt/compile.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <nlohmann/json.hpp>

namespace gsom::io {
namespace {

/// "000001002…999".
constexpr auto three_digits = [] {
  std::array<char, 3000> digits{};
  for (int i = 0; i < 1000; ++i) {
    digits[3 * i] = static_cast<char>('0' + i / 100);
    digits[3 * i + 1] = static_cast<char>('0' + i / 10 % 10);
    digits[3 * i + 2] = static_cast<char>('0' + i % 10);
  }
  return digits;
}();

char* put_shortest(char* out, double value) {
  return fmt::format_to(out, FMT_COMPILE("{}"), value);
}

}  // namespace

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
  std::array<char, coordinate_bytes> text;
  const std::string_view written(text.data(), put_shortest(text.data(), value));
  out += written;
  if (written.find_first_of(".e") == std::string_view::npos) out += ".0";
}

char* put_coordinate(char* out, double value, bool rounded) {
  // Most coordinates have few decimals, and an integer prints several times faster than a double.
  constexpr std::int64_t billion = 1'000'000'000;
  if (!(std::abs(value) < 999)) return put_shortest(out, value);
  const std::int64_t scaled = static_cast<std::int64_t>(std::abs(value) * 2 * billion + 1) / 2;
  if (!rounded && static_cast<double>(scaled) / billion != std::abs(value)) {
    return put_shortest(out, value);
  }
  *out = '-';
  out += value < 0 && scaled > 0;
  const auto whole = static_cast<unsigned>(scaled / billion);
  const auto fraction = static_cast<unsigned>(scaled % billion);
  const int zeros = (whole < 100) + (whole < 10);
  std::memcpy(out, &three_digits[3 * whole + zeros], 3);
  out += 3 - zeros;
  *out++ = '.';
  char* end = out;
  for (const unsigned group : {fraction / 1'000'000, fraction / 1000 % 1000, fraction % 1000}) {
    std::memcpy(end, &three_digits[3 * group], 3);
    end += 3;
  }
  while (end > out + 1 && end[-1] == '0') --end;
  return end;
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
