#pragma once

#include <memory>
#include <vector>

#include "model/observations/observations.hpp"
#include "solver/cuts/links.hpp"
#include "solver/engine.hpp"

namespace gsom {

struct Parameters {
  double beta = 0;
  double beta_time = 0;
  double sparsity = 0;
  double area_effects = 0;
  double at_least = -HUGE_VAL, at_most = HUGE_VAL;

  bool bounded() const { return std::isfinite(at_least) || std::isfinite(at_most); }
};

/// The shape of the penalty, which fixes the solver's analysis.
struct Layout {
  int periods = 1;
  int order = 2;
  int order_time = 0;  ///< 0 leaves the periods unlinked.
};

struct Trend {
  Solution solution;
  /// As solution.x, but NaN where no data reach and ∓∞ where all counts are zero or full.
  Vector x;
  Vector effects;                                    ///< Empty without area effects.
  std::shared_ptr<const Separable> cell_loss, loss;  ///< Without and with the area effects.
  Vector row_weights;                                ///< Empty where the cuts needed no operator.

  double predictor(int cell) const { return x[cell] + (effects.size() > 0 ? effects[cell] : 0); }
};

/// Fits trends on one graph and layout. The penalty's rows are Δ^(order) for each period in turn,
/// and then the differences in time. At order 1 the cuts need only one period's links, and the
/// solution is that of solve_on_links().
class Fitter {
 public:
  Fitter(const Graph& graph, const Layout& layout, const Options& options);

  /// `start` may be null.
  Trend fit(const Observations& data, const Parameters& parameters,
            const Solution* start = nullptr);

  /// Stops at the tolerance, without exact zeros. That is enough to compare models.
  void skip_exact_zeros() { exact_zeros_ = false; }
  Engine& engine();
  const Graph& graph() const { return graph_; }
  const Layout& layout() const { return layout_; }
  int rows_in_a_period() const {
    return layout_.order % 2 == 0 ? graph_.nodes() : static_cast<int>(graph_.edges().size());
  }

 private:
  Vector settled_values(const Separable& loss, const Parameters& parameters) const;
  Links links(const Parameters& parameters) const;
  Vector row_weights(const Vector& settled, const Parameters& parameters) const;

  Graph graph_;
  Layout layout_;
  Options options_;
  bool exact_zeros_ = true;
  std::vector<int> cell_of_row_;  ///< One of the cells that the row involves.
  std::unique_ptr<Engine> engine_;
};

}  // namespace gsom
