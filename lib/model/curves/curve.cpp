#include "model/curves/curve.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>

#include "base/fail.hpp"
#include "base/parallel.hpp"
#include "model/curves/curve_penalty.hpp"
#include "model/curves/tied_loss.hpp"
#include "model/model_settings.hpp"
#include "model/observations/user_units.hpp"
#include "solver/engine.hpp"

namespace gsom {
namespace {

constexpr std::array<std::string_view, 3> monotone_names{"none", "up", "down"};

/// A curve's problem, for any β and any part of its data.
struct CurveProblem {
  const Model& model;
  Monotone monotone;
  int order;
  Ties ties;
  CurvePenalty penalty{ties.positions, order};

  Solution solve(const Observations& data, double beta, const Options& options,
                 bool exact_zeros) const {
    Engine engine(penalty.rows, options);
    engine.constrain({ties.count(),
                      Vector::Constant(ties.count(), model.at_least.value_or(-HUGE_VAL)),
                      Vector::Constant(ties.count(), model.at_most.value_or(HUGE_VAL)), monotone});
    if (!exact_zeros) engine.skip_exact_zeros();
    return engine.solve(TiedLoss(data.make_loss(), ties), beta * penalty.weights, model.sparsity,
                        nullptr);
  }
};

/// The places that have data, in order.
std::vector<int> observed_places(const TiedLoss& loss) {
  std::vector<int> places;
  for (int place = 0; place < loss.size(); ++place) {
    if (loss.observed(place)) places.push_back(place);
  }
  return places;
}

/// Chooses β by leaving out every fifth position in turn. Each is then predicted from its
/// neighbours, so the choice does not assume that counts vary only as much as Poisson's.
class CurveValidation {
 public:
  CurveValidation(const CurveProblem& problem, const Observations& data, const Options& options)
      : problem_(problem), loss_(data.make_loss(), problem.ties), options_(options) {
    const std::vector<int> places = observed_places(loss_);
    const int count = static_cast<int>(places.size());
    if (count < problem.order + 2) {
      refuse(
          {"too_few_positions",
           fmt::format("Only {} positions have data, too few to choose how to smooth them.", count),
           fmt::format("Give {}.", setting("beta"))});
    }
    const int used = std::clamp(values_to_fit / count, 1, std::min(folds, count - 2));
    for (int fold = 0; fold < used; ++fold) {
      Part& part = parts_.emplace_back(Part{data, {}});
      // The two ends stay, since a trend cannot be judged beyond its data.
      for (int at = 1 + fold; at + 1 < count; at += folds) {
        part.held_out.push_back(places[at]);
        for (const int row : problem.ties.rows_at(places[at])) part.train.size[row] = 0;
      }
    }
  }

  /// Tries values from one that gives a polynomial down to one that hardly smooths, each making
  /// kinks about twice as many, and then looks twice more closely about the choice.
  double choose(const Progress& progress, std::vector<Candidate>& tried) const {
    const auto [lowest, highest] = range_of_beta();
    double ratio = std::exp2(std::max(1.0, problem_.order - 0.5));
    const int steps = 1 + static_cast<int>(std::log(highest / lowest) / std::log(ratio));
    constexpr int closer_looks = 2;
    std::map<double, Vector> shares;
    const auto try_beta = [&](double beta) {
      if (!tried.empty() && options_.cancelled && options_.cancelled()) return;
      shares[beta] = score(beta);
      tried.push_back({.order = problem_.order, .beta = beta, .score = shares[beta].sum()});
      if (progress) progress(static_cast<int>(tried.size()), steps + 2 * closer_looks);
    };
    for (int step = 0; step < steps; ++step) try_beta(highest / std::pow(ratio, step));
    for (int look = 0; look < closer_looks; ++look) {
      ratio = std::sqrt(ratio);
      const double chosen = smoothest_of_the_best(shares);
      for (const double beta : {chosen * ratio, chosen / ratio}) try_beta(beta);
    }
    std::ranges::sort(tried, {}, &Candidate::beta);
    return smoothest_of_the_best(shares);
  }

 private:
  static constexpr int folds = 5;
  /// Folds are left out until they have fitted this many values, past which a score is steady.
  static constexpr int values_to_fit = 25'000;
  /// A gap this small changes a score by less than the step between two candidates does.
  static constexpr double scoring_tolerance = 1e-6;

  struct Part {
    Observations train;
    std::vector<int> held_out;
  };

  /// The largest β whose score is within a standard error of the lowest. The lowest itself is now
  /// and then far too small by chance, and would show dozens of kinks that are noise.
  static double smoothest_of_the_best(const std::map<double, Vector>& shares) {
    const auto total = [](const auto& entry) { return entry.second.sum(); };
    const Vector& best = std::ranges::min_element(shares, {}, total)->second;
    double chosen = shares.begin()->first;
    for (const auto& [beta, own] : shares) {
      const Vector excess = own - best;
      const double error = (excess.array() - excess.mean()).matrix().norm();
      if (excess.sum() <= error + scoring_tolerance * best.sum()) chosen = beta;
    }
    return chosen;
  }

  /// The multipliers that hold a trend are repeated sums of the loss's slopes. Those of the flat
  /// trend are about the largest that any needs, and one slope alone is about the smallest.
  std::pair<double, double> range_of_beta() const {
    std::vector<int> places(loss_.size());
    std::iota(places.begin(), places.end(), 0);
    constexpr double widest_log_risk = 60, faint = 0.01;
    const double reach = loss_.curvature_growth() == 0 ? HUGE_VAL : widest_log_risk;
    Vector sums(loss_.size());
    loss_.slopes(places, loss_.common_value(places, 0, -reach, reach), sums.data());
    const Vector& t = problem_.ties.positions;
    const double gap = (t[t.size() - 1] - t[0]) / static_cast<double>(t.size() - 1);
    const double unit = std::pow(gap, problem_.order - 1);
    const double slope = typical_size(sums.cwiseAbs());
    if (slope == 0) return {unit, unit};
    for (int k = 0; k < problem_.order; ++k)
      std::partial_sum(sums.begin(), sums.end(), sums.begin());
    // Even values that are free of noise bend by a small share of their slope at each step.
    return {faint * slope * unit / std::pow(loss_.size(), 0.5),
            2 * sums.cwiseAbs().maxCoeff() * unit};
  }

  /// Each left-out position's share of their mean deviance.
  Vector score(double beta) const {
    Options rough;
    rough.tolerance = scoring_tolerance;
    rough.threads = 1;
    Vector deviances(loss_.size());
    std::vector<int> scored;
    for (const Part& part : parts_)
      scored.insert(scored.end(), part.held_out.begin(), part.held_out.end());
    parallel_for(static_cast<int>(parts_.size()), options_.threads, [&](int index, int) {
      const Solution fitted = problem_.solve(parts_[index].train, beta, rough, false);
      for (const int place : parts_[index].held_out)
        deviances[place] = 2 * loss_.term(place, fitted.x[place]).value;
    });
    return deviances(scored) / static_cast<double>(scored.size());
  }

  const CurveProblem& problem_;
  TiedLoss loss_;
  const Options& options_;
  std::vector<Part> parts_;
};

void check_curve(const Model& model, std::span<const double> positions, const Signal& signal) {
  check_model(model, 1);
  if (model.area_effects > 0)
    refuse({"curve_settings", fmt::format("A curve takes no {}.", setting("area_effects"))});
  if (signal.periods != 1 || positions.size() != signal.value.size())
    fail("There are {} positions for {} values.", positions.size(), signal.value.size());
  check_finite(Vector::Map(positions.data(), std::ssize(positions)), "the positions");
}

/// Whether the counts are all zero, or all full, so that no finite trend is best.
bool has_no_optimum(const TiedLoss& loss, const Model& model) {
  const std::vector<int> places = observed_places(loss);
  const auto falls = [&](int way) {
    return std::ranges::all_of(places, [&](int at) { return loss.falling_direction(at) == way; });
  };
  return places.empty() ||
         (model.sparsity == 0 && ((falls(-1) && !model.at_least) || (falls(1) && !model.at_most)));
}

/// `region` at order 1, and else `kink`, which marks the middle of each row that is not zero.
void set_structure(const CurveProblem& problem, const Solution& solution, Fit& fit) {
  std::vector<int> marks(problem.ties.count());
  for (int row = 0; row < solution.differences.size(); ++row)
    marks[row + (problem.order + 1) / 2] = static_cast<int>(solution.differences[row] != 0);
  const int kinks = std::reduce(marks.begin(), marks.end());
  fit.degrees_of_freedom = std::min(problem.order + kinks, problem.ties.count());
  if (problem.order == 1)
    std::inclusive_scan(marks.begin(), marks.end(), marks.begin(), std::plus(), 1);
  for (const int place : problem.ties.place_of_row)
    (problem.order == 1 ? fit.region : fit.kink).push_back(marks[place]);
}

/// The solver answers for the rows as they are stored. Off a grid they are rounded, and over a long
/// stretch with no kink that alone can bend the trend.
void check_against_rounding(const CurveProblem& problem, const Solution& solution, double spread,
                            Fit& fit, Notices& notices) {
  constexpr double visible = 1e-5;
  const double departure = departure_from_spline(problem.ties.positions, solution.x,
                                                 solution.differences, problem.order);
  if (departure <= visible * spread || fit.solver.status != Status::converged) return;
  fit.solver.status = Status::stalled;
  notices.push_back(
      {"irregular_positions",
       fmt::format("So many irregular positions cannot be differenced exactly at order {}: between "
                   "its kinks the trend is off a polynomial by {:.2g}.",
                   problem.order, departure),
       fmt::format("Round the positions to whole numbers or to a grid, or lower {}.",
                   setting("order"))});
}

}  // namespace

std::string_view name_of(Monotone monotone) {
  return monotone_names.at(static_cast<int>(monotone));
}

Monotone monotone_named(std::string_view name) {
  return static_cast<Monotone>(position_of_name(monotone_names, name, "monotone"));
}

Fit filter_curve(std::span<const double> positions, const Signal& signal, const Model& model,
                 Monotone monotone, const Options& options, const Progress& progress,
                 Notices& notices) {
  check_curve(model, positions, signal);
  check_options(options);
  const PreparedSignal prepared = prepare_signal(static_cast<int>(positions.size()), signal, model);
  notices.insert(notices.end(), prepared.notices.begin(), prepared.notices.end());
  const Observations& data = prepared.observations;
  const CurveProblem problem{model, monotone, model.order.value_or(2), Ties(positions)};
  const TiedLoss loss(data.make_loss(), problem.ties);
  if (has_no_optimum(loss, model))
    fail("No trend can be fitted: there is no usable value, or no case, or nothing but cases.");
  if (const auto known = std::ssize(observed_places(loss)); known < problem.order) {
    refuse({"too_few_positions",
            fmt::format("Only {} position(s) have data, and order {} needs at least as many.",
                        known, problem.order),
            fmt::format("Lower {}.", setting("order"))});
  }

  Fit fit;
  fit.model = model;
  fit.model.loss = data.loss;
  fit.model.order = problem.order;
  fit.model.area_effects = fit.model.beta_time = 0;
  if (!model.beta) {
    fit.selection.method = "cross-validation";
    fit.model.beta = CurveValidation(problem, data, options).choose(progress, fit.selection.curve);
  }
  const Solution solution = problem.solve(data, fit.model.beta.value_or(0), options, true);
  fit.solver = solution.summary;
  check_against_rounding(problem, solution, loss.scale().x, fit, notices);
  const bool linked = fit.model.beta > 0;
  for (int row = 0; const int place : problem.ties.place_of_row) {
    fit.x.push_back(linked || loss.observed(place) ? solution.x[place] : std::nan(""));
    add_cell(prepared, row++, fit.x.back(), fit.x.back(), fit);
  }
  set_structure(problem, solution, fit);
  fit.moran_data = fit.moran_residuals = std::nan("");
  return fit;
}

}  // namespace gsom
