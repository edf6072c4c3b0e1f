#include "solver/penalty.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

#include "solver/blocks.hpp"
#include "solver/equal_values.hpp"

namespace gsom {

Penalty::Penalty(const SparseMatrix& matrix, const Vector& weights,
                 std::span<const float> narrow_values)
    : matrix_(&matrix), narrow_values_(narrow_values) {
  const int* starts = matrix.outerIndexPtr();
  const double* values = matrix.valuePtr();
  sources_.resize(matrix.rows());
  weights_.resize(matrix.rows());
  int count = 0, singles = 0, differences = 0, entries = 0;
  for (int row = 0; row < matrix.rows(); ++row) {
    const int first = starts[row], length = starts[row + 1] - first;
    if (!(weights[row] > 0) || length == 0) continue;
    sources_[count] = row;
    weights_[count++] = weights[row];
    entries += length;
    singles += static_cast<int>(length == 1);
    differences += static_cast<int>(length == 2 && values[first] == -values[first + 1]);
  }
  sources_.resize(count);
  weights_.conservativeResize(count);
  entries_ = entries;
  singles_ = singles;
  differences_ = differences;
  if (snappable()) return;
  groups_ = RowGroups(matrix);
  for (int& start : groups_.starts) {
    start = static_cast<int>(std::lower_bound(sources_.begin(), sources_.end(), start) -
                             sources_.begin());
  }
}

void Penalty::apply(const Vector& x, Vector& result) const {
  result.resize(rows());
  const auto apply_row = [from = x.data(), to = result.data()](int k, auto c) {
    to[k] = c.dot(from);
  };
  share_blocks(rows(), [&](int first, int last) { visit_rows(first, last, apply_row); });
}

void Penalty::apply_rounded(const Vector& x, double slack, Vector& result) const {
  constexpr double rounding = 2 * std::numeric_limits<double>::epsilon();
  result.resize(rows());
  const auto apply_row = [from = x.data(), to = result.data(), slack](int k, auto c) {
    const double sum = c.dot(from), noise = c.sum(from, [&](Pair entries, Pair read) {
      return magnitude(entries) * (rounding * magnitude(read) + slack);
    });
    // A branch here would be mispredicted wherever zeros are scattered.
    const auto keep = -static_cast<std::uint64_t>(!(std::abs(sum) <= noise));
    to[k] = std::bit_cast<double>(std::bit_cast<std::uint64_t>(sum) & keep);
  };
  share_blocks(rows(), [&](int first, int last) { visit_rows(first, last, apply_row); });
}

void Penalty::add_transposed(const Vector& v, Vector& result) const {
  const auto add_row = [from = v.data(), to = result.data()](int k, auto c) {
    c.for_each([to, multiplier = from[k]](auto places, Pair entries) {
      places.add(entries * multiplier, to);
    });
  };
  for_independent_rows([&](int, int first, int last) { visit_rows(first, last, add_row); });
}

void Penalty::stiffness(const Vector& curvature, double least_curvature, Vector& result) const {
  const Vector softness = curvature.cwiseMax(least_curvature).cwiseInverse();
  result.resize(rows());
  const auto invert_compliance = [from = softness.data(), to = result.data()](int k, auto c) {
    to[k] = 1 / c.sum(from, [](Pair entries, Pair read) { return entries * entries * read; });
  };
  share_blocks(rows(), [&](int first, int last) { visit_rows(first, last, invert_compliance); });
}

void Penalty::snap(const std::vector<char>& zero, Vector& x) const {
  if (singles_ + differences_ == 0) return;
  bool needed = false;
  for (int k = 0; k < rows() && !needed; ++k) {
    const Row c = row(k);
    const double other = c.size() == 1 ? 0 : x[c.columns[1]];
    const bool apart = x[c.columns[0]] != other;
    needed = (zero[k] & static_cast<int>(apart)) != 0 && (c.size() == 1 || c.is_difference());
  }
  if (!needed) return;
  EqualValues equal(unknowns());
  for (int k = 0; k < rows(); ++k) {
    if (zero[k] == 0) continue;
    const Row c = row(k);
    if (c.size() == 1) equal.hold_at_zero(c.columns[0]);
    if (c.is_difference()) equal.join(c.columns[0], c.columns[1]);
  }
  equal.impose(x);
}

}  // namespace gsom
