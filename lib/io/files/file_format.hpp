#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace gsom::io {

enum class FileFormat {
  text,  ///< And whatever is not recognised.
  json,
  zip,  ///< Also .xlsx and .ods.
  xls,
  early_xls,  ///< Before Excel 5.
  dbf,
  stata,
  spss,
  spss_portable,
  sas,
  sas_transport,
  layer,    ///< A GIS format, Parquet or Arrow.
  foreign,  ///< Recognised, but not read: see refuse_foreign_format().
};

/// How much of a file's start the functions below want.
inline constexpr std::size_t format_sample_bytes = 4096;

/// By content. The name's extension only settles formats that have no signature.
FileFormat format_of(std::string_view start, const std::string& name);

/// Throws InputError, with the format's name and a way out, if the file is of a known format that
/// this build does not read.
void refuse_foreign_format(std::string_view start, const std::string& source);

}  // namespace gsom::io
