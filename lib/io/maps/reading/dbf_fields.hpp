#pragma once

#include <string>

/// A DBF file holds every cell as text, under a header that gives each field's type. These change
/// the types, where GDAL would lose what the cells say.
namespace gsom::io {

/// Marks as text each number field with a cell that GDAL would cut short or round, such as `12,50`,
/// `<5` or an id of 20 digits, and as real each integer field that holds a fraction.
void retype_misdeclared_dbf_fields(std::string& dbf);

/// Marks a text field, counted from 0, as real. GDAL itself writes no exponents.
void retype_dbf_field_as_real(std::string& dbf, int field);

}  // namespace gsom::io
