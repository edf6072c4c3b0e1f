#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gsom::study {

enum class DecimalMark { point, comma };
enum class DateOrder { dmy, mdy, ymd };
/// ISO 8601's weeks start on Monday. Epidemiological (MMWR) weeks start on Sunday.
enum class WeekStart { monday, sunday };

/// How cells are spelled. Whatever is unset is told from the table.
struct Spelling {
  std::optional<DecimalMark> decimal;
  std::optional<DateOrder> date_order;
  std::optional<WeekStart> week_start;
  std::vector<std::string> missing;  ///< Codes for no data, besides the usual words.
  bool confidential = false;         ///< Each row is a person, so messages quote no cell of theirs.
};

}  // namespace gsom::study
