#include "runs/clusters.hpp"

#include "model/clusters/cluster_results.hpp"
#include "model/clusters/cluster_settings.hpp"

namespace gsom::runs {

Run run_clusters(const Graph& graph, const study::Study& study, const Points& places,
                 const ClusterModel& model, const Options& options, const Progress& progress,
                 Notices& notices) {
  Notices said;
  const Labels labels{study.ids, study.periods, study.times};
  const Clusters found = clusters_in_signal(graph, study.signal, places, study.covariates, model,
                                            options, progress, said, labels);
  pass_on(std::move(said), study, notices);
  Run run = begin_run("clusters", graph, study, table_of(found, study.signal, labels));

  const bool with_periods = study.signal.periods > 1;
  run.record["model"] = record_of_settings(found.model, [&](Applies) { return with_periods; });
  run.record["seed"] = options.seed;
  run.record["dispersion"] = found.dispersion;
  Record& listed = run.record["clusters"] = Record::array();
  for (const Cluster& cluster : found.clusters) {
    Record ids = Record::array();
    for (const int area : cluster.areas) ids.push_back(study.ids[area]);
    listed.push_back({{"areas", std::move(ids)},
                      {"first_period",
                       with_periods ? Record(period_name(labels, cluster.first_period)) : Record()},
                      {"observed", cluster.observed},
                      {"expected", cluster.expected},
                      {"risk", cluster.risk},
                      {"score", cluster.score},
                      {"p_value", cluster.p_value}});
  }
  for (std::string& line : summarise(found, labels)) run.summary.push_back(std::move(line));
  return run;
}

}  // namespace gsom::runs
