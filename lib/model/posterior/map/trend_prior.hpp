#pragma once

#include <memory>
#include <span>
#include <vector>

#include "gsom/graph.hpp"
#include "linear/multifrontal/multifrontal.hpp"
#include "model/posterior/laws/lanes.hpp"
#include "solver/newton_matrix.hpp"

namespace gsom::posterior {

/// Normal factors exp(shift·u − precision·u²/2), which stand in for the true ones.
struct Sites {
  Vector precision, shift;
};

/// The same for several variables together.
struct JointSite {
  DenseMatrix precision;
  Vector shift;
};

/// Means and variances under the product of all the sites.
struct Moments {
  Vector trend, trend_variance;  ///< Of x.
  Vector area, area_variance;    ///< Of x + Xθ.
  Vector row, row_variance;      ///< Of Cx.
  Vector slopes;                 ///< θ.
  DenseMatrix slope_covariance;
  JointSite slope_evidence;  ///< What this map alone says of θ.
  DenseMatrix own_design;    ///< The part of X that the trend cannot take up.
};

/// The prior exp(−β‖Cx‖₁) on one graph and at one order, with the analysis that all its maps share.
/// The sites' joint precision T + CᵀWC has the pattern of the solver's Newton matrix.
class TrendPrior {
 public:
  /// `workers` threads may call moments() side by side. Throws InputError if memory would not do.
  TrendPrior(const Graph& graph, int order, int workers);
  TrendPrior(const TrendPrior&) = delete;
  TrendPrior& operator=(const TrendPrior&) = delete;

  const Graph& graph() const { return graph_; }
  int order() const { return order_; }
  int rows() const { return static_cast<int>(rows_.rows()); }
  /// The prior's normaliser is β to this power, since the penalty is homogeneous.
  int rank() const { return graph_.nodes() - graph_.components(); }
  /// The length of a typical row, against which β is large or small.
  double row_norm() const { return row_norm_; }

  /// The sites are on x + Xθ, on x, on Cx and on θ. False if the factorisation broke down.
  bool moments(const Sites& areas, const Sites& levels, const Sites& rows,
               const DenseMatrix& design, const JointSite& slopes, int worker, int threads,
               Moments& result);

  /// Draws of x less its mean, for given slopes. `random` has a lane of standard normal numbers for
  /// each index. False if the factorisation broke down.
  bool draw_errors(const Vector& area_precision, const Vector& row_precision,
                   const RandomLanes& random, int worker, std::span<Lane> errors);

 private:
  struct Workspace {
    NewtonMatrix precision;
    Multifrontal factor;
    int threads = 1;
    Vector inverse{};
  };

  Workspace& workspace(int worker, int threads);
  bool factor(Workspace& work, const Vector& area_precision, const Vector& row_precision) const;
  void row_variances(const Workspace& work, Vector& variances) const;

  Graph graph_;
  int order_;
  SparseMatrix rows_;  ///< C, less its empty rows.
  double row_norm_ = 1;
  NewtonMatrix pattern_;
  Supernodes shape_;
  ColumnIndex columns_;
  std::vector<std::unique_ptr<Workspace>> workspaces_;
};

}  // namespace gsom::posterior
