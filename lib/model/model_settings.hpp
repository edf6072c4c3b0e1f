#pragma once

#include "base/settings.hpp"
#include "gsom/trend_filter.hpp"

namespace gsom {

inline void choose(LossKind& loss, std::string_view name) { loss = loss_named(name); }

inline constexpr Setting per_setting{"per", "N", "Rates are per this many people (100000)",
                                     Range::positive, Applies::with_rates};

template <class Visit>
void each_setting(Model& model, const Visit& visit) {
  visit(
      Setting{"loss", "NAME",
              "gaussian, poisson, binomial, huber or cauchy (default: poisson with a population or "
              "expected counts)"},
      model.loss);
  visit(Setting{"order", "K", "1: flat regions; 2: slopes with kinks (2 if beta is given)",
                Range::order},
        model.order);
  visit(Setting{"beta", "B", "How strongly to smooth", Range::not_negative}, model.beta);
  visit(
      Setting{"sparsity", "ALPHA", "Pull to zero, or to the overall rate (0)", Range::not_negative},
      model.sparsity);
  visit(Setting{"area_effects", "SD", "Let each area depart from the trend (0 if beta is given)",
                Range::deviation},
        model.area_effects);
  visit(Setting{"beta_time", "B", "Smoothing over periods; 0 fits each alone", Range::not_negative,
                Applies::with_periods},
        model.beta_time);
  visit(Setting{"order_time", "K", "Its order (1)", Range::order, Applies::with_periods},
        model.order_time);
  visit(Setting{"scale", "A", "huber: the residual beyond which it is linear; cauchy: its a (1)",
                Range::positive, Applies::with_cauchy},
        model.scale);
  visit(per_setting, model.per);
  visit(Setting{"at_least", "B", "A lower bound on the trend; for counts, on the log risk",
                Range::any, Applies::when_set},
        model.at_least);
  visit(Setting{"at_most", "B", "An upper bound, likewise", Range::any, Applies::when_set},
        model.at_most);
}

/// Throws InputError for a value out of range, or settings that cannot go together.
void check_model(const Model& model, int periods);

}  // namespace gsom
