#include "model/posterior/blend/exact_fits.hpp"

#include "base/disjoint_sets.hpp"
#include "base/parallel.hpp"
#include "graph/weights.hpp"
#include "model/filter/fitter.hpp"

namespace gsom::posterior {
namespace {

/// A useful β is about as large as the noise in one area's pull on the trend, shared among its
/// links. That of a small count is never less than a fair part of one case.
double beta_unit(const Problem& problem, const Judge& judge, const Prediction& prediction) {
  const Likelihood& likelihood = judge.likelihood();
  const double least = problem.family().counts() ? tuning::blend::least_cases : 0;
  double sum = 0, observed = 0;
  for (int area = 0; area < likelihood.areas(); ++area) {
    if (!likelihood.observed(area)) continue;
    sum += std::sqrt(least +
                     likelihood.loss().term(area, prediction.moments[area].whole.mean).curvature);
    ++observed;
  }
  const double degree =
      2.0 * static_cast<double>(problem.graph.edges().size()) / likelihood.areas();
  return tuning::blend::usual_degree * sum / observed / std::max(degree, 1.0) /
         operator_scale(problem.graph, 1);
}

/// Fits with one size of area effects, at any β.
class ExactFitter {
 public:
  ExactFitter(const Problem& problem, const Judge& judge, const Findings& posterior,
              const Prediction& prediction, double area_effects, const Options& options)
      : graph_(problem.graph),
        judge_(judge),
        posterior_(posterior),
        prediction_(prediction),
        area_effects_(area_effects),
        data_(with_offset(judge.data(), posterior.known)),
        fitter_(problem.graph, {1, 1, 0}, options) {}

  Member fit(double beta) {
    const Likelihood& likelihood = judge_.likelihood();
    const Trend trend = fitter_.fit(data_, {beta, 0, 0, area_effects_});
    const Vector following = following_of(trend);
    Member member{
        {"mode", 0, 1, beta, area_effects_}, prediction_.member.mean, posterior_.known_freedom};
    for (int area = 0; area < data_.areas; ++area) {
      // An island would keep its raw value, and a group of zeros has none that is finite.
      if (!std::isfinite(trend.x[area]) || graph_.neighbours(area).empty()) {
        member.freedom += prediction_.freedom[area];
        continue;
      }
      const double mean = likelihood.response(area, trend.predictor(area) + posterior_.known[area]);
      member.mean[area] = std::min(mean, likelihood.family().highest_response());
      member.freedom +=
          tuning::blend::unseen_freedom *
          freedom_in_cell(judge_.data(), likelihood, area, member.mean[area], following[area]);
    }
    return member;
  }

 private:
  /// How fast each area's fit follows its own value: through its own effect, and through the one
  /// value that it shares with the rest of its region.
  Vector following_of(const Trend& trend) const {
    const int areas = data_.areas;
    DisjointSets regions(areas);
    for (const Edge edge : graph_.edges()) {
      if (trend.x[edge.from] == trend.x[edge.to]) regions.join(edge.from, edge.to);
    }
    const double own = area_effects_ * area_effects_;
    Vector passed_on = Vector::Ones(areas), of_region = Vector::Zero(areas);
    for (int area = 0; area < areas; ++area) {
      if (!std::isfinite(trend.x[area])) continue;
      const double curvature = trend.cell_loss->term(area, trend.predictor(area)).curvature;
      passed_on[area] = 1 / (1 + curvature * own);
      of_region[regions.find(area)] += curvature * passed_on[area];
    }
    Vector following = own * passed_on;
    for (int area = 0; area < areas; ++area) {
      if (const double curvature = of_region[regions.find(area)]; curvature > 0)
        following[area] += passed_on[area] * passed_on[area] / curvature;
    }
    return following;
  }

  const Graph& graph_;
  const Judge& judge_;
  const Findings& posterior_;
  const Prediction& prediction_;
  double area_effects_;
  Observations data_;
  Fitter fitter_;
};

/// Weakens the penalty rung by rung, until the fits plainly begin to follow the noise.
std::vector<Member> descend(ExactFitter& fitter, double unit, const Judge& judge, Meter& meter) {
  using namespace tuning::blend;
  std::vector<Member> members;
  double best = HUGE_VAL;
  for (int rung = 0; rung < rungs && meter.step(); ++rung) {
    Member& member =
        members.emplace_back(fitter.fit(unit * strongest * std::pow(rung_ratio, -rung)));
    const double score = judge.score(member);
    if (score > best + plainly_worse * std::sqrt(member.freedom)) break;
    best = std::min(best, score);
  }
  return members;
}

}  // namespace

std::vector<Member> fit_exactly(const Problem& problem, const Judge& judge,
                                const Findings& posterior, const Prediction& prediction) {
  // With area effects and without, unless the user has chosen.
  std::vector<double> effects{
      problem.noise_is_known() ? posterior.description.area_effects / problem.working.scale : 0};
  if (effects[0] > 0 && !problem.model.area_effects) effects.insert(effects.begin(), 0);
  const double unit = beta_unit(problem, judge, prediction);
  Options options;
  options.threads = effects.size() > 1 ? 1 : problem.threads;
  options.cancelled = [&] { return problem.meter.cancelled(); };
  std::vector<std::vector<Member>> found(effects.size());
  parallel_for(static_cast<int>(effects.size()), problem.threads, [&](int index, int) {
    ExactFitter fitter(problem, judge, posterior, prediction, effects[index], options);
    found[index] = descend(fitter, unit, judge, problem.meter);
    if (index == 0)
      found[0].insert(found[0].begin(), fitter.fit(unit * tuning::blend::fusing_everything));
  });
  std::vector<Member> members;
  for (std::vector<Member>& part : found) std::ranges::move(part, std::back_inserter(members));

  using namespace tuning::blend;
  const double hint = judge.score(members.front()) - judge.score(prediction.member);
  const double price =
      price_of_a_search + std::clamp(hint_of_a_pattern - hint, 0.0, hint_of_a_pattern);
  for (std::size_t k = 1; k < members.size(); ++k) members[k].freedom += price;
  return members;
}

}  // namespace gsom::posterior
