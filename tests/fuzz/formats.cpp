// The readers of workbooks, JSON, statistics files, gzip and DBF headers. The first byte picks.
//
// Sources: lib/io/tables/workbooks/*.cpp lib/io/tables/layout/layout.cpp
//
// Sources: lib/io/gdal/start_gdal.cpp

#include <cstdint>
#include <cstdlib>

#include "gsom/error.hpp"
#include "io/files/file_format.hpp"
#include "io/gdal/gdal_support.hpp"
#include "io/maps/reading/dbf_fields.hpp"
#include "io/tables/json/json_tables.hpp"
#include "io/tables/statistics/statistics_files.hpp"
#include "io/tables/workbooks/workbooks.hpp"
#include "io/text/json_words.hpp"

namespace {

using namespace gsom::io;

void check_shape(const Table& table) {
  for (const Column& column : table.columns) {
    const bool flags_fit = column.typed_cells.empty() || column.typed_cells.size() == table.rows();
    if (column.cells.size() != table.rows() || !flags_fit) std::abort();
  }
}

/// The parts of a zipped workbook are parted by zero bytes, in the order in which they are read.
void read_workbook(decltype(read_xlsx) read, std::string_view parts, const TableOptions& options,
                   TableChoice& choice) {
  MemoryFolder folder;
  const auto next_part = [&](const std::string&) {
    const std::size_t end = std::min(parts.find('\0'), parts.size());
    folder.adopt("part", std::string(parts.substr(0, end)));
    parts.remove_prefix(std::min(end + 1, parts.size()));
    return InputStream(folder.path("part"), "t", nullptr);
  };
  read(next_part, "t", options, choice);
}

void read_as(char kind, std::string bytes) {
  TableOptions options;
  options.wanted = {"y"};
  TableChoice choice("t", options, TableChoice::Keep::all);
  if (kind == 'x' || kind == 'o') {
    read_workbook(kind == 'x' ? read_xlsx : read_ods, bytes, options, choice);
  } else if (kind == 'b') {
    read_xls(bytes, "t", options, choice);
  } else if (kind == 'j') {
    quote_long_json_integers(bytes);
    read_json_tables(bytes, "t", choice);
  } else if (kind == 's') {
    choice.offer(read_statistics_file(bytes, format_of(bytes, "t"), "t", ""));
  } else {
    MemoryFolder folder;
    folder.adopt("t", std::move(bytes));
    bytes = InputStream(folder.path("t"), "t", nullptr).read_all(1 << 20);
    format_of(bytes, "t");
    retype_misdeclared_dbf_fields(bytes);
  }
  for (const TablePart& part : choice.take_all()) check_shape(part.table);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    if (size > 0) read_as(static_cast<char>(data[0]), std::string(data + 1, data + size));
  } catch (const gsom::InputError&) {  // A refusal is a right answer.
  }
  return 0;
}
