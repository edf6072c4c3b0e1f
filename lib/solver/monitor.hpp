#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "base/stopwatch.hpp"
#include "gsom/options.hpp"
#include "solver/certificate.hpp"
#include "solver/route.hpp"
#include "solver/tuning.hpp"

namespace gsom {

/// Counts a solve's iterations, tells the caller of each, and says when to stop.
class Monitor {
 public:
  Monitor(const Options& options, int usual_limit)
      : options_(&options),
        tolerance_(options.tolerance),
        limit_(options.max_iterations.value_or(usual_limit)) {}

  /// For a solve within one iteration of this one. It reports nothing, but can be cancelled.
  Monitor inner(double tolerance) const { return inner(tolerance, *options_); }
  Monitor inner(double tolerance, const Options& options) const {
    Monitor result(options, 0);
    result.tolerance_ = tolerance;
    result.limit_ = tuning::iterations::convex;
    result.silent_ = true;
    return result;
  }

  void record(std::string_view stage, const Certificate& certificate) {
    ++iterations_;
    if (silent_) return;
    history_.push_back({iterations_, stage, certificate.objective, certificate.gap, seconds()});
    if (options_->on_iteration) options_->on_iteration(history_.back());
  }

  /// Counts the iterations of an earlier attempt, of which the caller has been told already.
  void count_in(const Summary& earlier) {
    history_ = earlier.history;
    iterations_ = earlier.iterations;
  }

  /// The summary names the last route that was taken.
  void take(Route route) { route_ = route; }
  std::optional<Route> route() const { return route_; }

  /// Tells the caller how far a stage that has no iterations has come.
  void report(std::string_view doing, double share_done) const {
    if (!silent_ && options_->on_progress) options_->on_progress(doing, share_done);
  }

  bool cancelled() {
    cancelled_ = cancelled_ || (options_->cancelled && options_->cancelled());
    return cancelled_;
  }

  /// Why no more iterations may be taken, if so.
  std::optional<Status> halt() {
    if (cancelled()) return Status::cancelled;
    if (iterations_ >= limit_) return Status::iteration_limit;
    return std::nullopt;
  }

  bool met(const Certificate& certificate) const { return certificate.gap <= tolerance_; }
  int iterations() const { return iterations_; }
  double tolerance() const { return tolerance_; }
  const Options& options() const { return *options_; }
  double seconds() const { return clock_.seconds(); }

  /// Ends the solve. Whatever status the method gave, the certificate has the last word.
  Summary summary(const Certificate& certificate, Status status) {
    Summary result;
    result.status = met(certificate)              ? Status::converged
                    : status == Status::converged ? Status::stalled
                                                  : status;
    result.objective = certificate.objective;
    result.gap = certificate.gap;
    result.certificate = certificate.dual ? "duality_gap" : "stationarity";
    result.history = std::move(history_);
    result.iterations = static_cast<int>(result.history.size());
    result.seconds = seconds();
    result.route = options_->method == Method::gsom ? name_of(route_.value_or(Route::path))
                                                    : name_of(options_->method);
    return result;
  }

 private:
  const Options* options_;
  double tolerance_;
  int limit_;
  int iterations_ = 0;
  bool silent_ = false;
  bool cancelled_ = false;
  std::optional<Route> route_;
  Stopwatch clock_;
  std::vector<Iteration> history_;
};

}  // namespace gsom
