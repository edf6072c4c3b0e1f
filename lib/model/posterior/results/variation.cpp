#include "model/posterior/results/variation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/words.hpp"

namespace gsom::posterior {
namespace {

/// Score tests of a flat map, apart from the covariates, each as a standard score.
struct Departures {
  double between_neighbours = 0, between_areas = 0;
};

Departures departures_from_flat(const Problem& problem, const Vector& known) {
  const int areas = problem.data.areas;
  double products = 0, product_variance = 0, excess = 0, excess_variance = 0;
  for (int period = 0; period < problem.data.periods; ++period) {
    const auto loss = with_offset(problem.data.window(period, 1),
                                  known.segment(Eigen::Index{period} * areas, areas))
                          .make_loss();
    std::vector<int> observed;
    for (int area = 0; area < areas; ++area) {
      if (loss->observed(area)) observed.push_back(area);
    }
    if (observed.empty()) continue;
    constexpr double far = 60;
    const double level = loss->common_value(observed, 0, -far, far);
    Vector residual = Vector::Zero(areas);
    for (const int area : observed) {
      const Term term = loss->term(area, level);
      residual[area] = -term.slope;
      excess += term.slope * term.slope - term.curvature;
      excess_variance += term.curvature * (2 * term.curvature + 1);
    }
    for (const Edge edge : problem.graph.edges()) {
      const double product = residual[edge.from] * residual[edge.to];
      products += product;
      product_variance += product * product;
    }
  }
  return {
      product_variance > 0 ? products / std::sqrt(product_variance) : 0,
      problem.family().counts() && excess_variance > 0 ? excess / std::sqrt(excess_variance) : 0};
}

/// Pearson's statistic for each degree of freedom, about the trend alone or with the area effects.
double dispersion_about(const Problem& problem, const Blend& blend, bool with_effects) {
  const double noise = blend.posteriors.back()->findings().noise;
  double squares = 0, freedom = 0;
  for (int cell = 0; cell < problem.data.cells(); ++cell) {
    const CellMoments& moments = blend.predictions.back().moments[cell];
    const Term term = problem.likelihood.loss().term(
        cell, with_effects ? moments.whole.mean : moments.shared.mean);
    if (!(term.curvature > 0)) continue;
    squares += term.slope * term.slope / term.curvature / noise;
    freedom +=
        with_effects ? std::max(0.0, 1 - term.curvature * moments.shared.variance / noise) : 1;
  }
  return freedom > 0 ? squares / freedom : 1;
}

}  // namespace

void assess_variation(const Problem& problem, const Blend& blend, Estimate& estimate,
                      Notices& notices) {
  using namespace tuning::variation;
  estimate.unstructured_share = std::nan("");
  if (problem.data.size.isZero(0)) return;
  // The last posterior has the highest order, and so the trend that is least able to mimic noise.
  const Findings& found = blend.posteriors.back()->findings();
  if (found.unstructured > 0)
    estimate.unstructured_share = found.unstructured / (found.unstructured + found.structured);
  const char* beyond = problem.design.size() > 0 ? " beyond what the covariates explain" : "";

  const Departures departures = departures_from_flat(problem, found.known);
  const bool has_signals =
      std::ranges::any_of(estimate.signal, [](int signal) { return signal != 0; });
  const bool flat =
      std::max(departures.between_areas, departures.between_neighbours) < beyond_chance;
  if (flat && (!has_signals || problem.design.size() > 0 || estimate.model.threshold != 1)) {
    notices.push_back({"no_pattern", fmt::format("The data show no spatial pattern{}: {}.", beyond,
                                                 problem.family().words().flat)});
    return;
  }

  const auto rounded = [&](double dispersion) {
    return words::replaced(words::number_text(dispersion * estimate.model.dispersion, 2), ",", "");
  };
  if (problem.family().counts() && estimate.unstructured_share > mostly &&
      departures.between_areas > beyond_chance) {
    notices.push_back(
        {"mostly_unstructured",
         fmt::format("{:.0f} % of the variation between areas{} has no spatial pattern. The areas "
                     "may truly differ one by one, or the "
                     "cases may come in clusters or batches, which overdisperses the counts: the "
                     "intervals are then too narrow, and many signals false.",
                     100 * estimate.unstructured_share, beyond),
         fmt::format("If they do, give {}; about {} would account for all of it.",
                     setting("dispersion"), rounded(dispersion_about(problem, blend, false)))});
  } else if (const double dispersion = dispersion_about(problem, blend, true);
             problem.stated() && found.unstructured == 0 && dispersion > clearly_noisier) {
    notices.push_back({"noisier_than_model",
                       fmt::format("The data vary about the trend {:.2g} times as much as this "
                                   "model allows, so its intervals are too narrow.",
                                   dispersion),
                       fmt::format("Give {}, or leave out {} to have the noise learnt.",
                                   setting("dispersion", rounded(dispersion)), setting("beta"))});
  }
}

}  // namespace gsom::posterior
