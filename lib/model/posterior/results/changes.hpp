#pragma once

#include "model/posterior/results/cell_laws.hpp"

namespace gsom::posterior {

/// Fills an estimate's fields of change, cell by cell, from each change's law on the family's scale
/// for comparing. Both parts of the blend share that law, since they differ only by what lasts.
class ChangeFields {
 public:
  ChangeFields(const Problem& problem, Estimate& estimate);

  /// Cells may be set from several threads. Those that are not set stay null.
  void set(int cell, double change, const ScoreCurve& law);
  /// Draws up the lists of rising and falling cells.
  void finish() const;

 private:
  const Family& family_;
  int periods_;
  double reach_, threshold_;
  Estimate& estimate_;
  std::vector<double> falling_;
};

/// The mean of a baseline's measures, each taken against its period's `whole_map` on the scale for
/// comparing. The result is on that scale too.
template <class Measure>
double baseline_level(const Family& family, Baselines::Span span, const Measure& measure,
                      const std::vector<double>& whole_map) {
  double sum = 0;
  for (int period = span.first; period < span.end; ++period)
    sum += family.uncompared(family.compared(measure(period)) - whole_map[period]);
  return family.compared(sum / span.size());
}

/// `whole_map` is what is taken off each period first: zeros, unless changes are of risk.
void describe_changes(const Problem& problem, const Blend& blend, const std::vector<CellLaw>& laws,
                      const Baselines& baselines, const std::vector<double>& whole_map,
                      Estimate& estimate);

}  // namespace gsom::posterior
