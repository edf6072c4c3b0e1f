#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/layout/header_rows.hpp"
#include "io/tables/table_choice.hpp"

namespace gsom::io {

struct SheetValue {
  std::string text;
  bool is_number =
      false;  ///< It is stored as one, so `text` has a decimal point whatever is shown.
};

/// What a cell's number means, which only its format and the workbook's date system tell.
struct NumberStyle {
  bool is_date = false;
  bool from_1904 = false;
};

bool is_built_in_date_format(std::int64_t id);
/// For a code such as "dd/mm/yyyy" or "#,##0.0".
bool is_date_format(std::string_view code);
/// Dates become ISO 8601 text.
SheetValue stored_number(double number, NumberStyle style);
/// Likewise, from a number as XML spells it. What is no number stays text.
SheetValue stored_number(std::string_view text, NumberStyle style);

/// The cells of one sheet, of any kind of workbook.
class Sheet {
 public:
  Sheet(std::string source, std::string name)
      : source_(std::move(source)), name_(std::move(name)) {}

  /// Rows count from 1 and columns from 0. Of two values for one cell, the later holds. Throws
  /// InputError past the limits of a table.
  void set(std::int64_t row, std::int64_t column, SheetValue value);
  void merge(const CellRange& range) { merged_.push_back(range); }

  /// Offers the sheet's table, if it has one.
  void offer_to(TableChoice& choice, const TableOptions& options) &&;

 private:
  struct Cell {
    int row, column;
    SheetValue value;
  };

  void sort_cells();
  void repeat_merged_labels();
  Records take_records();
  void mark_numbers(Table& table) const;

  std::string source_, name_;
  std::vector<Cell> cells_;
  std::vector<CellRange> merged_;
  int width_ = 0;
  std::int64_t text_bytes_ = 0;
};

}  // namespace gsom::io
