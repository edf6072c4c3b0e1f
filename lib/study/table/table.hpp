#pragma once

#include <span>
#include <string>
#include <vector>

namespace gsom::study {

/// One column of a table. Every cell has a spelling, by which ids and labels are compared and which
/// messages quote. A source that knows more of its cells says so in the other members, and then
/// nothing is guessed from the spelling.
struct Column {
  std::string name;
  std::vector<std::string> cells;  ///< Valid UTF-8; empty for null. Typed dates are in ISO 8601.
  /// The source stores numbers, so the cells are in shortest round-trip form and need no guessing.
  bool typed_number = false;
  /// The same for each cell, in a workbook or a JSON file, whose columns may mix numbers and text.
  /// Empty for other formats.
  std::vector<bool> typed_cells = {};
  /// Empty, or each cell's number as a data frame held it, with NaN for null.
  std::vector<double> numbers = {};
  /// Empty, or beside `numbers`: where this is not NaN, a count is only known to be at most this.
  std::vector<double> upper = {};
  /// The cells are labels, even if they look like numbers.
  bool categorical = false;
  /// Empty, or the labels in their own order. Periods then keep these spellings.
  std::vector<std::string> levels = {};

  static Column of_numbers(std::string name, std::vector<double> numbers);
  /// Each cell is the label at its code's position, or null for a negative code.
  static Column of_labels(std::string name, std::span<const int> codes,
                          std::vector<std::string> labels, bool ordered);

  bool is_typed(int row) const {
    return typed_number || (!typed_cells.empty() && typed_cells[row]);
  }
  void keep_rows(const std::vector<bool>& kept);
};

/// A table, by columns.
struct Table {
  std::string source;  ///< The file or the data frame, as messages name it.
  std::vector<Column> columns;
  std::string row_word = "line";  ///< Or "row" or "feature".
  std::vector<int> row_numbers;   ///< Where each row is in the source, from 1.
  char separator = 0;             ///< Of a text file; 0 for other formats.

  std::string weight{};  ///< The column that its file names as each row's number of cases.

  int rows() const { return static_cast<int>(row_numbers.size()); }
};

/// Removes the items that are not `kept`. An empty list stays empty.
template <class T>
void keep_where(std::vector<T>& items, const std::vector<bool>& kept) {
  std::vector<T> left;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (kept[i]) left.push_back(std::move(items[i]));
  }
  items = std::move(left);
}

}  // namespace gsom::study
