#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/settings.hpp"
#include "gsom/trend_filter.hpp"
#include "study/cells/cell_values.hpp"
#include "study/periods/calendar.hpp"
#include "study/table/spelling.hpp"

namespace gsom::study {

struct Table;

/// What to do with several rows for one area and period.
enum class Repeats { refuse, first, last, sum };
/// What it means that an area has no row.
enum class Absent { missing, zero };

/// Where in the tables the signal is to be found. Names that are not given are empty.
struct Request {
  // The user's settings, which the tables below describe.

  std::string value, population, expected, weight;  ///< Each COLUMN or TABLE:COLUMN.
  std::vector<std::string> keys;                    ///< One for each of the first tables.
  std::vector<std::string> suppressed;
  Repeats repeats = Repeats::refuse;
  bool count_rows = false;
  std::optional<Absent> absent;  ///< Unset: zero for a list of cases, and otherwise missing.
  std::vector<std::string> strata;
  std::string time, time_columns;
  bool cumulative = false;
  std::optional<TimeUnit> period;
  Spelling format;
  std::vector<std::string> where;
  std::vector<std::string> covariates;
  std::string group;  ///< The column of the larger unit that each area belongs to.

  // What settle_request() and match_loss() work out from those.

  CellCodes codes;
  std::string first_time_column, last_time_column;
  bool counts = false;  ///< Whether the loss is one for counts.
  bool trials = false;  ///< Whether the population is a number of trials.

  /// The periods' labels, if a data frame's values were given as a list of columns.
  std::vector<std::string> listed_periods;

  // How rates are made comparable, and how sure the values are.

  std::string reference;  ///< FIRST..LAST, the periods whose rates give all expected counts.
  std::string standard;   ///< The name of a built-in standard population, or of `standard_table`.
  std::string standard_error;
  bool by_stratum = false;  ///< Whether each stratum's rate is wanted, even with no standard.
  /// Tables that hold no signal, as the front end has read them; null if they are not given.
  std::shared_ptr<const Table> standard_table, crosswalk;

  /// Small counts are to be masked, so no message or join says how many cases anything has.
  bool hides_counts = false;

  bool absent_is_zero() const { return absent ? absent == Absent::zero : count_rows; }
  bool has_periods() const {
    return !time.empty() || !time_columns.empty() || !listed_periods.empty();
  }
  /// Whether an area may have several rows in a period.
  bool adds_rows() const {
    return repeats == Repeats::sum || count_rows || period.has_value() || !strata.empty();
  }
};

void choose(Repeats& repeats, std::string_view name);
void choose(Absent& absent, std::string_view name);
void choose(TimeUnit& unit, std::string_view name);
void choose(WeekStart& start, std::string_view name);
void choose(DecimalMark& mark, std::string_view name);
void choose(DateOrder& order, std::string_view name);
std::string_view name_of(DecimalMark mark);
std::string_view name_of(DateOrder order);
std::string_view name_of(TimeUnit unit);

// The settings, in the groups that the command's help shows. One whose placeholder is COLUMN names
// a column of data: it helps to find a file's header, is kept when a long file is streamed, and is
// never taken for the key.

template <class Visit>
void each_row_setting(Request& request, const Visit& visit) {
  visit(Setting{"value", "COLUMN", "The signal, from AREAS or from a table"}, request.value);
  visit(Setting{"population", "COLUMN", "People at risk, or trials"}, request.population);
  visit(Setting{"expected", "COLUMN", "Ready-made expected counts"}, request.expected);
  visit(Setting{"weight", "COLUMN", "Gaussian weights"}, request.weight);
  visit(Setting{"key", "COLUMN", "The n-th table's ids, or A+B (default: detected)"}, request.keys);
  visit(Setting{"missing", "CODE", "Means no data; repeatable"}, request.format.missing);
  visit(
      Setting{"suppressed", "CODE=LO-HI", "Hides a count, as in -999=0-4 or blank=0-2; repeatable"},
      request.suppressed);
  visit(Setting{"repeats", "WHICH",
                "first, last or sum: what to do with several rows for one area and period"},
        request.repeats);
  visit(Setting{"count_rows", "", "Each row is one case, in place of a value"}, request.count_rows);
  visit(Setting{"absent", "MEANING", "missing (default) or zero: what no row means"},
        request.absent);
  visit(Setting{"strata", "COLUMN", "Standardise over these groups, such as age; repeatable"},
        request.strata);
}

template <class Visit>
void each_period_setting(Request& request, const Visit& visit) {
  visit(Setting{"time", "COLUMN", "Each row's period, or YEAR+WEEK"}, request.time);
  visit(Setting{"time_columns", "FIRST..LAST", "One column a period, in place of a value"},
        request.time_columns);
  visit(Setting{"cumulative", "", "The values are running totals"}, request.cumulative);
  visit(Setting{"period", "UNIT", "week, month, quarter or year: add dated rows into these"},
        request.period);
  visit(Setting{"week_start", "DAY", "monday (default), or sunday for MMWR weeks"},
        request.format.week_start);
  visit(Setting{"reference", "FIRST..LAST",
                "With strata: take all expected counts from these periods' rates"},
        request.reference);
}

template <class Visit>
void each_setting(Spelling& format, const Visit& visit) {
  visit(Setting{"decimal", "MARK", "point or comma"}, format.decimal);
  visit(Setting{"date_order", "ORDER", "dmy, mdy or ymd"}, format.date_order);
}

/// Those that only an estimate takes.
template <class Visit>
void each_estimate_setting(Request& request, const Visit& visit) {
  visit(Setting{"covariate", "COLUMN", "Numbers, or text as categories; repeatable"},
        request.covariates);
  visit(Setting{"group", "COLUMN", "Larger units, such as counties, to give totals for"},
        request.group);
}

/// Those that say what an estimate's rates and intervals are. No other model takes them.
template <class Visit>
void each_rate_setting(Request& request, const Visit& visit) {
  visit(Setting{"standard", "NAME|FILE",
                "Standardise directly: esp2013, who2000, us2000, or a table of strata and weight"},
        request.standard);
  visit(Setting{"standard_error", "COLUMN", "Each value's known standard error, as from a survey"},
        request.standard_error);
}

inline constexpr Setting where_setting{
    "where", "COLUMN=VALUE",
    "Keep only matching rows; also !=, <, <=, > and >=, and FILE:COLUMN; repeatable"};

template <class Visit>
void each_setting(Request& request, const Visit& visit) {
  each_row_setting(request, visit);
  each_period_setting(request, visit);
  each_setting(request.format, visit);
  each_estimate_setting(request, visit);
  each_rate_setting(request, visit);
  visit(where_setting, request.where);
}

/// Completes a request whose settings are filled in. Throws InputError for those that make no sense
/// together.
void settle_request(Request& request);
/// Sets `counts` and `trials` for this loss, or if it is unset for the one that the data imply.
/// Throws InputError if the loss cannot use the columns that are named.
void match_loss(Request& request, std::optional<LossKind> loss);

struct NamedColumn {
  std::string setting, name;
};
/// Every column of data that the settings name.
std::vector<NamedColumn> data_columns(Request request);

}  // namespace gsom::study
