#include "runs/clusters.hpp"

#include "bindings.hpp"
#include "described_run.hpp"
#include "model/clusters/cluster_settings.hpp"

namespace gsom::r {

Record run_clusters(const cpp11::list& request, Notices& notices) {
  Settings settings(request["settings"]);
  const auto model = settings.take_all<ClusterModel>();
  const auto chosen = settings.take_all<Options>(applies_to_clusters);
  settings.refuse_unknown();
  const Points places =
      Rf_isNull(request["shapes"]) ? Points() : centres(shapes_from(request["shapes"]));
  return describe_run(request, [&](const Graph& graph, const study::Study& study) {
    return run_interruptibly(chosen, [&](const Options& options) {
      return runs::run_clusters(graph, study, places, model, options, {}, notices);
    });
  });
}

}  // namespace gsom::r
