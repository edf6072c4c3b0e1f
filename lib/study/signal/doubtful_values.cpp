#include "study/signal/doubtful_values.hpp"

#include <algorithm>
#include <cmath>

#include "base/undeclared_codes.hpp"
#include "base/words.hpp"
#include "study/join/likely_columns.hpp"
#include "study/messages.hpp"
#include "study/table/column_kinds.hpp"

namespace gsom::study {
namespace {

bool are_whole_numbers(const CellTable& values) {
  return std::ranges::all_of(values.cells, [](const CellValue& cell) {
    return !cell.known() || (cell.value >= 0 && cell.value == std::floor(cell.value));
  });
}

void note_dashes(const Gathered& values, const CellCodes& codes, Notices& notices) {
  if (std::ranges::any_of(codes.missing, is_dash)) return;
  for (std::size_t at = 0; at < values.cells.size(); ++at) {
    const CellOrigin origin = values.origins[at];
    if (origin.source == nullptr || !std::isnan(values.cells[at].value) || !is_dash(origin.text()))
      continue;
    warn(notices, "dashes",
         "{0}: took each {1} as missing. If it means none, give `suppressed={2}=0-0`.",
         origin.place(), words::shown(origin.text()), origin.text());
    return;
  }
}

/// Agencies blank the counts below a threshold, and some blank their zeros. Either leaves many
/// blanks, and a gap at the bottom of the counts.
void note_blanks_like_suppression(const Gathered& values, const CellCodes& codes,
                                  Notices& notices) {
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
  warn(notices, "blanks_may_hide",
       "{}: {} of {} counts are {}, from here on, and are taken as missing. No count is {} {}, so "
       "they may hide {}; if so, give `suppressed={}={}-{}`.",
       first.place(), blanks, rows, code, has_zero ? "between 0 and" : "under", least,
       least == 1 ? "zeros" : "small counts", code, has_zero ? 1 : 0, least - 1);
}

}  // namespace

void refuse_undeclared_codes(const Gathered& values, bool counts,
                             const std::vector<std::string>& ids, Notices& notices) {
  if (std::ranges::none_of(values.cells, [](auto& cell) { return cell.value < 0; })) return;
  std::vector<double> numbers(values.cells.size());
  std::ranges::transform(values.cells, numbers.begin(), &CellValue::value);
  const auto code = find_undeclared_code(numbers, counts);
  if (!code) return;
  Notice notice = code->notice;
  notice.areas = {static_cast<int>(code->cell % ids.size())};
  notice.text = fmt::format("{}: {} (area {}) {}", values.origins[code->cell].place(),
                            numbers[code->cell], area_mark(notice.areas[0]), notice.text);
  if (code->fatal) refuse(notice);
  notices.push_back(notice);
}

void note_doubtful_values(const Gathered& values, const Column& column, const Request& request,
                          Notices& notices) {
  note_dashes(values, request.codes, notices);
  if (!request.counts || request.count_rows) return;
  if (!request.cumulative) note_blanks_like_suppression(values, request.codes, notices);
  if (sounds_like_rate(column.name) && !are_whole_numbers(values)) {
    warn(notices, "rates_as_counts",
         "The column {} is named as a rate is, and has fractions, but is taken as a number of "
         "cases. Give the column of counts as `value`, or smooth the rates with `loss=gaussian` "
         "and `weight`.",
         words::shown(column.name));
  }
}

bool look_like_counts(const CellTable& values, const std::string& name) {
  return !sounds_like_rate(name) && !sounds_like_population(name) && are_whole_numbers(values);
}

void suggest_exposure(const std::vector<Source>& sources, const Gathered& values,
                      const Column& column, const Request& request, Notices& notices) {
  if (!request.population.empty() || !request.expected.empty() || !request.weight.empty()) return;
  const bool other_measure = sounds_like_measure(column.name) && !sounds_like_count(column.name);
  const bool counts = request.counts || request.count_rows || request.cumulative ||
                      sounds_like_count(column.name) ||
                      (!other_measure && are_whole_numbers(values));
  if (!counts || sounds_like_rate(column.name) || sounds_like_population(column.name)) return;
  const std::string advice = likely_exposure_flag(sources, column);
  if (advice.empty()) return;
  note(notices, "counts_without_exposure",
       "The values look like counts, which are high where many people live. To smooth rates, give "
       "{}.",
       advice);
}

}  // namespace gsom::study
