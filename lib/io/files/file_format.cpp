#include "io/files/file_format.hpp"

#include <gdal.h>

#include <algorithm>
#include <array>
#include <optional>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/files/outputs.hpp"
#include "io/gdal/gdal_support.hpp"

namespace gsom::io {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view bytes;
  std::size_t offset = 0;

  bool is_in(std::string_view start) const {
    return start.size() >= offset && start.substr(offset).starts_with(bytes);
  }
};

struct OwnFormat {
  Signature signature;
  FileFormat format;
};

constexpr auto own_formats = std::to_array<OwnFormat>({
    {{"PK\3\4"}, FileFormat::zip},
    {{"PK\5\6"}, FileFormat::zip},
    {{"\xD0\xCF\x11\xE0"}, FileFormat::xls},
    {{"\x09\x08\x10\0\0\x06"sv}, FileFormat::xls},  // Its records, with no container.
    {{"\x09\x08\x08\0\0\x05"sv}, FileFormat::xls},
    {{"<stata_dta>"}, FileFormat::stata},
    {{"$FL2"}, FileFormat::spss},
    {{"$FL3"}, FileFormat::spss},
    {{"\xC2\xEA\x81\x60\xB3\x14\x11\xCF", 12}, FileFormat::sas},
    {{"HEADER RECORD*******LIB"}, FileFormat::sas_transport},
    {{"SQLite format 3\0"sv}, FileFormat::layer},
    {{"fgb\3"}, FileFormat::layer},
    {{"\0\0\x27\x0A"sv}, FileFormat::layer},  // A shapefile.
});

struct ForeignFormat {
  Signature signature;
  std::string_view name;
  std::string_view way_out;
  const char* driver = nullptr;  ///< It is read after all where GDAL has this.
};

constexpr std::string_view unpack_first = "Unpack it first; only zip and gzip are read as they are";
constexpr std::string_view from_r = "Load it in R, and save the table with write.csv()";
constexpr std::string_view export_csv = "Export the table as CSV";
constexpr std::string_view not_a_table = "Give a table, such as a CSV file or a workbook, or a map";

constexpr auto foreign_formats = std::to_array<ForeignFormat>({
    {{"PAR1\x15"},
     "a Parquet file, for which this GDAL has no driver",
     "Convert it in Python, with pandas.read_parquet(FILE).to_csv('table.csv', index=False) or, "
     "for a map, geopandas.read_parquet(FILE).to_file('map.gpkg')",
     "Parquet"},
    {{"ARROW1\0"sv},
     "an Arrow (Feather) file, for which this GDAL has no driver",
     "Convert it in Python, with pandas.read_feather(FILE).to_csv('table.csv', index=False)",
     "Arrow"},
    {{"\xFD\x37zXZ"}, "packed with xz", unpack_first},
    {{"1AY&SY", 4}, "packed with bzip2", unpack_first},
    {{"\x28\xB5\x2F\xFD"}, "packed with Zstandard", unpack_first},
    {{"7z\xBC\xAF"}, "a 7-Zip archive", unpack_first},
    {{"Rar!\x1A"}, "a RAR archive", unpack_first},
    {{"ustar\0"sv, 257}, "a tar archive", unpack_first},
    {{"ustar  \0"sv, 257}, "a tar archive", unpack_first},
    {{"X\n\0\0\0"sv}, "an R data file (RDS)", from_r},
    {{"RDX2\n"}, "an R data file (RData)", from_r},
    {{"RDX3\n"}, "an R data file (RData)", from_r},
    {{"Standard Jet DB", 4}, "an Access database", export_csv},
    {{"Standard ACE DB", 4}, "an Access database", export_csv},
    {{"**COMPRESSED** **COMPRESSED**"}, "a SAS CPORT file", export_csv},
    {{"MATLAB 5.0 MAT"}, "a MATLAB file", export_csv},
    {{"MATLAB 7.3 MAT"}, "a MATLAB file", export_csv},
    {{"\x89HDF"}, "an HDF5 or NetCDF file", export_csv},
    {{"CDF\1"}, "a NetCDF file", export_csv},
    {{"CDF\2"}, "a NetCDF file", export_csv},
    {{"\x93NUMPY"}, "a NumPy array", export_csv},
    {{"\x80\x04\x95"}, "a Python pickle", export_csv},
    {{"\x80\x05\x95"}, "a Python pickle", export_csv},
    {{"CHARSET=\"ANSI\";"}, "a PC-Axis file", export_csv},
    {{"%PDF-"}, "a PDF document", not_a_table},
    {{"\x89PNG"}, "a PNG image", not_a_table},
    {{"\xFF\xD8\xFF"}, "a JPEG image", not_a_table},
    {{"II*\0"sv}, "a TIFF image", not_a_table},
    {{"MM\0*"sv}, "a TIFF image", not_a_table},
    {{"version https://git-lfs"},
     "only a Git LFS pointer",
     "Get the file itself with git lfs pull"},
});

/// In lower case, with no byte-order mark or white space, whether it was UTF-8, -16 or -32.
std::string squeezed_text(std::string_view start) {
  std::string text = words::lower(start);
  std::erase_if(text, [](unsigned char c) { return c <= ' ' || c >= 0x80; });
  return text;
}

bool starts_with_any(std::string_view text, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts,
                             [&](std::string_view start) { return text.starts_with(start); });
}

bool is_gis_markup(const std::string& text) {
  return text.starts_with('<') &&
         (text.find("opengis.net/") != std::string::npos || text.find("<kml") != std::string::npos);
}

std::optional<ForeignFormat> foreign_format_of(std::string_view start) {
  for (const ForeignFormat& format : foreign_formats) {
    if (format.signature.is_in(start)) return format;
  }
  const std::string text = squeezed_text(start);
  if (starts_with_any(text,
                      {"<!doctypehtml", "<html", "<table", "<head>", "<meta", "<style", "<div"})) {
    return ForeignFormat{{},
                         "a web page (HTML)",
                         "If it shows a table, open it in a spreadsheet and save it as CSV; else "
                         "fetch the data file itself"};
  }
  if (text.starts_with("<?xml") && !is_gis_markup(text)) {
    return ForeignFormat{{}, "an XML document", "Open it in a spreadsheet and save it as CSV"};
  }
  return std::nullopt;
}

bool is_read_by_gdal(const ForeignFormat& format) {
  if (format.driver == nullptr) return false;
  start_gdal();
  return GDALGetDriverByName(format.driver) != nullptr;
}

/// Before Stata 13: the release, the byte order, and the file type 1.
bool starts_as_old_stata(std::string_view start) {
  return start.size() > 3 && start[0] >= 104 && start[0] <= 115 &&
         (start[1] == 1 || start[1] == 2) && start[2] == 1;
}

/// A version, a date, and the first field's name and type.
bool starts_as_dbf(std::string_view start) {
  constexpr std::size_t first_type = 43;
  const auto is_one_of = [](char c, std::string_view set) { return set.find(c) != set.npos; };
  return start.size() > first_type && is_one_of(start[0], "\x03\x04\x30\x31\x83\x8B\xF5") &&
         start[2] >= 0 && start[2] <= 12 && start[3] >= 0 && start[3] <= 31 &&
         is_one_of(start[first_type], "CNFDLMI");
}

}  // namespace

FileFormat format_of(std::string_view start, const std::string& name) {
  for (const auto& [signature, format] : own_formats) {
    if (signature.is_in(start)) return format;
  }
  if (const auto foreign = foreign_format_of(start)) {
    return is_read_by_gdal(*foreign) ? FileFormat::layer : FileFormat::foreign;
  }
  if (starts_as_old_stata(start)) return FileFormat::stata;
  if (starts_as_dbf(start)) return FileFormat::dbf;
  constexpr std::size_t portable_header_bytes = 500;
  if (start.substr(0, portable_header_bytes).find("SPSS PORT FILE") != std::string_view::npos) {
    return FileFormat::spss_portable;
  }
  const std::string text = squeezed_text(start);
  if (starts_with_any(text, {"{\"", "{}", "[{", "[[", "[]", "[\""})) return FileFormat::json;
  const std::string extension = extension_of(name);
  if (extension == ".json" && starts_with_any(text, {"//", "```"})) return FileFormat::json;
  if (is_gis_markup(text) || extension == ".mif" ||
      (extension == ".tab" && text.starts_with("!table"))) {
    return FileFormat::layer;
  }
  const bool binary =
      start.find("\0\0"sv) != std::string_view::npos && !start.starts_with("\xFF\xFE");
  if (binary && extension == ".dbf") return FileFormat::dbf;
  return binary && extension == ".xls" ? FileFormat::early_xls : FileFormat::text;
}

void refuse_foreign_format(std::string_view start, const std::string& source) {
  const auto format = foreign_format_of(start);
  if (format && !is_read_by_gdal(*format))
    fail("{} is {}. {}.", source, format->name, format->way_out);
  if (extension_of(source) == ".dbc" && starts_as_dbf(start)) {
    fail("{} is a packed dBase table (DBC). Unpack it to a .dbf file first.", source);
  }
}

}  // namespace gsom::io
