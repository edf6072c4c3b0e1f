#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "base/notes.hpp"
#include "io/tables/read_table.hpp"

/// Reads delimited text of any length in pieces, where read_table() would hold all of it.
namespace gsom::io {

/// The table in the file's first megabytes, without using them up. Unset if that is the whole file,
/// or if it is not of a kind that stream_rows() reads.
std::optional<Table> head_of_long_table(TableFile& file, const TableOptions& options, Notes& notes);

struct RowVisitor {
  /// Gets a cell for each of the head's columns, and the row's line.
  std::function<void(std::span<const std::string>, int)> row;
  std::function<void()> end_of_piece;
};

/// Visits every row of data, those of `head` included.
void stream_rows(TableFile& file, const Table& head, const TableOptions& options,
                 const RowVisitor& visit, Notes& notes);

}  // namespace gsom::io
