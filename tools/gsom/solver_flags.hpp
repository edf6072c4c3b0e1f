#pragma once

#include <string>

#include "command.hpp"
#include "gsom/options.hpp"

namespace gsom::cli {

/// The flags that every command that solves something has.
class SolverFlags {
 public:
  void declare(Command& command);
  /// Throws UsageError for a value out of range.
  Options options() const;

 private:
  Options options_;
  std::string method_ = "gsom";
  std::string linear_method_ = "auto";
};

Exit exit_for(const Summary& summary);

}  // namespace gsom::cli
