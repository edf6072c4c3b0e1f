#pragma once

#include <vector>

#include "gsom/graph.hpp"
#include "linear/linear_solver.hpp"
#include "model/posterior/laws/lanes.hpp"

namespace gsom::posterior {

/// Q, the precision over the map of everything smooth in the joint posterior. It is the graph's
/// Laplacian plus a small ridge, which draws islands and the map's own level towards zero.
///
/// Each link, and the ridge as a whole, has a *looseness* that divides its weight. So the map can
/// be smoother in a city of small tracts than in the country, and can break along a lasting border.
class MapPrecision {
 public:
  /// The factors L·D·Lᵀ of Q/strength + diag(data). All of them share one order and one pattern.
  struct Factor {
    Eigen::VectorXf below, inverse_pivots;
  };

  /// It finds the order of elimination and no more, so that the size of the job can be checked.
  explicit MapPrecision(const Graph& graph);
  /// Call before the functions below. `of_links` has an entry for each of the graph's edges.
  void set_looseness(const Vector& of_links, double of_ridge);

  const Graph& graph() const { return graph_; }
  int areas() const { return graph_.nodes(); }
  const Vector& weights() const { return weights_; }
  const Vector& ridge() const { return ridge_; }
  double diagonal(int area) const { return diagonal_[area]; }
  /// A few numbers that are spread about as Q's eigenvalues are.
  Vector spectrum() const;
  double factor_entries() const { return factor_entries_; }

  /// One entry of Q·values. Differences keep their digits where the links are stiff.
  Lane times(const Lane* values, int area) const {
    const Lane own = values[area];
    Lane sum = narrow_ridge_[area] * own;
    for (int at = starts_[area]; at < starts_[area + 1]; ++at)
      sum += links_[at].weight * (own - values[links_[at].other]);
    return sum;
  }
  /// Noise whose covariance is Q.
  void draw(const RandomLanes& random, Lane* noise) const;

  /// Of Q itself.
  const Factor& prior_factor() const { return prior_factor_; }
  /// `held` gets the solution for the right-hand side ridge()/strength.
  Factor factor(double strength, const Vector& data, Vector& held) const;
  void solve(const Factor& factor, const Lane* right, Lane* solution) const;

 private:
  struct Link {
    int other = 0;
    float weight = 0;
  };

  Graph graph_;
  Vector weights_, ridge_, diagonal_;
  Eigen::VectorXf narrow_ridge_;
  std::vector<int> starts_;  ///< Of each area's links.
  std::vector<Link> links_;

  std::vector<int> order_;  ///< Of elimination.
  double factor_entries_ = 0;
  LowerMatrix ordered_;  ///< The upper triangle of Q, in that order.
  Factor prior_factor_;
  std::vector<int> factor_starts_, factor_rows_;
};

}  // namespace gsom::posterior
