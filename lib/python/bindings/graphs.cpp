#include <algorithm>
#include <cstdint>
#include <cstring>

#include "bindings.hpp"
#include "graph/doubtful_links.hpp"
#include "graph/linking.hpp"
#include "graph/space_linking.hpp"
#include "gsom/operators.hpp"

namespace gsom::python {
namespace {

nb::object flat_edges(const Graph& graph) {
  std::vector<int> ends;
  ends.reserve(2 * graph.edges().size());
  for (const Edge edge : graph.edges()) ends.insert(ends.end(), {edge.from, edge.to});
  return to_numpy(std::move(ends));
}

/// The edges, and their weights or None.
nb::tuple arrays_of(const Graph& graph) {
  return nb::make_tuple(flat_edges(graph),
                        graph.weights().empty() ? nb::none() : to_numpy(graph.weights()));
}

Graph build_graph(int nodes, const Pairs<int>& edges, const std::optional<Flat<double>>& weights) {
  std::vector<Edge> list(edges.shape(0));
  for (std::size_t i = 0; i < list.size(); ++i) list[i] = {edges(i, 0), edges(i, 1)};
  std::vector<double> values = weights ? copy_of(*weights) : std::vector<double>();
  const nb::gil_scoped_release unlocked;
  return {nodes, std::move(list), std::move(values)};
}

nb::capsule capsule_of(const Graph& graph) {
  return {new Graph(graph), [](void* held) noexcept { delete static_cast<Graph*>(held); }};
}

template <class Item, class Array>
bool same_bytes(const std::vector<Item>& items, const Array& array) {
  return items.size() * sizeof(Item) == array.nbytes() &&
         (items.empty() || std::memcmp(items.data(), array.data(), array.nbytes()) == 0);
}

nb::tuple tidy_graph(int nodes, const Pairs<int>& edges,
                     const std::optional<Flat<double>>& weights) {
  const Graph graph = build_graph(nodes, edges, weights);
  return nb::make_tuple(arrays_of(graph), to_numpy(graph.component_of()), capsule_of(graph));
}

nb::tuple operator_arrays(nb::handle given, int order) {
  const Graph graph = graph_from(given);
  SparseMatrix matrix;
  {
    const nb::gil_scoped_release unlocked;
    matrix = difference_operator(graph, order);
    matrix.makeCompressed();
  }
  const auto first = [](const auto* data, Eigen::Index count) {
    return to_numpy(std::vector(data, data + count));
  };
  return nb::make_tuple(first(matrix.valuePtr(), matrix.nonZeros()),
                        first(matrix.innerIndexPtr(), matrix.nonZeros()),
                        first(matrix.outerIndexPtr(), matrix.rows() + 1));
}

/// `function` takes and returns an array of points, or is None.
ToDegrees to_degrees_by(nb::handle function) {
  if (function.is_none()) return {};
  return [function](std::vector<Point>& points) {
    const nb::gil_scoped_acquire locked;
    std::vector<double> flat;
    flat.reserve(2 * points.size());
    for (const Point point : points) flat.insert(flat.end(), {point.x, point.y});
    const auto moved = nb::cast<Pairs<double>>(function(to_numpy(std::move(flat))));
    for (std::size_t i = 0; i < moved.shape(0); ++i) points.at(i) = {moved(i, 0), moved(i, 1)};
  };
}

Linking linking_from(const nb::dict& settings) {
  Linking linking;
  if (nb::cast<bool>(settings["rook"])) linking.rule = ContiguityRule::rook;
  take(settings, "snap", linking.snap);
  take(settings, "connect", linking.connect);
  take(settings, "threads", linking.threads);
  take(settings, "nearest", linking.nearest);
  take(settings, "within", linking.within);
  if (settings.contains("edge_weights"))
    linking.weights = edge_weights_named(nb::cast<std::string>(settings["edge_weights"]));
  return linking;
}

nb::tuple link_points_in_space(
    const nb::ndarray<const double, nb::ndim<2>, nb::f_contig, nb::device::cpu>& given,
    const nb::dict& settings, nb::handle names) {
  const DenseMatrix points =
      DenseMatrix::Map(given.data(), static_cast<Eigen::Index>(given.shape(0)),
                       static_cast<Eigen::Index>(given.shape(1)));
  const Linking linking = linking_from(settings);
  Notices notices;
  const Graph graph = naming_errors(names, [&] {
    const nb::gil_scoped_release unlocked;
    return link_in_space(points, linking, notices);
  });
  return nb::make_tuple(arrays_of(graph), say(notices, wording_with(names)));
}

/// Links the shapes, or only weighs the links of the settings' graph if they have one.
nb::tuple link_arrays(int areas, const Pairs<double>& points,
                      const Flat<std::int64_t>& ring_of_point,
                      const Flat<std::int64_t>& polygon_of_ring,
                      const Flat<std::int64_t>& area_of_polygon, const nb::dict& settings,
                      nb::handle names) {
  Shapes shapes = shapes_from(areas, points, ring_of_point, polygon_of_ring, area_of_polygon);
  take(settings, "degrees", shapes.degrees);
  take(settings, "metres_per_unit", shapes.metres_per_unit);
  const Linking linking = linking_from(settings);
  const nb::object function = settings.attr("get")("to_degrees"),
                   given = settings.attr("get")("graph");
  const ToDegrees to_degrees = to_degrees_by(function);
  const std::optional<Graph> listed =
      given.is_none() ? std::nullopt : std::optional(graph_from(given));

  const nb::object studied = settings.attr("get")("study");
  const std::vector<bool> has_data =
      studied.is_none() ? std::vector<bool>() : study::areas_with_data(study_from(studied));

  Notices notices;
  const Graph graph = naming_errors(names, [&] {
    const nb::gil_scoped_release unlocked;
    if (listed) return weigh_links(*listed, shapes, linking, to_degrees, notices);
    Graph linked = link_shapes(shapes, linking, to_degrees, notices).graph;
    if (!has_data.empty() && !linking.by_distance())
      note_scattered_areas(shapes, linked, has_data, notices);
    return linked;
  });
  return nb::make_tuple(arrays_of(graph), say(notices, wording_with(names)));
}

}  // namespace

Shapes shapes_from(int areas, const Pairs<double>& points, const Flat<std::int64_t>& ring_of_point,
                   const Flat<std::int64_t>& polygon_of_ring,
                   const Flat<std::int64_t>& area_of_polygon) {
  if (ring_of_point.size() != points.shape(0)) throw nb::value_error("Each point needs a ring.");
  std::vector<Ring> rings(polygon_of_ring.size());
  for (std::size_t i = 0; i < points.shape(0); ++i) {
    rings.at(ring_of_point(i)).push_back({points(i, 0), points(i, 1)});
  }
  std::vector<Polygon> polygons(area_of_polygon.size());
  for (std::size_t i = 0; i < rings.size(); ++i) {
    polygons.at(polygon_of_ring(i)).push_back(std::move(rings[i]));
  }
  Shapes shapes;
  shapes.areas.resize(areas);
  for (std::size_t i = 0; i < polygons.size(); ++i) {
    shapes.areas.at(area_of_polygon(i)).push_back(std::move(polygons[i]));
  }
  return shapes;
}

Graph graph_from(nb::handle graph) {
  const int nodes = nb::cast<int>(graph.attr("nodes"));
  const auto edges = nb::cast<Pairs<int>>(graph.attr("edges"));
  const auto weights = nb::cast<std::optional<Flat<double>>>(graph.attr("weights"));
  // Building takes as long as a spectral filter, but the caller may have changed the arrays since.
  if (const nb::object kept = graph.attr("_built"); !kept.is_none()) {
    const Graph& built = *static_cast<const Graph*>(nb::cast<nb::capsule>(kept).data());
    if (built.nodes() == nodes && same_bytes(built.edges(), edges) &&
        (weights ? same_bytes(built.weights(), *weights) : built.weights().empty())) {
      return built;
    }
  }
  Graph built = build_graph(nodes, edges, weights);
  graph.attr("_built") = capsule_of(built);
  return built;
}

void bind_graphs(nb::module_& module) {
  module.def("graph", tidy_graph, nb::arg(), nb::arg(), nb::arg().none());
  module.def("operator", operator_arrays);
  module.def("contiguity", link_arrays);
  module.def("link_in_space", link_points_in_space);
}

}  // namespace gsom::python
