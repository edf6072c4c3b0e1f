#include "model/selection.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <tuple>

#include "base/fail.hpp"
#include "model/cross_validation.hpp"

namespace gsom {
namespace {

/// A parameter's candidates: unit·√2^step for steps in [lowest, highest].
struct Axis {
  const char* flag = "";
  std::optional<double> fixed;
  double unit = 1;
  int lowest = 0, highest = 0;
  bool lowest_is_zero = false;

  double at(int step) const {
    if (fixed) return *fixed;
    return lowest_is_zero && step == lowest ? 0 : unit * std::exp2(step / 2.0);
  }
};

using Axes = std::array<Axis, 3>;
using Steps = std::array<int, 3>;

/// Walks downhill one parameter at a time, with strides that shrink.
class Search {
 public:
  Search(CrossValidation& validation, const Axes& axes, int order, double sparsity,
         std::function<void(const Candidate&)> tried)
      : validation_(validation),
        axes_(axes),
        order_(order),
        sparsity_(sparsity),
        tried_(std::move(tried)) {}

  Candidate run() {
    for (const int stride : {3, 1}) {
      for (bool moved = true; moved;) {
        moved = false;
        for (int axis = 0; axis < 3; ++axis) {
          if (axes_[axis].fixed) continue;
          moved = walk(axis, stride) || walk(axis, -stride) || moved;
        }
      }
    }
    return candidate(here_);
  }

  /// Each area's share of the best score.
  const Vector& shares() const { return best_shares_; }

  /// Says so if a parameter ended at the edge of its range, or where more of it changes nothing.
  void warn(std::vector<std::string>& warnings) {
    for (int index = 0; index < 3; ++index) {
      const Axis& axis = axes_[index];
      if (axis.fixed || (axis.lowest_is_zero && here_[index] == axis.lowest)) continue;
      Steps more = here_;
      more[index] = std::min(here_[index] + 3, axis.highest);
      const double best = candidate(here_).score;
      const bool flat = std::abs(candidate(more).score - best) <= negligible * best;
      const bool top = here_[index] == axis.highest || (flat && !axis.lowest_is_zero);
      if (!top && here_[index] != axis.lowest) continue;
      warnings.push_back(fmt::format(
          "The best {} found, {:.3g}, lies at the {} edge of the search: the data ask for {}. Give "
          "{} to choose it yourself.",
          axis.flag + 2, axis.at(here_[index]), top ? "upper" : "lower",
          top != axis.lowest_is_zero ? "as much smoothing as there is" : "almost no smoothing",
          axis.flag));
    }
  }

 private:
  static constexpr double negligible = 1e-6;

  const Candidate& candidate(const Steps& steps) {
    const auto [place, fresh] = seen_.try_emplace(steps);
    Candidate& found = place->second;
    if (!fresh) return found;
    found = {order_, axes_[0].at(steps[0]), axes_[1].at(steps[1]), axes_[2].at(steps[2]), HUGE_VAL};
    if (validation_.cancelled()) return found;
    Vector shares = validation_.score({found.beta, found.beta_time, sparsity_, found.area_effects});
    found.score = shares.sum();
    if (best_shares_.size() == 0 || found.score < best_shares_.sum())
      best_shares_ = std::move(shares);
    tried_(found);
    return found;
  }

  bool walk(int axis, int stride) {
    for (bool moved = false;; moved = true) {
      const double now = candidate(here_).score;
      Steps next = here_;
      next[axis] = std::clamp(next[axis] + stride, axes_[axis].lowest, axes_[axis].highest);
      if (!(candidate(next).score < now * (1 - negligible))) return moved;
      here_ = next;
    }
  }

  CrossValidation& validation_;
  Axes axes_;
  int order_;
  double sparsity_;
  std::function<void(const Candidate&)> tried_;
  std::map<Steps, Candidate> seen_;
  Steps here_{};
  Vector best_shares_;
};

/// Whether one score is lower than another by more than a standard error.
bool clearly_lower(const Vector& shares, const Vector& other) {
  if (shares.size() != other.size()) return false;
  const Eigen::ArrayXd gain = other - shares;
  return gain.sum() > std::sqrt((gain - gain.mean()).square().sum());
}

void choose_from_data(const Graph& graph, const Observations& data, const Options& options,
                      const Progress& progress, Fit& fit) {
  Model& model = fit.model;
  const bool linked = model.beta_time != 0.0;
  // Above order 1, linked periods make the factor far denser than a map's.
  std::vector<int> orders{model.order.value_or(1)};
  if (!model.order && (!linked || data.cells() <= 4000)) orders.push_back(2);
  const int budget = linked && std::max(orders.back(), model.order_time) > 1 ? 4000 : 10'000;
  const int window = std::min(data.periods, std::max(linked ? 4 : 1, budget / data.areas));
  CrossValidation validation(graph, data, window, options);
  fit.selection.method = "thinning";

  std::vector<Candidate>& curve = fit.selection.curve;
  const int likely_tries = 20 * static_cast<int>(orders.size());
  const auto tried = [&](const Candidate& candidate) {
    curve.push_back(candidate);
    const int done = static_cast<int>(curve.size());
    if (progress) progress(done, std::max(likely_tries, done + 1));
  };
  std::optional<Candidate> best;
  Vector best_shares;
  std::vector<std::string> warnings;
  for (const int order : orders) {
    validation.use({window, order, linked ? model.order_time : 0});
    const double unit = validation.beta_unit() / 4;
    Search search(validation,
                  {Axis{"--beta", model.beta, unit, -18, 18 + 6 * order},
                   Axis{"--area-effects", model.area_effects, 0.2, -6, 9, true},
                   Axis{"--beta-time", model.beta_time, unit, -18, 24}},
                  order, model.sparsity, tried);
    const Candidate found = search.run();
    // On real counts order 2 predicts better, so a lead for order 1 must be more than chance.
    if (best && clearly_lower(best_shares, search.shares())) continue;
    best = found;
    best_shares = search.shares();
    warnings.clear();
    search.warn(warnings);
  }
  if (progress) progress(static_cast<int>(curve.size()), static_cast<int>(curve.size()));
  const auto key = [](const Candidate& c) {
    return std::tie(c.order, c.area_effects, c.beta_time, c.beta);
  };
  std::sort(curve.begin(), curve.end(),
            [&](const auto& a, const auto& b) { return key(a) < key(b); });
  fit.warnings.insert(fit.warnings.end(), warnings.begin(), warnings.end());
  const Candidate chosen = best.value_or(Candidate{});
  model.order = chosen.order;
  model.beta = chosen.beta;
  model.area_effects = chosen.area_effects;
  model.beta_time = chosen.beta_time;
}

}  // namespace

void complete_model(const Graph& graph, const Observations& data, const Options& options,
                    const Progress& progress, Fit& fit) {
  Model& model = fit.model;
  model.loss = data.loss;
  if (data.periods == 1) model.beta_time = 0;
  // With no links, β changes nothing.
  if (graph.edges().empty()) model.beta = model.beta.value_or(0);
  if (model.beta) model.order = model.order.value_or(2);
  // Gaussian area effects cannot be told from the noise.
  if (model.beta || !data.counts()) model.area_effects = model.area_effects.value_or(0);
  if (data.loss == LossKind::cauchy &&
      (!model.beta || !model.beta_time || model.area_effects != 0.0)) {
    fail(
        "The Cauchy loss is not convex, so it takes no --area-effects and nothing can be chosen "
        "for it from the data. Give --beta, and with periods --beta-time.");
  }
  if (!model.beta || !model.beta_time) choose_from_data(graph, data, options, progress, fit);
}

}  // namespace gsom
