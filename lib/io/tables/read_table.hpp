#pragma once

#include <string>
#include <vector>

#include "base/notes.hpp"
#include "io/files/file_format.hpp"
#include "io/files/input_stream.hpp"
#include "io/tables/table_choice.hpp"
#include "io/tables/table_options.hpp"

namespace gsom::io {

/// A table's file, opened but not yet read. If its format is FileFormat::text, `bytes` gives
/// delimited text in the file's encoding, and can be read in pieces to any length.
struct TableFile {
  InputStream bytes;
  FileFormat format;
};

/// Looks through gzip, and into a zip archive for the file with the wanted columns. A path such as
/// data.zip/cases.csv names the file. `path` is no folder.
TableFile open_table(const std::string& path, const TableOptions& options, Notes& notes);

/// The table in a file of any format. Of several, it is the one that --sheet names, or else the one
/// with the wanted columns.
Table read_table(TableFile file, const TableOptions& options, Notes& notes);
Table read_table(const std::string& path, const TableOptions& options, Notes& notes);

/// Every sheet, layer or zipped file. Of a long text file, only the start.
std::vector<TablePart> read_all_tables(const std::string& path, const TableOptions& options);

}  // namespace gsom::io
