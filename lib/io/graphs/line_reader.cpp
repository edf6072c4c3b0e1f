#include "io/graphs/line_reader.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/read_number.hpp"
#include "base/words.hpp"
#include "io/gdal/gdal_support.hpp"
#include "io/text/decode.hpp"

namespace gsom::io {
namespace {

bool parse_whole_word(std::string_view word, double& value) {
  if (word.starts_with('+')) word.remove_prefix(1);
  const auto [end, error] = read_number(word.data(), word.data() + word.size(), value);
  if (error == std::errc::result_out_of_range)
    value = std::strtod(std::string(word).c_str(), nullptr);
  return error != std::errc::invalid_argument && end == word.data() + word.size();
}

}  // namespace

std::string read_graph_text(const std::string& path, Notes& notes, const std::string& encoding) {
  return decode_table_text(read_local_file(path, limits::graph_file_bytes), encoding, path, notes);
}

bool LineReader::next() {
  words_.clear();
  while (words_.empty() && !rest_.empty()) {
    const auto end = std::ranges::find_if(rest_, [](char c) { return c == '\n' || c == '\r'; });
    std::string_view text(rest_.begin(), end);
    rest_.remove_prefix(text.size());
    rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, rest_.size()));
    ++line_;
    if (comment_ != 0) text = text.substr(0, text.find(comment_));
    const auto is_space = [](unsigned char c) { return c <= ' '; };
    for (auto at = text.begin(); (at = std::find_if_not(at, text.end(), is_space)) != text.end();) {
      const auto start = at;
      at = std::find_if(at, text.end(), is_space);
      words_.emplace_back(start, at);
    }
  }
  return !words_.empty();
}

void LineReader::fail_here(const std::string& problem) const {
  fail("{}, line {}: {}", source_, std::max(line_, 1), problem);
}

std::int64_t LineReader::integer(std::string_view word, std::string_view what, std::int64_t least,
                                 std::int64_t most) const {
  double value = 0;  // R writes 100000 as 1e+05.
  if (!parse_whole_word(word, value) || value != std::floor(value)) {
    fail_here(fmt::format("{} should be {}, a whole number.", words::shown(word), what));
  }
  if (value < static_cast<double>(least) || value > static_cast<double>(most)) {
    fail_here(fmt::format("{} is {}, outside the limits of {} to {}.", what, words::shown(word),
                          least, most));
  }
  return static_cast<std::int64_t>(value);
}

double LineReader::finite_number(std::string_view word) const {
  double value = 0;
  if (!parse_whole_word(word, value) || !std::isfinite(value)) {
    fail_here(fmt::format("{} is not a finite number.", words::shown(word)));
  }
  return value;
}

}  // namespace gsom::io
