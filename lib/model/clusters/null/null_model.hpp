#pragma once

#include <optional>
#include <vector>

#include "gsom/clusters.hpp"
#include "model/clusters/null/dice.hpp"
#include "model/clusters/null/spread.hpp"
#include "model/clusters/search/window_scale.hpp"

namespace gsom::clusters {

/// For each run of periods, each area's excess on that run's scale. Run k is the last k + 1
/// periods.
using Excess = std::vector<std::vector<double>>;

/// What the counts would be with no cluster: their means, their spread, and maps drawn from those.
///
/// One map is compared with its exposure and covariates, given its total. Recent periods are
/// compared with each area's own past, given each period's total.
class NullModel {
 public:
  /// The last `recent` periods are searched, and any before them are the past.
  NullModel(const Graph& graph, const Counts& counts, int recent, const ClusterModel& model);

  const std::vector<WindowScale>& scales() const { return scales_; }
  Excess observed() const { return excess_of(rows_.least - means_); }
  Excess simulated(Dice& dice) const;

  /// For each cell, its count, or its likely count if that was suppressed.
  const Vector& filled() const { return filled_; }
  /// For each cell. With periods, an area's part of each total comes from its past alone.
  const Vector& expected() const { return expected_; }
  double mean_dispersion() const;

 private:
  void gather_rows(const Counts& counts, const Means& means);
  void learn_suppression(const Counts& counts, double dispersion);
  void make_scales(const ClusterModel& model);
  Excess excess_of(const Vector& residuals) const;
  Vector deal_total(Dice& dice) const;
  Vector draw_cells(Dice& dice) const;

  int recent_;
  Spread spread_;
  Vector filled_, expected_;

  /// The cells that are drawn: the recent periods from the last backwards, and then the whole past
  /// as one. `least` has their filled counts.
  Counts rows_;
  Vector means_, variances_, own_variances_;
  Vector weights_;  ///< What puts each recent cell's count on its WindowScale.
  std::optional<Effects> effects_;
  /// Whether the cases can simply be dealt out again, which makes the test exact.
  bool deals_ = false;

  /// If the table suppresses just the counts in one range, then so do the simulated maps.
  double hidden_from_ = 0, hidden_to_ = -1;
  Vector stand_ins_;

  std::vector<WindowScale> scales_;
};

}  // namespace gsom::clusters
