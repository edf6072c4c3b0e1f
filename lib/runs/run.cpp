#include "runs/run.hpp"

#include "model/result_parts.hpp"

namespace gsom::runs {

Run begin_run(const std::string& command, const Graph& graph, const study::Study& study,
              ResultTable table) {
  Run run;
  run.table = std::move(table);
  run.table.ids = study.ids;
  run.table.periods = study.periods;
  run.converged = run.table.facts.converged;
  run.record = start_record(command);
  record_study(run.record, graph, study, run.table);
  if (run.table.find("status") != nullptr) run.summary.push_back(count_statuses(run.table));
  return run;
}

void pass_on(Notices said, const study::Study& study, Notices& notices) {
  for (Notice& notice : said) {
    if (study.sources.empty() || notice.code != "undeclared_code")
      notices.push_back(std::move(notice));
  }
}

}  // namespace gsom::runs
