#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "flags/data_flags.hpp"
#include "flags/map_flags.hpp"
#include "flags/run_records.hpp"
#include "jobs/curve_files.hpp"
#include "runs/run.hpp"
#include "terminal/console.hpp"

namespace gsom::cli {

/// What the commands that work on a signal over areas share. Its methods come in the order in
/// which they are called.
class StudyJob {
 public:
  ~StudyJob();

  /// The flags of the data and the map.
  void declare_inputs(Command& command);
  /// The data's flags that an estimate takes besides, or `only` the one of this name.
  void declare_estimate_inputs(Command& command, std::string_view only = {}) {
    data_flags_.declare_for_estimate(command, only);
  }
  /// Those that say what its rates and intervals are.
  void declare_rate_inputs(Command& command) { data_flags_.declare_for_rates(command); }
  /// -o, the views' flags, --report, --quiet, and --history if there are iterations to list.
  void declare_outputs(Command& command, bool with_history = true);
  /// A flag for a file of the run's further table of this name.
  void declare_table(Command& command, const std::string& name, const std::string& flag,
                     const std::string& help) {
    wanted_.tables[name].flag = flag;
    command.option(flag, "FILE", wanted_.tables[name].path, help);
  }
  /// A flag for a file of the text that the run's record has under this setting's name.
  void declare_text(Command& command, const Setting& entry) {
    command.setting(entry, texts_[entry.name]);
  }
  bool writes_text(const Setting& entry) const { return !texts_.at(entry.name).empty(); }
  bool writes_table(const std::string& name) const { return !wanted_.tables.at(name).path.empty(); }

  /// Checks those flags, and returns the request for the signal, for the command to add to.
  jobs::SignalFiles& begin();
  /// In place of begin(), for a table whose rows lie along this column, with no map or graph.
  jobs::SignalFiles& begin_curve(const std::string& column);
  /// In place of begin(), for a run that needs only the graph.
  void begin_without_signal();
  /// Reads the study, and checks that its results can be written.
  void load(int threads);
  /// Runs a model, tells its notices, and names the file and row of a value that it refuses.
  runs::Run compute(const std::function<runs::Run(Notices&)>& model);
  /// Writes the run's tables and its report, makes all the files appear, and prints the summary.
  Exit finish(runs::Run& run);

  jobs::MappedStudy study;
  study::Positions positions;  ///< Of a curve.
  Notes notes;
  Console console;

 private:
  DataFlags data_flags_;
  MapFlags map_flags_;
  jobs::OutputRequest wanted_;
  RunRecords records_;
  std::map<std::string, std::string> texts_;  ///< Their paths, by name.

  jobs::SignalFiles request_;
  std::string curve_column_;
  bool with_signal_ = true;
  int threads_ = 0;
  std::unique_ptr<io::Outputs> outputs_;
};

}  // namespace gsom::cli
