#include "model/posterior/blend/lasting_map.hpp"

#include "model/posterior/blend/blend.hpp"
#include "model/posterior/map/map_posterior.hpp"

namespace gsom::posterior {
namespace {

/// Each area's values added up over the periods, against what `known` leads one to expect. A
/// suppressed count gives way to its mean under the joint posterior.
Observations pooled_over_periods(const Problem& problem, const Judge& judge, const Vector& known,
                                 const Prediction& prediction) {
  const Observations& data = judge.data();
  const Likelihood& likelihood = judge.likelihood();
  Vector sums = Vector::Zero(data.areas), sizes = sums, expected = sums;
  for (int cell = 0; cell < data.cells(); ++cell) {
    if (!likelihood.observed(cell)) continue;
    // The loss's slope is the mean less the value, or less a suppressed count's likely value.
    const double fitted = prediction.moments[cell].whole.mean, size = data.size[cell];
    const bool plain_count = problem.family().counts() && std::isnan(data.upper[cell]);
    sums[cell % data.areas] += plain_count ? data.value[cell]
                                           : size * likelihood.response(cell, fitted) -
                                                 likelihood.loss().term(cell, fitted).slope;
    sizes[cell % data.areas] += size;
    expected[cell % data.areas] += size * likelihood.response(cell, known[cell]);
  }

  const Family& family = problem.family();
  Observations pooled{data.loss, data.areas,
                      1,         1,
                      sums,      Vector::Constant(data.areas, std::nan("")),
                      sizes,     Vector::Zero(data.areas)};
  Vector offset = Vector::Zero(data.areas);
  for (int area = 0; area < data.areas; ++area) {
    if (sizes[area] == 0) continue;
    offset[area] = family.link(std::min(expected[area] / sizes[area], family.highest_response()));
    pooled.value[area] = family.counts() ? std::min(std::max(sums[area], 0.0),
                                                    sizes[area] * family.highest_response())
                                         : sums[area] / sizes[area];
  }
  return with_offset(std::move(pooled), offset);
}

/// The member whose predictor in each cell is `known`, plus the area's entry in `pattern`.
Member carried_along(const Problem& problem, const Vector& known, const Vector& pattern,
                     double freedom) {
  Member member{{}, Vector(problem.data.cells()), freedom};
  for (int cell = 0; cell < problem.data.cells(); ++cell) {
    const double mean =
        problem.likelihood.response(cell, known[cell] + pattern[cell % problem.data.areas]);
    member.mean[cell] = std::min(mean, problem.family().highest_response());
  }
  return member;
}

/// The whole map's course and the joint posterior's own lasting pattern make a series that stands
/// still, which costs nothing to try.
double stillness_of(const Problem& problem, const Judge& judge, const Findings& joint,
                    const Prediction& prediction) {
  const Member lasting = carried_along(problem, joint.known, joint.lasting,
                                       joint.known_freedom + joint.lasting_freedom);
  const std::array pair{&lasting, &prediction.member};
  using namespace tuning::blend;
  return std::clamp((judge.best_weights(pair)[0] - barely_still) / (plainly_still - barely_still),
                    0.0, 1.0);
}

}  // namespace

std::optional<LastingMap> fit_lasting_map(const Problem& problem, const Judge& judge,
                                          const Findings& joint, const Prediction& prediction,
                                          double share) {
  const double stillness = stillness_of(problem, judge, joint, prediction);
  if (stillness == 0) {
    problem.meter.begin(share, 1);
    return std::nullopt;
  }
  Vector passing(problem.data.cells());
  for (int cell = 0; cell < passing.size(); ++cell) {
    passing[cell] = problem.likelihood.predictor(cell, prediction.member.mean[cell]) -
                    joint.lasting[cell % problem.data.areas];
  }
  const Observations pooled = pooled_over_periods(problem, judge, passing, prediction);
  const Likelihood likelihood(pooled);
  const Design no_covariates{DenseMatrix(pooled.areas, 0), {}, {}, {}, {}};
  const Problem one_map{problem.graph,   problem.signal,      problem.working, pooled,
                        likelihood,      no_covariates,       problem.model,   problem.times,
                        problem.threads, problem.most_sweeps, problem.meter};
  const Blend blend = choose_blend(one_map, fit_map_posteriors(one_map, share / 2), share / 2);
  for (const auto& posterior : blend.posteriors) {
    if (posterior->findings().outcome.status != Status::converged) return std::nullopt;
  }

  Vector pattern = joint.lasting;
  for (int area = 0; area < pooled.areas; ++area) {
    if (likelihood.observed(area)) pattern[area] = likelihood.predictor(area, blend.mean(area));
  }
  // The pooled map's own level is the course's mean, which is counted already. The joint
  // posterior's pattern, like an exact fit, has more freedom than it shows, since it chose its
  // borders.
  const double freedom = prediction.member.freedom -
                         tuning::blend::unseen_freedom * joint.lasting_freedom + blend.freedom - 1;
  return LastingMap{carried_along(problem, passing, pattern, freedom), blend.members, stillness};
}

}  // namespace gsom::posterior
