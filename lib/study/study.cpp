#include "study/study.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>
#include <span>

#include "base/notice.hpp"
#include "base/words.hpp"
#include "study/join/match_rows.hpp"
#include "study/messages.hpp"
#include "study/signal/case_lists.hpp"
#include "study/signal/covariates.hpp"
#include "study/signal/doubtful_periods.hpp"
#include "study/signal/doubtful_values.hpp"
#include "study/signal/gather.hpp"
#include "study/signal/older_areas.hpp"
#include "study/signal/standard_errors.hpp"
#include "study/sums/sums.hpp"

namespace gsom::study {
namespace {

/// Several tables with the same column are parts of one, so an area needs a row in only one.
TableJoin join_of_values(const std::set<const Source*>& parts) {
  TableJoin join = (*parts.begin())->join;
  if (parts.size() == 1) return join;
  const std::size_t absent_from_first = join.areas_without_data.size();
  for (const Source* part : parts) {
    if (part == *parts.begin()) continue;
    const TableJoin& other = part->join;
    const std::set<std::string> absent(other.areas_without_data.begin(),
                                       other.areas_without_data.end());
    std::erase_if(join.areas_without_data, [&](auto& id) { return !absent.contains(id); });
    join.source += " and " + other.source;
    join.rows_without_area.insert(join.rows_without_area.end(), other.rows_without_area.begin(),
                                  other.rows_without_area.end());
    if (join.share_dropped) *join.share_dropped += other.share_dropped.value_or(0);
  }
  join.matched += static_cast<int>(absent_from_first - join.areas_without_data.size());
  return join;
}

/// Those with no row, less any that `drop` left out, which the join no longer lists.
std::vector<int> absent_areas(const CellTable& values, const TableJoin& join,
                              const std::vector<std::string>& ids) {
  const std::set<std::string> listed(join.areas_without_data.begin(),
                                     join.areas_without_data.end());
  std::vector<int> areas = areas_without_rows(values);
  std::erase_if(areas, [&](int area) { return !listed.contains(ids[area]); });
  return areas;
}

/// What became of the areas that have no row, for note_leftovers().
std::string fate_of_absent_areas(const TableJoin& join, const CellTable& values,
                                 const Request& request) {
  // Where rows were left over too, some of those areas may only be spelled otherwise.
  if (request.absent_is_zero()) return join.rows_without_area.empty() ? "" : "taken as zero";
  return join.rows_without_area.empty() && lacks_zeros(values, request.counts)
             ? marked("taken as missing (if no row means no cases, give `absent=zero`)")
             : "taken as missing";
}

/// From the values of each date to those of each period.
void settle_periods(Gathered& values, const CellLayout& layout, const Request& request,
                    Notices& notices) {
  const Timeline& timeline = layout.timeline;
  note_incomplete_periods(values, timeline, request, notices);

  if (request.period) {
    values = {
        add_into_periods(values, timeline.period_of_date, static_cast<int>(timeline.periods.size()),
                         request.cumulative, notices),
        {}};
  }
  settle_absent_cells(values, request.absent_is_zero(), request.cumulative, request.counts,
                      notices);
  note_blank_last_periods(values, timeline, notices);
  if (!request.cumulative) return;

  const Corrections corrections = take_differences(values);
  const std::string& first = timeline.periods[0].label;
  if (timeline.starts_early) {
    note(notices, "differences",
         "`cumulative=true`: took differences, the first from the totals of {}.", first);
  } else {
    note(notices, "differences",
         "`cumulative=true`: took differences; the first period, {}, keeps all counts up to it.",
         first);
  }
  std::string place =
      "in " + timeline.periods[corrections.first_fall / values.cells_a_period()].label;
  if (!values.origins.empty() && values.has_row[corrections.first_fall])
    place += fmt::format(" ({})", values.origins[corrections.first_fall].place());
  note_corrections(corrections, values.areas, place, notices);
}

/// The period that only `cumulative` needed.
void drop_first_period(Gathered& table) {
  const std::size_t cells = table.cells_a_period();
  table.cells.erase(table.cells.begin(), table.cells.begin() + cells);
  table.has_row.erase(table.has_row.begin(), table.has_row.begin() + cells);
  if (!table.origins.empty()) table.origins.drop_first(cells);
  --table.periods;
}

std::vector<double> times_of(std::span<const Period> periods) {
  std::vector<double> times;
  for (const Period& period : periods) {
    if (!period.span && period.position.size() != 1) return {};
    times.push_back(period.span ? period.span->start : period.position[0]);
    if (times.size() > 1 && times.back() <= times[times.size() - 2]) return {};
  }
  return times;
}

/// Numbers that are the same in every period, in just those periods where the values have a row.
Gathered in_periods_with_rows(const CellTable& constant, const std::vector<bool>& has_row,
                              int periods) {
  Gathered all{CellTable(constant.areas, constant.strata, periods), {}};
  for (std::size_t at = 0; at < all.cells.size(); ++at) {
    all.cells[at] = constant.cells[at % constant.cells.size()];
    all.has_row[at] = has_row[at];
  }
  return all;
}

/// Takes the steps from joined sources to a signal.
class SignalReader {
 public:
  /// `older` is null without a crosswalk.
  SignalReader(Study& study, const Request& request, const OlderAreas* older, Notices& notices)
      : study_(study),
        request_(request),
        older_(older),
        ids_(older != nullptr ? older->ids() : study.ids),
        notices_(notices),
        timeline_(read_timeline(study.sources, static_cast<int>(ids_.size()), request, notices)),
        strata_(timeline_.values, columns_of("population", request.population), request, notices),
        layout_{ids_, strata_, timeline_} {}

  void read() {
    read_values();
    read_companion("weight", request_.weight, Companion::weight, study_.signal.weight);
    read_standard_errors();
    read_companion("expected", request_.expected, Companion::expected, study_.signal.expected);
    read_companion("population", request_.population, Companion::population,
                   study_.signal.population);
    if (older_ != nullptr) older_->release(study_.sources);
    for (const std::string& name : request_.covariates) {
      study_.covariates.push_back(
          read_covariate(use("covariate", name), study_.ids, study_.periods, request_, notices_));
    }
    study_.groups = read_area_labels(use("group", request_.group), study_.ids, request_);
    for (const Source& source : study_.sources) {
      if (!source.is_layer && !used_.contains(&source))
        warn(notices_, "unused_table", "No column of {} is used.", source.table.source);
    }
  }

 private:
  std::vector<SourceColumn> columns_of(const char* given_by, const std::string& name) const {
    return with_strata(source_columns(study_.sources, name, setting(given_by), request_.format),
                       request_);
  }

  /// Warns of what a table's join left over, the first time that one of its columns is used.
  std::vector<SourceColumn> use(const char* given_by, const std::string& name) {
    std::vector<SourceColumn> columns = columns_of(given_by, name);
    for (const SourceColumn& column : columns) {
      if (used_.insert(column.source).second)
        note_leftovers(column.source->join, "taken as missing", notices_);
    }
    return columns;
  }

  void read_values() {
    const TimedColumn& first = timeline_.values[0];
    values_ = gather_values(layout_, request_, notices_);
    if (std::ranges::none_of(values_.cells, &CellValue::known)) {
      fail("{}: the column {} has no value for any area.", first.source->table.source,
           words::shown(first.column->name));
    }
    refuse_undeclared_codes(values_, request_.counts || request_.cumulative, ids_, notices_);
    note_doubtful_values(values_, *first.column, request_, notices_);
    suggest_exposure(study_.sources, values_, *first.column, request_, notices_);

    study_.name = request_.count_rows                ? "cases"
                  : !request_.listed_periods.empty() ? ""
                  : first.spread != nullptr || !request_.first_time_column.empty()
                      ? request_.value
                      : first.column->name;
    for (const TimedColumn& timed : timeline_.values) used_.insert(timed.source);
    for (const Source& source : study_.sources) {
      if (source.lists_cases) note_doubtful_list(source, request_, notices_);
    }
    study_.join = join_of_values(used_);
    note_leftovers(study_.join, fate_of_absent_areas(study_.join, values_, request_), notices_);
    study_.looks_cumulative = !request_.count_rows && looks_cumulative(values_);
    const bool like_counts = request_.counts || look_like_counts(values_, study_.name);
    if (study_.looks_cumulative && like_counts && !request_.cumulative)
      notices_.push_back(running_totals_notice());

    settle_periods(values_, layout_, request_, notices_);
    if (timeline_.starts_early) drop_first_period(values_);
    for (std::size_t at = timeline_.starts_early ? 1 : 0; at < timeline_.periods.size(); ++at)
      study_.periods.push_back(timeline_.periods[at].label);
    study_.times = times_of(std::span(timeline_.periods).last(study_.periods.size()));
    if (older_ != nullptr) move_values(like_counts);
    if (request_.strata.empty()) study_.signal = signal_of(values_);
    if (!request_.adds_rows()) study_.value_origins = std::move(values_.origins);
  }

  void move_values(bool like_counts) {
    if (!like_counts) {
      fail(
          "`crosswalk` shares counts out and adds them up, but {} does not look like counts. Give "
          "the cases and `population` in place of a rate, or give `loss=poisson`.",
          words::shown(study_.name));
    }
    rows_of_values_ = values_.has_row;
    values_ = {older_->moved(values_, "cases", notices_), {}};
  }

  void move_companion(Gathered& gathered, const Source* source, Companion kind) {
    // An older area's people must not count in the periods after it was gone.
    if (gathered.periods < values_.periods && source == timeline_.values[0].source &&
        !request_.absent_is_zero())
      gathered = in_periods_with_rows(gathered, rows_of_values_, values_.periods);
    gathered = {older_->moved(gathered, kind == Companion::population ? "people" : "expected cases",
                              notices_),
                {}};
  }

  void read_standard_errors() {
    std::vector<double> errors;
    read_companion("standard_error", request_.standard_error, Companion::standard_error, errors);
    if (errors.empty()) return;
    set_standard_errors(study_.signal, std::move(errors),
                        [&](std::size_t at) { return study_.companion_origins[at].place(); });
  }

  void read_companion(const char* given_by, const std::string& name, Companion kind,
                      std::vector<double>& numbers) {
    if (name.empty()) return;
    const std::vector<SourceColumn> columns = use(given_by, name);
    Gathered gathered = gather_companion(columns, kind, layout_, request_, notices_);
    if (timeline_.starts_early && gathered.periods > 1) drop_first_period(gathered);
    if (older_ != nullptr) move_companion(gathered, columns[0].source, kind);
    if (request_.absent_is_zero()) {
      note_zeros_without_exposure(absent_areas(values_, study_.join, study_.ids), gathered,
                                  name_of_companion(kind), notices_);
    }
    if (request_.strata.empty()) {
      numbers = numbers_of(gathered);
    } else {
      study_.signal = strata_.standardised(values_, gathered, study_.periods, request_, notices_);
    }
    if (!request_.adds_rows()) study_.companion_origins = std::move(gathered.origins);
  }

  Study& study_;
  const Request& request_;
  const OlderAreas* older_;
  const std::vector<std::string>& ids_;  ///< With the older areas.
  Notices& notices_;
  Timeline timeline_;
  RowStrata strata_;
  CellLayout layout_;
  Gathered values_;
  std::vector<bool> rows_of_values_;  ///< Before they were moved.
  std::set<const Source*> used_;
};

}  // namespace

void read_signal(Study& study, const Request& request, Notices& notices) {
  if (!request.crosswalk) {
    SignalReader(study, request, nullptr, notices).read();
    return;
  }
  const OlderAreas older(study.sources, study.ids, request, notices);
  const auto spell_notices = [&] {
    for (Notice& notice : notices) notice = older.spelled(std::move(notice));
  };
  try {
    SignalReader(study, request, &older, notices).read();
  } catch (const NoticeError<>& error) {
    spell_notices();
    refuse(older.spelled(error.notice));
  }
  spell_notices();
}

Notice placed(const CellError& error, const Study& study) {
  const std::size_t at = error.period() * study.ids.size() + error.area();
  std::string places;
  for (const auto* origins : {&study.value_origins, &study.companion_origins}) {
    if (origins->empty()) continue;
    const CellOrigin origin = (*origins)[at % origins->size()];
    if (origin.source == nullptr) continue;
    places += fmt::format("{}{} has {}", places.empty() ? "" : "; ", origin.place(),
                          words::shown(origin.text()));
  }
  if (places.empty()) places = study.join.source;
  const std::string area = area_mark(error.area());
  const std::string period = study.periods.empty() ? "" : study.periods.at(error.period());
  const std::string place =
      places.empty()
          ? fmt::format("Area {}{}{}", area, period.empty() ? "" : ", period ", period)
          : fmt::format("{} (area {}{}{})", places, area, period.empty() ? "" : ", ", period);

  const auto* carrier = dynamic_cast<const CarriesNotice*>(&error);
  Notice notice = carrier != nullptr ? carrier->notice : Notice{"bad_input", error.what()};
  notice.text = place + ": " + notice.text;
  notice.areas = {error.area()};
  return notice;
}

void add_empty_areas(Study& study, const std::vector<std::string>& ids) {
  const std::size_t before = study.ids.size(), after = before + ids.size();
  const auto widen = [&]<class Value>(std::vector<Value>& cells, const Value& none) {
    std::vector<Value> wider(cells.size() / before * after, none);
    for (std::size_t at = 0; at < cells.size(); ++at)
      wider[at / before * after + at % before] = std::move(cells[at]);
    cells = std::move(wider);
  };
  Signal& signal = study.signal;
  for (auto* cells :
       {&signal.value, &signal.upper, &signal.population, &signal.expected, &signal.weight,
        &signal.strata.value, &signal.strata.upper, &signal.strata.population})
    widen(*cells, std::nan(""));
  for (Covariate& covariate : study.covariates) {
    widen(covariate.numbers, std::nan(""));
    widen(covariate.categories, std::string());
  }
  widen(study.groups, std::string());
  study.ids.insert(study.ids.end(), ids.begin(), ids.end());
  study.value_origins = study.companion_origins = {};
}

std::vector<bool> areas_with_data(const Study& study) {
  const std::vector<double>& values = study.signal.value;
  std::vector<bool> has_data(study.ids.size());
  for (std::size_t cell = 0; cell < values.size(); ++cell) {
    if (!std::isnan(values[cell])) has_data[cell % has_data.size()] = true;
  }
  return has_data;
}

int last_period_with_data(const Study& study) {
  std::size_t cell = study.signal.value.size();
  while (cell > 1 && std::isnan(study.signal.value[cell - 1])) --cell;
  return cell == 0 ? 0 : static_cast<int>((cell - 1) / study.ids.size());
}

std::vector<std::string> numbered_ids(int areas) {
  std::vector<std::string> ids;
  ids.reserve(areas);
  for (int area = 1; area <= areas; ++area) ids.push_back(std::to_string(area));
  return ids;
}

}  // namespace gsom::study
