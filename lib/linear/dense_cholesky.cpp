#include "linear/dense_cholesky.hpp"

#include <utility>
#include <vector>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "linear/armadillo.hpp"
#include "linear/blas_threads.hpp"

namespace gsom {
namespace {

/// Of a tile: large enough for BLAS to run at full speed, and small enough to give each thread
/// several.
constexpr int side = 384;

/// Works on the square tiles of the upper triangle. That halves the memory, and lets our own
/// threads share the work in a way that does not change the result.
class TiledCholesky final : public LinearSolver {
 public:
  TiledCholesky(const DenseMatrix& a, int threads)
      : size_(static_cast<int>(a.cols())), count_((size_ + side - 1) / side), threads_(threads) {
    require_memory(dense_cholesky_bytes(size_), "The dense Newton matrix");
    for (int i = 0; i < count_; ++i) {
      for (int j = i; j < count_; ++j) places_.emplace_back(i, j);
    }
    gram_.resize(places_.size());
    in_parallel(0, places_.size(), [&](int index, int i, int j) {
      const auto columns = [&](int tile) {
        auto* first = const_cast<double*>(a.col(Eigen::Index{tile} * side).data());
        return arma::mat(first, a.rows(), extent(tile), false, true);
      };
      gram_[index] = columns(i).t() * columns(j);
    });
  }

  bool factor(const LowerMatrix& matrix) override {
    tiles_ = gram_;
    for (int i = 0; i < size_; ++i) {
      for (LowerMatrix::InnerIterator entry(matrix, i); entry; ++entry) {
        const int j = entry.index();
        tile(i / side, j / side)(i % side, j % side) += entry.value();
      }
    }
    const SerialBlas serial;
    for (int k = 0; k < count_; ++k) {
      if (!arma::chol(tile(k, k), arma::symmatu(tile(k, k)))) return false;
      const arma::mat lower = tile(k, k).t();
      const std::size_t next_row = index_of(k, count_);
      in_parallel(index_of(k, k) + 1, next_row, [&](int index, int, int) {
        tiles_[index] = arma::solve(arma::trimatl(lower), tiles_[index], arma::solve_opts::fast);
      });
      in_parallel(next_row, places_.size(),
                  [&](int index, int i, int j) { tiles_[index] -= tile(k, i).t() * tile(k, j); });
    }
    return true;
  }

  bool solve(Vector& vector) override {
    const SerialBlas serial;
    arma::vec whole(vector.data(), size_, false, true);
    const auto part = [&](int k) { return whole.subvec(k * side, k * side + extent(k) - 1); };
    for (int k = 0; k < count_; ++k) {
      const arma::mat lower = tile(k, k).t();
      const arma::vec known = arma::solve(arma::trimatl(lower), part(k), arma::solve_opts::fast);
      part(k) = known;
      for (int j = k + 1; j < count_; ++j) part(j) -= tile(k, j).t() * known;
    }
    for (int k = count_ - 1; k >= 0; --k) {
      const arma::vec known =
          arma::solve(arma::trimatu(tile(k, k)), part(k), arma::solve_opts::fast);
      part(k) = known;
      for (int i = 0; i < k; ++i) part(i) -= tile(i, k) * known;
    }
    return true;
  }

  std::string_view name() const override { return "dense"; }
  std::int64_t factor_entries() const override { return std::int64_t{size_} * (size_ + 1) / 2; }
  int largest_block() const override { return size_; }

 private:
  int extent(int tile) const { return std::min(side, size_ - tile * side); }
  std::size_t index_of(int i, int j) const { return i * count_ - i * (i + 1) / 2 + j; }
  arma::mat& tile(int i, int j) { return tiles_[index_of(i, j)]; }

  template <class Task>
  void in_parallel(std::size_t first, std::size_t last, Task task) {
    const SerialBlas serial;
    parallel_for(static_cast<int>(last - first), threads_, [&](int offset, int) {
      const int index = static_cast<int>(first) + offset;
      task(index, places_[index].first, places_[index].second);
    });
  }

  int size_, count_, threads_;
  std::vector<std::pair<int, int>> places_;
  std::vector<arma::mat> gram_, tiles_;
};

}  // namespace

double dense_cholesky_bytes(int columns) { return 8.0 * columns * (columns + side); }

std::unique_ptr<LinearSolver> make_dense_cholesky(const DenseMatrix& a, const Vector& weights,
                                                  int threads) {
  if (weights.isOnes(0)) return std::make_unique<TiledCholesky>(a, threads);
  return std::make_unique<TiledCholesky>(weights.cwiseSqrt().asDiagonal() * a, threads);
}

}  // namespace gsom
