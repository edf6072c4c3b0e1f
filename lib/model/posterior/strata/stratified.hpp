#pragma once

#include "base/notice.hpp"
#include "gsom/estimate.hpp"
#include "model/posterior/design.hpp"
#include "model/posterior/joint/axis.hpp"

/// Counts by stratum, put as the joint posterior takes them: each stratum in each period is one
/// place on its second axis.
namespace gsom::posterior {

/// Throws InputError or CellError unless the signal's strata can be estimated.
void check_strata(int areas, const Signal& signal, const EstimateModel& model, Notices& notices);

/// For a signal that has only its strata: the same, with their sums as its values and people.
Signal with_sums_of_strata(int areas, Signal signal);

/// The signal whose periods are the places.
Signal signal_by_place(const Signal& signal);
/// An area's covariates hold for all its strata.
Design design_by_place(const Design& design, int areas, int strata);
Axis axis_of_strata(const StratumCounts& counts, const Axis& time);

}  // namespace gsom::posterior
