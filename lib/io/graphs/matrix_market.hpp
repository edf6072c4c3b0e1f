#pragma once

#include <string>

#include "gsom/matrix.hpp"
#include "io/files/output_file.hpp"

namespace gsom::io {

/// Whether the file's banner says `array` rather than `coordinate`.
bool is_dense_matrix_file(const std::string& path);

/// Both read coordinate and array files; real, integer or pattern; general, symmetric or
/// skew-symmetric. Repeated entries add up. They throw InputError with the line at fault.
SparseMatrix read_sparse_matrix(const std::string& path);
DenseMatrix read_dense_matrix(const std::string& path);

void write_sparse_matrix(OutputFile& file, const SparseMatrix& matrix, const std::string& comment);

}  // namespace gsom::io
