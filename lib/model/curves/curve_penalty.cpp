#include "model/curves/curve_penalty.hpp"

#include <cmath>
#include <limits>
#include <vector>

namespace gsom {
namespace {

/// Puts the positions in units of their least gap, and returns that. Where they lie on its grid but
/// for their own rounding, as 0.1, 0.2 and 0.3 do, they become whole numbers.
double to_grid(Vector& t) {
  const Eigen::Index last = t.size() - 1;
  const double span = t[last] - t[0], least = (t.tail(last) - t.head(last)).minCoeff();
  const double step = span / std::round(span / least);
  const Eigen::ArrayXd steps = (t.array() - t[0]) / step;
  constexpr double roundings = 8, plainly_on_grid = 1e-6;
  const double slack = roundings * std::numeric_limits<double>::epsilon() * t.cwiseAbs().maxCoeff();
  const double off_grid = (steps - steps.round()).abs().maxCoeff();
  if (off_grid > std::min(slack / step, plainly_on_grid)) return 1;
  t = steps.round();
  return step;
}

/// The product of the differences between the entries, without the one at `left_out`, in `unit`s.
double vandermonde(const Eigen::Ref<const Vector>& t, int left_out, double unit) {
  double product = 1;
  for (int a = 0; a < t.size(); ++a) {
    for (int b = a + 1; b < t.size(); ++b) {
      if (a != left_out && b != left_out) product *= (t[b] - t[a]) / unit;
    }
  }
  return product;
}

}  // namespace

// A row is (k − 1)!·(t_k − t_0) times a divided difference, whose entries Cramer's rule gives as
// ratios of Vandermonde determinants.
CurvePenalty::CurvePenalty(const Vector& positions, int order)
    : rows(std::max<Eigen::Index>(0, positions.size() - order), positions.size()),
      weights(rows.rows()) {
  if (rows.rows() == 0) return;
  Vector t = positions;
  const double step = to_grid(t);
  rows.reserve(rows.rows() * (order + 1));
  Vector entries(order + 1);
  for (int i = 0; i < rows.rows(); ++i) {
    const auto own = t.segment(i, order + 1);
    // Powers of two keep the products in range, and round nothing.
    const double span = own[order] - own[0], unit = std::exp2(std::ilogb(span));
    for (int j = 0; j <= order; ++j)
      entries[j] = ((order - j) % 2 == 0 ? 1 : -1) * vandermonde(own, j, unit);
    const double size = std::exp2(std::ilogb(entries.cwiseAbs().maxCoeff()));
    rows.startVec(i);
    for (int j = 0; j <= order; ++j) rows.insertBack(i, i + j) = entries[j] / size;
    weights[i] = std::tgamma(order) * (span / unit) * size / vandermonde(own, -1, unit) /
                 std::pow(unit * step, order - 1);
  }
  rows.finalize();
}

double departure_from_spline(const Vector& positions, const Vector& x, const Vector& differences,
                             int order) {
  double squares = 0;
  for (int first = 0, row = 0; row <= differences.size(); ++row) {
    if (row < differences.size() && differences[row] == 0) continue;
    if (row > first) {
      const int count = row - first + order;
      const Eigen::ArrayXd t = positions.segment(first, count).array() - positions[first];
      const Eigen::ArrayXd centred = 2 * t / t[count - 1] - 1;
      Vector left = x.segment(first, count), next = Vector::Ones(count);
      std::vector<Vector> basis;
      for (int degree = 0; degree < order; ++degree) {
        for (int pass = 0; pass < 2; ++pass) {
          for (const Vector& earlier : basis) next -= earlier.dot(next) * earlier;
        }
        basis.push_back(next.normalized());
        left -= basis.back().dot(left) * basis.back();
        next = basis.back().array() * centred;
      }
      squares += left.squaredNorm();
    }
    first = row + 1;
  }
  return std::sqrt(squares / static_cast<double>(x.size()));
}

}  // namespace gsom
