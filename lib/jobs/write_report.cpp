#include "jobs/write_report.hpp"

#include <fmt/core.h>

#include <cmath>

namespace gsom::jobs {

using runs::Record;

void record_linking(Record& record, const MappedStudy& study) {
  const std::vector<std::string>& ids = study.data.ids;
  if (record.contains("edge_weights")) record["edge_weights"]["from"] = name_of(study.weights);
  Record& dropped = record["dropped"] = Record::array();
  for (const int area : study.dropped.areas()) dropped.push_back(ids[area]);
  const auto record_gaps = [&](const char* name, const std::vector<Gap>& gaps) {
    Record& list = record[name] = Record::array();
    for (const auto& [edge, metres] : gaps)
      list.push_back({{"from", ids[edge.from]}, {"to", ids[edge.to]}, {"metres", metres}});
  };
  record_gaps("island_gaps", study.neighbours.island_gaps);
  record_gaps("near_misses", study.neighbours.near_misses);
  record_gaps("connected", study.neighbours.connected);
}

void write_report(io::OutputFile& file, Record& record, const Notes& notes) {
  record["notices"] = notes.notices;
  record["warnings"] = notes.warnings;
  // A file's name need not be valid UTF-8.
  file.write(record.dump(2, ' ', false, Record::error_handler_t::replace));
  file.write("\n");
}

void write_history(io::OutputFile& file, const std::vector<Iteration>& history) {
  const auto cell = [](double number) {
    return std::isnan(number) ? "" : fmt::format("{}", number);
  };
  file.write("iteration,objective,gap,seconds,stage\n");
  for (const Iteration& step : history) {
    file.write(fmt::format("{},{},{},{},{}\n", step.number, cell(step.objective), cell(step.gap),
                           step.seconds, step.stage));
  }
}

}  // namespace gsom::jobs
