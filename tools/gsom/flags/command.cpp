#include "flags/command.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <filesystem>
#include <type_traits>

#include "base/notice.hpp"
#include "base/words.hpp"
#include "flags/help_layout.hpp"
#include "gsom/version.hpp"
#include "study/table/columns.hpp"

namespace gsom::cli {
namespace {

/// Follows the first words down the tree of commands, and names one that is not in it.
void refuse_unknown_command(const CLI::App& root, int argc, char** argv) {
  const CLI::App* parent = &root;
  std::string typed = "gsom";
  for (int i = 1; i < argc && argv[i][0] != '-'; ++i) {
    const std::string word = argv[i];
    const std::vector<const CLI::App*> commands = parent->get_subcommands({});
    if (commands.empty()) return;
    const auto distance = [&](const CLI::App* command) {
      const std::string& name = command->get_name();
      return name == word             ? -1
             : name.starts_with(word) ? 0
                                      : study::edit_distance(words::lower(word), name);
    };
    parent = std::ranges::min(commands, {}, distance);
    const std::string& nearest = parent->get_name();
    if (nearest != word) {
      std::vector<std::string> names(commands.size());
      std::ranges::transform(commands, names.begin(),
                             [](const CLI::App* command) { return command->get_name(); });
      const bool near = 2 * distance(parent) <= std::ssize(nearest);
      throw UsageError(fmt::format("{} has no command {}.{} Its commands are {}.", typed,
                                   words::shown(word),
                                   near ? fmt::format(" Did you mean '{}'?", nearest) : "",
                                   words::listed(names, names.size())));
    }
    typed += " " + word;
  }
}

}  // namespace

void require_usage(bool holds, const std::string& message) {
  if (!holds) throw UsageError(message);
}

void require_not_negative(const std::string& flag, double value) {
  as_usage([&] { check_range(flag.substr(2), Range::not_negative, value); });
}

void require_positive(const std::string& flag, double value) {
  as_usage([&] { check_range(flag.substr(2), Range::positive, value); });
}

void as_usage(const std::function<void()>& check) {
  try {
    check();
  } catch (const InputError& error) {
    throw UsageError(Wording::of_command().say(error));
  }
}

std::string flag_of(const Setting& entry) {
  return Wording::of_command().spell(setting(entry.name));
}

Command Command::subcommand(const std::string& name, const std::string& purpose,
                            const std::string& examples) {
  app_->require_subcommand(1);
  CLI::App* child = app_->add_subcommand(name, purpose);
  child->footer("Examples:\n" + examples);
  return {*child, *chosen_};
}

template <class T>
void Command::option(const std::string& names, const std::string& value, T& target,
                     const std::string& help, bool required) {
  CLI::Option* added = app_->add_option(names, target, help)->type_name(value)->required(required);
  if (names.starts_with('-')) added->group(section_);
  if constexpr (std::is_same_v<T, std::vector<std::string>>)
    added->allow_extra_args(!names.starts_with('-'));
}

using Text = const std::string&;
template void Command::option(Text, Text, std::string&, Text, bool);
template void Command::option(Text, Text, int&, Text, bool);
template void Command::option(Text, Text, double&, Text, bool);
template void Command::option(Text, Text, std::uint64_t&, Text, bool);
template void Command::option(Text, Text, std::optional<std::string>&, Text, bool);
template void Command::option(Text, Text, std::optional<int>&, Text, bool);
template void Command::option(Text, Text, std::optional<double>&, Text, bool);
template void Command::option(Text, Text, std::vector<std::string>&, Text, bool);

void Command::flag(const std::string& names, bool& target, const std::string& help) {
  app_->add_flag(names, target, help)->group(section_);
}

void Command::choice(const std::string& names, const std::string& value,
                     const std::function<void(const std::string&)>& take, const std::string& help) {
  const auto checked = [take](const std::string& word) { as_usage([&] { take(word); }); };
  app_->add_option_function<std::string>(names, checked, help)->type_name(value)->group(section_);
}

const std::string& Command::name() const { return app_->get_name(); }

bool Command::given(const std::string& flag) const { return app_->count(flag) > 0; }

void Command::run(std::function<Exit()> action) {
  app_->callback([chosen = chosen_, action = std::move(action)] { *chosen = action; });
}

Exit dispatch(int argc, char** argv, const std::function<void(Command&)>& declare) {
  CLI::App app("Graph trend filtering of maps, with a second-order solver.", "gsom");
  app.formatter(std::make_shared<HelpLayout>());
  app.set_version_flag("--version", "gsom " + std::string(version()));
  app.footer(
      "Example:\n"
      "  gsom estimate tracts.shp --data cases.csv --value cases --population pop -o rates.gpkg\n"
      "Run 'gsom COMMAND --help' for a command's options.");
  std::function<Exit()> chosen;
  Command root(app, chosen);
  declare(root);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return Exit::done;
  } catch (const CLI::ExtrasError&) {
    refuse_unknown_command(app, argc, argv);
    // CLI11's own message lists them backwards.
    const std::vector<std::string> strays = app.remaining(true);
    const std::vector<CLI::App*> given = app.get_subcommands();
    std::error_code no_file;
    const bool stray_table = !strays.empty() && !given.empty() &&
                             given[0]->get_option_no_throw("--data") != nullptr &&
                             std::filesystem::is_regular_file(strays[0], no_file);
    throw UsageError((strays.size() > 1 ? "The following arguments were not expected: "
                                        : "The following argument was not expected: ") +
                     CLI::detail::join(strays, " ") +
                     (stray_table ? ". If that is a table, put --data before it."
                                  : ". Run with --help for the options."));
  } catch (const CLI::ParseError& error) {
    refuse_unknown_command(app, argc, argv);
    throw UsageError(std::string(error.what()) + ". Run with --help for the options.");
  }
  return chosen();
}

}  // namespace gsom::cli
