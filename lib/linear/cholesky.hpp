#pragma once

#include <memory>

#include "linear/linear_solver.hpp"
#include "linear/ordering/minimum_degree.hpp"
#include "linear/ordering/supernodes.hpp"

namespace gsom {

/// CHOLMOD's ordering and symbolic analysis of a pattern, and its numeric factorisation.
class Cholmod final : public LinearSolver {
 public:
  /// Throws InputError if the factor plainly cannot fit in memory.
  explicit Cholmod(const LowerMatrix& pattern, const OrderingHints& hints = {});
  ~Cholmod() override;

  bool factor(const LowerMatrix& matrix) override;
  bool solve(Vector& vector) override;
  std::string_view name() const override { return "cholesky"; }
  std::int64_t factor_entries() const override;
  int largest_block() const override;

  double flops() const;
  /// What a numeric factorisation will need.
  double bytes() const;
  Supernodes supernodes() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The multifrontal factorisation for an analysed pattern, or CHOLMOD's where memory is short.
std::unique_ptr<LinearSolver> make_cholesky(std::unique_ptr<Cholmod> analysis,
                                            const LowerMatrix& pattern, int threads);
std::unique_ptr<LinearSolver> make_cholesky(const LowerMatrix& pattern, int threads);

/// The multifrontal factorisation of `diagonal` + CᵀWC, straight from the rows of C and their
/// weights, which must outlive it. Null if the factor is so large that it needs Cholmod's analysis.
std::unique_ptr<LinearSolver> make_row_cholesky(const LowerMatrix& diagonal,
                                                const SparseMatrix& rows, const Vector& weights,
                                                const Elimination& elimination, int threads);

}  // namespace gsom
