#include "jobs/info/first_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "base/words.hpp"
#include "jobs/info/guess_signal.hpp"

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
  add("--sheet", signal.reading.sheet);
  for (const std::string& word : more_flags) line += " " + shell_word(word);
  add("--value", signal.value);
  if (signal.count_rows) line += " --count-rows";
  add("--population", signal.population);
  add("--expected", signal.expected);
  add("--time", signal.time);
  add("--time-columns", signal.time_columns);
  if (signal.cumulative) line += " --cumulative";
  for (const std::string& stratum : signal.strata) add("--strata", stratum);
  if (signal.repeats == study::Repeats::sum) line += " --repeats sum";
  return line + " -o filtered.gpkg -o filtered.html";
}

/// One guess, run as far as the model.
struct TrialRun {
  TrialRun(const AreasRequest& areas, SignalFiles signal) : guess(signal) {
    try {
      study::settle_request(signal);
      load_study(areas, signal, study, notes);
    } catch (const InputError& error) {
      failure = Wording::of_command().say(error);
    }
  }

  SignalFiles guess;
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
  std::unique_ptr<TrialRun> trial;
  for (const SignalFiles& guess : guess_signals(parts, *map, given)) {
    trial = std::make_unique<TrialRun>(areas, guess);
    if (trial->failure.empty()) break;
  }
  if (!trial)
    return {
        "No column looks like values to filter. Name a table of them as well, to see the join and "
        "a command to start from."};
  if (trial->failure.empty() && trial->guess.counts && trial->study.data.looks_cumulative) {
    SignalFiles totals = trial->guess;
    totals.cumulative = true;
    trial = std::make_unique<TrialRun>(areas, totals);
  }
  std::vector<std::string> lines;
  describe_joins(trial->study, lines);
  if (!lines.empty()) lines.emplace_back();
  lines.emplace_back("A command to start from, guessed from the columns' names:");
  lines.push_back("  " + command_line(areas, trial->guess, more_flags));
  if (trial->guess.cumulative)
    lines.emplace_back(
        "The values hardly ever fall. If they are not running totals, leave out --cumulative.");
  for (const std::string& warning : trial->notes.warnings)
    lines.push_back("It will warn: " + warning);
  if (!trial->failure.empty()) lines.push_back("As it stands, it stops: " + trial->failure);
  return lines;
}

}  // namespace gsom::jobs
