#include "model/posterior/blend/member.hpp"

#include "base/team.hpp"

namespace gsom::posterior {

double freedom_in_cell(const Observations& data, const Likelihood& likelihood, int cell,
                       double response, double following) {
  if (!likelihood.observed(cell)) return 0;
  const Family& family = likelihood.family();
  const double size = data.size[cell];
  if (std::isnan(data.upper[cell]))
    return following * family.squared_pulls(data.value[cell], size, response);
  // A range stands for its likely count, less the information that hiding the count has lost.
  const Term term = likelihood.loss().term(cell, likelihood.predictor(cell, response));
  const double lost = size * family.variance(response) - term.curvature;
  return following * (family.squared_pulls(size * response - term.slope, size, response) - lost);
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
