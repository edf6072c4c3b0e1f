#pragma once

#include <string>

#include "io/files/input_stream.hpp"
#include "io/tables/table_choice.hpp"

/// The tables that GDAL reads for us.
namespace gsom::io {

/// The attributes of each layer of a GIS file, or of a Parquet or Arrow file.
void read_layer_tables(InputStream& file, const TableOptions& options, TableChoice& choice);
/// Likewise for a folder, such as a file geodatabase, or a zip archive of one.
void read_folder_tables(const std::string& path, const TableOptions& options, TableChoice& choice);
void read_dbf_table(InputStream& file, const TableOptions& options, TableChoice& choice);
/// A workbook older than Excel 5, without its formulas.
void read_early_xls(InputStream& file, const TableOptions& options, TableChoice& choice);

}  // namespace gsom::io
