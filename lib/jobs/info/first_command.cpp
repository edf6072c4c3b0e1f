#include "jobs/info/first_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "base/words.hpp"
#include "jobs/info/guess_signal.hpp"
#include "jobs/info/part_roles.hpp"

namespace gsom::jobs {
namespace {

/// Names come from users' files, and the command is there to be pasted into a shell.
std::string shell_word(const std::string& text) {
  const auto is_plain = [](char c) {
    return words::is_letter(c) || words::is_digit(c) ||
           std::string_view("_./:+,-").find(c) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return text;
  if (std::ranges::none_of(text, [](unsigned char c) { return c < ' '; }))
    return "'" + words::replaced(text, "'", R"('\'')") + "'";
  std::string escaped = "$'";
  for (const char c : text) {
    const auto code = static_cast<unsigned char>(c);
    escaped += is_plain(c) || c == ' ' || code >= 0x80 ? std::string(1, c)
                                                       : fmt::format("\\x{:02x}", code);
  }
  return escaped + "'";
}

std::string command_line(const AreasRequest& areas, const SignalFiles& signal,
                         const std::vector<std::string>& more_flags) {
  const bool rates = !signal.population.empty() || !signal.expected.empty();
  std::string line = (rates ? "gsom estimate " : "gsom filter ") +
                     shell_word(areas.map.starts_with('-') ? "./" + areas.map : areas.map);
  const auto add = [&](const char* flag, const std::string& value) {
    if (!value.empty())
      line += fmt::format(" {}{}{}", flag, value.starts_with('-') ? '=' : ' ', shell_word(value));
  };
  add("--layer", areas.reading.layer);
  for (const std::string& table : signal.tables) add("--data", table);
  add("--rename", signal.rename);
  add("--sheet", signal.reading.sheet);
  for (const std::string& word : more_flags) line += " " + shell_word(word);
  add("--value", signal.value);
  if (signal.count_rows) line += " --count-rows";
  add("--population", signal.population);
  add("--expected", signal.expected);
  if (signal.trials) line += " --loss binomial";
  add("--time", signal.time);
  add("--time-columns", signal.time_columns);
  if (signal.cumulative) line += " --cumulative";
  for (const std::string& stratum : signal.strata) add("--strata", stratum);
  for (const std::string& condition : signal.where) add("--where", condition);
  for (const std::string& code : signal.format.missing) add("--missing", code);
  for (const std::string& code : signal.suppressed) add("--suppressed", code);
  if (signal.absent == study::Absent::zero) line += " --absent zero";
  if (signal.repeats == study::Repeats::sum) line += " --repeats sum";
  if (signal.repeats == study::Repeats::last) line += " --repeats last";
  return line + " -o filtered.gpkg -o filtered.html";
}

/// One reading, run on the files as far as the model.
struct TrialRun {
  TrialRun(AreasRequest areas, SignalFiles signal) {
    areas.reading.where = signal.where;
    try {
      study::settle_request(signal);
      load_study(areas, signal, study, notes);
    } catch (const InputError& error) {
      failure = Wording::of_command().say(error);
    }
  }

  MappedStudy study;
  Notes notes;
  std::string failure;
};

void describe_joins(const MappedStudy& study, std::vector<std::string>& lines) {
  for (const study::Source& source : study.data.sources) {
    const study::TableJoin& join = source.join;
    if (source.is_layer || join.key.empty() || !study.map) continue;
    lines.push_back(
        fmt::format("Join: {} of {} matches {} of {}, for {} of {}", words::shown(join.key),
                    join.source, join.id.empty() ? "the row numbers" : words::shown(join.id),
                    study.map->source, join.matched, words::counted(study.map->areas(), "area")));
    if (!join.areas_without_data.empty())
      lines.push_back("  Areas with no row: " + words::listed(join.areas_without_data));
    if (!join.rows_without_area.empty() && !source.lists_cases)
      lines.push_back("  Rows with no area: " + words::listed(join.rows_without_area));
  }
}

}  // namespace

std::vector<std::string> suggest_command(const std::vector<FilePart>& parts, AreasRequest areas,
                                         const SignalFiles& given,
                                         const std::vector<std::string>& more_flags) {
  const auto map = std::ranges::find_if(parts, &FilePart::is_map);
  if (map == parts.end())
    return {"Name a map as well, to see the join and a command to start from."};
  areas.map = map->path;
  areas.reading.layer = map->name;
  const std::vector<FilePart> read = parts_beside_map(parts, *map);
  const std::vector<Reading> readings = guess_signals(read, *map, given, areas.id);
  if (readings.empty()) {
    return {
        "No column looks like values to filter. Name a table of them as well, to see the join and "
        "a command to start from."};
  }
  const Reading& best = readings[0];
  const TrialRun trial(areas, best.request);
  std::vector<std::string> lines;
  describe_joins(trial.study, lines);
  if (!lines.empty()) lines.emplace_back();
  lines.emplace_back("A command to start from, guessed from the columns and tried on the files:");
  lines.push_back("  " + command_line(areas, best.request, more_flags));
  lines.insert(lines.end(), best.remarks.begin(), best.remarks.end());
  for (const std::string& warning : trial.notes.warnings)
    lines.push_back("It will warn: " + warning);
  if (!trial.failure.empty()) lines.push_back("As it stands, it stops: " + trial.failure);

  constexpr double nearly_as_likely = 0.55;
  for (std::size_t at = 1; at < std::min<std::size_t>(readings.size(), 3); ++at) {
    const Reading& other = readings[at];
    if (!other.works || other.score() > best.score() + nearly_as_likely) break;
    if (at == 1) lines.insert(lines.end(), {"", fmt::format("That takes {}.", best.subject)});
    lines.push_back(fmt::format("If you want {}:", other.subject));
    lines.push_back("  " + command_line(areas, other.request, more_flags));
  }
  return lines;
}

}  // namespace gsom::jobs
