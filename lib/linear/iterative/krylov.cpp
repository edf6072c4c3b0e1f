#include "linear/iterative/krylov.hpp"

#include <Eigen/IterativeLinearSolvers>
#include <unsupported/Eigen/IterativeSolvers>

#include "linear/iterative/schwarz.hpp"

namespace gsom {
namespace {

// A digit beyond the default tolerance.
constexpr double krylov_goal = 1e-10;
// Newton's method corrects a rough step at its next iteration, so this much is still of use.
constexpr double krylov_usable = 1e-4;
// A solve that has not converged by then is stalled by rounding.
constexpr Eigen::Index krylov_iterations = 5000;
// GMRES stores a vector for each iteration between restarts.
constexpr Eigen::Index gmres_restart = 100;

class KrylovSolver : public LinearSolver {
 public:
  explicit KrylovSolver(const LowerMatrix& pattern) : right_(pattern.cols()) {}
  bool direct() const override { return false; }
  int largest_block() const override { return static_cast<int>(right_.size()); }

 protected:
  /// Runs method(right, solution, iterations, error) on a right-hand side of unit length.
  template <class Method>
  bool iterate(Vector& vector, Method method) {
    const double length = vector.stableNorm();
    if (length == 0) return true;
    right_ = vector / length;
    vector.setZero();
    Eigen::Index iterations = krylov_iterations;
    double error = krylov_goal;
    method(right_, vector, iterations, error);
    vector *= length;
    return error <= krylov_usable && vector.allFinite();
  }

  template <class Preconditioner>
  bool conjugate_gradients(const LowerMatrix& matrix, const Preconditioner& inverse,
                           Vector& vector) {
    return iterate(vector, [&](const Vector& right, Vector& x, Eigen::Index& limit, double& error) {
      Eigen::internal::conjugate_gradient(matrix.selfadjointView<Eigen::Lower>(), right, x, inverse,
                                          limit, error);
    });
  }

 private:
  Vector right_;
};

class IncompleteCg final : public KrylovSolver {
 public:
  explicit IncompleteCg(const LowerMatrix& pattern) : KrylovSolver(pattern) {
    incomplete_.analyzePattern(pattern);
  }
  bool factor(const LowerMatrix& matrix) override {
    matrix_ = &matrix;
    incomplete_.factorize(matrix);
    return incomplete_.info() == Eigen::Success;
  }
  bool solve(Vector& vector) override { return conjugate_gradients(*matrix_, incomplete_, vector); }
  std::string_view name() const override { return "cg"; }
  std::int64_t factor_entries() const override { return matrix_ ? matrix_->nonZeros() : 0; }

 private:
  const LowerMatrix* matrix_ = nullptr;
  Eigen::IncompleteCholesky<double, Eigen::Lower, Eigen::NaturalOrdering<int>> incomplete_;
};

class IncompleteGmres final : public KrylovSolver {
 public:
  explicit IncompleteGmres(const LowerMatrix& pattern) : KrylovSolver(pattern) {
    whole_ = pattern.selfadjointView<Eigen::Lower>();
    incomplete_.analyzePattern(whole_);
  }
  bool factor(const LowerMatrix& matrix) override {
    // Eigen drops entries by their size, which means something only on a unit diagonal.
    scale_ = Vector(matrix.diagonal()).cwiseSqrt().cwiseInverse();
    whole_ = matrix.selfadjointView<Eigen::Lower>();
    for (int column = 0; column < whole_.cols(); ++column) {
      for (LowerMatrix::InnerIterator entry(whole_, column); entry; ++entry) {
        entry.valueRef() *= scale_[column] * scale_[entry.index()];
      }
    }
    incomplete_.factorize(whole_);
    return scale_.allFinite() && incomplete_.info() == Eigen::Success;
  }
  bool solve(Vector& vector) override {
    vector.array() *= scale_.array();
    const bool converged =
        iterate(vector, [&](const Vector& right, Vector& x, Eigen::Index& limit, double& error) {
          const Eigen::Index restart = std::min(gmres_restart, x.size());
          Eigen::internal::gmres(whole_, right, x, incomplete_, limit, restart, error);
        });
    vector.array() *= scale_.array();
    return converged;
  }
  std::string_view name() const override { return "gmres"; }
  std::int64_t factor_entries() const override { return incomplete_.entries(); }

 private:
  struct IncompleteLu : Eigen::IncompleteLUT<double> {
    std::int64_t entries() const { return m_lu.nonZeros(); }
  };

  LowerMatrix whole_;  ///< Both triangles, scaled.
  Vector scale_;
  IncompleteLu incomplete_;
};

class SchwarzCg final : public KrylovSolver {
 public:
  SchwarzCg(const LowerMatrix& pattern, const Options& options)
      : KrylovSolver(pattern), blocks_(pattern, options) {}
  bool factor(const LowerMatrix& matrix) override {
    matrix_ = &matrix;
    return blocks_.factor(matrix);
  }
  bool solve(Vector& vector) override { return conjugate_gradients(*matrix_, blocks_, vector); }
  std::string_view name() const override { return "schwarz"; }
  std::int64_t factor_entries() const override { return blocks_.factor_entries(); }
  int largest_block() const override { return blocks_.largest_block(); }

 private:
  const LowerMatrix* matrix_ = nullptr;
  SchwarzBlocks blocks_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_cg(const LowerMatrix& pattern) {
  return std::make_unique<IncompleteCg>(pattern);
}

std::unique_ptr<LinearSolver> make_gmres(const LowerMatrix& pattern) {
  return std::make_unique<IncompleteGmres>(pattern);
}

std::unique_ptr<LinearSolver> make_schwarz(const LowerMatrix& pattern, const Options& options) {
  return std::make_unique<SchwarzCg>(pattern, options);
}

}  // namespace gsom
