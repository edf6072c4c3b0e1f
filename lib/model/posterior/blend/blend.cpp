#include "model/posterior/blend/blend.hpp"

#include "model/posterior/blend/exact_fits.hpp"
#include "model/posterior/blend/lasting_map.hpp"
#include "model/selection/thinning.hpp"

namespace gsom::posterior {
namespace {

/// The data, with weights that are the inverses of the noise's variances. One map has two estimates
/// of its noise, and either errs upwards: the neighbours' differences on a steep trend, and the
/// posteriors' at sharp edges.
Observations with_known_noise(const Problem& problem, const Posteriors& posteriors) {
  Observations data = problem.data;
  if (problem.noise_is_known()) return data;
  double between_neighbours = HUGE_VAL;
  if (data.periods == 1) {
    const Observations rest = with_offset(data, posteriors.back()->findings().known);
    between_neighbours =
        std::max(std::pow(estimate_noise(problem.graph, rest), 2), tuning::prior::least_noise);
  }
  for (int cell = 0; cell < data.cells(); ++cell) {
    if (data.size[cell] == 0) continue;
    double learnt = 0;
    for (const auto& posterior : posteriors)
      learnt = std::max(learnt, posterior->cavity(cell).value_or(Cavity{}).noise);
    data.size[cell] /= std::min(learnt, between_neighbours);
  }
  return data;
}

/// The fits that have a mean but no law, and what each is made of.
struct Rivals {
  std::vector<Member> members;
  std::vector<std::vector<BlendMember>> parts;
  double trust = tuning::blend::most_exact_weight;  ///< Multiplies their weights.
};

Rivals fit_rivals(const Problem& problem, const Judge& judge, const Blend& blend, double share) {
  Rivals rivals;
  const Findings& posterior = blend.posteriors.back()->findings();
  const bool wanted =
      !problem.stated() && !problem.data.size.isZero(0) && !problem.meter.cancelled();
  if (wanted && problem.data.periods > 1) {
    if (auto lasting =
            fit_lasting_map(problem, judge, posterior, blend.predictions.back(), share)) {
      rivals.members.push_back(std::move(lasting->member));
      rivals.parts.push_back(std::move(lasting->parts));
      rivals.trust *= lasting->stillness;
    }
    return rivals;
  }
  problem.meter.begin(share, tuning::blend::usual_fits);
  // At order 2 an exact fit would add little to the posterior, and cost most of the time.
  if (!wanted || problem.model.order == 2 || problem.graph.edges().empty()) return rivals;
  rivals.members = fit_exactly(problem, judge, posterior, blend.predictions.back());
  // The judge's weights, and so its β, are not in the user's units.
  const double unit = problem.family().counts()
                          ? 1
                          : problem.working.scale * problem.working.mean_weight *
                                problem.data.size.sum() / judge.data().size.sum();
  for (const Member& member : rivals.members) {
    BlendMember& whole = rivals.parts.emplace_back(1, member.description).front();
    whole.weight = 1;
    whole.beta *= unit;
    whole.area_effects *= problem.working.scale;
  }
  return rivals;
}

/// A weight on a fit says how far the mean should move towards it, not how likely that fit is to be
/// the truth. So the moved part has a fixed weight, and goes as far as it takes to give that mean.
void set_moved_part(const Family& family, const std::vector<Member>& rivals, const Vector& weights,
                    Blend& blend) {
  blend.exact_weight = tuning::blend::moved_weight;
  blend.exact_mean.resize(rivals.front().mean.size());
  for (int cell = 0; cell < blend.exact_mean.size(); ++cell) {
    const double own = blend.posterior_mean(cell);
    double mean = own;
    for (int k = 0; k < weights.size(); ++k) mean += weights[k] * (rivals[k].mean[cell] - own);
    double& moved = blend.exact_mean[cell] = own + (mean - own) / blend.exact_weight;
    // It goes at most halfway from the mean to a rate that is impossible.
    if (family.counts())
      moved = std::min(std::max(moved, mean / 2), (mean + family.highest_response()) / 2);
  }
}

}  // namespace

double Blend::posterior_mean(int cell) const {
  double sum = 0;
  for (std::size_t k = 0; k < shares.size(); ++k)
    sum += shares[k] * predictions[k].member.mean[cell];
  return sum;
}

double Blend::mean(int cell) const {
  const double own = posterior_mean(cell);
  return exact_weight > 0 ? std::lerp(own, exact_mean[cell], exact_weight) : own;
}

Blend choose_blend(const Problem& problem, Posteriors posteriors, double share) {
  Blend blend;
  blend.posteriors = std::move(posteriors);
  for (const auto& posterior : blend.posteriors)
    blend.predictions.push_back(predict(problem, *posterior));
  const Judge judge(with_known_noise(problem, blend.posteriors));
  const Rivals rivals = fit_rivals(problem, judge, blend, share);

  std::vector<const Member*> members;
  members.reserve(rivals.members.size() + blend.predictions.size());
  for (const Member& member : rivals.members) members.push_back(&member);
  for (const Prediction& prediction : blend.predictions) members.push_back(&prediction.member);
  Vector weights = judge.best_weights(members);
  // What the rivals are not trusted with goes to the posteriors alike.
  const auto count = std::ssize(blend.posteriors);
  auto of_rivals = weights.head(std::ssize(rivals.members));
  weights.tail(count).array() += (1 - rivals.trust) * of_rivals.sum() / static_cast<double>(count);
  of_rivals *= rivals.trust;

  for (int k = 0; k < of_rivals.size(); ++k) {
    if (weights[k] == 0) continue;
    for (const BlendMember& part : rivals.parts[k])
      blend.members.emplace_back(part).weight *= weights[k];
  }
  for (auto k = of_rivals.size(); k < weights.size(); ++k) {
    blend.members.emplace_back(members[k]->description).weight = weights[k];
    blend.shares.push_back(weights[k] / weights.tail(count).sum());
  }
  for (int k = 0; k < weights.size(); ++k) blend.freedom += weights[k] * members[k]->freedom;
  if (of_rivals.sum() > 0) set_moved_part(problem.family(), rivals.members, of_rivals, blend);
  return blend;
}

}  // namespace gsom::posterior
