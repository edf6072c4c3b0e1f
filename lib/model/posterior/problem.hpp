#pragma once

#include <vector>

#include "gsom/estimate.hpp"
#include "model/posterior/design.hpp"
#include "model/posterior/family.hpp"
#include "model/posterior/meter.hpp"
#include "model/posterior/working_data.hpp"

namespace gsom::posterior {

/// What is to be estimated, and the means to do it.
struct Problem {
  const Graph& graph;
  const PreparedSignal& signal;  ///< In the user's units.
  const WorkingData& working;
  const Observations& data;  ///< Those of `working`.
  const Likelihood& likelihood;
  const Design& design;
  const EstimateModel& model;
  const std::vector<double>& times;  ///< As in Labels.
  int threads = 1;
  int most_sweeps = 1;
  Meter& meter;
  /// With more than one, each "period" of the data is one stratum in one period, as on an Axis.
  int strata = 1;

  int periods() const { return data.periods / strata; }
  /// Whether the data's variance is given, so that area effects can be told from it.
  bool noise_is_known() const { return working.noise_is_known; }
  const Family& family() const { return likelihood.family(); }
  /// Whether the user has stated the model, so that nothing is learnt, shared or blended.
  bool stated() const { return model.beta.has_value(); }
  /// Whether there are several periods, and they inform one another.
  bool links_periods() const { return data.periods > 1 && !stated(); }
};

}  // namespace gsom::posterior
