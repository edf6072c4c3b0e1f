#include "model/posterior/results/adjusted_risks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gsom::posterior {
namespace {

/// The covariates' part of a cell's predictor, against that of its period's map.
struct Explained {
  double mean = 0;
  double added_variance = 0;  ///< What taking it out of the predictor adds to that one's variance.
};

/// Adds one posterior's view, with this weight.
void add_explained(const Problem& problem, const Posterior& posterior, const Prediction& prediction,
                   double weight, std::vector<Explained>& explained) {
  const Findings& found = posterior.findings();
  const DenseMatrix& columns = problem.design.columns;
  const int in_a_period = problem.data.areas * problem.strata;
  Vector slopes(columns.cols());
  for (int k = 0; k < slopes.size(); ++k) slopes[k] = found.slopes[k].mean;

  for (int first = 0; first < problem.data.cells(); first += in_a_period) {
    const auto rows = columns.middleRows(first, in_a_period);
    const Vector effects = rows.lazyProduct(slopes);
    const auto expected = problem.signal.exposure.expected.segment(first, in_a_period).array();
    const Vector sizes = (expected > 0).select(expected, 0);
    const Vector cases = sizes.array() * effects.array().exp();
    const double level = std::log(cases.sum() / sizes.sum());
    // That level moves with the slopes as the covariates' mean among the cases does.
    const Vector centre = rows.transpose().lazyProduct(cases) / cases.sum();
    for (int at = 0, cell = first; at < in_a_period; ++at, ++cell) {
      if (std::isnan(prediction.member.mean[cell])) continue;
      const Vector away = rows.row(at).transpose() - centre;
      const CellMoments& moments = prediction.moments[cell];
      // The cell's own effect makes up for part of any error in f.
      const double passed_on =
          moments.correlation * std::sqrt(moments.whole.variance / moments.shared.variance);
      explained[cell].mean += weight * (effects[at] - level);
      explained[cell].added_variance +=
          weight * (away.dot(found.slope_covariance.lazyProduct(away)) -
                    2 * passed_on * found.covariance_with_slopes.row(cell).dot(away));
    }
  }
}

/// The log of a sum moves with each cell as that cell's share of the sum says.
std::vector<Explained> over_strata(const std::vector<Explained>& of_cells,
                                   const std::vector<CellLaw>& laws, const Summing& summing) {
  std::vector<Explained> sums(summing.sums());
  std::vector<double> sizes(sums.size());
  for (int cell = 0; cell < std::ssize(laws); ++cell) {
    const double size = summing.weights[cell] * laws[cell].mean;
    if (!(size > 0)) continue;
    Explained& sum = sums[summing.sum_of(cell)];
    const double share = size / (sizes[summing.sum_of(cell)] += size);
    sum.mean = std::lerp(sum.mean, of_cells[cell].mean, share);
    sum.added_variance = std::lerp(sum.added_variance, of_cells[cell].added_variance, share);
  }
  return sums;
}

}  // namespace

void describe_adjusted_risks(const Problem& problem, const Blend& blend,
                             const std::vector<CellLaw>& laws, const Summing* of_areas,
                             Estimate& estimate) {
  const Family& family = problem.family();
  if (problem.design.size() == 0 || estimate.risk.empty() || !family.counts()) return;
  std::vector<Explained> explained(laws.size());
  for (std::size_t k = 0; k < blend.posteriors.size(); ++k)
    add_explained(problem, *blend.posteriors[k], blend.predictions[k], blend.shares[k], explained);
  if (of_areas != nullptr) explained = over_strata(explained, laws, *of_areas);

  const double reach = normal_quantile((1 + problem.model.level) / 2);
  for (std::size_t cell = 0; cell < explained.size(); ++cell) {
    // For trials, the covariates act on the odds of this response at a risk of 1.
    const double unit = problem.data.loss == LossKind::binomial
                            ? estimate.rate[cell] / problem.model.per / estimate.risk[cell]
                            : 1;
    const auto predictor = [&](double risk) {
      return family.link(std::min(unit * risk, family.highest_response()));
    };
    const auto risk_at = [&](double value) {
      return family.response(value - explained[cell].mean) / unit;
    };
    const double lower = predictor(estimate.risk_lower[cell]),
                 upper = predictor(estimate.risk_upper[cell]);
    const double variance = std::pow((upper - lower) / (2 * reach), 2);
    const double added = std::max(explained[cell].added_variance,
                                  (tuning::covariates::least_unexplained_doubt - 1) * variance);
    const double middle = std::midpoint(lower, upper), margin = reach * std::sqrt(variance + added);
    const double mean = risk_at(predictor(estimate.risk[cell]) + std::min(added, variance) / 2);
    estimate.adjusted_risk.push_back(mean);
    estimate.adjusted_risk_lower.push_back(std::min(mean, risk_at(middle - margin)));
    estimate.adjusted_risk_upper.push_back(std::max(mean, risk_at(middle + margin)));
  }
}

}  // namespace gsom::posterior
