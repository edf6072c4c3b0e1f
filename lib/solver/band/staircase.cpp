#include "solver/band/staircase.hpp"

#include <algorithm>
#include <numeric>

#include "linear/band_root.hpp"

namespace gsom {

std::optional<Staircase> Staircase::of(const Penalty& penalty) {
  Staircase stairs;
  const auto twice_middle = [&](int k) {
    const auto columns = penalty.row(k).columns;
    return columns.front() + columns.back();
  };
  for (int k = 0; k < penalty.rows(); ++k) {
    const auto columns = penalty.row(k).columns;
    stairs.reach = std::max(stairs.reach, columns.back() - columns.front());
    if (stairs.reach > BandRoot::widest_reach) return std::nullopt;
  }
  stairs.steps = penalty.unknowns() + stairs.reach;

  // A counting sort by the rows' middles.
  std::vector<int> next(2 * penalty.unknowns()), order(penalty.rows());
  for (int k = 0; k < penalty.rows(); ++k) ++next[twice_middle(k) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (int k = 0; k < penalty.rows(); ++k) order[next[twice_middle(k)]++] = k;

  stairs.step_of_row.resize(penalty.rows());
  int step = -1;
  for (const int k : order) {
    const auto columns = penalty.row(k).columns;
    step = stairs.step_of_row[k] = std::max(step + 1, columns.back());
    if (step > columns.front() + stairs.reach) return std::nullopt;
  }
  return stairs;
}

DenseMatrix Staircase::columns(const Penalty& penalty) const {
  DenseMatrix result = DenseMatrix::Zero(reach + 1, penalty.unknowns());
  for (int k = 0; k < penalty.rows(); ++k) {
    const Penalty::Row row = penalty.row(k);
    for (int at = 0; at < row.size(); ++at)
      result(step_of_row[k] - row.columns[at], row.columns[at]) = row.values[at];
  }
  return result;
}

Eigen::ArrayXd Staircase::by_steps(const Vector& of_rows, double otherwise) const {
  Eigen::ArrayXd result = Eigen::ArrayXd::Constant(steps, otherwise);
  for (int k = 0; k < of_rows.size(); ++k) result[step_of_row[k]] = of_rows[k];
  return result;
}

Vector Staircase::by_rows(const Eigen::ArrayXd& of_steps) const {
  Vector result(step_of_row.size());
  for (int k = 0; k < result.size(); ++k) result[k] = of_steps[step_of_row[k]];
  return result;
}

}  // namespace gsom
