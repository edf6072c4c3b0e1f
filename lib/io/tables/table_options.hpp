#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "study/table/spelling.hpp"
#include "study/table/table.hpp"

namespace gsom::io {

/// What every reader of a table or a map gives.
using study::Column;
using study::Table;

/// How the files of tables are read. Whatever is unset is told from the file.
struct TableOptions : study::Spelling {
  std::string encoding;  ///< For text that is not Unicode.
  std::string sheet;
  std::optional<char> separator;  ///< A space stands for any run of spaces and tabs.
  /// From 1. With 0, every row of a text file or a sheet is data.
  std::optional<int> header_row;
  /// The columns that the caller will ask for. They help to find the sheet and its header.
  std::vector<std::string> wanted;

  /// If it is set, sheets that are alike and are named after areas are taken together.
  std::function<bool(const std::string&)> names_area;

  bool headless() const { return header_row == 0; }
};

}  // namespace gsom::io
