#include "flags/view_flags.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/fail.hpp"
#include "base/read_number.hpp"
#include "base/words.hpp"

namespace gsom::cli {
namespace {

std::vector<double> breaks_in(const std::string& list) {
  constexpr std::size_t most_breaks = 12;  // More colours could not be told apart.
  std::vector<double> breaks;
  for (std::size_t from = 0, to = 0; to != std::string::npos; from = to + 1) {
    to = list.find(',', from);
    const std::string_view word = words::trimmed(std::string_view(list).substr(from, to - from));
    double edge = 0;
    const auto [end, error] = read_number(word.data(), word.data() + word.size(), edge);
    if (error != std::errc() || end != word.data() + word.size() || !std::isfinite(edge))
      fail("--breaks: {} is not a number. Give the class edges as in 50,100,200.",
           words::shown(word));
    if (!breaks.empty() && edge <= breaks.back())
      fail("--breaks must rise, but {} follows {}. Write thousands with no comma.",
           words::shown(word), breaks.back());
    breaks.push_back(edge);
  }
  if (breaks.size() > most_breaks) fail("--breaks takes at most {} edges.", most_breaks);
  return breaks;
}

/// What each command can show. A name that ends in _N stands for any number in place of the N.
const std::map<std::string, std::vector<std::string>>& themes_by_command() {
  static const std::map<std::string, std::vector<std::string>> themes{
      {"estimate",
       {"rate", "risk", "adjusted_risk", "exceedance", "signal", "change", "trend", "strata",
        "stratum_N", "interval", "residual"}},
      {"filter", {"rate", "risk", "residual"}},
      {"spectral", {"rate", "residual", "band_N", "mode_N"}},
      {"forecast", {"rate", "forecast", "surprise"}},
      {"clusters", {"cluster", "risk"}}};
  return themes;
}

std::string themes_in_words(const std::string& command) {
  const std::vector<std::string>& themes = themes_by_command().at(command);
  std::string text = themes[0];
  for (std::size_t i = 1; i < themes.size(); ++i)
    text += (i + 1 < themes.size() ? ", " : " or ") + themes[i];
  return text;
}

/// Checked here, so that a long fit does not end in having nothing to show.
std::string theme_named(const std::string& name, const std::string& command) {
  const std::size_t number = name.rfind('_') + 1;
  const std::string kind =
      words::all_digits(name.substr(number)) ? name.substr(0, number) + "N" : name;
  const auto shows_it = [&](const std::string& one) {
    return !name.ends_with("_N") && std::ranges::count(themes_by_command().at(one), kind) > 0;
  };
  if (shows_it(command)) return name;
  for (const auto& [other, themes] : themes_by_command())
    if (shows_it(other)) fail("--show {} needs gsom {}.", name, other);
  fail("--show {} is not {}.", words::shown(name), themes_in_words(command));
}

void declare_result_views(Command& command, jobs::ViewRequest& request) {
  view::Presentation& shown = request.presentation;
  const std::string name = command.name();
  request.has_own_periods = name == "forecast" || name == "clusters";
  command.choice(
      "--show", "WHAT",
      [&shown, name](const std::string& theme) { shown.show = theme_named(theme, name); },
      fmt::format("{}: what figures and styles show, and a page opens on", themes_in_words(name)));
  command.option("--show-period", "LABEL", request.period,
                 fmt::format("The period that figures and styles show; FIRST..LAST or all for a "
                             "small map of each; unset: the {}",
                             name == "forecast" ? "first" : "last"));
  command.choice(
      "--breaks", "A,B,...", [&shown](const std::string& list) { shown.breaks = breaks_in(list); },
      "The edges of the colour classes; unset: from the data");
  command.option("--legend", "TEXT", shown.legend, "The legend's title");
}

}  // namespace

void declare_views(Command& command, jobs::ViewRequest& request, bool with_results) {
  command.option("--title", "TEXT", request.presentation.title, "The title of a page or a figure");
  command.option("--source", "TEXT", request.presentation.credit,
                 "A credit line for a page or a figure");
  command.option("--name", "COLUMN", request.name, "The areas' names on a page; unset: guessed");
  command.option("--outline", "COLUMN", request.outline,
                 "Draw and label the borders of larger units, such as counties");
  command.option("--zoom", "COLUMN=VALUE", request.zooms,
                 "Add an enlarged inset of these areas; repeatable");
  if (with_results) declare_result_views(command, request);
  command.flag("--no-style", request.no_style, "Write no QGIS style (.qml) beside a GIS file");
}

}  // namespace gsom::cli
