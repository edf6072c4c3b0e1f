#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <utility>

#include "base/notice.hpp"

/// How the study speaks. In a format, a setting stands in backticks, as `where` or `repeats=sum`,
/// and each front end spells it in its own way. Backticks in the arguments stay as they are.
namespace gsom::study {

/// With the marks of setting() in place of the backticks.
std::string with_setting_marks(fmt::string_view format);

template <class... Args>
std::string marked(fmt::format_string<Args...> format, Args&&... args) {
  return fmt::vformat(with_setting_marks(format), fmt::make_format_args(args...));
}

/// Throws an InputError that each front end can word.
template <class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
  refuse({"bad_input", marked(format, std::forward<Args>(args)...)});
}

/// For what may make the result wrong.
template <class... Args>
void warn(Notices& notices, const char* code, fmt::format_string<Args...> format, Args&&... args) {
  notices.push_back({code, marked(format, std::forward<Args>(args)...)});
}

/// For what was guessed or tidied.
template <class... Args>
void note(Notices& notices, const char* code, fmt::format_string<Args...> format, Args&&... args) {
  warn(notices, code, format, std::forward<Args>(args)...);
  notices.back().severity = Notice::Severity::note;
}

}  // namespace gsom::study
