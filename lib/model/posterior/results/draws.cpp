#include "model/posterior/results/draws.hpp"

#include <numbers>

#include "base/team.hpp"
#include "model/observations/user_units.hpp"

namespace gsom::posterior {
namespace {

/// Multiples of an irrational number fill [0, 1) more evenly than random numbers would, so a few
/// draws already give each part of a mixture its share.
double spread_evenly(int index, double irrational) {
  return std::fmod(0.5 + index * irrational, 1.0);
}

}  // namespace

Field Drawer::scores(int batch, const RandomLanes& random) const {
  std::size_t member = 0;
  double left = spread_evenly(batch, std::numbers::phi);
  while (member + 1 < blend_.shares.size() && left >= blend_.shares[member])
    left -= blend_.shares[member++];
  const Posterior& posterior = *blend_.posteriors[member];

  Field scores = posterior.draw_errors(random);
  const RandomLanes of_effects = random.split(~std::uint64_t{0});
  share_blocks(problem_.data.cells(), [&](int first, int last) {
    for (int cell = first; cell < last; ++cell) {
      if (!laws_[cell].varies) continue;
      const double tie = blend_.predictions[member].moments[cell].correlation;
      scores[cell] =
          static_cast<float>(tie / std::sqrt(posterior.shared_variance(cell))) * scores[cell] +
          static_cast<float>(std::sqrt(1 - tie * tie)) * of_effects(cell);
    }
  });
  return scores;
}

std::vector<double> Drawer::draw(int count, std::uint64_t seed, const Summing* summing) const {
  const int cells = problem_.data.cells();
  const Family& family = problem_.family();
  // Other values are drawn as `filtered`, which a population then divides.
  Vector to_rate = Vector::Ones(cells);
  for (int cell = 0; cell < cells && !family.counts() && problem_.signal.exposure.people.size() > 0;
       ++cell)
    to_rate[cell] = in_user_units(problem_.signal, problem_.model.per, cell, 1).rate;

  const std::size_t size = summing != nullptr ? summing->sums() : cells;
  std::vector<double> draws(size * count, std::nan(""));
  const RandomLanes random = RandomLanes(seed).split(~std::uint64_t{0});
  for (int batch = 0; batch * lanes < count && problem_.meter.step(); ++batch) {
    const Field normal = scores(batch, random.split(batch));
    share(std::min(lanes, count - batch * lanes), [&](int lane) {
      const int draw = batch * lanes + lane;
      const int part = spread_evenly(draw, std::numbers::sqrt2) < blend_.exact_weight
                           ? BlendedCurves::of_exact_fits
                           : BlendedCurves::of_posteriors;
      double* drawn = &draws[size * draw];
      if (summing != nullptr) std::fill_n(drawn, size, 0.0);
      for (int cell = 0; cell < cells; ++cell) {
        const CellLaw& law = laws_[cell];
        const double value =
            to_rate[cell] *
            (law.varies ? family.uncompared(law.curves.part[part](normal[cell][lane])) : law.mean);
        if (summing == nullptr) {
          drawn[cell] = value;
        } else {
          drawn[summing->sum_of(cell)] += summing->weights[cell] * value;
        }
      }
    });
  }
  return draws;
}

}  // namespace gsom::posterior
