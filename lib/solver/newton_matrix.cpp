#include "solver/newton_matrix.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "linear/memory.hpp"

namespace gsom {
namespace {

void check_newton_entries(double entries) {
  if (entries > limits::operator_entries) {
    fail(
        "The Newton matrix would have more than {} entries. Use a lower order, or a graph in which "
        "no node has so many neighbours.",
        limits::operator_entries);
  }
  require_memory(48 * entries, "The Newton matrix and its analysis");
}

}  // namespace

NewtonMatrix::NewtonMatrix(const SparseMatrix& rows,
                           std::initializer_list<const LowerMatrix*> others)
    : rows_(&rows), matrix_(rows.cols(), rows.cols()), column_(Vector::Zero(rows.cols())) {
  const int size = static_cast<int>(rows.cols());
  const int* starts = rows.outerIndexPtr();
  double longest = 0;
  for (int row = 0; row < rows.rows(); ++row) {
    longest = std::max<double>(longest, starts[row + 1] - starts[row]);
  }
  check_newton_entries(longest * longest / 2);
  index_columns();

  std::vector<int> pattern, found(size + 1), seen_in(size, -1);
  pattern.reserve(2 * rows.nonZeros());
  for (int j = 0; j < size; ++j) {
    int count = 0;
    const auto include = [&](const int* first, const int* last) {
      for (; first != last; ++first) {
        found[count] = *first;
        count += std::exchange(seen_in[*first], j) != j ? 1 : 0;
      }
    };
    include(&j, &j + 1);
    for (int e = first_entry_[j]; e < first_entry_[j + 1]; ++e) {
      include(rows.innerIndexPtr() + entries_[e].at + 1,
              rows.innerIndexPtr() + starts[entries_[e].row + 1]);
    }
    for (const LowerMatrix* other : others) {
      if (other == nullptr) continue;
      include(other->innerIndexPtr() + other->outerIndexPtr()[j],
              other->innerIndexPtr() + other->outerIndexPtr()[j + 1]);
    }
    std::sort(found.begin(), found.begin() + count);
    if (pattern.size() + count > pattern.capacity()) {
      check_newton_entries(static_cast<double>(pattern.size()));
    }
    pattern.insert(pattern.end(), found.begin(), found.begin() + count);
    matrix_.outerIndexPtr()[j + 1] = static_cast<int>(pattern.size());
  }
  matrix_.resizeNonZeros(std::ssize(pattern));
  std::copy(pattern.begin(), pattern.end(), matrix_.innerIndexPtr());
  matrix_.coeffs().setZero();
}

void NewtonMatrix::index_columns() {
  const int* columns = rows_->innerIndexPtr();
  first_entry_.assign(rows_->cols() + 2, 0);
  for (int at = 0; at < rows_->nonZeros(); ++at) ++first_entry_[columns[at] + 2];
  std::partial_sum(first_entry_.begin(), first_entry_.end(), first_entry_.begin());
  entries_.resize(rows_->nonZeros());
  for (int row = 0; row < rows_->rows(); ++row) {
    for (int at = rows_->outerIndexPtr()[row]; at < rows_->outerIndexPtr()[row + 1]; ++at) {
      entries_[first_entry_[columns[at] + 1]++] = {row, at};
    }
  }
}

void NewtonMatrix::assemble(const Vector& weights) {
  const int* columns = rows_->innerIndexPtr();
  const int* starts = rows_->outerIndexPtr();
  const double* values = rows_->valuePtr();
  double* sum = column_.data();
  for (int j = 0; j < matrix_.cols(); ++j) {
    for (int e = first_entry_[j]; e < first_entry_[j + 1]; ++e) {
      const auto [row, first] = entries_[e];
      if (weights[row] == 0) continue;
      // Rows are sorted, so the rest of this one is what falls in the lower triangle.
      const double factor = weights[row] * values[first];
      for (int at = first; at < starts[row + 1]; ++at) sum[columns[at]] += factor * values[at];
    }
    for (int at = matrix_.outerIndexPtr()[j]; at < matrix_.outerIndexPtr()[j + 1]; ++at) {
      matrix_.valuePtr()[at] = std::exchange(sum[matrix_.innerIndexPtr()[at]], 0);
    }
  }
}

bool NewtonMatrix::add(const LowerMatrix& other) {
  for (int j = 0; j < matrix_.cols(); ++j) {
    LowerMatrix::InnerIterator own(matrix_, j);
    for (LowerMatrix::InnerIterator entry(other, j); entry; ++entry) {
      while (own && own.index() < entry.index()) ++own;
      if (!own || own.index() != entry.index()) return false;
      own.valueRef() += entry.value();
    }
  }
  return true;
}

}  // namespace gsom
