#include "runs/clusters.hpp"

#include "bindings.hpp"
#include "model/clusters/cluster_settings.hpp"

namespace gsom::python {
namespace {

/// x and y of each area in turn.
nb::object centres_of_areas(int areas, const Pairs<double>& points,
                            const Flat<std::int64_t>& ring_of_point,
                            const Flat<std::int64_t>& polygon_of_ring,
                            const Flat<std::int64_t>& area_of_polygon, bool degrees) {
  Shapes shapes = shapes_from(areas, points, ring_of_point, polygon_of_ring, area_of_polygon);
  shapes.degrees = degrees;
  std::vector<double> flat;
  for (const auto [x, y] : centres(shapes).places) flat.insert(flat.end(), {x, y});
  return to_numpy(std::move(flat));
}

nb::tuple clusters_in_study(const Pairs<double>& points, bool degrees, nb::handle given,
                            nb::handle capsule, const nb::dict& settings, nb::handle names) {
  return on_study(capsule, names, [&](const study::Study& study, Notices& notices) {
    Points places{{}, degrees};
    for (std::size_t area = 0; area < points.shape(0); ++area)
      places.places.push_back({points(area, 0), points(area, 1)});
    const Graph graph = graph_from(given);
    const auto model = settings_from<ClusterModel>(settings);
    return describe(
        run_interruptibly(settings_from<Options>(settings), [&](const Options& options) {
          return runs::run_clusters(graph, study, places, model, options, {}, notices);
        }));
  });
}

}  // namespace

void bind_clusters(nb::module_& module) {
  module.def("centres", centres_of_areas);
  module.def("clusters", clusters_in_study);
}

}  // namespace gsom::python
