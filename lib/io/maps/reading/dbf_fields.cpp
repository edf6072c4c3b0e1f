#include "io/maps/reading/dbf_fields.hpp"

#include <algorithm>
#include <limits>
#include <string_view>

#include "base/read_number.hpp"
#include "base/words.hpp"
#include "io/files/little_endian.hpp"

namespace gsom::io {
namespace {

/// The file's header, and then one for each field, have this size.
constexpr std::size_t dbf_block_bytes = 32;
constexpr std::size_t dbf_type_at = 11, dbf_width_at = 16, dbf_decimals_at = 17;
constexpr char dbf_header_end = '\r';
/// GDAL reads a wider field as real.
constexpr std::size_t widest_dbf_integer = 18;

/// From the narrowest.
enum class DbfCell { null, integer, real, text };

DbfCell kind_of_dbf_cell(std::string_view cell, bool wide) {
  cell = words::trimmed(cell.substr(0, cell.find('\0')));
  if (cell.find_first_not_of('*') == std::string_view::npos) return DbfCell::null;
  if (cell.starts_with('+')) cell.remove_prefix(1);
  if (words::all_digits(cell.substr(cell.starts_with('-') ? 1 : 0))) {
    const bool rounded = wide && cell.size() > std::numeric_limits<double>::digits10;
    return rounded ? DbfCell::text : DbfCell::integer;
  }
  // How Windows prints a NaN.
  if (cell.find(".#QNAN") != cell.npos || cell.find(".#IND") != cell.npos) return DbfCell::null;
  double value = 0;
  const auto [stop, error] = read_number(cell.data(), cell.data() + cell.size(), value);
  return error == std::errc() && stop == cell.data() + cell.size() ? DbfCell::real : DbfCell::text;
}

}  // namespace

void retype_misdeclared_dbf_fields(std::string& dbf) {
  if (dbf.size() < dbf_block_bytes) return;
  const std::size_t first_row = std::min<std::size_t>(little_endian_at(dbf, 8, 2), dbf.size());
  const std::size_t row_bytes = little_endian_at(dbf, 10, 2);
  if (row_bytes == 0) return;
  const std::size_t rows =
      std::min<std::size_t>(little_endian_at(dbf, 4, 4), (dbf.size() - first_row) / row_bytes);
  std::size_t offset = 1;  // After the mark of a deleted row.
  for (std::size_t field = dbf_block_bytes;
       field + dbf_block_bytes <= first_row && dbf[field] != dbf_header_end;
       field += dbf_block_bytes) {
    char& type = dbf[field + dbf_type_at];
    char& decimals = dbf[field + dbf_decimals_at];
    const std::size_t width = little_endian_at(dbf, field + dbf_width_at, 1);
    if (offset + width > row_bytes) return;
    DbfCell widest = DbfCell::null;
    for (std::size_t row = 0; (type == 'N' || type == 'F') && row < rows; ++row) {
      const std::size_t start = first_row + row * row_bytes;
      if (dbf[start] == '*') continue;
      const DbfCell kind = kind_of_dbf_cell(std::string_view(dbf).substr(start + offset, width),
                                            decimals == 0 && width > widest_dbf_integer);
      if (kind == DbfCell::null) dbf.replace(start + offset, width, width, ' ');
      widest = std::max(widest, kind);
    }
    if (widest == DbfCell::real && decimals == 0) decimals = 1;
    if (widest == DbfCell::text) {
      type = 'C';
      decimals = 0;
    }
    offset += width;
  }
}

void retype_dbf_field_as_real(std::string& dbf, int field) {
  const std::size_t start = dbf_block_bytes * (1 + field);
  dbf.at(start + dbf_type_at) = 'N';
  dbf.at(start + dbf_decimals_at) = std::numeric_limits<double>::digits10;
}

}  // namespace gsom::io
