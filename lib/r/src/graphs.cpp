#include "bindings.hpp"
#include "graph/doubtful_links.hpp"
#include "graph/findings.hpp"
#include "graph/linking.hpp"

namespace gsom::r {
namespace {

std::vector<Edge> edges_from(const cpp11::list& links, int shift) {
  const auto from = vector_from<int>(links["from"]), to = vector_from<int>(links["to"]);
  std::vector<Edge> edges(from.size());
  for (std::size_t i = 0; i < edges.size(); ++i) edges[i] = {from[i] + shift, to.at(i) + shift};
  return edges;
}

Record describe_links(const Graph& graph, int shift) {
  std::vector<int> from = each(graph.edges(), &Edge::from), to = each(graph.edges(), &Edge::to);
  for (std::vector<int>* ends : {&from, &to}) {
    for (int& end : *ends) end += shift;
  }
  Record links;
  links.add("nodes", graph.nodes() + shift - 1).add("from", from).add("to", to);
  if (!graph.weights().empty()) links.add("weight", graph.weights());
  return links;
}

/// From a matrix whose first two columns are x and y.
Ring ring_from(SEXP matrix) {
  const cpp11::doubles coordinates(matrix);
  Ring ring(Rf_nrows(matrix));
  for (R_xlen_t i = 0; i < std::ssize(ring); ++i)
    ring[i] = {coordinates.at(i), coordinates.at(std::ssize(ring) + i)};
  return ring;
}

/// `given` is NULL, or a function from x and y to a matrix of longitude and latitude.
ToDegrees to_degrees_by(SEXP given) {
  if (Rf_isNull(given)) return {};
  return [convert = cpp11::function(given)](std::vector<Point>& points) {
    const cpp11::sexp x = cpp11::as_sexp(each(points, &Point::x));
    const cpp11::sexp y = cpp11::as_sexp(each(points, &Point::y));
    const cpp11::sexp converted = convert(x, y);
    points = ring_from(converted);
  };
}

Linking linking_from(SEXP given) {
  Settings settings(given);
  Linking linking;
  bool rook = false;
  std::optional<std::string> weights;
  settings.take("rook", rook);
  settings.take("snap", linking.snap);
  settings.take("connect", linking.connect);
  settings.take("nearest", linking.nearest);
  settings.take("within", linking.within);
  settings.take("edge_weights", weights);
  settings.take("threads", linking.threads);
  check_range("threads", Range::threads, linking.threads);
  if (rook) linking.rule = ContiguityRule::rook;
  if (weights) linking.weights = edge_weights_named(*weights);
  return linking;
}

}  // namespace

/// Each of the `parts` is a list of rings, and belongs to the `area` at its position.
Shapes shapes_from(const cpp11::list& given) {
  Shapes shapes;
  shapes.degrees = cpp11::as_cpp<bool>(given["degrees"]);
  shapes.metres_per_unit = cpp11::as_cpp<double>(given["metres_per_unit"]);
  shapes.areas.resize(cpp11::as_cpp<int>(given["areas"]));
  const cpp11::list parts(given["parts"]);
  const auto area_of_part = vector_from<int>(given["area"]);
  for (R_xlen_t i = 0; i < parts.size(); ++i) {
    Polygon& polygon = shapes.areas.at(area_of_part.at(i) - 1).emplace_back();
    for (SEXP ring : cpp11::list(parts[i])) polygon.push_back(ring_from(ring));
  }
  return shapes;
}

Graph graph_from(const cpp11::list& links) {
  return {cpp11::as_cpp<int>(links["nodes"]), edges_from(links, -1),
          vector_from<double>(links["weight"])};
}

Record tidy_links(const cpp11::list& request, Notices& notices) {
  const cpp11::list links(request["links"]);
  // With node 0 left unused, an error names the nodes by R's numbers.
  const Graph from_one(cpp11::as_cpp<int>(links["nodes"]) + 1, edges_from(links, 0),
                       vector_from<double>(links["weight"]));
  note_islands(graph_from(links), notices);
  return describe_links(from_one, 0);
}

Record link_areas(const cpp11::list& request, Notices& notices) {
  const Linking linking = linking_from(request["settings"]);
  const cpp11::list given(request["shapes"]);
  const Shapes shapes = shapes_from(given);
  const ToDegrees to_degrees = to_degrees_by(given["to_degrees"]);
  const Graph graph =
      Rf_isNull(request["links"])
          ? link_shapes(shapes, linking, to_degrees, notices).graph
          : weigh_links(graph_from(request["links"]), shapes, linking, to_degrees, notices);
  if (!Rf_isNull(request["study"]) && Rf_isNull(request["links"]) && !linking.by_distance())
    note_scattered_areas(shapes, graph, study::areas_with_data(study_from(request["study"])),
                         notices);
  return describe_links(graph, 1);
}

}  // namespace gsom::r
