#include "solver/penalty.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/disjoint_sets.hpp"

namespace gsom {

Penalty::Penalty(const SparseMatrix& matrix, const Vector& weights) : matrix_(&matrix) {
  const int* starts = matrix.outerIndexPtr();
  sources_.reserve(matrix.rows());
  for (int row = 0; row < matrix.rows(); ++row) {
    if (weights[row] > 0 && starts[row + 1] > starts[row]) sources_.push_back(row);
  }
  weights_.resize(rows());
  for (int k = 0; k < rows(); ++k) weights_[k] = weights[sources_[k]];
}

void Penalty::apply(const Vector& x, Vector& result) const {
  result.resize(rows());
  for (int k = 0; k < rows(); ++k) {
    const Row c = row(k);
    double sum = 0;
    for (int at = 0; at < c.size(); ++at) sum += c.values[at] * x[c.columns[at]];
    result[k] = sum;
  }
}

void Penalty::apply_rounded(const Vector& x, double slack, Vector& result) const {
  constexpr double rounding = 2 * std::numeric_limits<double>::epsilon();
  result.resize(rows());
  for (int k = 0; k < rows(); ++k) {
    const Row c = row(k);
    double sum = 0, noise = 0;
    for (int at = 0; at < c.size(); ++at) {
      const double value = x[c.columns[at]];
      sum += c.values[at] * value;
      noise += std::abs(c.values[at]) * (rounding * std::abs(value) + slack);
    }
    result[k] = std::abs(sum) <= noise ? 0 : sum;
  }
}

void Penalty::add_transposed(const Vector& v, Vector& result) const {
  for (int k = 0; k < rows(); ++k) {
    const Row c = row(k);
    const double multiplier = v[k];
    for (int at = 0; at < c.size(); ++at) result[c.columns[at]] += c.values[at] * multiplier;
  }
}

void Penalty::stiffness(const Vector& curvature, double least_curvature, Vector& result) const {
  const Vector softness = curvature.cwiseMax(least_curvature).cwiseInverse();
  result.resize(rows());
  for (int k = 0; k < rows(); ++k) {
    const Row c = row(k);
    double give = 0;
    for (int at = 0; at < c.size(); ++at) {
      give += c.values[at] * c.values[at] * softness[c.columns[at]];
    }
    result[k] = 1 / give;
  }
}

bool Penalty::snappable() const {
  for (int k = 0; k < rows(); ++k) {
    if (row(k).size() != 1 && !row(k).is_difference()) return false;
  }
  return true;
}

void Penalty::snap(const std::vector<char>& zero, Vector& x) const {
  bool needed = false;
  for (int k = 0; k < rows() && !needed; ++k) {
    if (zero[k] == 0) continue;
    const Row c = row(k);
    needed = c.size() == 1 ? x[c.columns[0]] != 0
                           : c.is_difference() && x[c.columns[0]] != x[c.columns[1]];
  }
  if (!needed) return;
  // Set 0 is the value zero, and set i + 1 is unknown i.
  DisjointSets sets(unknowns() + 1);

  for (int k = 0; k < rows(); ++k) {
    if (zero[k] == 0) continue;
    const Row c = row(k);
    if (c.size() == 1) sets.join(0, c.columns[0] + 1);
    if (c.is_difference()) sets.join(c.columns[0] + 1, c.columns[1] + 1);
  }

  Vector offset = Vector::Zero(unknowns()), count = offset;
  for (int i = 0; i < unknowns(); ++i) {
    const int first = sets.find(i + 1) - 1;
    if (first < 0) continue;
    offset[first] += x[i] - x[first];
    ++count[first];
  }
  for (int i = 0; i < unknowns(); ++i) {
    const int first = sets.find(i + 1) - 1;
    x[i] = first < 0 ? 0 : first == i ? x[i] + offset[i] / count[i] : x[first];
  }
}

}  // namespace gsom
