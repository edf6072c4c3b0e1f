#include "model/clusters/cluster_settings.hpp"

#include <fmt/core.h>

#include <array>

#include "base/notice.hpp"
#include "model/clusters/tuning.hpp"

namespace gsom {
namespace {

constexpr std::array<std::string_view, 2> cluster_shape_names{"any", "circle"};

}  // namespace

std::string_view name_of(ClusterShape shape) {
  return cluster_shape_names.at(static_cast<int>(shape));
}

void choose(ClusterShape& shape, std::string_view name) {
  shape = static_cast<ClusterShape>(position_of_name(cluster_shape_names, name, "shape"));
}

void check_model(const ClusterModel& model) {
  check_ranges(model);
  if (const LossKind loss = loss_of(model);
      loss != LossKind::poisson && loss != LossKind::binomial) {
    refuse({"loss_settings", fmt::format("Clusters are sought in counts, so {} must be poisson or "
                                         "binomial, and not {}.",
                                         setting("loss"), name_of(loss))});
  }
  if (model.replicates > clusters::tuning::most_replicates) {
    refuse({"out_of_range", fmt::format("{} is {}, past the limit of {}.", setting("replicates"),
                                        model.replicates, clusters::tuning::most_replicates)});
  }
}

}  // namespace gsom
