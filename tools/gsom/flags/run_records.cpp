#include "flags/run_records.hpp"

#include "jobs/write_report.hpp"
#include "ranks.hpp"

namespace gsom::cli {

void RunRecords::declare(Command& command, bool with_history) {
  command.option("--report", "FILE", report_, "The run, as JSON");
  if (!with_history) return;
  command.option("--history", "FILE", history_,
                 "Cost, certificate and seconds by iteration, as CSV");
}

void RunRecords::plan(io::Outputs& outputs) const {
  if (!report_.empty()) outputs.plan(report_);
  if (!history_.empty()) outputs.plan(history_);
}

void RunRecords::write(io::Outputs& outputs, runs::Record& record,
                       const std::vector<Iteration>& history, const Notes& notes) const {
  if (!history_.empty()) jobs::write_history(outputs.open(history_), history);
  if (record.contains("solver") && record["solver"].contains("linear_solver")) report_ranks(record);
  if (!report_.empty()) jobs::write_report(outputs.open(report_), record, notes);
}

}  // namespace gsom::cli
