#include "io/graphs/matrix_market.hpp"

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/words.hpp"
#include "io/gdal/gdal_support.hpp"
#include "io/graphs/line_reader.hpp"
#include "io/graphs/matrix_entries.hpp"

namespace gsom::io {
namespace {

MatrixEntries read_matrix_entries(const std::string& path) {
  Notes ignored;  // Only a comment can be in a doubtful encoding.
  return parse_matrix_market(read_graph_text(path, ignored), path);
}

}  // namespace

bool is_dense_matrix_file(const std::string& path) {
  if (is_stream(path)) return false;  // It cannot be read twice.
  std::string start = words::lower(read_file_start(path, 256));
  std::erase(start, '\0');
  return start.find("array") < start.find("coordinate");
}

SparseMatrix read_sparse_matrix(const std::string& path) {
  const MatrixEntries read = read_matrix_entries(path);
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(read.entries.size());
  for (const auto& [row, column, value] : read.entries) triplets.emplace_back(row, column, value);
  SparseMatrix matrix(read.rows, read.columns);
  matrix.setFromTriplets(triplets.begin(), triplets.end());
  return matrix;
}

DenseMatrix read_dense_matrix(const std::string& path) {
  const MatrixEntries read = read_matrix_entries(path);
  if (std::int64_t{read.rows} * read.columns > limits::operator_entries) {
    fail("{} is {} × {}, above the limit of {} entries for a dense matrix.", path, read.rows,
         read.columns, limits::operator_entries);
  }
  DenseMatrix matrix = DenseMatrix::Zero(read.rows, read.columns);
  for (const auto& [row, column, value] : read.entries) matrix(row, column) += value;
  return matrix;
}

void write_sparse_matrix(OutputFile& file, const SparseMatrix& matrix, const std::string& comment) {
  file.write(fmt::format("%%MatrixMarket matrix coordinate real general\n% {}\n{} {} {}\n", comment,
                         matrix.rows(), matrix.cols(), matrix.nonZeros()));
  for (int row = 0; row < matrix.rows(); ++row) {
    for (SparseMatrix::InnerIterator entry(matrix, row); entry; ++entry) {
      file.write(fmt::format("{} {} {}\n", row + 1, entry.col() + 1, entry.value()));
    }
  }
}

}  // namespace gsom::io
