// The search for clusters from start to end. docs/clusters.md follows the same steps.
#include "gsom/clusters.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/clusters/cluster_results.hpp"
#include "model/clusters/cluster_settings.hpp"
#include "model/clusters/monte_carlo.hpp"
#include "model/clusters/subject.hpp"

namespace gsom {
namespace clusters {
namespace {

Cluster cluster_of(const Finding& found, const Subject& subject, const NullModel& null) {
  const Counts& counts = subject.counts;
  const int first = counts.periods - 1 - found.run;
  Cluster cluster{{}, subject.first_period + first};
  for (const int area : found.areas) {
    cluster.areas.push_back(subject.given_area[area]);
    for (int period = first; period < counts.periods; ++period) {
      cluster.observed += null.filled()[period * counts.areas + area];
      cluster.expected += null.expected()[period * counts.areas + area];
    }
  }
  std::ranges::sort(cluster.areas);
  cluster.risk = cluster.observed / cluster.expected;
  cluster.score = found.score;
  return cluster;
}

/// Takes out each cluster in turn, and ranks what is left among the whole simulated maps.
std::vector<Cluster> list_clusters(const Subject& subject, const Search& search,
                                   const NullModel& null, const MonteCarlo& test,
                                   posterior::Meter& meter, Notices& notices) {
  const Excess excess = null.observed();
  std::vector<char> free(subject.counts.areas, 1);
  std::vector<Cluster> listed;
  while (meter.step()) {
    const std::optional<Finding> found = search.strongest(null.scales(), excess, free);
    if (!found) break;
    const double p_value = test.p_value(found->strength);
    if (!listed.empty() && p_value > tuning::significant) break;
    if (std::ssize(listed) == tuning::most_clusters) {
      notices.push_back(
          {"many_clusters", fmt::format("Only the strongest {} clusters are listed, and more are "
                                        "significant. The rate varies all over the map, which an "
                                        "estimate describes better.",
                                        tuning::most_clusters)});
      break;
    }
    listed.push_back(cluster_of(*found, subject, null));
    listed.back().p_value = p_value;
    if (p_value > tuning::significant) break;
    for (const int area : found->areas) free[area] = 0;
  }
  std::ranges::stable_sort(listed, {},
                           [](const Cluster& one) { return std::pair(one.p_value, -one.score); });
  return listed;
}

std::vector<double> expected_as_given(const Subject& subject, const NullModel& null, int areas,
                                      int periods) {
  const Counts& counts = subject.counts;
  std::vector<double> expected(static_cast<std::size_t>(areas) * periods, std::nan(""));
  for (int cell = 0; cell < counts.cells(); ++cell) {
    const int period = subject.first_period + cell / counts.areas;
    if (counts.size[cell] > 0)
      expected[period * areas + subject.given_area[cell % counts.areas]] = null.expected()[cell];
  }
  return expected;
}

void note_limits(const ClusterModel& model, int areas, Notices& notices) {
  if ((model.replicates + 1) * tuning::significant < 1) {
    notices.push_back({"few_replicates",
                       fmt::format("With {} simulated maps no p-value can be as low as {}.",
                                   model.replicates, tuning::significant),
                       fmt::format("Raise {}.", setting("replicates"))});
  }
  if (model.shape == ClusterShape::circle && areas > tuning::circles::all_up_to) {
    notices.push_back({.code = "circles_thinned",
                       .text = fmt::format("On a map of over {} areas, circles of over {} areas "
                                           "are tried around only some centres. The p-values allow "
                                           "for just the circles that were tried.",
                                           tuning::circles::all_up_to, tuning::circles::reach),
                       .severity = Notice::Severity::note});
  }
}

}  // namespace
}  // namespace clusters

Clusters clusters_in_signal(const Graph& graph, const Signal& signal, const Points& places,
                            const std::vector<Covariate>& covariates, const ClusterModel& model,
                            const Options& options, const Progress& progress, Notices& notices,
                            const Labels& labels) {
  using namespace clusters;
  check_model(model);
  check_options(options);
  const Subject subject = make_subject(graph, signal, places, covariates, model, labels, notices);
  note_limits(model, subject.counts.areas, notices);
  Clusters result;
  result.model = model;
  result.model.loss = loss_of(model);
  if (signal.periods > 1) result.model.recent = subject.recent;
  result.expected.assign(signal.value.size(), std::nan(""));

  posterior::Meter meter(progress, options);
  if (subject.counts.areas > 0) {
    constexpr double simulating = 0.8;
    meter.begin(simulating, static_cast<double>(model.replicates) / maps_at_once + 1);
    meter.step();
    const NullModel null(subject.graph, subject.counts, subject.recent, model);
    const Search search(subject.graph, subject.places, model.shape, options.threads);
    const MonteCarlo test(search, null, model.replicates, options.seed, options.threads, meter);
    meter.begin(1 - simulating, tuning::most_clusters + 1);
    result.clusters = list_clusters(subject, search, null, test, meter, notices);
    result.expected = expected_as_given(subject, null, graph.nodes(), signal.periods);
    result.dispersion = null.mean_dispersion();
  }
  if (meter.cancelled()) {
    result.status = Status::cancelled;
    result.clusters.clear();
  }
  meter.finish();
  return result;
}

Clusters find_clusters(const Graph& graph, const Signal& signal, const Points& places,
                       const std::vector<Covariate>& covariates, const ClusterModel& model,
                       const Options& options, const Progress& progress, const Labels& labels) {
  Notices notices;
  Clusters result = clusters_in_signal(graph, signal, places, covariates, model, options, progress,
                                       notices, labels);
  result.warnings = array_wording(Wording::Style::cpp).say(notices);
  return result;
}

}  // namespace gsom
