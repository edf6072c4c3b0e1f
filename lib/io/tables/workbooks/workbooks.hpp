#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "io/files/input_stream.hpp"
#include "io/tables/table_choice.hpp"

/// Each reader offers a workbook's sheets to `choice`. GDAL's drivers are not
/// used: they lose the cells' types, merges and date system, run comments and phonetic guides into
/// the text, and stop at 2,000 columns.
namespace gsom::io {

/// Opens a file of the workbook's zip archive.
using PartOpener = std::function<InputStream(const std::string& name)>;

/// The files by which each format is known.
inline constexpr const char* xlsx_main_part = "xl/workbook.xml";
inline constexpr const char* ods_main_part = "content.xml";

void read_xlsx(const PartOpener& open, const std::string& source, const TableOptions& options,
               TableChoice& choice);
void read_ods(const PartOpener& open, const std::string& source, const TableOptions& options,
              TableChoice& choice);
void read_xls(std::string_view bytes, const std::string& source, const TableOptions& options,
              TableChoice& choice);

}  // namespace gsom::io
