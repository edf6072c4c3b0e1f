#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "flags/command.hpp"
#include "flags/map_flags.hpp"
#include "jobs/sources/signal_files.hpp"

namespace gsom::cli {

/// The flags that say where the signal is, and how its tables are written.
class DataFlags {
 public:
  void declare(Command& command);
  /// Those that an estimate takes besides, or `only` one of them, in the section that is open.
  void declare_for_estimate(Command& command, std::string_view only);
  void declare_for_rates(Command& command);
  const std::vector<std::string>& tables() const { return request_.tables; }
  /// Throws UsageError. The request's loss is left to the caller. A curve's column of `positions`
  /// serves as its `time`.
  jobs::SignalFiles request(const MapFlags& map, const std::string& positions = {}) const;

  /// Only the flags on how tables are written, which declare() includes.
  void declare_format(Command& command);
  /// A request with just those. Throws UsageError.
  jobs::SignalFiles format() const;
  /// Those of them that were given, with their values, but for --sheet.
  std::vector<std::string> format_flags() const;

 private:
  jobs::SignalFiles request_;
  std::string separator_;
};

}  // namespace gsom::cli
