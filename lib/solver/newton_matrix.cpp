#include "solver/newton_matrix.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/memory.hpp"
#include "solver/tuning.hpp"

namespace gsom {
namespace {

void check_newton_entries(double entries) {
  if (entries > limits::operator_entries) {
    fail(
        "The Newton matrix would have more than {} entries. Use a lower order, or a graph in which "
        "no node has so many neighbours.",
        limits::operator_entries);
  }
  constexpr double bytes_per_entry = 48;  // The matrix, and the copies that ordering it takes.
  require_memory(bytes_per_entry * entries, "The Newton matrix and its analysis");
}

}  // namespace

NewtonMatrix::NewtonMatrix(const SparseMatrix& rows,
                           std::initializer_list<const LowerMatrix*> others)
    : rows_(&rows), matrix_(rows.cols(), rows.cols()), groups_(rows) {
  find_pattern(others);
  if (places_.size() > 0) columns_ = {};
}

bool NewtonMatrix::plainly_fits(const SparseMatrix& rows) {
  double products = 0;
  for (int row = 0; row < rows.rows(); ++row) {
    const auto length = static_cast<double>(rows.innerVector(row).nonZeros());
    products += length * (length + 1) / 2;
  }
  // Each product may add two to the lists of neighbours, which an int must index.
  constexpr double most = 2e8, bytes_per_product = 16;
  return products < most && bytes_per_product * products < usable_memory();
}

void NewtonMatrix::reserve_places() {
  const int* starts = rows_->outerIndexPtr();
  constexpr double within_an_int = 1e9;
  const double most =
      std::min(tuning::newton::listed_products_per_entry * static_cast<double>(rows_->nonZeros()),
               within_an_int);
  first_place_.resize(rows_->rows());
  double longest = 0, products = 0;
  for (int row = 0; row < rows_->rows(); ++row) {
    const double length = starts[row + 1] - starts[row];
    first_place_[row] = static_cast<int>(std::min(products, most));
    longest = std::max(longest, length);
    products += length * (length + 1) / 2;
  }
  check_newton_entries(longest * longest / 2);
  if (products > most) return;
  require_memory(sizeof(int) * products, "The Newton matrix");
  places_.resize(static_cast<Eigen::Index>(products));
}

/// Somewhat fewer than the pattern will have, from a sample of its columns. Where rows are long,
/// counting them all would put off a refusal for minutes.
double NewtonMatrix::estimate_entries() const {
  constexpr int samples = 200;
  constexpr double sampling_margin = 0.8;
  const int size = static_cast<int>(matrix_.cols()), stride = size / samples + 1;
  std::vector<int> seen_in(size, -1);
  double entries = 0, largest = 0;
  for (int j = 0; j < size; j += stride) {
    const double before = entries;
    for (const auto& own : columns_[j]) {
      for (SparseMatrix::InnerIterator entry(*rows_, own.row); entry; ++entry) {
        entries += std::exchange(seen_in[entry.index()], j) != j ? 1 : 0;
      }
    }
    largest = std::max(largest, entries - before);
  }
  // One column may be unlike all that it stands for.
  return sampling_margin * (entries - largest) * stride / 2;
}

/// Finds the lower triangle row by row, so that its columns come out sorted.
void NewtonMatrix::find_pattern(std::initializer_list<const LowerMatrix*> others) {
  reserve_places();
  columns_ = ColumnIndex(*rows_);
  if (places_.size() == 0) check_newton_entries(estimate_entries());
  std::vector<SparseMatrix> other_rows;
  for (const LowerMatrix* other : others) {
    if (other != nullptr) other_rows.emplace_back(*other);
  }

  const int size = static_cast<int>(matrix_.cols());
  const int* columns = rows_->innerIndexPtr();
  std::vector<int> found(2 * rows_->nonZeros() + size + 1), row_ends(size), latest(size, -1);
  std::vector<int> unlisted(size);
  int count = 0;
  for (int i = 0; i < size; ++i) {
    if (count + size >= std::ssize(found)) {
      check_newton_entries(count);
      found.resize(found.size() * 3 / 2 + size);
    }
    const auto include = [&, start = count](const int* first, const int* last, int* place) {
      for (; first != last; ++first) {
        const int column = *first, known = latest[column];
        // Without a branch, which would be mispredicted half the time.
        const int fresh = static_cast<int>(known < start);
        found[count] = column;
        *place++ = latest[column] = known + ((count - known) & -fresh);
        count += fresh;
      }
    };
    include(&i, &i + 1, unlisted.data());
    for (const auto [row, at] : columns_[i]) {
      const int before = at - rows_->outerIndexPtr()[row];
      include(columns + at - before, columns + at + 1,
              places_.size() == 0 ? unlisted.data()
                                  : &places_[first_place_[row] + before * (before + 1) / 2]);
    }
    for (const SparseMatrix& other : other_rows) {
      include(other.innerIndexPtr() + other.outerIndexPtr()[i],
              other.innerIndexPtr() + other.outerIndexPtr()[i + 1], unlisted.data());
    }
    row_ends[i] = count;
  }

  matrix_.resizeNonZeros(count);
  int* starts = matrix_.outerIndexPtr();
  for (int at = 0; at < count; ++at) ++starts[found[at] + 1];
  std::partial_sum(starts, starts + size + 1, starts);
  std::vector<int> next(starts, starts + size);
  for (int i = 0, at = 0; i < size; ++i) {
    for (; at < row_ends[i]; ++at) {
      found[at] = next[found[at]]++;
      matrix_.innerIndexPtr()[found[at]] = i;
    }
  }
  share_blocks(static_cast<int>(places_.size()), [&](int first, int last) {
    for (int at = first; at < last; ++at) places_[at] = found[places_[at]];
  });
  matrix_.coeffs().setZero();
}

void NewtonMatrix::assemble(const Vector& weights) {
  if (places_.size() == 0) {
    assemble_by_columns(weights);
  } else {
    assemble_by_rows(weights);
  }
}

void NewtonMatrix::assemble_by_rows(const Vector& weights) {
  const int* starts = rows_->outerIndexPtr();
  double* sum = matrix_.valuePtr();
  share_blocks(static_cast<int>(matrix_.nonZeros()),
               [&](int first, int last) { std::fill(sum + first, sum + last, 0.0); });
  groups_.for_each(static_cast<int>(rows_->rows()), [&](int, int first, int last) {
    for (int row = first; row < last; ++row) {
      const double weight = weights[row];
      if (weight == 0) continue;
      const double* values = rows_->valuePtr() + starts[row];
      const int* place = places_.data() + first_place_[row];
      for (int a = 0, length = starts[row + 1] - starts[row]; a < length; ++a) {
        const double factor = weight * values[a];
        for (int b = 0; b <= a; ++b) sum[*place++] += factor * values[b];
      }
    }
  });
}

void NewtonMatrix::assemble_by_columns(const Vector& weights) {
  const int* columns = rows_->innerIndexPtr();
  const int* starts = rows_->outerIndexPtr();
  const double* values = rows_->valuePtr();
  const int size = static_cast<int>(matrix_.cols());
  const auto assemble_block = [&](int first_column, int last_column) {
    Vector sum = Vector::Zero(size);
    for (int j = first_column; j < last_column; ++j) {
      for (const auto [row, first] : columns_[j]) {
        if (weights[row] == 0) continue;
        // Rows are sorted, so the rest of this one is what falls in the lower triangle.
        const double factor = weights[row] * values[first];
        for (int at = first; at < starts[row + 1]; ++at) sum[columns[at]] += factor * values[at];
      }
      for (int at = matrix_.outerIndexPtr()[j]; at < matrix_.outerIndexPtr()[j + 1]; ++at) {
        matrix_.valuePtr()[at] = std::exchange(sum[matrix_.innerIndexPtr()[at]], 0);
      }
    }
  };
  // Each block clears a whole vector, so they are few.
  constexpr int blocks = 16;
  share_blocks(size, assemble_block, std::max(vector_block, size / blocks));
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
