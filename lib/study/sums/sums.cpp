#include "study/sums/sums.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/undeclared_codes.hpp"
#include "base/words.hpp"
#include "study/messages.hpp"

namespace gsom::study {

void CountSums::add(std::size_t at, const CellValue& row, std::int64_t copies) {
  const CellValue before = table_.has_row[at] ? table_.cells[at] : CellValue{.value = 0};
  CellValue sum{.value = before.value + copies * row.value};
  if (const double most = before.most() + copies * row.most(); most > sum.value) sum.upper = most;
  table_.cells[at] = sum;
  table_.has_row[at] = true;
  if (row.known()) has_number_[at] = true;
}

void CountSums::finish(Notices& notices) const {
  std::set<int> areas;
  std::size_t spoiled = 0;
  for (std::size_t at = 0; at < table_.cells.size(); ++at) {
    if (!has_number_[at] || table_.cells[at].known()) continue;
    ++spoiled;
    areas.insert(static_cast<int>(at % table_.areas));
  }
  if (spoiled == 0) return;
  const std::vector<int> listed(areas.begin(), areas.end());
  notices.push_back(
      {"incomplete_sums",
       fmt::format(
           "Took {} as missing, for want of a value in some of the rows that are added: {}.",
           words::counted(spoiled, "sum"), area_list(listed, 5)),
       fmt::format("If a blank is a zero or a small count, give {}.",
                   setting("suppressed", "blank=LO-HI")),
       listed});
}

void ExposureSums::add(std::size_t at, double number, std::int64_t copies) {
  table_.has_row[at] = true;
  Rows& rows = rows_[at];
  if (std::isnan(number)) {
    rows.blank = true;
    return;
  }
  rows.sum += copies * number;
  rows.least = std::min(rows.least, number);
  rows.most = std::max(rows.most, number);
  rows.numbers += copies;
}

bool ExposureSums::finish_parts(Notices& notices) {
  std::size_t same = 0, different = 0;
  for (const Rows& rows : rows_) {
    if (rows.numbers > 1) ++(rows.least == rows.most ? same : different);
  }
  // Where most areas list parts, an area whose parts are equal lists parts too.
  const bool all_parts = different > same;
  std::set<int> exceptions;
  for (std::size_t at = 0; at < rows_.size(); ++at) {
    const Rows& rows = rows_[at];
    if (rows.numbers == 0) continue;
    const bool equal = rows.least == rows.most;
    table_.cells[at].value = equal && !all_parts ? rows.least : added(rows);
    if (!equal && !all_parts) exceptions.insert(static_cast<int>(at % table_.areas));
  }
  if (same + different == 0) return false;
  Notice notice{.code = "exposure_rows", .text = "", .severity = Notice::Severity::note};
  if (all_parts) {
    notice.text = fmt::format("The {} differs between an area's rows, so it is added.", name_);
  } else if (different == 0) {
    notice.text =
        fmt::format("The {} is the same on all of an area's rows, so it is taken once.", name_);
  } else {
    notice.areas.assign(exceptions.begin(), exceptions.end());
    notice.severity = Notice::Severity::warning;
    notice.text = fmt::format(
        "The {} is taken once where it is the same on all of an area's rows, but is added where it "
        "differs: {}.",
        name_, area_list(notice.areas, 5));
  }
  notices.push_back(std::move(notice));
  return different > 0;
}

void ExposureSums::finish_dates(bool always_add, Notices& notices) {
  constexpr double slow_change = 0.1;
  std::size_t steady = 0, changing = 0;
  for (const Rows& rows : rows_) {
    if (rows.numbers > 1) ++(rows.most - rows.least <= slow_change * rows.most ? steady : changing);
  }
  const bool add_up = always_add || changing > steady;
  for (std::size_t at = 0; at < rows_.size(); ++at) {
    const Rows& rows = rows_[at];
    if (rows.numbers > 0) table_.cells[at].value = add_up ? added(rows) : rows.sum / rows.numbers;
  }
  if (steady + changing == 0) return;
  notices.push_back(
      {.code = "exposure_dates",
       .text =
           add_up
               ? fmt::format("The {} differs between a period's dates, so it is added.", name_)
               : fmt::format(
                     "The {} changes little between a period's dates, so its mean is taken once.",
                     name_),
       .severity = Notice::Severity::note});
}

CellTable add_into_periods(const CellTable& dates, const std::vector<int>& period_of_date,
                           int periods, bool cumulative, Notices& notices) {
  CellTable table(dates.areas, dates.strata, periods);
  CountSums sums(table);
  const std::size_t stride = dates.cells_a_period();
  for (std::size_t from = 0; from < dates.cells.size(); ++from) {
    if (!dates.has_row[from]) continue;
    const std::size_t at = period_of_date[from / stride] * stride + from % stride;
    if (!cumulative) {
      sums.add(at, dates.cells[from]);
      continue;
    }
    table.has_row[at] = true;
    if (dates.cells[from].known()) table.cells[at] = dates.cells[from];
  }
  sums.finish(notices);
  return table;
}

CellTable exposures_in_periods(const CellTable& dates,
                               const std::vector<std::vector<int>>& dates_of_period,
                               const std::string& name, bool always_add, Notices& notices) {
  CellTable table(dates.areas, dates.strata, static_cast<int>(dates_of_period.size()));
  const std::size_t stride = table.cells_a_period();
  ExposureSums sums(table, name);
  const std::vector<double> numbers = numbers_of(dates);
  for (std::size_t at = 0; at < table.cells.size(); ++at) {
    for (const int date : dates_of_period[at / stride]) {
      const std::size_t from = date * stride + at % stride;
      if (dates.has_row[from]) sums.add(at, numbers[from]);
    }
  }
  sums.finish_dates(always_add, notices);
  return table;
}

void refuse_code_in_sum(double count, const std::string& place, int area) {
  const auto code = find_undeclared_code({&count, 1}, false);
  if (!code) return;
  refuse({code->notice.code,
          fmt::format("{} {} (area {}) {}", place, count, area_mark(area), code->notice.text),
          code->notice.cure});
}

void fill_from_other_periods(CellTable& populations) {
  const std::size_t stride = populations.cells_a_period();
  std::vector<CellValue>& cells = populations.cells;
  for (std::size_t at = stride; at < cells.size(); ++at) {
    if (!populations.has_row[at]) cells[at] = cells[at - stride];
  }
  for (std::size_t at = cells.size() - stride; at-- > 0;) {
    if (!populations.has_row[at] && !cells[at].known()) cells[at] = cells[at + stride];
  }
}

}  // namespace gsom::study
