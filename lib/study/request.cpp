#include "study/request.hpp"

#include <array>
#include <type_traits>

#include "base/words.hpp"
#include "study/messages.hpp"
#include "study/table/conditions.hpp"

namespace gsom::study {
namespace {

// Each in the order of its enumerators.
constexpr auto repeats_names = std::to_array<std::string_view>({"refuse", "first", "last", "sum"});
constexpr auto absent_names = std::to_array<std::string_view>({"missing", "zero"});
constexpr auto unit_names = std::to_array<std::string_view>({"week", "month", "quarter", "year"});
constexpr auto week_start_names = std::to_array<std::string_view>({"monday", "sunday"});
constexpr auto mark_names = std::to_array<std::string_view>({"point", "comma"});
constexpr auto order_names = std::to_array<std::string_view>({"dmy", "mdy", "ymd"});

template <class Enum>
void choose_among(Enum& chosen, std::span<const std::string_view> names, std::string_view name,
                  std::string_view what) {
  chosen = static_cast<Enum>(position_of_name(names, name, what));
}

void require_sense(bool holds, fmt::string_view message) {
  if (!holds) refuse({"bad_settings", with_setting_marks(message)});
}

void settle_period_settings(Request& request) {
  require_sense(!request.period || request.has_periods(),
                "`period` needs dates: give `time` or `time_columns`.");
  require_sense(!request.cumulative || request.has_periods(),
                "`cumulative` needs periods: give `time` or `time_columns`.");
  require_sense(
      request.listed_periods.empty() || (request.time.empty() && request.time_columns.empty()),
      "Give `value` as a column for each period, or give `time` or `time_columns`; not both.");
  const std::string& range = request.time_columns;
  if (range.empty()) return;
  require_sense(request.time.empty(), "Give `time` or `time_columns`, not both.");
  const std::size_t dots = range.find("..");
  require_sense(dots != std::string::npos && dots > 0 && dots + 2 < range.size(),
                "`time_columns` takes FIRST..LAST, two columns' names.");
  request.first_time_column = range.substr(0, dots);
  request.last_time_column = range.substr(dots + 2);
}

void settle_codes(Request& request) {
  request.codes = {request.format.missing, {}};
  for (const std::string& text : request.suppressed) {
    const auto code = parse_suppressed_code(text);
    if (!code) {
      fail(
          "`suppressed` takes CODE=LO-HI, with whole numbers, as in `suppressed=-999=0-4`. It was "
          "given {}.",
          words::shown(text));
    }
    request.codes.suppressed.push_back(*code);
  }
}

void settle_case_list(Request& request) {
  request.format.confidential = true;
  require_sense(request.value.empty() && request.time_columns.empty(),
                "`count_rows` takes the place of `value` and `time_columns`. To add up a column, "
                "give `repeats=sum`.");
  require_sense(!request.cumulative, "`count_rows` gives new cases, so leave out `cumulative`.");
  require_sense(request.repeats != Repeats::first && request.repeats != Repeats::last,
                "`count_rows` counts every row, so leave out `repeats=first` or last.");
}

void settle_rate_settings(const Request& request) {
  const bool has_strata = !request.strata.empty();
  require_sense(request.standard.empty() || has_strata,
                "`standard` needs `strata`, the column of age bands or other groups.");
  require_sense(!request.by_stratum || has_strata,
                "Rates by stratum need `strata`, the column of age bands or other groups.");
  require_sense(
      request.reference.empty() || (has_strata && request.has_periods()),
      "`reference` needs `strata` and periods, since it fixes each stratum's rate over time.");
  if (request.standard_error.empty()) return;
  require_sense(request.weight.empty(), "Give `weight` or `standard_error`, not both.");
  require_sense(!request.adds_rows() && !request.cumulative,
                "`standard_error` is of one row's value, so it does not go with settings that add "
                "rows up or take differences.");
}

}  // namespace

void choose(Repeats& repeats, std::string_view name) {
  choose_among(repeats, repeats_names, name, "rule for repeats");
}
void choose(Absent& absent, std::string_view name) {
  choose_among(absent, absent_names, name, "meaning of absent rows");
}
void choose(TimeUnit& unit, std::string_view name) {
  choose_among(unit, unit_names, name, "period");
}
void choose(WeekStart& start, std::string_view name) {
  choose_among(start, week_start_names, name, "start of the week");
}
void choose(DecimalMark& mark, std::string_view name) {
  choose_among(mark, mark_names, name, "decimal mark");
}
void choose(DateOrder& order, std::string_view name) {
  choose_among(order, order_names, name, "date order");
}

std::string_view name_of(DecimalMark mark) { return mark_names.at(static_cast<int>(mark)); }
std::string_view name_of(DateOrder order) { return order_names.at(static_cast<int>(order)); }
std::string_view name_of(TimeUnit unit) { return unit_names.at(static_cast<int>(unit)); }

void settle_request(Request& request) {
  settle_period_settings(request);
  settle_codes(request);
  require_sense(request.population.empty() || request.expected.empty(),
                "Give `population` or `expected`, not both.");
  require_sense(request.strata.empty() || !request.population.empty(),
                "`strata` needs `population`, the people in each stratum.");
  settle_rate_settings(request);
  for (const std::string& condition : request.where) {
    if (!readings_of_condition(condition).empty()) continue;
    fail("`where` is {}, but must be COLUMN=VALUE, or compare with !=, <, <=, > or >=.",
         words::shown(condition));
  }
  if (request.count_rows) settle_case_list(request);
}

void match_loss(Request& request, std::optional<LossKind> loss) {
  const bool exposure = !request.population.empty() || !request.expected.empty();
  if (!loss) loss = exposure ? LossKind::poisson : LossKind::gaussian;
  require_sense(loss != LossKind::binomial || !request.population.empty(),
                "`loss=binomial` needs `population`, the number of trials.");
  require_sense(request.weight.empty() || loss == LossKind::gaussian || loss == LossKind::huber,
                "Weights go with the Gaussian loss or Huber's. Leave out `weight`, or give "
                "`loss=gaussian`.");
  require_sense(request.standard_error.empty() || loss == LossKind::gaussian,
                "`standard_error` goes with the Gaussian loss, since counts have errors of their "
                "own. Leave it out, or leave out `population` and `expected`.");
  require_sense(request.strata.empty() || loss == LossKind::poisson,
                "`strata` gives expected counts, which go with the Poisson loss. Leave out `loss`, "
                "or add the groups up with `repeats=sum`.");
  request.counts = loss == LossKind::poisson || loss == LossKind::binomial;
  request.trials = loss == LossKind::binomial;
}

std::vector<NamedColumn> data_columns(Request request) {
  std::vector<NamedColumn> named;
  request.keys.clear();
  each_setting(request, [&]<class Member>(const Setting& entry, const Member& member) {
    if (std::string_view(entry.placeholder) != "COLUMN") return;
    if constexpr (std::is_same_v<Member, std::string>) {
      if (!member.empty()) named.push_back({entry.name, member});
    } else if constexpr (std::is_same_v<Member, std::vector<std::string>>) {
      for (const std::string& name : member) named.push_back({entry.name, name});
    }
  });
  return named;
}

}  // namespace gsom::study
