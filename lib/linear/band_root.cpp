#include "linear/band_root.hpp"

#include <array>
#include <utility>

namespace gsom {

BandRoot::BandRoot(DenseMatrix columns, Vector h)
    : columns_(std::move(columns)),
      h_(std::move(h)),
      above_(reach(), size()),
      inverse_pivots_(size()) {}

// The factor starts as the diagonal W⁻¹. Column j then changes only rows j to j + Reach, after
// which row j is finished. So those few rows are a window that stays in registers.
template <int Reach>
void BandRoot::factor_with(const double* weights) {
  std::array<double, Reach + 1> inverse{};
  std::array<std::array<double, Reach>, Reach + 1> rows{};
  double *above = above_.data(), *pivots = inverse_pivots_.data();
  const auto finish = [&](int i) {
    *pivots++ = inverse[i];
    for (int l = 0; l < Reach; ++l) *above++ = rows[i][l];
  };
  for (int i = 0; i < Reach; ++i) inverse[i] = *weights++;
  const double* column = columns_.data();
  for (const double h : h_) {
    inverse[Reach] = *weights++;
    std::array<double, Reach + 1> left;
    for (double& entry : left) entry = *column++;
    double spread = h;  // The inverse of the weight of what is left of the column.
#pragma GCC unroll 8
    for (int i = 0; i <= Reach; ++i) {
      const double lead = left[i], pull = lead * inverse[i], wider = spread + lead * pull;
      const double scale = 1 / wider, kept = spread * scale, taken = pull * scale;
      inverse[i] *= kept;
      spread = wider;
      if (i == Reach) break;
      for (int l = i + 1; l < Reach; ++l) {
        const double entry = rows[i][l - i - 1];
        rows[i][l - i - 1] = kept * entry + taken * left[l];
        left[l] -= lead * entry;
      }
      rows[i][Reach - i - 1] = taken * left[Reach];  // No earlier column reached this far.
    }
    finish(0);
#pragma GCC unroll 8
    for (int i = 0; i < Reach; ++i) {
      inverse[i] = inverse[i + 1];
      for (int l = 0; l < Reach; ++l) rows[i][l] = l < Reach - i - 1 ? rows[i + 1][l] : 0;
    }
  }
#pragma GCC unroll 8
  for (int i = 0; i < Reach; ++i) finish(i);
}

// Each row waits for the last one, whose term therefore comes last in the sum.
template <int Reach>
void BandRoot::solve_with(double* vector) const {
  const int rows = size();
  const double *above = above_.data(), *inverse = inverse_pivots_.data();
  std::array<double, Reach + 1> owed{};
  double last = 0, link = 0;
  for (int i = 0; i < rows; ++i, above += Reach) {
    last = (vector[i] - owed[0]) - link * last;
    link = above[0];
    for (int l = 0; l + 1 < Reach; ++l) {
      owed[l] = owed[l + 1];
      if (l > 0) owed[l] += above[l] * last;
    }
    if constexpr (Reach > 1) owed[Reach - 1] = above[Reach - 1] * last;
    vector[i] = inverse[i] * last;
  }
  std::array<double, Reach> later{};
  for (int i = rows - 1; i >= 0; --i) {
    above -= Reach;
    double value = vector[i];
    for (int l = Reach - 1; l >= 0; --l) value -= above[l] * later[l];
    for (int l = Reach - 1; l > 0; --l) later[l] = later[l - 1];
    vector[i] = later[0] = value;
  }
}

void BandRoot::factor(const Eigen::ArrayXd& weights) {
  static constexpr std::array kernels{&BandRoot::factor_with<1>, &BandRoot::factor_with<2>,
                                      &BandRoot::factor_with<3>, &BandRoot::factor_with<4>};
  static_assert(kernels.size() == widest_reach);
  (this->*kernels.at(reach() - 1))(weights.data());
}

void BandRoot::solve(Eigen::ArrayXd& vector) const {
  static constexpr std::array kernels{&BandRoot::solve_with<1>, &BandRoot::solve_with<2>,
                                      &BandRoot::solve_with<3>, &BandRoot::solve_with<4>};
  (this->*kernels.at(reach() - 1))(vector.data());
}

}  // namespace gsom
