#include "graph/space_linking.hpp"

#include <fmt/core.h>

#include "graph/findings.hpp"
#include "gsom/space.hpp"

namespace gsom {

Graph link_in_space(const DenseMatrix& points, const Linking& linking, Notices& notices) {
  const std::string these = fmt::format("Points with {} coordinates", points.cols());
  if (!linking.by_distance()) {
    refuse({"points_need_a_rule", these + " do not touch.",
            fmt::format("Link them with {} or {}.", setting("nearest", "6"), setting("within"))});
  }
  if (linking.connect) {
    refuse({"connect_in_space", these + " cannot be connected.",
            fmt::format("Leave out {}, or link more of them.", setting("connect"))});
  }
  if (linking.weights != EdgeWeights::none && linking.weights != EdgeWeights::inverse_distance) {
    refuse({"no_borders", these + " can weigh their links only by distance.",
            fmt::format("Use {}.", setting("edge_weights", "inverse-distance"))});
  }
  Graph graph =
      proximity_in_space(points, {linking.nearest, linking.within, false, linking.threads});
  notices.push_back({"euclidean_distances",
                     these + " are linked by Euclidean distance, in the columns' own units.",
                     "Standardise the columns first if their units differ.",
                     {},
                     Notice::Severity::note});
  note_islands(graph, notices);
  return linking.weights == EdgeWeights::none ? graph : weighted_by_inverse_distance(graph, points);
}

}  // namespace gsom
