// A condition of --where on the first line, and a column of periods on the others.

#include "study/periods/periods.hpp"

#include <cstdint>
#include <cstdlib>
#include <sstream>

#include "gsom/error.hpp"
#include "study/periods/period_order.hpp"
#include "study/table/conditions.hpp"

namespace {

using namespace gsom::study;

void read_column(const std::string& text) {
  std::istringstream lines(text);
  std::string where;
  std::getline(lines, where);
  const std::vector<Condition> readings = readings_of_condition(where);
  Table table;
  Column& column = table.columns.emplace_back();
  column.name = readings.empty() ? where : readings[0].name;
  for (std::string cell; std::getline(lines, cell);) {
    column.cells.push_back(cell);
    table.row_numbers.push_back(table.rows() + 1);
  }

  gsom::Notices notes;
  const PeriodsBySpelling by_spelling = read_periods(table, column, {});
  std::vector<Period> periods;
  for (const std::string& cell : column.cells) {
    if (by_spelling.contains(cell)) periods.push_back(by_spelling.at(cell));
  }
  for (const Period& period : in_order_of_time(periods, true, notes)) {
    if (period.span && !(period.span->start < period.span->end)) std::abort();
  }
  if (const auto condition = condition_on(where, [&](const std::string&) { return &column; }))
    rows_meeting(table, {*condition}, {}, notes);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    read_column(std::string(data, data + size));
  } catch (const gsom::InputError&) {  // A refusal is a right answer.
  }
  return 0;
}
