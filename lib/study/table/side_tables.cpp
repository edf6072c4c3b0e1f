#include "study/table/side_tables.hpp"

#include <array>

#include "base/limits.hpp"
#include "base/words.hpp"
#include "study/cells/numbers.hpp"
#include "study/messages.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {

const Column& column_of_side_table(const Table& table, const std::string& name,
                                   const char* given_by, const Spelling& format) {
  if (const Column* column = find_table_column(table, name, format)) return *column;
  std::vector<std::string> names;
  names.reserve(table.columns.size());
  for (const Column& column : table.columns) names.push_back(column.name);
  fail("{}: {} needs a column called {}, but the columns are {}. Rename one.", table.source,
       setting(given_by), words::shown(name), words::listed(names));
}

std::vector<double> numbers_in_side_table(const Table& table, const std::string& name,
                                          const char* given_by, const Spelling& format) {
  const Column& column = column_of_side_table(table, name, given_by, format);
  Notices unsaid;
  const DecimalMark mark =
      format.decimal ? *format.decimal
                     : decimal_mark_of(table, std::array{&column}, Quantity::measure, unsaid);
  std::vector<double> numbers;
  for (int row = 0; row < table.rows(); ++row) {
    const std::string& cell = column.cells[row];
    const double number =
        parse_spelled_number(cell, column.is_typed(row) ? DecimalMark::point : mark).value_or(-1);
    if (number < 0 || number > limits::value) {
      fail("{}: the {} is {}, but must be a number that is not negative.", place_of_row(table, row),
           name, words::shown(cell));
    }
    numbers.push_back(cell.find('%') != std::string::npos ? number / 100 : number);
  }
  return numbers;
}

}  // namespace gsom::study
