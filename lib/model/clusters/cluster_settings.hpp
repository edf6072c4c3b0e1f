#pragma once

#include "gsom/clusters.hpp"
#include "model/model_settings.hpp"

namespace gsom {

std::string_view name_of(ClusterShape shape);
void choose(ClusterShape& shape, std::string_view name);

template <class Visit>
void each_setting(ClusterModel& model, const Visit& visit) {
  visit(Setting{"loss", "NAME", "poisson (default), or binomial for cases out of trials"},
        model.loss);
  visit(Setting{"replicates", "N", "Simulated maps for the test (999)", Range::positive},
        model.replicates);
  visit(Setting{"largest", "SHARE", "The most of all expected cases that a cluster may hold (0.5)",
                Range::probability},
        model.largest);
  visit(Setting{"shape", "SHAPE", "any (default), or circle for Kulldorff's scan alone"},
        model.shape);
  visit(Setting{"recent", "N",
                "With periods: a cluster reaches the last one, and lasts at most this many (4)",
                Range::positive, Applies::with_periods},
        model.recent);
  visit(Setting{"low", "", "Seek low rates"}, model.low);
  visit(Setting{"dispersion", "D",
                "The counts have D times the loss's variance (1; with periods, learnt)",
                Range::positive},
        model.dispersion);
}

/// Whether a search for clusters reads this entry of the solver's Options.
inline bool applies_to_clusters(const Setting& entry) {
  const std::string_view name = entry.name;
  return name == "threads" || name == "seed";
}

inline LossKind loss_of(const ClusterModel& model) {
  return model.loss.value_or(LossKind::poisson);
}

/// Throws InputError for a value out of range.
void check_model(const ClusterModel& model);

}  // namespace gsom
