#include "flags/view_flags.hpp"

#include <cmath>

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

/// Checked here, so that a long fit does not end in having nothing to show.
std::string theme_named(const std::string& name, const std::string& command) {
  const bool uncertainty = name == "exceedance" || name == "interval" || name == "change";
  const bool part =
      (name.starts_with("band_") || name.starts_with("mode_")) && words::all_digits(name.substr(5));
  if (uncertainty && command != "estimate") fail("--show {} needs gsom estimate.", name);
  if (part && command != "spectral") fail("--show {} needs gsom spectral.", name);
  if (!uncertainty && !part && name != "rate" && name != "risk" && name != "residual")
    fail(
        "--show {} is not rate, risk, exceedance, change, interval or residual, nor a band or a "
        "mode such "
        "as band_2.",
        words::shown(name));
  return name;
}

void declare_result_views(Command& command, jobs::ViewRequest& request) {
  view::Presentation& shown = request.presentation;
  const std::string name = command.name();
  const char* themes = name == "estimate"   ? "rate, risk, exceedance, change, interval or residual"
                       : name == "spectral" ? "rate, residual, band_N or mode_N"
                                            : "rate, risk or residual";
  command.choice(
      "--show", "WHAT",
      [&shown, name](const std::string& theme) { shown.show = theme_named(theme, name); },
      fmt::format("{}: what figures and styles show, and a page opens on", themes));
  command.option("--show-period", "LABEL", request.period,
                 "The period that figures and styles show; unset: the last");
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
