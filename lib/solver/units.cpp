#include "solver/units.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "base/disjoint_sets.hpp"
#include "linear/column_index.hpp"
#include "solver/losses/separable.hpp"
#include "solver/tuning.hpp"

namespace gsom {
namespace {

using RowEntry = SparseMatrix::InnerIterator;

int penalty_rows(const StackedRows& stacked) {
  return static_cast<int>(stacked.matrix.rows() - stacked.matrix.cols());
}

double power_of_two_near(double value) { return std::exp2(std::round(std::log2(value))); }

bool within(double value, double factor) { return value * factor >= 1 && value <= factor; }

/// A row whose entries add up to zero compares like with like, so its unknowns have one unit
/// however their weights differ. Each gets the median curvature of all that are so linked.
void share_within_differences(const StackedRows& stacked, Vector& curvatures) {
  constexpr double rounding = 1e-10;
  DisjointSets alike(static_cast<int>(curvatures.size()));
  for (int k = 0; k < penalty_rows(stacked); ++k) {
    const auto row = stacked.matrix.row(k);
    if (std::abs(row.sum()) > rounding * row.cwiseAbs().sum()) continue;
    const RowEntry first(stacked.matrix, k);
    for (RowEntry entry(stacked.matrix, k); entry; ++entry)
      alike.join(first.index(), entry.index());
  }
  std::vector<int> labels;
  std::vector<std::vector<int>> sets(alike.label(labels));
  for (int j = 0; j < curvatures.size(); ++j) sets[labels[j]].push_back(j);
  for (const auto& members : sets)
    curvatures(members).setConstant(typical_size(curvatures(members)));
}

/// An unknown that the loss ignores has a unit of 0 so far. It gets the one that makes its entry in
/// a row as large as those of the unknowns that have theirs.
void spread_along_rows(const StackedRows& stacked, Vector& units) {
  if (units.minCoeff() > 0) return;
  const ColumnIndex columns(stacked.matrix);
  std::vector<char> visited(stacked.matrix.rows());
  std::vector<int> known;
  for (int j = 0; j < units.size(); ++j) {
    if (units[j] > 0) known.push_back(j);
  }
  for (int next = 0, seed = 0; next < units.size(); ++next) {
    if (next == std::ssize(known)) {
      while (units[seed] > 0) ++seed;
      units[seed] = 1;
      known.push_back(seed);
    }
    for (const auto [k, at] : columns[known[next]]) {
      if (std::exchange(visited[k], 1) != 0) continue;
      const double size = std::abs(stacked.matrix.valuePtr()[at]) * units[known[next]];
      for (RowEntry entry(stacked.matrix, k); entry; ++entry) {
        if (units[entry.index()] > 0) continue;
        units[entry.index()] = size / std::abs(entry.value());
        known.push_back(entry.index());
      }
    }
  }
}

Vector units_of_unknowns(const Smooth& loss, const StackedRows& stacked) {
  using tuning::units::harmless_spread;
  Vector curvatures = loss.unit_curvatures();
  if (curvatures.size() == 0 ||
      curvatures.maxCoeff() <= harmless_spread * harmless_spread * curvatures.minCoeff()) {
    return Vector::Ones(loss.size());
  }
  if (dynamic_cast<const Separable*>(&loss) != nullptr)
    share_within_differences(stacked, curvatures);
  Vector units =
      (curvatures.array() > 0).select((typical_size(curvatures) / curvatures.array()).sqrt(), 0);
  spread_along_rows(stacked, units);
  if (within(units.minCoeff(), harmless_spread) && within(units.maxCoeff(), harmless_spread))
    return Vector::Ones(loss.size());
  return units.unaryExpr(&power_of_two_near);
}

}  // namespace

std::optional<Units> Units::choose(const Smooth& loss, const StackedRows& stacked) {
  Units units;
  units.unknowns_ = units_of_unknowns(loss, stacked);
  units.rows_.resize(penalty_rows(stacked));
  bool needed = units.change_unknowns();
  for (int k = 0; k < penalty_rows(stacked); ++k) {
    double largest = 0;
    for (RowEntry entry(stacked.matrix, k); entry; ++entry)
      largest = std::max(largest, std::abs(entry.value()) * units.unknowns_[entry.index()]);
    if (largest == 0) largest = 1;
    needed = needed || !within(largest, tuning::units::harmless_row);
    units.rows_[stacked.origin[k]] = largest;
  }
  if (!needed) return std::nullopt;
  units.rows_ = units.rows_.unaryExpr(&power_of_two_near);
  return units;
}

SparseMatrix Units::penalty(const StackedRows& stacked) const {
  const int rows = penalty_rows(stacked);
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(stacked.matrix.nonZeros());
  for (int k = 0; k < stacked.matrix.rows(); ++k) {
    const int row = stacked.origin[k];
    for (RowEntry entry(stacked.matrix, k); entry; ++entry) {
      const double factor = row < rows ? unknowns_[entry.index()] / rows_[row] : 1;
      entries.emplace_back(row, entry.index(), entry.value() * factor);
    }
  }
  SparseMatrix matrix(stacked.matrix.rows(), stacked.matrix.cols());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Vector Units::row_weights(double beta, double sparsity) const {
  Vector weights(rows_.size() + unknowns_.size());
  weights << beta * rows_, sparsity * unknowns_;
  return weights;
}

Solution Units::restate(const Solution& users) const {
  Solution restated;
  restated.x = users.x.cwiseQuotient(unknowns_);
  restated.multipliers.resize(rows_.size() + unknowns_.size());
  restated.multipliers << users.multipliers, users.sparsity_multipliers;
  restated.sparsity_multipliers.setZero(unknowns_.size());
  return restated;
}

Solution Units::undo(const Solution& restated, const StackedRows& stacked) const {
  Solution users{restated.x.cwiseProduct(unknowns_),
                 restated.differences.head(rows_.size()).cwiseProduct(rows_),
                 restated.multipliers.head(rows_.size()),
                 restated.multipliers.tail(unknowns_.size()), restated.summary};
  // Fused unknowns of different units are equal only up to rounding. They take the value of the one
  // with the smallest unit, which is known best.
  const auto size = static_cast<int>(unknowns_.size());
  DisjointSets fused(size);
  for (int k = 0; k < penalty_rows(stacked); ++k) {
    const int first = stacked.matrix.outerIndexPtr()[k];
    const double* values = stacked.matrix.valuePtr() + first;
    const int* columns = stacked.matrix.innerIndexPtr() + first;
    if (stacked.matrix.row(k).nonZeros() == 2 && values[0] == -values[1] &&
        users.differences[stacked.origin[k]] == 0) {
      fused.join(columns[0], columns[1]);
    }
  }
  const auto doubt = [&](int j) { return users.x[j] == 0 ? 0 : unknowns_[j]; };
  std::vector<int> surest(size);
  for (int j = 0; j < size; ++j) {
    const int set = fused.find(j);
    if (set == j || doubt(j) < doubt(surest[set])) surest[set] = j;
  }
  for (int j = 0; j < size; ++j) users.x[j] = users.x[surest[fused.find(j)]];
  return users;
}

}  // namespace gsom
