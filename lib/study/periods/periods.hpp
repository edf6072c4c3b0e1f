#pragma once

#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "base/notice.hpp"
#include "study/periods/calendar.hpp"
#include "study/table/spelling.hpp"
#include "study/table/table.hpp"

namespace gsom::study {

using PeriodsBySpelling = std::unordered_map<std::string, Period>;

/// What is known of some periods besides their spellings.
struct PeriodContext {
  std::string place;   ///< Starts each message.
  std::string name{};  ///< Of their column. It tells the week 202003 from the month.
  std::optional<DateOrder> order{};
  bool confidential = false;
  std::optional<WeekStart> week_start{};  ///< Of numbered weeks. Unset, it is told from them.
};

/// Reads the distinct spellings of a column of periods, or of a run of headers: as dates or ranges
/// of them, as weeks, months or quarters, as numbers, or as a pattern with numbers in it. Those
/// that do not follow the rest are left out. Throws InputError if day and month cannot be told.
PeriodsBySpelling read_periods(std::span<const std::string> spellings,
                               const PeriodContext& context);
/// Whether a cell among periods is a code of `missing`. One such as 9 or 99 is meant for the
/// values, for it may well be a period.
bool is_missing_code_of_periods(const std::string& cell, const Spelling& format);

/// Those of a column, without its blanks and those codes.
PeriodsBySpelling read_periods(const Table& table, const Column& column, const Spelling& format);

/// One column of periods from several, such as a year and a week. Throws InputError for a season,
/// which does not say in which year its weeks lie.
Column compound_periods(const Table& table, const std::vector<const Column*>& columns,
                        const std::string& name);

}  // namespace gsom::study
