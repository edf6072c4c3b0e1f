#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/notes.hpp"
#include "io/files/zip_archive.hpp"

/// Which file of a zip archive is the table.
namespace gsom::io {

/// Throws InputError for a zipped format that is known but not read, such as .xlsb.
bool is_workbook(const ZipArchive& zip);

/// The file that a path such as data.zip/cases.csv names; nothing if it leads into no archive.
std::optional<InputStream> open_path_into_zip(const std::string& path);

/// The files that may be tables. Throws InputError if there is none.
std::vector<std::string> zipped_table_names(const ZipArchive& zip);

/// Whether a file that does not read as a table is likely to be notes on the others.
bool may_be_prose(const std::string& name);

/// The only one of those, or the one called `sheet`, or the one with the highest `fit`. Throws
/// InputError if that leaves several.
std::string choose_zipped_table(const ZipArchive& zip, const std::string& sheet,
                                const std::function<int(const std::string&)>& fit, Notes& notes);

}  // namespace gsom::io
