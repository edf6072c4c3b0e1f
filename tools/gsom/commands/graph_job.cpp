#include "commands/graph_job.hpp"

#include <fmt/core.h>

#include "base/words.hpp"

#include "jobs/write_report.hpp"

namespace gsom::cli {

void GraphJob::declare(Command& command) {
  command.option("--report", "FILE", report_path, "Write the run as JSON");
  command.option("--threads", "N", threads, "Default: one for each core");
  console.declare(command);
  flags.declare(command);
}

io::Outputs GraphJob::begin() const {
  flags.check();
  if (threads < 0)
    throw UsageError(fmt::format("--threads is {}, but must be 0 or more.", threads));
  if (flags.areas().empty() && !(flags.id().empty() && flags.where().empty())) {
    throw UsageError("--id and --where name columns of a map, but only --graph was given.");
  }
  io::Outputs outputs(flags.inputs());
  if (!report_path.empty()) outputs.plan(report_path);
  return outputs;
}

void GraphJob::load() {
  console.print_after(notes, [&] { jobs::load_graph(flags.request(threads), study, notes); });
  named = {study.graph(), study.data.ids, study.id_name};
}

void GraphJob::finish(const std::string& command, io::Outputs& outputs,
                      const std::vector<std::pair<std::string, long long>>& figures) {
  runs::Record record = runs::start_record(command);
  runs::record_graph(record, study.graph(), study.data.ids);
  jobs::record_linking(record, study);
  for (const auto& [name, value] : figures) record["operator"][name] = value;
  if (!report_path.empty()) jobs::write_report(outputs.open(report_path), record, notes);
  outputs.commit();
  console.print(notes);
  using words::counted;
  const Graph& graph = named.graph;
  const runs::Record& degrees = record["degrees"];
  console.say(
      fmt::format("{}, {}, {}, {}, near misses: {}", counted(graph.nodes(), "area"),
                  counted(graph.edges().size(), "edge"), counted(graph.components(), "component"),
                  counted(graph.islands().size(), "island"), study.neighbours.near_misses.size()));
  console.say(fmt::format("Degrees: {} to {}, mean {:.2f}", degrees["min"].get<int>(),
                          degrees["max"].get<int>(), degrees["mean"].get<double>()));
}

}  // namespace gsom::cli
