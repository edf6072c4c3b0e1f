#pragma once

#include <CLI/CLI.hpp>
#include <string>

namespace gsom::cli {

/// The text of --help. CLI11's own layout differs between its versions, and the man page and the
/// completion are made from this one.
class HelpLayout final : public CLI::Formatter {
 public:
  std::string make_help(const CLI::App* app, std::string name, CLI::AppFormatMode) const override;

 private:
  std::string option_line(const CLI::Option& option) const;
};

}  // namespace gsom::cli
