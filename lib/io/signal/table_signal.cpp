#include "io/signal/table_signal.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/fail.hpp"
#include "base/notice.hpp"
#include "base/words.hpp"
#include "io/join/match_rows.hpp"
#include "io/signal/covariates.hpp"
#include "io/signal/doubtful_values.hpp"
#include "io/signal/gather.hpp"
#include "model/rows/sums.hpp"

namespace gsom::io {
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

/// Those with no row, less any that --drop left out, which the join no longer lists.
std::vector<int> absent_areas(const CellTable& values, const TableJoin& join,
                              const std::vector<std::string>& ids) {
  const std::set<std::string> listed(join.areas_without_data.begin(),
                                     join.areas_without_data.end());
  std::vector<int> areas = areas_without_rows(values);
  std::erase_if(areas, [&](int area) { return !listed.contains(ids[area]); });
  return areas;
}

/// What became of the areas that have no row, for note_leftovers().
std::string_view fate_of_absent_areas(const TableJoin& join, const CellTable& values,
                                      const SignalRequest& request) {
  // Where rows were left over too, some of those areas may only be spelled otherwise.
  if (request.absent_is_zero) return join.rows_without_area.empty() ? "" : "taken as zero";
  return join.rows_without_area.empty() && lacks_zeros(values, request.counts)
             ? "taken as missing (if no row means no cases, give --absent zero)"
             : "taken as missing";
}

/// From the values of each date to those of each period.
void settle_periods(Gathered& values, const CellLayout& layout, const SignalRequest& request,
                    Notices& notices, Notes& notes) {
  const Timeline& timeline = layout.timeline;
  if (request.period) {
    values = {
        add_into_periods(values, timeline.period_of_date, static_cast<int>(timeline.periods.size()),
                         request.cumulative, notices),
        {}};
  }
  settle_absent_cells(values, request.absent_is_zero, request.cumulative, request.counts, notices);
  if (!request.cumulative) return;

  const Corrections corrections = take_differences(values);
  const std::string& first = timeline.periods[0].label;
  notes.notices.push_back(
      timeline.starts_early
          ? fmt::format("--cumulative: took differences, the first from the totals of {}.", first)
          : fmt::format(
                "--cumulative: took differences; the first period, {}, keeps all counts up to it.",
                first));
  std::string place =
      "in " + timeline.periods[corrections.first_fall / values.cells_a_period()].label;
  if (!values.origins.empty() && values.has_row[corrections.first_fall])
    place += fmt::format(" ({})", values.origins[corrections.first_fall].place());
  note_corrections(corrections, values.areas, place, notices);
}

/// The period that only --cumulative needed.
void drop_first_period(Gathered& table) {
  const std::size_t cells = table.cells_a_period();
  table.cells.erase(table.cells.begin(), table.cells.begin() + cells);
  table.has_row.erase(table.has_row.begin(), table.has_row.begin() + cells);
  if (!table.origins.empty()) table.origins.drop_first(cells);
  --table.periods;
}

TableSignal signal_in_sources(std::vector<Source>& sources, const std::vector<std::string>& ids,
                              const SignalRequest& request, Notes& notes) {
  const Timeline timeline = read_timeline(sources, static_cast<int>(ids.size()), request, notes);
  const Column& value_column = *timeline.values[0].column;
  std::set<const Source*> holders;
  for (const TimedColumn& timed : timeline.values) holders.insert(timed.source);
  std::vector<const Source*> stratified(holders.begin(), holders.end());
  for (const SourceColumn& people : with_strata(
           source_columns(sources, request.population, "--population", request.format), request))
    stratified.push_back(people.source);
  const RowStrata strata(stratified, request);
  const CellLayout layout{ids, strata, timeline};

  Gathered values = gather_values(layout, request, notes);
  if (std::ranges::none_of(values.cells, &CellValue::known)) {
    fail("{}: the column {} has no value for any area.", timeline.values[0].source->table.source,
         words::shown(value_column.name));
  }
  refuse_undeclared_codes(values, request.counts || request.cumulative, ids, notes);
  note_doubtful_values(values, value_column, request, notes);
  suggest_exposure(sources, values, value_column, request, notes);

  TableSignal data;
  data.name = request.count_rows                  ? "cases"
              : request.first_time_column.empty() ? value_column.name
                                                  : request.value;
  data.join = join_of_values(holders);
  note_leftovers(data.join, fate_of_absent_areas(data.join, values, request), notes);
  Notices notices;
  data.looks_cumulative = !request.count_rows && looks_cumulative(values);
  if (data.looks_cumulative && request.counts && !request.cumulative)
    notices.push_back(running_totals_notice());
  settle_periods(values, layout, request, notices, notes);
  if (timeline.starts_early) drop_first_period(values);
  for (std::size_t at = timeline.starts_early ? 1 : 0; at < timeline.periods.size(); ++at)
    data.periods.push_back(timeline.periods[at].label);
  if (request.strata.empty()) data.signal = signal_of(values);
  if (!request.adds_rows()) data.value_origins = std::move(values.origins);

  std::set<const Source*> used = holders;
  const auto read = [&](const std::string& name, const std::string& flag, Companion kind,
                        std::vector<double> Signal::*numbers) {
    if (name.empty()) return;
    const auto columns = with_strata(source_columns(sources, name, flag, request.format), request);
    Gathered gathered = gather_companion(columns, kind, layout, request, notes);
    if (timeline.starts_early && gathered.periods > 1) drop_first_period(gathered);
    for (const SourceColumn& column : columns) {
      if (used.insert(column.source).second)
        note_leftovers(column.source->join, "taken as missing", notes);
    }
    if (request.absent_is_zero)
      note_zeros_without_exposure(absent_areas(values, data.join, ids), gathered,
                                  name_of_companion(kind), notices);
    if (request.strata.empty()) {
      data.signal.*numbers = numbers_of(gathered);
    } else {
      data.signal = standardise(values, gathered, strata.strata(), notices);
    }
    if (!request.adds_rows()) data.companion_origins = std::move(gathered.origins);
  };
  read(request.weight, "--weight", Companion::weight, &Signal::weight);
  read(request.expected, "--expected", Companion::expected, &Signal::expected);
  read(request.population, "--population", Companion::population, &Signal::population);
  for (const std::string& name : request.covariates) {
    const auto columns = source_columns(sources, name, "--covariate", request.format);
    for (const SourceColumn& column : columns) {
      if (used.insert(column.source).second)
        note_leftovers(column.source->join, "taken as missing", notes);
    }
    data.covariates.push_back(read_covariate(columns, ids, data.periods, request, notes));
  }
  Wording::of_command(ids).add(notices, notes);
  for (const Source& source : sources) {
    if (source.is_layer || used.contains(&source)) continue;
    notes.warnings.push_back(fmt::format("No column of {} is used.", source.table.source));
  }
  return data;
}

}  // namespace

TableSignal read_signal(std::vector<Source>& sources, const std::vector<std::string>& ids,
                        const SignalRequest& request, Notes& notes) {
  try {
    return signal_in_sources(sources, ids, request, notes);
  } catch (const InputError& error) {
    throw InputError(Wording::of_command(ids).say(error));  // The model's sums name no flags.
  }
}

void fail_at_cell(const CellError& error, const TableSignal& data,
                  const std::vector<std::string>& ids) {
  const std::size_t at = error.period() * ids.size() + error.area();
  std::string places;
  for (const auto* origins : {&data.value_origins, &data.companion_origins}) {
    if (origins->empty()) continue;
    const CellOrigin origin = (*origins)[at % origins->size()];
    if (origin.source == nullptr) continue;
    places += fmt::format("{}{} has {}", places.empty() ? "" : "; ", origin.place(),
                          words::shown(origin.text()));
  }
  fail("{} (area {}{}): {}", places.empty() ? data.join.source : places,
       words::shown(ids.at(error.area())),
       data.periods.empty() ? "" : ", " + data.periods.at(error.period()),
       Wording::of_command(ids).say(error));
}

}  // namespace gsom::io
