#include "solver/weak_rows.hpp"

#include <utility>

#include "solver/tuning.hpp"

namespace gsom {

bool WeakRows::review(const SparseMatrix& rows, const Vector& weights, const Vector& diagonal) {
  using namespace tuning::weak_rows;
  // Each row's term, as a multiple of what B has in the row's own direction.
  const Vector strengths = weights.cwiseProduct(rows.cwiseAbs2() * diagonal.cwiseInverse());
  std::vector<char> weak_now(rows.rows());
  int kept = 0, needed = 0;
  bool outgrown = false;
  for (int row = 0; row < rows.rows(); ++row) {
    if (rows.innerVector(row).nonZeros() < 2) continue;  // It fills nothing in.
    const bool is_left_out = any() && left_out_[row] != 0;
    weak_now[row] = static_cast<char>(strengths[row] <= weak);
    kept += static_cast<int>(!is_left_out);
    needed += 1 - weak_now[row];
    outgrown = outgrown || (is_left_out && strengths[row] > strong);
  }
  if (!outgrown && needed >= worth_ordering * kept) return false;
  left_out_ = std::move(weak_now);
  others_ = rows;
  others_.prune([&](Eigen::Index row, Eigen::Index, double) { return left_out_[row] == 0; });
  return true;
}

}  // namespace gsom
