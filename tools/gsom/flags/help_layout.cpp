#include "flags/help_layout.hpp"

#include <fmt/core.h>

#include <vector>

namespace gsom::cli {
namespace {

/// A term that is too long for its column has the explanation under it.
std::string help_line(const std::string& term, const std::string& explanation) {
  constexpr std::size_t column = 28;
  const bool fits = term.size() < column;
  return fmt::format("  {:{}}{}{}\n", term, column, fits ? "" : "\n" + std::string(column + 2, ' '),
                     explanation);
}

std::string help_section(const std::string& title, const std::string& lines) {
  return lines.empty() ? "" : fmt::format("\n{}:\n{}", title, lines);
}

}  // namespace

std::string HelpLayout::option_line(const CLI::Option& option) const {
  const std::string names = option.get_name(!option.nonpositional(), option.nonpositional());
  return help_line(names + make_option_opts(&option), option.get_description());
}

std::string HelpLayout::make_help(const CLI::App* app, std::string name, CLI::AppFormatMode) const {
  std::string usage = name + " [OPTIONS]", positionals, sections, commands;
  for (const CLI::Option* option : app->get_options()) {
    if (option->nonpositional()) continue;
    usage += " " + make_option_usage(option);
    positionals += option_line(*option);
  }
  for (const std::string& group : app->get_groups()) {
    std::string lines;
    for (const CLI::Option* option : app->get_options()) {
      if (option->nonpositional() && option->get_group() == group) lines += option_line(*option);
    }
    sections += help_section(group == "OPTIONS" ? "Options" : group, lines);
  }
  for (const CLI::App* command : app->get_subcommands({}))
    commands += help_line(command->get_name(), command->get_description());
  return fmt::format("{}\nUsage: {}{}\n{}{}{}\n{}\n", app->get_description(), usage,
                     commands.empty() ? "" : " SUBCOMMAND",
                     help_section("Positionals", positionals), sections,
                     help_section("Subcommands", commands), app->get_footer());
}

}  // namespace gsom::cli
