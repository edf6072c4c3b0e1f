#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gsom/estimate.hpp"
#include "gsom/proximity.hpp"

namespace gsom {

/// `circle` is Kulldorff's scan alone.
enum class ClusterShape { any, circle };

struct ClusterModel {
  std::optional<LossKind> loss;  ///< Poisson, unless it is binomial.
  int replicates = 999;          ///< Simulated maps for the test.
  double largest = 0.5;          ///< The most of all expected cases that a cluster may hold.
  ClusterShape shape = ClusterShape::any;
  /// With periods: a cluster reaches the last one, and lasts at most this many (4).
  std::optional<int> recent{};
  bool low = false;  ///< Whether to seek low rates in place of high ones.
  /// The counts have this many times the loss's variance. Unset: 1, or with periods it is learnt.
  std::optional<double> dispersion{};
};

struct Cluster {
  std::vector<int> areas;  ///< In increasing order.
  int first_period = 0;    ///< From 0. It lasts until the last period.
  double observed = 0, expected = 0;
  double risk = 0;     ///< Observed over expected.
  double score = 0;    ///< Kulldorff's log likelihood ratio, allowing for the dispersion.
  double p_value = 1;  ///< It allows for the whole search.
};

struct Clusters {
  ClusterModel model;                 ///< As given, with the loss and `recent` set.
  Status status = Status::converged;  ///< Or else cancelled, and then there are no clusters.
  /// Strongest first, with no overlap. Any after the first have a p-value of at most 0.05.
  std::vector<Cluster> clusters;
  /// For each cell, the cases expected with no cluster. NaN where it took no part.
  std::vector<double> expected;
  /// The variance of a count over the loss's, as given or as learnt, averaged over the cases.
  double dispersion = 1;
  std::vector<std::string> warnings;
};

/// Seeks clusters of counts, and tests them against simulated maps. `places` has a point for each
/// area, such as centres() gives; with none, balls of links stand in for circles. Of the options it
/// reads `threads`, `seed` and `cancelled`. Throws InputError or CellError for unusable input.
Clusters find_clusters(const Graph& graph, const Signal& signal, const Points& places = {},
                       const std::vector<Covariate>& covariates = {},
                       const ClusterModel& model = {}, const Options& options = {},
                       const Progress& progress = {}, const Labels& labels = {});

}  // namespace gsom
