#include "io/signal/doubtful_values.hpp"

#include <algorithm>
#include <cmath>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/join/column_kinds.hpp"
#include "io/join/likely_columns.hpp"
#include "model/observations/undeclared_codes.hpp"

namespace gsom::io {
namespace {

bool are_whole_numbers(const CellTable& values) {
  return std::ranges::all_of(values.cells, [](const CellValue& cell) {
    return !cell.known() || (cell.value >= 0 && cell.value == std::floor(cell.value));
  });
}

void note_dashes(const Gathered& values, const CellCodes& codes, Notes& notes) {
  if (std::ranges::any_of(codes.missing, is_dash)) return;
  for (std::size_t at = 0; at < values.cells.size(); ++at) {
    const CellOrigin origin = values.origins[at];
    if (origin.source == nullptr || !std::isnan(values.cells[at].value) || !is_dash(origin.text()))
      continue;
    notes.warnings.push_back(
        fmt::format("{0}: took each {1} as missing. If it means none, give --suppressed={2}=0-0.",
                    origin.place(), words::shown(origin.text()), origin.text()));
    return;
  }
}

/// Agencies blank the counts below a threshold, and some blank their zeros. Either leaves many
/// blanks, and a gap at the bottom of the counts.
void note_blanks_like_suppression(const Gathered& values, const CellCodes& codes, Notes& notes) {
  constexpr double highest_threshold = 20;
  if (!codes.missing.empty() || !codes.suppressed.empty()) return;
  std::size_t rows = 0, blanks = 0;
  CellOrigin first;
  double least = highest_threshold + 1;
  bool has_zero = false;
  for (std::size_t at = 0; at < values.cells.size(); ++at) {
    if (!values.has_row[at]) continue;
    ++rows;
    const CellValue& cell = values.cells[at];
    if (cell.upper > cell.value) return;  // The table has its own way to hide counts.
    has_zero = has_zero || cell.value == 0;
    if (cell.value > 0) least = std::min(least, cell.value);
    if (cell.known() || !means_missing(values.origins[at].text())) continue;
    if (blanks++ == 0) first = values.origins[at];
  }
  const bool many = (blanks > 2 && 20 * blanks >= rows) || (blanks > 1 && 2 * blanks >= rows);
  if (!many || is_dash(first.text()) || least > highest_threshold || !are_whole_numbers(values))
    return;
  if (has_zero && least < 3) return;
  const std::string code = first.text().empty() ? "blank" : first.text();
  notes.warnings.push_back(
      fmt::format("{}: {} of {} counts are {}, from here on, and are taken as missing. No count is "
                  "{} {}, so they "
                  "may hide {}; if so, give --suppressed={}={}-{}.",
                  first.place(), blanks, rows, code, has_zero ? "between 0 and" : "under", least,
                  least == 1 ? "zeros" : "small counts", code, has_zero ? 1 : 0, least - 1));
}

}  // namespace

void refuse_undeclared_codes(const Gathered& values, bool counts,
                             const std::vector<std::string>& ids, Notes& notes) {
  if (std::ranges::none_of(values.cells, [](auto& cell) { return cell.value < 0; })) return;
  std::vector<double> numbers(values.cells.size());
  std::ranges::transform(values.cells, numbers.begin(), &CellValue::value);
  const auto code = find_undeclared_code(numbers, counts);
  if (!code) return;
  const std::string message = fmt::format(
      "{}: {} (area {}) {}", values.origins[code->cell].place(), numbers[code->cell],
      words::shown(ids[code->cell % ids.size()]), Wording::of_command().say(code->notice));
  if (code->fatal) throw InputError(message);
  notes.warnings.push_back(message);
}

void note_doubtful_values(const Gathered& values, const Column& column,
                          const SignalRequest& request, Notes& notes) {
  note_dashes(values, request.codes, notes);
  if (!request.counts || request.count_rows) return;
  if (!request.cumulative) note_blanks_like_suppression(values, request.codes, notes);
  if (sounds_like_rate(column.name) && !are_whole_numbers(values)) {
    notes.warnings.push_back(
        fmt::format("The column {} is named as a rate is, and has fractions, but is taken as a "
                    "number of cases. "
                    "Give the column of counts as --value, or smooth the rates with --loss "
                    "gaussian and --weight.",
                    words::shown(column.name)));
  }
}

void suggest_exposure(const std::vector<Source>& sources, const Gathered& values,
                      const Column& column, const SignalRequest& request, Notes& notes) {
  if (!request.population.empty() || !request.expected.empty() || !request.weight.empty()) return;
  const bool other_measure = sounds_like_measure(column.name) && !sounds_like_count(column.name);
  const bool counts = request.counts || request.count_rows || request.cumulative ||
                      sounds_like_count(column.name) ||
                      (!other_measure && are_whole_numbers(values));
  if (!counts || sounds_like_rate(column.name) || sounds_like_population(column.name)) return;
  const std::string flag = likely_exposure_flag(sources, column);
  if (flag.empty()) return;
  notes.notices.push_back(fmt::format(
      "The values look like counts, which are high where many people live. To smooth rates, give "
      "{}.",
      flag));
}

}  // namespace gsom::io
