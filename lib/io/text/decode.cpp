#include "io/text/decode.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/text/encodings.hpp"

namespace gsom::io {
namespace {

/// The line, from 1, on which `text` ends.
std::ptrdiff_t last_line_of(std::string_view text) {
  return 1 + std::max(std::ranges::count(text, '\n'), std::ranges::count(text, '\r'));
}

/// UTF-8 into which a few bytes of a code page were pasted; nothing if they are more than a few.
std::optional<std::string> mended_utf8(std::string_view bytes, const std::string& source,
                                       Notes& notes) {
  const auto beyond_ascii = [](unsigned char c) { return c >= 0x80; };
  const std::ptrdiff_t allowed = std::ranges::count_if(bytes, beyond_ascii) / 4;
  Recoder utf8("UTF-8"), windows("CP1252"), latin("ISO-8859-1");
  std::string text;
  std::ptrdiff_t strays = 0, first_line = 0;
  while (true) {
    const std::string valid = utf8.start_of(bytes).text;
    text += valid;
    bytes.remove_prefix(valid.size());
    if (bytes.empty()) break;
    if (++strays > allowed) return std::nullopt;
    if (strays == 1) first_line = last_line_of(text);
    const std::string_view stray = bytes.substr(0, 1);
    text += windows.whole(stray).value_or(latin.start_of(stray).text);
    bytes.remove_prefix(1);
  }
  notes.notices.push_back(
      fmt::format("{} is UTF-8 but for {}, from line {} on, read as Windows-1252. If names look "
                  "wrong, give --encoding.",
                  source, words::counted(strays, "byte"), first_line));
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
  const std::string given = given_encoding(encoding);
  if (const std::string wide = wide_encoding_of(bytes); !wide.empty()) {
    if (auto text = Recoder(wide).whole(bytes)) return *std::move(text);
    fail("{} starts as {} text but does not go on so. Save it again as UTF-8.", source, wide);
  }
  if (bytes.starts_with("\uFEFF")) bytes.erase(0, 3);
  if (std::ranges::all_of(bytes, [](unsigned char c) { return c < 0x80; })) return std::move(bytes);
  if (auto text = Recoder("UTF-8").whole(bytes)) return *std::move(text);
  if (!given.empty()) {
    Recoder::Result result = Recoder(given).start_of(bytes);
    if (result.end == Recoder::End::whole) return std::move(result.text);
    fail("{}, line {} is not {} text. Give its real encoding with --encoding.", source,
         last_line_of(result.text), encoding);
  }
  if (auto text = mended_utf8(bytes, source, notes)) return *std::move(text);
  notes.notices.push_back(fmt::format(
      "{} is not UTF-8; read it as Windows-1252. If names look wrong, give --encoding.", source));
  if (auto text = Recoder("CP1252").whole(bytes)) return *std::move(text);
  return Recoder("ISO-8859-1").whole(bytes).value_or("");  // It also has 1252's five spare bytes.
}

}  // namespace

std::string decode_table_text(std::string bytes, const std::string& encoding,
                              const std::string& source, Notes& notes) {
  std::string text = table_text_as_utf8(bytes, encoding, source, notes);
  if (text.starts_with("\uFEFF")) text.erase(0, 3);
  while (text.ends_with('\0') || text.ends_with('\x1A')) text.pop_back();  // DOS's end of file.
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    fail(
        "{}, line {} holds a zero byte, so the file is damaged or of a format that gsom "
        "does not know. Save the table as CSV.",
        source, last_line_of(std::string_view(text).substr(0, zero)));
  }
  return text;
}

}  // namespace gsom::io
