#pragma once

#include <string>
#include <vector>

#include "base/notes.hpp"
#include "flags/command.hpp"
#include "gsom/options.hpp"
#include "io/files/outputs.hpp"
#include "runs/record.hpp"

namespace gsom::cli {

/// --report and --history, for every command that solves something.
class RunRecords {
 public:
  void declare(Command& command, bool with_history = true);
  bool any() const { return !report_.empty() || !history_.empty(); }
  void plan(io::Outputs& outputs) const;
  /// Adds the notes to `record`, which runs::start_record() began.
  void write(io::Outputs& outputs, runs::Record& record, const std::vector<Iteration>& history,
             const Notes& notes) const;

 private:
  std::string report_;
  std::string history_;
};

}  // namespace gsom::cli
