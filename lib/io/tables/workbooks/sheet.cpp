#include "io/tables/workbooks/sheet.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "base/fail.hpp"
#include "base/read_number.hpp"
#include "base/words.hpp"
#include "io/tables/table_limits.hpp"
#include "io/text/calendar_text.hpp"

namespace gsom::io {

bool is_built_in_date_format(std::int64_t id) {
  // From 27 on they are East Asian, where 32 to 35, 55 and 56 are times of day.
  return (id >= 14 && id <= 17) || id == 22 || (id >= 27 && id <= 31) || id == 36 ||
         (id >= 50 && id <= 54) || id == 57 || id == 58;
}

bool is_date_format(std::string_view code) {
  const std::string format = words::lower(code);
  if (format == "standard") return false;
  for (std::size_t at = 0; at < format.size(); ++at) {
    const char c = format[at];
    if (c == 'd' || c == 'y' || format.compare(at, 3, "mmm") == 0) return true;
    if (c == '\\' || c == '_' || c == '*') ++at;
    if (c == '"' || c == '[') at = format.find(c == '[' ? ']' : '"', at + 1);
    if (at == std::string::npos) break;
  }
  return false;
}

SheetValue stored_number(double number, NumberStyle style) {
  using namespace std::chrono_literals;
  if (style.is_date && number >= 0) {
    if (auto date = date_text(style.from_1904 ? 1904y / 1 / 1 : 1899y / 12 / 30, number)) {
      return {*std::move(date)};
    }
  }
  return {fmt::format("{}", number), std::isfinite(number)};
}

SheetValue stored_number(std::string_view text, NumberStyle style) {
  text = words::trimmed(text);
  if (!style.is_date && words::all_digits(text)) return {std::string(text), true};
  double number = 0;
  const auto [stop, error] = read_number(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || stop != text.data() + text.size()) return {std::string(text)};
  return stored_number(number, style);
}

void Sheet::set(std::int64_t row, std::int64_t column, SheetValue value) {
  if (words::trimmed(value.text).empty()) return;
  check_table_size(source_, 1, column + 1);
  check_table_size(source_, std::max<std::int64_t>(row, std::ssize(cells_) + 1), 1);
  // Cells share their text in the file, so a small one can hold any amount.
  if ((text_bytes_ += std::ssize(value.text)) > table_limits::bytes) {
    fail("{} holds more text than the limit of {} bytes.", source_, table_limits::bytes);
  }
  width_ = std::max(width_, static_cast<int>(column) + 1);
  cells_.push_back({static_cast<int>(row), static_cast<int>(column), std::move(value)});
}

void Sheet::sort_cells() {
  const auto place = [](const Cell& cell) { return std::pair(cell.row, cell.column); };
  if (!std::ranges::is_sorted(cells_, {}, place)) std::ranges::stable_sort(cells_, {}, place);
  const auto same_place = [&](const Cell& a, const Cell& b) { return place(a) == place(b); };
  cells_.erase(cells_.begin(), std::unique(cells_.rbegin(), cells_.rend(), same_place).base());
}

/// An area's name or a year that is merged down the side of several rows belongs to each. A merged
/// number further right stays in its first row, since it may be a total of them all.
void Sheet::repeat_merged_labels() {
  std::ranges::sort(merged_, {}, [](const CellRange& range) {
    return std::pair(range.first_column, range.first_row);
  });
  const std::ptrdiff_t given = std::ssize(cells_);
  const auto first_from = [&](int row, int column) {
    return std::ranges::lower_bound(
               cells_.begin(), cells_.begin() + given, std::pair(row, column), {},
               [](const Cell& cell) { return std::pair(cell.row, cell.column); }) -
           cells_.begin();
  };
  CellRange previous{.first_column = -1};
  for (const CellRange& range : merged_) {
    const int column = range.first_column;
    const bool overlaps = column == previous.first_column && range.first_row <= previous.last_row;
    const auto top = first_from(range.first_row, column);
    if (overlaps || top == given || cells_[top].row != range.first_row ||
        cells_[top].column != column)
      continue;
    previous = range;
    const SheetValue label = cells_[top].value;
    const bool has_digits = std::ranges::any_of(label.text, words::is_digit);
    const bool side = range.first_column == range.last_column;
    for (auto next = first_from(range.first_row + 1, 0);
         side && next < given && cells_[next].row <= range.last_row;
         next = first_from(cells_[next].row + 1, 0)) {
      const int row = cells_[next].row;
      const auto after = first_from(row, column);
      if (after < given && cells_[after].row == row && cells_[after].column == column) break;
      if (!has_digits || after == next) set(row, column, label);
    }
  }
}

Records Sheet::take_records() {
  std::int64_t rows = 0;
  for (std::size_t i = 0; i < cells_.size(); ++i)
    rows += i == 0 || cells_[i].row != cells_[i - 1].row;
  check_table_size(source_, rows, width_);
  Records records(source_, 0);
  for (auto cell = cells_.begin(); cell != cells_.end();) {
    const int row = cell->row;
    for (int column = 0; column < width_; ++column) {
      const bool filled = cell != cells_.end() && cell->row == row && cell->column == column;
      records.add_cell(filled ? std::exchange(cell++->value.text, {}) : "");
    }
    records.end_row(row);
  }
  return records;
}

void Sheet::mark_numbers(Table& table) const {
  for (Column& column : table.columns) column.typed_cells.assign(table.rows(), false);
  int row = 0;
  for (const Cell& cell : cells_) {
    while (row < table.rows() && table.row_numbers[row] < cell.row) ++row;
    if (row < table.rows() && table.row_numbers[row] == cell.row &&
        cell.column < table.columns.size()) {
      table.columns[cell.column].typed_cells[row] = cell.value.is_number;
    }
  }
}

void Sheet::offer_to(TableChoice& choice, const TableOptions& options) && {
  sort_cells();
  if (cells_.empty() || cells_.front().row == cells_.back().row ||
      cells_.back().row <= options.header_row)
    return;
  repeat_merged_labels();
  sort_cells();
  TablePart part{name_, {}, {}};
  part.table = table_from_records(
      with_header_rows_joined(take_records(), merged_, options, part.notes), options, part.notes);
  mark_numbers(part.table);
  choice.offer(std::move(part));
}

}  // namespace gsom::io
