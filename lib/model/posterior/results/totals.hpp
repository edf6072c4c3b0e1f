#pragma once

#include <vector>

#include "model/posterior/results/draws.hpp"

namespace gsom::posterior {

/// Estimates for groups of areas. A group's rate is its areas' cases over their people; under the
/// Gaussian loss, its value is their plain mean. Its mean is exact, and its spread is that of the
/// same sum over joint draws.
class Totals {
 public:
  /// `areas` is the estimate for the areas, with its cells described.
  Totals(const Problem& problem, const Blend& blend, const std::vector<CellLaw>& laws,
         const Baselines& baselines, const Estimate& areas);

  /// `group_of` has each area's group, from 0, or −1 for none.
  Estimate of_groups(const std::vector<int>& group_of, int groups, int batches) const;
  Estimate of_whole_map() const;
  /// An estimate for each summing, all from the same draws. The first is of the whole map, which
  /// changes of risk are measured against.
  std::vector<Estimate> of(const std::vector<Summing>& summings, int batches) const;

  /// What is taken off each period before a change is measured, as for describe_changes().
  std::vector<double> taken_off_changes() const;

 private:
  struct Sum;
  struct Drawn;
  Summing whole_map() const;
  std::vector<Sum> add_up(const Summing& summing) const;
  std::vector<Drawn> draw_sums(const std::vector<Summing>& summings, int batches) const;
  void add_fields(const Sum& sum, double variance, Estimate& totals) const;
  void describe_changes(const Drawn& units, const Drawn& whole, Estimate& totals) const;

  const Problem& problem_;
  const Blend& blend_;
  const std::vector<CellLaw>& laws_;
  const Baselines& baselines_;
  const Estimate& areas_;
  bool has_rate_;
};

}  // namespace gsom::posterior
