#include "linear/pivoted_lu.hpp"

#include <Eigen/SparseLU>
#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "base/memory.hpp"
#include "linear/blas_threads.hpp"
#include "linear/wide.hpp"

// Armadillo would factor again for each solve. The last argument is the length of the string.
extern "C" {
void dgbtrf_(const int*, const int*, const int*, const int*, double*, const int*, int*, int*);
void dgbtrs_(const char*, const int*, const int*, const int*, const int*, const double*, const int*,
             const int*, double*, const int*, int*, std::size_t);
}

namespace gsom {
namespace {

/// How far the band goes from the diagonal.
int reach_of(const LowerMatrix& matrix) {
  int reach = 0;
  for (int j = 0; j < matrix.cols(); ++j)
    reach = std::max(reach, matrix.innerIndexPtr()[matrix.outerIndexPtr()[j + 1] - 1] - j);
  return reach;
}

class BandLu final : public LinearSolver {
 public:
  bool factor(const LowerMatrix& matrix) override {
    size_ = static_cast<int>(matrix.cols());
    reach_ = reach_of(matrix);
    // Swapping rows can double the band above the diagonal.
    const int height = 3 * reach_ + 1, diagonal = 2 * reach_;
    require_memory(8.0 * height * size_, "The banded factor");
    band_.setZero(height, size_);
    for (int j = 0; j < size_; ++j) {
      for (LowerMatrix::InnerIterator entry(matrix, j); entry; ++entry) {
        const int i = entry.index();
        band_(diagonal + i - j, j) = band_(diagonal + j - i, i) = entry.value();
      }
    }
    pivots_.resize(size_);
    const SerialBlas serial;
    int failure = 0;
    dgbtrf_(&size_, &size_, &reach_, &reach_, band_.data(), &height, pivots_.data(), &failure);
    return failure == 0;
  }

  bool solve(Vector& vector) override {
    const SerialBlas serial;
    const int one = 1, height = static_cast<int>(band_.rows());
    int failure = 0;
    dgbtrs_("N", &size_, &reach_, &reach_, &one, band_.data(), &height, pivots_.data(),
            vector.data(), &size_, &failure, 1);
    return failure == 0;
  }

  std::string_view name() const override { return "band_lu"; }
  std::int64_t factor_entries() const override { return band_.size(); }
  int largest_block() const override { return size_; }

 private:
  int size_ = 0, reach_ = 0;
  DenseMatrix band_;
  std::vector<int> pivots_;
};

class WideBandLu final : public LinearSolver {
 public:
  bool factor(const LowerMatrix& matrix) override {
    size_ = static_cast<int>(matrix.cols());
    reach_ = reach_of(matrix);
    require_memory(static_cast<double>(sizeof(Wide) * width()) * size_, "The banded factor");
    band_.assign(width() * size_, Wide{});
    for (int j = 0; j < size_; ++j) {
      for (LowerMatrix::InnerIterator entry(matrix, j); entry; ++entry)
        at(entry.index(), j) = at(j, entry.index()) = {entry.value()};
    }
    pivots_.resize(size_);
    for (int j = 0; j < size_; ++j) {
      if (!eliminate(j)) return false;
    }
    return true;
  }

  bool solve(Vector& vector) override {
    WideVector x(std::move(vector));
    for (int j = 0; j < size_; ++j) {
      const Wide known = x[pivots_[j]];
      x.set(pivots_[j], x[j]);
      x.set(j, known);
      for (int i = j + 1; i <= last(j, reach_); ++i) x.set(i, less_product(x[i], at(i, j), known));
    }
    for (int i = size_ - 1; i >= 0; --i) {
      Wide sum = x[i];
      for (int j = last(i, 2 * reach_); j > i; --j) {
        if (at(i, j).high != 0) sum = less_product(sum, at(i, j), x[j]);
      }
      x.set(i, quotient(sum, at(i, i)));
    }
    vector = std::move(x.high);
    return true;
  }

  std::string_view name() const override { return "wide_band_lu"; }
  std::int64_t factor_entries() const override { return std::ssize(band_); }
  int largest_block() const override { return size_; }

 private:
  std::size_t width() const { return 3 * reach_ + 1; }
  Wide& at(int row, int column) { return band_[row * width() + (column + reach_ - row)]; }
  int last(int from, int reach) const { return std::min(from + reach, size_ - 1); }

  /// Clears column j below the diagonal, and leaves the multiples there.
  bool eliminate(int j) {
    int& pivot = pivots_[j] = j;
    for (int i = j + 1; i <= last(j, reach_); ++i) {
      if (std::abs(at(i, j).high) > std::abs(at(pivot, j).high)) pivot = i;
    }
    if (at(pivot, j).high == 0) return false;
    const int end = last(j, 2 * reach_);
    for (int column = j; column <= end; ++column) std::swap(at(j, column), at(pivot, column));
    for (int i = j + 1; i <= last(j, reach_); ++i) {
      if (at(i, j).high == 0) continue;
      const Wide multiple = at(i, j) = quotient(at(i, j), at(j, j));
      for (int column = j + 1; column <= end; ++column) {
        if (at(j, column).high != 0)
          at(i, column) = less_product(at(i, column), multiple, at(j, column));
      }
    }
    return true;
  }

  int size_ = 0, reach_ = 0;
  std::vector<Wide> band_;  ///< By rows.
  std::vector<int> pivots_;
};

class SparseLu final : public LinearSolver {
 public:
  bool factor(const LowerMatrix& matrix) override {
    const LowerMatrix unsorted = LowerMatrix(matrix.selfadjointView<Eigen::Lower>());
    const LowerMatrix whole = unsorted.transpose();
    if (std::exchange(analysed_entries_, whole.nonZeros()) != whole.nonZeros())
      lu_.analyzePattern(whole);
    lu_.factorize(whole);
    return lu_.info() == Eigen::Success;
  }
  bool solve(Vector& vector) override {
    vector = lu_.solve(vector).eval();
    return true;
  }

  std::string_view name() const override { return "sparse_lu"; }
  std::int64_t factor_entries() const override { return lu_.nnzL() + lu_.nnzU(); }
  int largest_block() const override { return static_cast<int>(lu_.cols()); }

 private:
  Eigen::SparseLU<LowerMatrix> lu_;
  Eigen::Index analysed_entries_ = -1;
};

}  // namespace

std::unique_ptr<LinearSolver> make_band_lu() { return std::make_unique<BandLu>(); }
std::unique_ptr<LinearSolver> make_wide_band_lu() { return std::make_unique<WideBandLu>(); }
std::unique_ptr<LinearSolver> make_sparse_lu() { return std::make_unique<SparseLu>(); }

}  // namespace gsom
