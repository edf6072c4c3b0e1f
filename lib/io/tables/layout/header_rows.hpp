#pragma once

#include <span>

#include "io/tables/layout/records.hpp"

namespace gsom::io {

/// Merged cells. Rows count from 1 and columns from 0, and both ends are included.
struct CellRange {
  int first_row = 0, last_row = 0;
  int first_column = 0, last_column = 0;
};

/// Makes one row of a header in which labels stand over several columns, as 2021 over Male and
/// Female. A column keeps its own name if no other has it and its label is not asked for; else it
/// is called "2021 Male". Without `merged` cells, a label reaches over the blanks after it.
Records with_header_rows_joined(Records records, std::span<const CellRange> merged,
                                const TableOptions& options, Notes& notes);

}  // namespace gsom::io
