#pragma once

#include <functional>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <string>

#include "flags/data_flags.hpp"
#include "flags/map_flags.hpp"
#include "flags/run_records.hpp"
#include "jobs/write_results.hpp"
#include "terminal/console.hpp"

namespace gsom::cli {

/// What the commands that work on a signal over areas share. Its methods come in the order in
/// which they are called.
class StudyJob {
 public:
  ~StudyJob();

  /// The flags of the data and the map.
  void declare_inputs(Command& command);
  /// -o, the views' flags, --report, --quiet, and --history if there are iterations to list.
  void declare_outputs(Command& command, bool with_history = true);

  /// Checks those flags, and returns the request for the signal, for the command to add to.
  io::SignalRequest& begin();
  /// In place of begin(), for a run that needs only the graph.
  void begin_without_signal();
  /// Reads the study, and checks that its results can be written.
  void load(int threads);
  /// Runs a model, tells its notices, and names the file and row of a value that it refuses.
  void compute(const std::function<void(Notices&)>& model);
  /// Labels the table's areas and periods, and writes it. Returns the report, begun.
  nlohmann::ordered_json write(const std::string& command, ResultTable& results);
  /// Adds the solver, if one ran, writes the report, makes all the files appear, and begins the
  /// summary.
  void finish(nlohmann::ordered_json& report, const ResultTable& results,
              const Options* options = nullptr, const Summary* solver = nullptr);

  jobs::Study study;
  Notes notes;
  Console console;

 private:
  DataFlags data_flags_;
  MapFlags map_flags_;
  jobs::OutputRequest wanted_;
  RunRecords records_;

  io::SignalRequest request_;
  bool with_signal_ = true;
  int threads_ = 0;
  std::unique_ptr<io::Outputs> outputs_;
};

}  // namespace gsom::cli
