#include <string>

#include "bindings.hpp"

namespace gsom::python {

Options options_from(const nb::dict& settings) {
  Options options;
  std::optional<std::string> method, linear_method;
  take(settings, "solver", method);
  take(settings, "linear_solver", linear_method);
  if (method) options.method = method_named(*method);
  if (linear_method) options.linear_method = linear_method_named(*linear_method);
  take(settings, "tolerance", options.tolerance);
  take(settings, "max_iterations", options.max_iterations);
  take(settings, "threads", options.threads);
  take(settings, "seed", options.seed);
  take(settings, "gamma", options.gamma);
  take(settings, "active_set", options.active_set);
  take(settings, "blocks", options.blocks);
  take(settings, "overlap", options.overlap);
  return options;
}

nb::dict describe(const Summary& summary) {
  nb::list history;
  for (const Iteration& step : summary.history) {
    history.append(nb::make_tuple(step.number, step.stage, step.objective, step.gap, step.seconds));
  }
  nb::dict fields;
  fields["status"] = name_of(summary.status);
  fields["objective"] = summary.objective;
  fields["gap"] = summary.gap;
  fields["certificate"] = summary.certificate;
  fields["iterations"] = summary.iterations;
  fields["seconds"] = summary.seconds;
  fields["linear_solver"] = summary.linear_solver;
  fields["history"] = history;
  return fields;
}

bool SignalWatch::interrupted() {
  using std::chrono::steady_clock;
  // Taking the GIL from a busy thread costs 5 ms, so it is not done at every call.
  if (!raised_ && steady_clock::now() >= next_check_) {
    const nb::gil_scoped_acquire locked;
    if (PyErr_CheckSignals() != 0) raised_ = std::make_exception_ptr(nb::python_error());
    next_check_ = steady_clock::now() + std::chrono::milliseconds(100);
  }
  return raised_ != nullptr;
}

void SignalWatch::rethrow() const {
  if (raised_) std::rethrow_exception(raised_);
}

}  // namespace gsom::python
