#include "model/filter/filter_run.hpp"

#include <utility>

#include "base/settings.hpp"
#include "model/filter/fields.hpp"
#include "model/model_settings.hpp"

namespace gsom {

FilterRun::FilterRun(const Graph& graph, const Signal& signal, const Model& model,
                     const Options& options, const Progress& progress, Notices& notices)
    : graph_(graph), options_(options) {
  check_model(model, signal.periods);
  check_options(options);
  // A caller may say "cancelled" only once, but every later stage has to hear it.
  if (options.cancelled)
    options_.cancelled = [this, ask = options.cancelled] {
      return cancelled_ = cancelled_ || ask();
    };

  prepared_ = prepare_signal(graph.nodes(), signal, model);
  notices.insert(notices.end(), prepared_.notices.begin(), prepared_.notices.end());
  chosen_.model = model;
  edges_ = complete_model(graph, prepared_.observations, options_, progress, chosen_, notices);
}

Fit FilterRun::fit(double beta) {
  const Stopwatch clock;
  Fit fit = chosen_;
  fit.model.beta = beta;
  const Model& model = fit.model;
  const Observations& data = prepared_.observations;
  const Parameters parameters{beta,
                              model.beta_time.value_or(0),
                              model.sparsity,
                              model.area_effects.value_or(0),
                              model.at_least.value_or(-HUGE_VAL),
                              model.at_most.value_or(HUGE_VAL)};
  if (!fitter_) {
    const int order_time = parameters.beta_time > 0 ? model.order_time : 0;
    fitter_.emplace(graph_, Layout{data.periods, model.order.value_or(2), order_time}, options_);
  }
  Trend trend = fitter_->fit(data, parameters, last_ ? &*last_ : nullptr);
  // A path must certify whatever a single fit would.
  if (last_ && !cancelled_ && trend.solution.summary.status != Status::converged) {
    Trend afresh = fitter_->fit(data, parameters);
    if (afresh.solution.summary.gap < trend.solution.summary.gap) trend = std::move(afresh);
  }
  fit.solver = trend.solution.summary;
  fit.solver.seconds = clock.seconds();
  if (cancelled_) fit.solver.status = Status::cancelled;

  set_fields(*fitter_, prepared_, trend, fit);
  set_diagnostics(*fitter_, prepared_, trend, fit);
  last_ = std::move(trend.solution);
  return fit;
}

void FilterRun::warn_of_choice(const Fit& fit, Notices& notices) const {
  warn_of_edges(edges_, prepared_.observations, fit, notices);
}

}  // namespace gsom
