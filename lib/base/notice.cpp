#include "base/notice.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/words.hpp"

namespace gsom {
namespace {

// Control characters, which words::shown() takes out of users' text, so that it holds no mark.
constexpr char setting_opens = '\x01', area_opens = '\x02', mark_closes = '\x03';

std::string spell_setting(Wording::Style style, std::string_view mark) {
  using Style = Wording::Style;
  const std::size_t equals = mark.find('=');
  std::string name(mark.substr(0, equals));
  std::string value(equals == std::string_view::npos ? "" : mark.substr(equals + 1));
  const bool quoted = value.starts_with('\'');
  if (style == Style::flags) {
    std::string flag = "--" + words::replaced(name, "_", "-");
    if (value.empty() || value == "true") return flag;
    // A code may start with a minus, and only the equals sign keeps that from being a flag.
    return flag + (name == "missing" || name == "suppressed" ? "=" : " ") + value;
  }
  if (style == Style::r && name == "data") name = "tables";  // R's `data` is the map.
  if (style == Style::r && name == "covariate") name = "covariates";
  if (value.empty()) return name;
  const bool number = value.find_first_not_of("0123456789.e+-") == std::string::npos;
  if (value == "true") {
    value = style == Style::python ? "True" : style == Style::r ? "TRUE" : "true";
  } else if (style != Style::cpp && !number && !quoted) {
    value = '"' + value + '"';
  }
  return name + (style == Style::python ? "=" : " = ") + value;
}

}  // namespace

std::string setting(std::string_view name, std::string_view value) {
  return fmt::format("{}{}{}{}{}", setting_opens, name, value.empty() ? "" : "=", value,
                     mark_closes);
}

std::string area_mark(int area) { return fmt::format("{}{}{}", area_opens, area, mark_closes); }

std::string area_list(const std::vector<int>& areas, std::size_t most) {
  std::string list;
  for (std::size_t i = 0; i < std::min(areas.size(), most); ++i)
    list += (i > 0 ? ", " : "") + area_mark(areas[i]);
  if (areas.size() > most) list += fmt::format(" and {} more", areas.size() - most);
  return list;
}

Wording Wording::of_command(const std::vector<std::string>& ids) {
  return {Style::flags, [&ids](int area) {
            return words::shown(area < std::ssize(ids) ? ids[area] : std::to_string(area));
          }};
}

std::string Wording::spell(std::string_view marked) const {
  std::string plain;
  for (std::size_t at = 0; at < marked.size(); ++at) {
    const char opening = marked[at];
    if (opening != setting_opens && opening != area_opens) {
      plain += opening;
      continue;
    }
    const std::size_t end = std::min(marked.find(mark_closes, at), marked.size());
    const std::string mark(marked.substr(at + 1, end - at - 1));
    if (opening == setting_opens) {
      plain += spell_setting(style, mark);
    } else {
      const bool numbered = words::all_digits(mark) && mark.size() < 10;
      plain += area && numbered ? area(std::stoi(mark)) : mark;
    }
    at = end;
  }
  return plain;
}

std::string Wording::say(const Notice& notice) const {
  std::string cure = notice.cure;
  for (const auto& [name, instead] : lacking) {
    if (notice.cure.find(setting_opens + name) != std::string::npos) cure = instead;
  }
  return spell(cure.empty() ? notice.text : notice.text + " " + cure);
}

std::vector<std::string> Wording::say(const Notices& notices) const {
  std::vector<std::string> said;
  said.reserve(notices.size());
  for (const Notice& notice : notices) said.push_back(say(notice));
  return said;
}

std::string Wording::say(const std::exception& error) const {
  const auto* carrier = dynamic_cast<const CarriesNotice*>(&error);
  return carrier != nullptr ? say(carrier->notice) : error.what();
}

void Wording::add(const Notices& notices, Notes& notes) const {
  for (const Notice& notice : notices) {
    std::vector<std::string>& list =
        notice.severity == Notice::Severity::note ? notes.notices : notes.warnings;
    list.push_back(say(notice));
  }
}

Wording array_wording(Wording::Style style) {
  const std::string codes = fmt::format(
      "Write no data as {}. For a hidden count, give the least that it can be, and the most in {}.",
      style == Wording::Style::r ? "NA" : "NaN", setting("upper"));
  return {style,
          {},
          {{"missing", codes}, {"suppressed", codes}, {"where", ""}, {"drop", ""}, {"crs", ""}}};
}

void refuse(const Notice& notice) { throw NoticeError(notice); }

}  // namespace gsom
