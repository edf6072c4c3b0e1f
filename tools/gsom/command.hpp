#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace gsom::cli {

enum class Exit { done = 0, bad_input = 1, usage = 2, not_converged = 3 };

/// Flags that make no sense, whatever the files hold.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// These throw UsageError.
void require_not_negative(const std::string& flag, double value);
void require_positive(const std::string& flag, double value);

/// A subcommand under construction. It keeps CLI11, which is slow to compile, in one file.
class Command {
 public:
  Command(CLI::App& app, std::function<Exit()>& chosen) : app_(&app), chosen_(&chosen) {}

  Command subcommand(const std::string& name, const std::string& purpose,
                     const std::string& examples);
  /// The heading in --help for the options that follow.
  void section(const std::string& heading) { section_ = heading; }

  /// `names` is "--flag", "-f,--flag" or a positional's name; `value` names its value in --help.
  /// T is std::string, int, double or std::uint64_t; std::optional of the first three; or
  /// std::vector<std::string>, for a repeatable flag.
  template <class T>
  void option(const std::string& names, const std::string& value, T& target,
              const std::string& help, bool required = false);
  void flag(const std::string& names, bool& target, const std::string& help);

  /// What to do if the user picks this command. `action` must own the options' targets.
  void run(std::function<Exit()> action);

 private:
  CLI::App* app_;
  std::function<Exit()>* chosen_;
  std::string section_ = "Options";
};

/// Parses the command line for the subcommands that `declare` adds, and runs the one picked.
/// Throws UsageError.
Exit dispatch(int argc, char** argv, const std::function<void(Command&)>& declare);

}  // namespace gsom::cli
