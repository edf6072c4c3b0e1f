#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/files/file_format.hpp"

namespace gsom::io {

/// Stata, SPSS and SAS store a date as a number, which only the column's display format marks as
/// one.
enum class DateUnit { none, days, seconds, milliseconds, spss_seconds, weeks, months, quarters };

DateUnit date_unit_of(std::string_view display_format, FileFormat format);

/// As 2020-03-04, 2020-W10, 2020-03 or 2020-Q1. Nothing for no unit, or a number out of range.
std::optional<std::string> statistics_date_text(double number, DateUnit unit);

}  // namespace gsom::io
