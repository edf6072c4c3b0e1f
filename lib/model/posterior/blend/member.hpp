#pragma once

#include <vector>

#include "model/posterior/posterior.hpp"

namespace gsom::posterior {

/// A fit, as the blend sees it, whether it is a posterior or an exact fit.
struct Member {
  BlendMember description;
  Vector mean;  ///< The response in each cell; NaN where no data are linked to it.
  /// By how much its loss on the data it was fitted to understates its loss on new data. With many
  /// cases, this is its number of effective parameters.
  double freedom = 0;
};

/// A posterior's view of every cell.
struct Prediction {
  Member member;
  std::vector<CellMoments> moments;
  Vector freedom;  ///< Each cell's share of the member's.
};

Prediction predict(const Problem& problem, const Posterior& posterior);

/// A cell's share of a member's freedom. `following` is the slope of the cell's fitted η in its own
/// count, or in its value times its weight.
double freedom_in_cell(const Observations& data, const Likelihood& likelihood, int cell,
                       double response, double following);

}  // namespace gsom::posterior
