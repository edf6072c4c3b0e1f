#include "model/posterior/blend.hpp"

#include <numeric>
#include <random>

#include "base/parallel.hpp"
#include "model/filter/fitter.hpp"
#include "model/selection/selection.hpp"
#include "model/selection/thinning.hpp"
#include "solver/losses/counts.hpp"

namespace gsom::posterior {
namespace {

constexpr int blend_folds = 8;
/// The mode, and the posteriors at two orders.
constexpr int most_members = 3;
using Weights = Eigen::Matrix<double, most_members, 1>;

/// One held-out value, and what each member predicted of it.
struct HeldOut {
  double response = 0, size = 0;
  Weights predicted = Weights::Zero();
};

/// The best weights on the simplex, by Fisher scoring: each round is a weighted least squares
/// problem in at most two free weights, which a grid solves.
Weights best_weights(const std::vector<HeldOut>& held, LossKind loss, double noise, int members) {
  constexpr int rounds = 4, grid = 100;
  // The two posteriors are much alike, and the data often cannot choose. This small preference for
  // equal shares, in units of deviance, then keeps the seed from choosing instead.
  constexpr double preference_for_even = 2;
  constexpr double least_variance = 1e-12;
  Weights weights = Weights::Zero();
  weights.head(members).setConstant(1.0 / members);
  for (int round = 0; round < rounds; ++round) {
    Eigen::Matrix<double, most_members, most_members> errors = decltype(errors)::Zero();
    for (const HeldOut& value : held) {
      const double mean = weights.dot(value.predicted);
      const double variance = loss == LossKind::poisson    ? mean
                              : loss == LossKind::binomial ? mean * (1 - mean)
                                                           : noise;
      const Weights misses = value.predicted.array() - value.response;
      errors += value.size / std::max(variance, least_variance) * misses * misses.transpose();
    }
    double least = HUGE_VAL;
    for (int mode = 0; mode <= grid; ++mode) {
      for (int second = 0; second <= (members == most_members ? grid - mode : 0); ++second) {
        const Weights tried = Weights(mode, grid - mode - second, second) / grid;
        const double uneven = members == most_members ? tried[1] - tried[2] : 0;
        const double cost = tried.dot(errors * tried) + preference_for_even * uneven * uneven;
        if (cost < least) {
          least = cost;
          weights = tried;
        }
      }
    }
  }
  return weights;
}

class Blender {
 public:
  Blender(const Problem& problem, const Posteriors& posteriors, std::uint64_t seed)
      : problem_(problem), posteriors_(posteriors), seed_(seed) {}

  Blend run(const Model& given, double share) {
    choose_mode(given, share / 2);
    const Observations& data = problem_.data;
    constexpr int held_out_cells = 20'000, cells_in_all_folds = 100'000;
    sample_ =
        sample_of_periods(data, posteriors_.periods, std::max(1, held_out_cells / data.areas));
    whole_ = with_suppressed_counts_drawn();
    noise_ = noise_for_thinning();
    // A large map says enough in one fold, and a small one is dealt more than once.
    constexpr int cells_in_a_deal = 3000, most_deals = 3;
    const int deals = std::clamp(cells_in_a_deal / data.cells(), 1, most_deals);
    const int folds = std::clamp(cells_in_all_folds / data.cells(), 1, blend_folds) * deals;

    constexpr double sweeps_in_a_fold = 3;
    problem_.meter.begin(share / 2,
                         sweeps_in_a_fold * folds *
                             static_cast<double>(sample_.size() * posteriors_.members.size()));
    std::vector<std::vector<HeldOut>> parts(folds);
    std::vector<std::unique_ptr<Fitter>> fitters(problem_.threads);
    parallel_for(folds, problem_.threads, [&](int fold, int worker) {
      if (problem_.meter.cancelled()) return;
      if (!fitters[worker]) {
        constexpr double close_enough = 1e-5;
        Options rough = mode_options();
        rough.threads = 1;
        rough.tolerance = close_enough;
        fitters[worker] = std::make_unique<Fitter>(problem_.graph, layout(), rough);
        fitters[worker]->skip_exact_zeros();
      }
      parts[fold] = predict_fold(fold, *fitters[worker], worker);
    });
    std::vector<HeldOut> held;
    for (const auto& part : parts) held.insert(held.end(), part.begin(), part.end());
    for (HeldOut& value : held) value.size /= deals;

    const int members = 1 + static_cast<int>(posteriors_.members.size());
    const Weights weights = best_weights(held, data.loss, noise_ * noise_, members);
    blend_.mode_weight = weights[0];
    blend_.weights.assign(weights.begin() + 1, weights.begin() + members);
    if (blend_.mode_weight > 0) {
      Fitter fitter(problem_.graph, layout(), mode_options());
      blend_.mode = mode_of(fitter, data, 1);
    }
    return blend_;
  }

 private:
  Options mode_options() const {
    Options options;
    options.threads = problem_.threads;
    options.seed = seed_;
    options.cancelled = [this] { return problem_.meter.cancelled(); };
    return options;
  }

  Layout layout() const {
    return {problem_.data.periods, blend_.mode_model.order.value_or(1),
            blend_.mode_model.beta_time > 0 ? 1 : 0};
  }

  /// The best penalty grows with the root of the share of the data that is fitted.
  Vector mode_of(Fitter& fitter, const Observations& data, double share) const {
    const Model& model = blend_.mode_model;
    const Trend trend = fitter.fit(
        with_offset(data, posteriors_.explained),
        {std::sqrt(share) * model.beta.value_or(0), std::sqrt(share) * model.beta_time.value_or(0),
         0, model.area_effects.value_or(0)});

    Vector mode(data.cells());
    for (int cell = 0; cell < data.cells(); ++cell) {
      // The mode leaves an island its raw value, which the posteriors improve on.
      const bool island = problem_.graph.neighbours(cell % data.areas).empty();
      mode[cell] = island ? std::nan("") : trend.predictor(cell) + posteriors_.explained[cell];
    }
    return mode;
  }

  void choose_mode(const Model& given, double share) {
    constexpr double likely_tries = 20;
    problem_.meter.begin(share, likely_tries);
    Fit fit;
    fit.model = given;
    Notices of_the_filter;
    const Options options = mode_options();
    complete_model(
        problem_.graph, with_offset(problem_.data, posteriors_.explained), options,
        [&](int, int) { problem_.meter.step(); }, fit, of_the_filter);
    blend_.mode_model = fit.model;
  }

  /// A range cannot be dealt, and to score only the counts that were large enough to be shown would
  /// favour the roughest member. So each range gives way to a count that the posterior finds
  /// likely.
  Observations with_suppressed_counts_drawn() const {
    Observations data = problem_.data;
    std::mt19937_64 random(seed_);
    for (int at = 0; at < std::ssize(posteriors_.periods) && data.counts(); ++at) {
      const Propagation& map = posteriors_.members.back().maps[at];
      for (int area = 0; area < data.areas; ++area) {
        const int cell = posteriors_.periods[at] * data.areas + area;
        if (data.size[cell] == 0 || std::isnan(data.upper[cell])) continue;
        constexpr double largest_mean = 1e15;
        constexpr int most_draws = 20;
        const double mean =
            data.size[cell] * map.likelihood().response(area, map.predictor()[area]);
        std::poisson_distribution<std::int64_t> law(
            std::clamp(mean, 1 / largest_mean, largest_mean));
        const double low = data.value[cell];
        const double high = std::min(data.upper[cell],
                                     data.loss == LossKind::binomial ? data.size[cell] : HUGE_VAL);
        double count = -1;
        for (int draws = 0; draws < most_draws && (count < low || count > high); ++draws)
          count = static_cast<double>(law(random));
        data.value[cell] = std::min(std::max(count, low), high);
        data.upper[cell] = std::nan("");
      }
    }
    return data;
  }

  /// Either estimate errs upwards: the neighbours' differences on a steep trend, and the
  /// posteriors' at sharp edges.
  double noise_for_thinning() const {
    if (problem_.data.counts()) return 0;
    double learnt = 0;
    for (const Member& member : posteriors_.members) learnt = std::max(learnt, member.scales.noise);
    return std::min(
        std::sqrt(learnt),
        estimate_noise(problem_.graph, with_offset(problem_.data, posteriors_.explained)));
  }

  /// Each member keeps its scales, and is fitted again without the fold.
  std::vector<HeldOut> predict_fold(int index, Fitter& fitter, int worker) const {
    // The mode's own choice dealt with even seeds and the next ones; these folds must be new to it.
    const std::uint64_t deal = ~(blend_folds * seed_ + index / blend_folds);
    const Fold fold = thin(whole_, noise_, index % blend_folds, blend_folds, deal);
    const Vector mode = mode_of(fitter, fold.train, 1 - 1.0 / blend_folds);
    Learning learning;
    learning.tolerance = rough_tolerance;
    std::vector<HeldOut> held;
    for (const int at : sample_) {
      const int period = posteriors_.periods[at], areas = whole_.areas;
      DenseMatrix predicted(areas, std::ssize(posteriors_.members));
      for (int member = 0; member < predicted.cols(); ++member) {
        Propagation map = posteriors_.members[member].maps[at];
        map.replace_data(fold.train.window(period, 1));
        settle({&map, 1}, learning, problem_.meter, 1, worker);
        predicted.col(member) = map.responses();
      }
      const Likelihood& likelihood = posteriors_.members[0].maps[at].likelihood();
      for (int area = 0; area < areas; ++area) {
        const int cell = period * areas + area;
        const double size = fold.test.size[cell];
        if (size == 0 || !std::isfinite(mode[cell])) continue;
        HeldOut value{fold.test.value[cell] / (whole_.counts() ? size : 1), size};
        value.predicted[0] = likelihood.response(area, mode[cell]);
        value.predicted.segment(1, predicted.cols()) = predicted.row(area);
        if (value.predicted.allFinite()) held.push_back(value);
      }
    }
    return held;
  }

  const Problem& problem_;
  const Posteriors& posteriors_;
  std::uint64_t seed_;
  Blend blend_;
  std::vector<int> sample_;
  Observations whole_;
  double noise_ = 0;
};

}  // namespace

double Blend::share_of(int member) const {
  // Keeps the shares defined, and near even, when the mode has all the weight.
  constexpr double least = 0.01;
  const double all = std::accumulate(weights.begin(), weights.end(), 0.0);
  return (weights[member] + least) / (all + least * static_cast<double>(weights.size()));
}

Blend choose_blend(const Problem& problem, const Posteriors& posteriors, const Model& given,
                   std::uint64_t seed, double share) {
  return Blender(problem, posteriors, seed).run(given, share);
}

}  // namespace gsom::posterior
