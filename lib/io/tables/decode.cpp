#include "io/tables/decode.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "base/fail.hpp"
#include "io/tables/words.hpp"

namespace gsom::io {
namespace {

/// Nothing if `bytes` are not valid in `encoding`.
std::optional<std::string> iconv_to_utf8(std::string& bytes, const std::string& encoding) {
  const std::string name = words::all_digits(encoding) ? "CP" + encoding : encoding;
  iconv_t opened = iconv_open("UTF-8", name.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    fail("The encoding {} is unknown. Give --encoding a name that 'iconv -l' lists.",
         words::shown(encoding));
  }
  const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, iconv_close);
  std::string text;
  std::array<char, 16384> block{};
  char* in = bytes.data();
  for (std::size_t left = bytes.size(); left > 0;) {
    char* out = block.data();
    std::size_t room = block.size();
    const bool stopped = iconv(opened, &in, &left, &out, &room) == static_cast<std::size_t>(-1);
    if (stopped && errno != E2BIG) return std::nullopt;
    text.append(block.data(), out);
  }
  return text;
}

/// UTF-16 or UTF-32, by the byte-order mark or by where the zero bytes fall; else empty.
std::string wide_encoding_of(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < sample; ++i) zeros[i % 2] += bytes[i] == 0;
  if (zeros[1] > sample / 8 + 8 * zeros[0]) return "UTF-16LE";
  if (zeros[0] > sample / 8 + 8 * zeros[1]) return "UTF-16BE";
  return "";
}

std::string table_text_as_utf8(std::string& bytes, const std::string& encoding,
                               const std::string& source, Notes& notes) {
  if (const std::string wide = wide_encoding_of(bytes); !wide.empty()) {
    if (auto text = iconv_to_utf8(bytes, wide)) return *std::move(text);
    fail("{} starts as {} text but does not go on so. Save it again as UTF-8.", source, wide);
  }
  if (bytes.starts_with("\uFEFF")) bytes.erase(0, 3);
  if (std::ranges::all_of(bytes, [](unsigned char c) { return c < 0x80; })) return std::move(bytes);
  if (auto text = iconv_to_utf8(bytes, "UTF-8")) return *std::move(text);
  if (!encoding.empty()) {
    if (auto text = iconv_to_utf8(bytes, encoding)) return *std::move(text);
    fail("{} is not {} text. Give its real encoding with --encoding.", source, encoding);
  }
  notes.notices.push_back(fmt::format(
      "{} is not UTF-8; read it as Windows-1252. If names look wrong, give --encoding.", source));
  if (auto text = iconv_to_utf8(bytes, "CP1252")) return *std::move(text);
  return iconv_to_utf8(bytes, "ISO-8859-1").value_or("");  // It also has 1252's five spare bytes.
}

}  // namespace

std::string decode_table_text(std::string bytes, const std::string& encoding,
                              const std::string& source, Notes& notes) {
  std::string text = table_text_as_utf8(bytes, encoding, source, notes);
  if (text.starts_with("\uFEFF")) text.erase(0, 3);
  while (text.ends_with('\0') || text.ends_with('\x1A')) text.pop_back();  // DOS's end of file.
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    fail(
        "{}, line {} holds a zero byte, so the file is damaged or is not text. A workbook or DBF "
        "file needs its own extension.",
        source, 1 + std::ranges::count(std::string_view(text).substr(0, zero), '\n'));
  }
  return text;
}

}  // namespace gsom::io
