#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "base/notice.hpp"
#include "gsom/trend_filter.hpp"
#include "solver/losses/separable.hpp"

namespace gsom {

/// A checked signal, as its loss needs it. Each vector has one entry for each cell.
struct Observations {
  LossKind loss = LossKind::gaussian;
  int areas = 0;
  int periods = 1;
  double cauchy_scale = 1;

  Vector value;
  Vector upper;   ///< NaN unless the count is suppressed.
  Vector size;    ///< The weight, the expected count or the trials; 0 where there is no loss term.
  Vector offset;  ///< Binomial only: the period's overall log odds.

  int cells() const { return areas * periods; }
  bool counts() const { return loss == LossKind::poisson || loss == LossKind::binomial; }
  std::shared_ptr<const Separable> make_loss() const;
  Observations window(int first_period, int count) const;
  /// Those with a cell for which the condition holds, in order.
  std::vector<int> areas_where(const std::function<bool(int)>& holds_in_cell) const;
};

/// What turns a trend back into the user's units.
struct Exposure {
  Vector people;    ///< The population, else the expected counts; empty without either.
  Vector expected;  ///< The count at the overall rate, whether or not the cell was observed.
  std::vector<double> overall_rate;  ///< For each period, per unit of `people`.
  bool is_population = false;
  /// Whether each period's expected counts were scaled to its own cases, so that a risk compares an
  /// area with the whole map.
  bool scaled_to_cases = false;
  /// For each period, the log (or log odds) of the rate that those counts were scaled by.
  std::vector<double> course{};
};

struct PreparedSignal {
  Observations observations;
  Exposure exposure;
  Notices notices;
};

/// What becomes of a period with no case, or no count at all, among periods that have cases.
enum class EmptyPeriods {
  settled,    ///< Its overall rate, 0 or unknown, is all that is said of it.
  estimated,  ///< It gets a provisional rate, for a model that draws on the other periods.
};

/// Throws InputError or CellError.
PreparedSignal prepare_signal(int areas, const Signal& signal, const Model& model,
                              EmptyPeriods empty_periods = EmptyPeriods::settled);

}  // namespace gsom
