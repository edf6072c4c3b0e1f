// Splits CSV and its kin. GDAL's CSV driver cannot skip titles, and gives no line numbers.

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/tables/delimited/cell_scanner.hpp"
#include "io/tables/layout/records.hpp"
#include "study/cells/numbers.hpp"

namespace gsom::io {
namespace {

/// How many numbers a separator sets apart in the first rows, and how many of those rows it splits.
std::pair<int, int> separator_score(std::string_view text, char separator) {
  Records sample("", separator);
  CellScanner scanner(text.substr(0, 150'000), separator, 1);
  while (!scanner.done() && sample.rows() < 300) scanner.read_row(sample);
  std::pair<int, int> score;
  for (int row = 0; row < sample.rows(); ++row) {
    if (sample[row].size() < 2) continue;
    score.first += std::ranges::count_if(sample[row], study::spells_number);
    ++score.second;
  }
  if (score.second < 2 && sample.rows() > 1) return {};  // Only a title, or all but the header.
  if (score.first > 0) score.second = 1;  // Numbers decide: titles are full of commas.
  return score;
}

char best_separator(std::string_view text) {
  char best = ',';
  std::pair<int, int> best_score;
  for (const char separator : {'\t', ';', '|', ','}) {  // The comma loses ties: it may be decimal.
    const auto score = separator_score(text, separator);
    if (score > best_score) std::tie(best, best_score) = std::pair(separator, score);
  }
  return best_score.second == 0 && separator_score(text, ' ').first > 0 ? ' ' : best;
}

}  // namespace

Records split_delimited(std::string_view text, const std::string& source,
                        const TableOptions& options) {
  std::optional<char> separator = options.separator;
  const std::string first_line = words::replaced(
      text.substr(0, std::min<std::size_t>(text.find_first_of("\r\n"), 8)), "\"", "");
  if (first_line.size() == 5 && words::lower(first_line).starts_with("sep=")) {
    if (!separator) separator = first_line[4];
    text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
  }
  Records records(source, separator ? *separator : best_separator(text));
  if (records.separator() != ' ') {  // Counting first refuses a huge table before it is stored.
    check_table_size(
        source, std::ranges::count(text, records.separator()) + std::ranges::count(text, '\n'), 1);
  }
  CellScanner scanner(text, records.separator(), 1);
  while (!scanner.done()) {
    scanner.read_row(records);
    if (scanner.open_quote_line() > 0) {
      fail("{}, line {}: a quote opens and is never closed. Close it or remove it.", source,
           scanner.open_quote_line());
    }
  }
  return records;
}

}  // namespace gsom::io
