#include "model/selection/cross_validation.hpp"

#include <algorithm>

#include "base/parallel.hpp"

namespace gsom {
namespace {

constexpr int thinning_folds = 8;
/// Pairs of folds are held out until they cover this many values, past which a score is steady.
constexpr int values_to_score = 40'000;
/// With fewer values than this, one dealing leaves the score too noisy, and there is a second.
constexpr int few_values = 600;
/// A gap this small changes a score by less than the step between two candidates does.
constexpr double scoring_tolerance = 1e-5;

}  // namespace

CrossValidation::CrossValidation(const Graph& graph, const Observations& data, int window,
                                 const Options& options)
    : graph_(graph), options_(options) {
  const double noise = data.counts() ? 0 : estimate_noise(graph, data);
  const auto used = (data.size.array() > 0).eval();
  const Vector variance =
      data.counts() ? used.select(data.value, 0).eval() : (noise * noise * data.size).eval();
  const double unit = variance.cwiseSqrt().sum() / static_cast<double>(used.count());
  if (unit > 0) beta_unit_ = unit;

  // A large map says enough in two folds, and a small one is dealt more than once.
  const int count = 2 * std::clamp(values_to_score / (window * data.areas), 1,
                                   data.cells() < few_values ? thinning_folds : thinning_folds / 2);
  for (int index = 0; index < count; ++index) {
    const int first = (2 * index + 1) * (data.periods - window + 1) / (2 * count);
    Fold fold = thin(data.window(first, window), noise, index % thinning_folds, thinning_folds,
                     2 * options.seed + index / thinning_folds);
    parts_.push_back({std::move(fold.train), fold.test.make_loss(), std::nullopt});
  }
}

void CrossValidation::use(const Layout& layout) {
  layout_ = layout;
  fitters_.clear();
  fitters_.resize(thread_count(options_.threads));
  for (Part& part : parts_) part.best.reset();
  best_score_ = HUGE_VAL;
}

Vector CrossValidation::score(const Parameters& parameters) {
  // The best penalty grows as the noise in the gradient does: with the root of the data's amount.
  const double share = std::sqrt(1 - 1.0 / thinning_folds);
  const Parameters thinned{share * parameters.beta, share * parameters.beta_time,
                           share * parameters.sparsity, parameters.area_effects};
  DenseMatrix sums = DenseMatrix::Zero(graph_.nodes(), std::ssize(parts_));
  Vector counts = Vector::Zero(sums.cols());
  std::vector<Solution> solutions(parts_.size());
  parallel_for(static_cast<int>(parts_.size()), options_.threads, [&](int index, int worker) {
    if (!fitters_[worker]) {
      Options rough;
      rough.tolerance = scoring_tolerance;
      rough.threads = 1;
      rough.cancelled = [this, worker] {
        if (worker == 0 && options_.cancelled && options_.cancelled()) cancelled_ = true;
        return cancelled_.load();
      };
      fitters_[worker] = std::make_unique<Fitter>(graph_, layout_, rough);
      fitters_[worker]->skip_exact_zeros();
    }
    Part& part = parts_[index];
    Trend trend = fitters_[worker]->fit(part.train, thinned, part.best ? &*part.best : nullptr);
    for (int cell = 0; cell < part.test->size(); ++cell) {
      // A cell with no finite trend has none under any of the models.
      if (!part.test->observed(cell) || !std::isfinite(trend.x[cell])) continue;
      sums(cell % graph_.nodes(), index) += 2 * part.test->term(cell, trend.predictor(cell)).value;
      ++counts[index];
    }
    solutions[index] = std::move(trend.solution);
  });
  Vector shares = sums.rowwise().sum() / std::max(1.0, counts.sum());
  if (shares.sum() < best_score_) {
    best_score_ = shares.sum();
    for (std::size_t index = 0; index < parts_.size(); ++index)
      parts_[index].best = std::move(solutions[index]);
  }
  return shares;
}

}  // namespace gsom
