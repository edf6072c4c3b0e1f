#pragma once

#include <string>

#include "base/notes.hpp"
#include "gsom/matrix.hpp"
#include "io/files/output_file.hpp"

/// Vectors and small matrices as text. Failures throw InputError with the line at fault.
namespace gsom::io {

enum class Gaps { refused, allowed };

/// Lines of numbers between commas, semicolons or spaces, perhaps below a header; or a Matrix
/// Market file. Where gaps are allowed, NA and its like give NaN.
DenseMatrix read_number_rows(const std::string& path, Gaps gaps, Notes& notes);
/// Likewise, for a file of one column or one row.
Vector read_vector(const std::string& path, Gaps gaps, Notes& notes);

/// One number a line, with the digits that it takes to read each back exactly.
void write_vector(OutputFile& file, const Vector& vector);

}  // namespace gsom::io
