#include <algorithm>
#include <iterator>
#include <memory>

#include "commands/commands.hpp"
#include "flags/data_flags.hpp"
#include "io/files/output_file.hpp"
#include "jobs/info/first_command.hpp"
#include "terminal/console.hpp"

namespace gsom::cli {
namespace {

struct InfoCommand {
  std::vector<std::string> files, tables;
  jobs::AreasRequest areas;
  std::vector<std::string> keys;
  DataFlags data;

  /// As the suggested command must repeat them.
  std::vector<std::string> flags_given() const {
    std::vector<std::string> words = data.format_flags();
    const auto add = [&](const char* flag, const std::string& value) {
      if (!value.empty()) words.insert(words.end(), {flag, value});
    };
    add("--crs", areas.reading.crs);
    add("--encoding", areas.reading.encoding);
    add("--id", areas.id);
    for (const std::string& key : keys) add("--key", key);
    return words;
  }

  Exit run() {
    files.insert(files.end(), tables.begin(), tables.end());
    require_usage(!files.empty(),
                  "Name the files to describe, as in gsom info tracts.shp cases.csv.");
    jobs::SignalFiles signal = data.format();
    signal.keys = keys;
    signal.reading.encoding = areas.reading.encoding;
    std::vector<jobs::FilePart> parts;
    for (const std::string& file : files) {
      jobs::FileContents contents = jobs::read_contents(file, areas.reading, signal.options());
      print_result(contents.lines);
      std::ranges::move(contents.parts, std::back_inserter(parts));
    }
    // The join reads the files again, which a pipe does not allow.
    if (!parts.empty() && std::ranges::none_of(files, io::is_stream)) {
      print_result(jobs::suggest_command(parts, areas, signal, flags_given()));
    }
    return Exit::done;
  }
};

}  // namespace

void add_info(Command& root) {
  Command command =
      root.subcommand("info", "Describe maps and tables, show how they join, and suggest a command",
                      "  gsom info cases.xlsx\n"
                      "  gsom info tracts.shp cases.csv");
  const auto state = std::make_shared<InfoCommand>();
  command.option("FILES", "FILE", state->files, "Maps, tables or graph files");
  command.option("--data", "TABLE", state->tables, "Another way to name a table; repeatable");
  command.option("--id", "COLUMN", state->areas.id, "The areas' id (default: detected)");
  command.option("--key", "COLUMN", state->keys, "The n-th table's ids (default: detected)");
  command.option("--layer", "NAME", state->areas.reading.layer, "Only this layer of the map");
  command.option("--crs", "CRS", state->areas.reading.crs, "The map's CRS, if the file lacks it");
  command.option("--encoding", "NAME", state->areas.reading.encoding,
                 "Of text that is not Unicode");
  state->data.declare_format(command);
  command.run([state] { return state->run(); });
}

}  // namespace gsom::cli
