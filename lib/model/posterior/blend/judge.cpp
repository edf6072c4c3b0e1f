#include "model/posterior/blend/judge.hpp"

namespace gsom::posterior {
namespace {

/// The least of gᵀ(w − start) + ½(w − start)ᵀH(w − start) over weights that add up to 1. Each step
/// moves weight from the member that least deserves it to the one that most does.
Vector least_on_simplex(const DenseMatrix& hessian, Vector gradient, Vector weights) {
  constexpr int most_steps = 20'000;
  constexpr double negligible_move = 1e-9;
  for (int steps = 0; steps < most_steps; ++steps) {
    Eigen::Index to = 0, from = 0;
    gradient.minCoeff(&to);
    (weights.array() > 0).select(gradient, -HUGE_VAL).maxCoeff(&from);
    if (from == to) break;
    const double curvature = hessian(to, to) + hessian(from, from) - 2 * hessian(to, from);
    const double move = std::min(weights[from], (gradient[from] - gradient[to]) / curvature);
    if (!(move > negligible_move) && move != weights[from]) break;
    weights[from] -= move;
    weights[to] += move;
    gradient += move * (hessian.col(to) - hessian.col(from));
  }
  return weights;
}

}  // namespace

double Judge::score(const Member& member) const {
  double loss = 0;
  for (int cell = 0; cell < data_.cells(); ++cell) {
    if (likelihood_.observed(cell))
      loss += likelihood_.loss().term(cell, likelihood_.predictor(cell, member.mean[cell])).value;
  }
  return loss + member.freedom;
}

// By Fisher scoring: each round replaces the loss by a quadratic in the weights.
Vector Judge::best_weights(std::span<const Member* const> members) const {
  const auto count = std::ssize(members);
  Vector weights = Vector::Constant(count, 1.0 / static_cast<double>(count)), means(count);
  for (int round = 0; round < tuning::blend::scoring_rounds && count > 1; ++round) {
    DenseMatrix hessian = tuning::blend::preference_for_even * DenseMatrix::Identity(count, count);
    Vector gradient = hessian * weights;
    for (int k = 0; k < count; ++k) gradient[k] += members[k]->freedom;
    for (int cell = 0; cell < data_.cells(); ++cell) {
      if (!likelihood_.observed(cell)) continue;
      for (int k = 0; k < count; ++k) means[k] = members[k]->mean[cell];
      const double mean = weights.dot(means);
      const Term term = likelihood_.loss().term(cell, likelihood_.predictor(cell, mean));
      // How far the predictor moves for each unit of weight that a member gains.
      means = (means.array() - mean) / likelihood_.family().variance(mean);
      if (!means.allFinite()) continue;
      gradient += term.slope * means;
      for (int k = 0; k < count; ++k) hessian.col(k) += term.curvature * means[k] * means;
    }
    weights = least_on_simplex(hessian, gradient, weights);
  }
  return weights;
}

}  // namespace gsom::posterior
