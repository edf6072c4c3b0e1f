#include "runs/record.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "base/words.hpp"
#include "graph/weights.hpp"
#include "gsom/version.hpp"

namespace gsom::runs {
namespace {

Record record_of_join(const study::TableJoin& join) {
  Record json;
  json["matched"] = join.matched;
  json["areas_without_data"] = join.areas_without_data;
  json["rows_without_area"] = join.rows_without_area;
  json["share_dropped"] = join.share_dropped.value_or(std::numeric_limits<double>::quiet_NaN());
  return json;
}

void record_join(Record& record, const study::TableJoin& values,
                 const std::vector<study::Source>& sources) {
  Record join = record_of_join(values);
  join["tables"] = Record::array();
  for (const study::Source& source : sources) {
    if (source.is_layer) continue;
    auto& table = join["tables"].emplace_back();
    table["file"] = source.join.source;
    table["key"] = source.join.key;
    table["id"] = source.join.id;
    table.update(record_of_join(source.join));
  }
  record["join"] = std::move(join);
}

Record record_of_degrees(const Graph& graph) {
  std::size_t least = 0, most = 0;
  for (int node = 0; node < graph.nodes(); ++node) {
    const std::size_t degree = graph.neighbours(node).size();
    least = node == 0 ? degree : std::min(least, degree);
    most = std::max(most, degree);
  }
  const double mean = 2.0 * static_cast<double>(graph.edges().size()) / std::max(graph.nodes(), 1);
  return {{"min", least}, {"mean", mean}, {"max", most}};
}

}  // namespace

Record start_record(const std::string& command) {
  return {{"format_version", 1}, {"gsom_version", version()}, {"command", command}};
}

void record_graph(Record& record, const Graph& graph, const std::vector<std::string>& ids) {
  record["areas"] = graph.nodes();
  record["edges"] = graph.edges().size();
  if (const std::vector<double>& weights = graph.weights(); !weights.empty()) {
    record["edge_weights"] = {{"min", std::ranges::min(weights)},
                              {"typical", typical_weight(graph)},
                              {"max", std::ranges::max(weights)}};
  }
  record["components"] = graph.components();
  Record& islands = record["islands"] = Record::array();
  for (const int island : graph.islands()) islands.push_back(ids.at(island));
  record["degrees"] = record_of_degrees(graph);
}

void record_study(Record& record, const Graph& graph, const study::Study& study,
                  const ResultTable& results) {
  record_graph(record, graph, study.ids);
  record_join(record, study.join, study.sources);
  record["periods"] = study.periods;
  if (const ResultColumn* status = results.find("status")) {
    for (int code = 0; code < std::ssize(status->levels); ++code)
      record["statuses"][status->levels[code]] = std::ranges::count(status->numbers, code);
  }
}

void record_solver(Record& record, const Options& options, const Summary& summary) {
  auto& solver = record["solver"];
  solver["name"] = name_of(options.method);
  solver["status"] = name_of(summary.status);
  if (!summary.route.empty()) solver["route"] = summary.route;
  solver["iterations"] = summary.iterations;
  solver["objective"] = summary.objective;
  solver["gap"] = summary.gap;
  solver["certificate"] = summary.certificate;
  solver["tolerance"] = options.tolerance;
  solver["seconds"] = summary.seconds;
  solver["linear_solver"] = summary.linear_solver;
  solver["linear_seconds"] = summary.linear_seconds;
  solver["factorizations"] = summary.factorizations;
  solver["factor_entries"] = summary.factor_entries;
  solver["largest_block"] = summary.largest_block;
}

std::string describe_solve(const Options& options, const Summary& summary) {
  return fmt::format("Solver {}: {} after {} and {:.3g} s; objective {:.10g}, {} {:.2g}.",
                     name_of(options.method), words::replaced(name_of(summary.status), "_", " "),
                     words::counted(summary.iterations, "iteration"), summary.seconds,
                     summary.objective, words::replaced(summary.certificate, "_", " "),
                     summary.gap);
}

}  // namespace gsom::runs
