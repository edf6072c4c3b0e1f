#include "model/posterior/blend/member.hpp"

#include "base/team.hpp"

namespace gsom::posterior {

double freedom_in_cell(const Observations& data, const Likelihood& likelihood, int cell,
                       double response, double following) {
  if (!likelihood.observed(cell)) return 0;
  if (std::isnan(data.upper[cell]))
    return following *
           likelihood.family().squared_pulls(data.value[cell], data.size[cell], response);
  // A range does not say how many cases there were, so their expected pull stands in.
  return following * likelihood.loss().term(cell, likelihood.predictor(cell, response)).curvature;
}

Prediction predict(const Problem& problem, const Posterior& posterior) {
  const int cells = problem.data.cells();
  Prediction found{{posterior.findings().description, Vector::Constant(cells, std::nan(""))},
                   std::vector<CellMoments>(cells),
                   Vector::Zero(cells)};
  const auto predict_cells = [&](int first, int last) {
    for (int cell = first; cell < last; ++cell) {
      const std::optional<Cavity> cavity = posterior.cavity(cell);
      if (!cavity) continue;
      const AreaTilt tilt = tilt_area(problem.likelihood, cell, *cavity, true);
      const double mean = std::min(tilt.response, problem.family().highest_response());
      found.member.mean[cell] = mean;
      found.moments[cell] = moments_of(tilt, *cavity);
      // In these families, a posterior mean follows its own value at the rate of its variance.
      found.freedom[cell] = freedom_in_cell(problem.data, problem.likelihood, cell, mean,
                                            found.moments[cell].whole.variance / cavity->noise);
    }
  };
  share_blocks(cells, predict_cells, tuning::sweeps::cells_in_a_block);
  found.member.freedom = found.freedom.sum();
  return found;
}

}  // namespace gsom::posterior
