#include "model/clusters/cluster_results.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/words.hpp"
#include "model/clusters/cluster_settings.hpp"
#include "model/clusters/tuning.hpp"
#include "model/result_parts.hpp"

namespace gsom {
namespace clusters {
namespace {

std::string verdict_on(const Clusters& found) {
  const char* rates = found.model.low ? "low" : "high";
  if (found.clusters.empty()) {
    return fmt::format(
        "No cluster: no set of areas that is small enough has {} cases than "
        "expected.",
        found.model.low ? "fewer" : "more");
  }
  const std::string test = fmt::format("at {:g} %, against {}", 100 * tuning::significant,
                                       words::counted(found.model.replicates, "simulated map"));
  if (found.clusters[0].p_value > tuning::significant) {
    return fmt::format(
        "No cluster of {} rates is significant {}. The strongest is shown, but "
        "chance alone could well have made it.",
        rates, test);
  }
  return fmt::format("{} of {} rates {} significant {}.",
                     words::counted(found.clusters.size(), "cluster"), rates,
                     found.clusters.size() == 1 ? "is" : "are", test);
}

std::string spread_in_words(const Clusters& found) {
  const char* law = found.model.loss == LossKind::binomial ? "the binomial law" : "Poisson's law";
  if (found.model.recent && !found.model.dispersion) {
    return fmt::format(
        "In the past, counts varied {:.3g} times as much as {} says. The test allows "
        "for that, and for swings that last or that neighbours share.",
        found.dispersion, law);
  }
  if (found.dispersion != 1)
    return fmt::format("Counts are taken to vary {:g} times as much as {} says.", found.dispersion,
                       law);
  return fmt::format(
      "Counts are taken to follow {}. If cases come in batches, as in households, "
      "the p-values are too small.",
      law);
}

std::vector<Passage> describe_clusters(const Clusters& found) {
  const ClusterModel& model = found.model;
  const std::string compared =
      model.recent
          ? fmt::format(
                "A cluster reaches the last period, and lasts at most {}. Each area is "
                "expected to have the same part of the whole map's cases as in its own "
                "past, so a rise everywhere at once is no cluster.",
                words::counted(*model.recent, "period"))
          : "Expected counts are scaled to the map's total, so a risk compares a cluster with the "
            "whole map.";
  return {
      {"What was found", {verdict_on(found)}},
      {"How clusters were sought",
       {fmt::format("The search tried {} that hold up to {:g} % of the expected cases. Maps with "
                    "no cluster were simulated and searched in the same way. A p-value is the "
                    "share of them that had as strong a cluster anywhere.",
                    model.shape == ClusterShape::circle ? "circles" : "sets of many shapes",
                    100 * model.largest),
        compared, spread_in_words(found)}},
      {"How to read it",
       {"A p-value says that there is something near this place, and not that each area in the "
        "outline is affected, nor why. The outline is a best guess. It was chosen for its "
        "extreme risk, so the true risk there is likely to be nearer to 1."}}};
}

Listing listing_of(const Clusters& found, const Labels& labels) {
  Listing listing{"clusters",
                  "Clusters",
                  "Strongest first. The risk is observed over expected cases, and the p-value "
                  "allows for the whole search.",
                  {}};
  const auto add = [&](const char* name, const char* label, const auto& value_of) {
    listing.columns.push_back({name, label, {}});
    for (const Cluster& cluster : found.clusters)
      listing.columns.back().numbers.push_back(std::invoke(value_of, cluster));
  };
  add("cluster", "Cluster", [&](const Cluster& one) { return &one - found.clusters.data() + 1; });
  add("areas", "Areas", [](const Cluster& one) { return one.areas.size(); });
  if (found.model.recent) {
    listing.columns.push_back({"first_period", "Since", {}});
    for (const Cluster& cluster : found.clusters)
      listing.columns.back().texts.push_back(period_name(labels, cluster.first_period));
  }
  add("observed", "Observed", &Cluster::observed);
  add("expected", "Expected", &Cluster::expected);
  add("risk", "Risk", &Cluster::risk);
  add("score", "Score", &Cluster::score);
  add("p_value", "p-value", &Cluster::p_value);
  return listing;
}

}  // namespace
}  // namespace clusters

std::string period_name(const Labels& labels, int period) {
  return labels.periods.empty() ? std::to_string(period + 1) : labels.periods[period];
}

ResultTable table_of(const Clusters& found, const Signal& signal, const Labels& labels) {
  using Type = ResultColumn::Type;
  const std::size_t cells = signal.value.size(), areas = cells / signal.periods;
  std::vector<double> number(cells, std::nan("")), risk = number, p_value = number;
  for (std::size_t place = 0; place < found.clusters.size(); ++place) {
    const Cluster& cluster = found.clusters[place];
    for (const int area : cluster.areas) {
      for (std::size_t cell = cluster.first_period * areas + area; cell < cells; cell += areas) {
        number[cell] = static_cast<double>(place + 1);
        risk[cell] = cluster.risk;
        p_value[cell] = cluster.p_value;
      }
    }
  }
  std::vector<double> observed = signal.value;
  for (std::size_t cell = 0; cell < signal.upper.size(); ++cell) {
    if (signal.upper[cell] > observed[cell]) observed[cell] = std::nan("");
  }

  ResultTable table;
  table.add("observed", "Observed", std::move(observed));
  table.columns.push_back({"cluster", Type::integer, "", "Cluster", std::move(number)});
  table.add("cluster_risk", "Cluster's risk", std::move(risk));
  table.add("cluster_p", "Cluster's p-value", std::move(p_value));
  table.facts.model.loss = found.model.loss;
  table.facts.converged = found.status == Status::converged;
  table.facts.level = 1 - clusters::tuning::significant;
  table.facts.brief =
      fmt::format("Clusters of {} rates, {}, {}", found.model.low ? "low" : "high",
                  found.model.shape == ClusterShape::circle ? "circles" : "any shape",
                  words::counted(found.model.replicates, "replicate"));
  finish_table(signal, table);
  // The strata's expected counts give way to those that the clusters were measured against.
  std::erase_if(table.columns,
                [](const ResultColumn& column) { return column.name == "expected"; });
  (signal.standardised ? table.columns : table.working)
      .push_back({"expected", Type::real, "", "Expected", found.expected});
  table.description = clusters::describe_clusters(found);
  table.listings.push_back(clusters::listing_of(found, labels));
  return table;
}

std::vector<std::string> summarise(const Clusters& found, const Labels& labels) {
  std::vector<std::string> lines;
  if (found.model.recent && !found.model.dispersion)
    lines.push_back(clusters::spread_in_words(found));
  lines.push_back(clusters::verdict_on(found));
  constexpr std::size_t most_printed = 5;
  for (std::size_t place = 0; place < std::min(found.clusters.size(), most_printed); ++place) {
    const Cluster& cluster = found.clusters[place];
    lines.push_back(
        fmt::format("Cluster {}: {}{}; {} cases where {} were expected; risk {:.3g}, p = {:.3g}.",
                    place + 1, words::counted(cluster.areas.size(), "area"),
                    found.model.recent ? " since " + period_name(labels, cluster.first_period) : "",
                    words::number_text(cluster.observed, 4),
                    words::number_text(cluster.expected, 4), cluster.risk, cluster.p_value));
  }
  return lines;
}

}  // namespace gsom
