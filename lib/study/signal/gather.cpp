#include "study/signal/gather.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "base/words.hpp"
#include "study/messages.hpp"
#include "study/periods/periods.hpp"
#include "study/signal/repeated_rows.hpp"
#include "study/sums/sums.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

/// One row's number, and the cell that it belongs to.
struct PlacedRow {
  std::size_t at;
  CellValue cell;
  CellOrigin origin;
  int column;  ///< Among those that are being gathered.
  int area;
};

/// Parts of one table have the same columns, less those that a tally has left out. A table of
/// another shape is likelier to repeat the numbers than to hold more of them.
void refuse_other_shape(const CellOrigin& first, const CellOrigin& other, const std::string& id) {
  const auto has_columns_of = [](const Source& whole, const Source& part) {
    return !whole.copies.empty() ||
           std::ranges::all_of(part.table.columns, [&](const Column& column) {
             return find_table_column(whole.table, column.name, {}) != nullptr;
           });
  };
  if (has_columns_of(*first.source, *other.source) && has_columns_of(*other.source, *first.source))
    return;
  fail(
      "The area {} is in both {} and {}, which have different columns, so their {} are not added. "
      "Choose one by naming the column as FILE:COLUMN.",
      words::shown(id), first.source->table.source, other.source->table.source,
      words::shown(first.column->name));
}

class RowGatherer {
 public:
  RowGatherer(const std::vector<TimedColumn>& columns, const CellReader& reader,
              const CellLayout& layout, const Request& request)
      : columns_(columns), reader_(reader), layout_(layout), request_(request) {}

  Gathered empty_table(std::size_t dates) const {
    Gathered all{CellTable(static_cast<int>(layout_.ids.size()), layout_.strata.size(),
                           std::max(static_cast<int>(dates), 1)),
                 {}};
    all.origins = CellOrigins(columns_, all.cells.size());
    return all;
  }

  /// Until `visit` returns false; then so does this.
  template <class Visit>
  bool each_row(const CellTable& table, const Visit& visit) const {
    for (int column = 0; column < std::ssize(columns_); ++column) {
      const TimedColumn& timed = columns_[column];
      const std::vector<int>* strata = layout_.strata.of_rows(timed);
      for (const int row : timed.source->rows) {
        const int area = timed.source->area_of[row], date = timed.date_of_row(row);
        if (area < 0 || date < 0) continue;
        const CellOrigin origin{timed.source, timed.column, row};
        const std::size_t at = table.at(area, strata != nullptr ? (*strata)[row] : 0, date);
        if (!visit(PlacedRow{at, reader_.read(origin, layout_.ids[area]), origin, column, area}))
          return false;
      }
    }
    return true;
  }

  /// Takes one row for each cell. With `tentative`, two numbers for one cell give nothing, where
  /// they would be an error.
  std::optional<Gathered> choose_rows(std::size_t dates, bool is_signal, bool tentative) const {
    Gathered all = empty_table(dates);
    const bool whole = each_row(all, [&](const PlacedRow& row) {
      if (all.has_row[row.at]) {
        const CellOrigin earlier = all.origins[row.at];
        // Two rows of one table with the same count may be two events, or one entered twice.
        const bool may_repeat =
            !is_signal || earlier.source != row.origin.source || earlier.source->is_layer;
        if (may_repeat && (!row.cell.known() || same_cell_value(row.cell, all.cells[row.at])))
          return true;
        if (!may_repeat || all.cells[row.at].known()) {
          if (tentative) return false;
          if (request_.repeats == Repeats::first) return true;
          if (request_.repeats != Repeats::last)
            fail_for_repeat(earlier, row.origin, layout_.ids[row.area], request_);
        }
      }
      all.cells[row.at] = row.cell;
      all.has_row[row.at] = true;
      all.origins.set(row.at, row.column, row.origin.row);
      return true;
    });
    return whole ? std::optional(std::move(all)) : std::nullopt;
  }

  /// Hands each row to `add`. Returns two rows of one cell, if there are any, with different
  /// numbers if there are such.
  template <class Add>
  std::optional<std::pair<CellOrigin, CellOrigin>> add_rows(Gathered& all, const Add& add) const {
    std::optional<std::pair<CellOrigin, CellOrigin>> repeat;
    std::set<std::pair<const Source*, const Source*>> compared;
    each_row(all, [&](const PlacedRow& row) {
      if (const CellOrigin first = all.origins[row.at];
          first.source != nullptr && first.source != row.origin.source &&
          compared.emplace(first.source, row.origin.source).second) {
        refuse_other_shape(first, row.origin, layout_.ids[row.area]);
      }
      if (!all.has_row[row.at]) {
        all.origins.set(row.at, row.column, row.origin.row);
      } else if (const CellOrigin first = all.origins[row.at];
                 !repeat || repeat->first.text() == repeat->second.text()) {
        repeat = {first, row.origin};
      }
      add(row, row.origin.source->copies_of(row.origin.row));
      return true;
    });
    return repeat;
  }

 private:
  const std::vector<TimedColumn>& columns_;
  const CellReader& reader_;
  const CellLayout& layout_;
  const Request& request_;
};

/// Under `period`, rows of one date are added too, unless the user chose one of them.
bool adds_repeats(const Request& request) {
  return request.repeats == Repeats::sum || (request.period && request.repeats == Repeats::refuse);
}

void measure_dropped_shares(const std::vector<TimedColumn>& columns, const CellReader& reader,
                            const Gathered& kept) {
  std::map<Source*, double> dropped;
  for (const TimedColumn& timed : columns) {
    double& sum = dropped[timed.source];
    for (const int row : timed.source->leftovers) {
      const auto cell = reader.parse({timed.source, timed.column, row});
      if (cell && cell->value > 0) sum += cell->value * timed.source->copies_of(row);
    }
  }
  double total = 0;
  for (const CellValue& cell : kept.cells) {
    if (cell.value < 0) return;  // Signed values have no shares.
    if (cell.value > 0) total += cell.value;
  }
  for (const auto& [source, sum] : dropped) total += sum;
  for (const auto& [source, sum] : dropped) {
    if (total > 0 && std::isfinite(total)) source->join.share_dropped = sum / total;
  }
}

Gathered added_values(const RowGatherer& gatherer, const CellLayout& layout, const Request& request,
                      Notices& notices) {
  Gathered values = gatherer.empty_table(layout.timeline.dates.size());
  CountSums sums(values);
  std::size_t corrections = 0;
  CellOrigin first_correction;
  const auto repeat = gatherer.add_rows(values, [&](const PlacedRow& row, std::int64_t copies) {
    if (row.cell.value < 0 && request.counts) {
      refuse_code_in_sum(row.cell.value, row.origin.place() + ":", row.area);
      if (corrections == 0) first_correction = row.origin;
      corrections += copies;
    }
    sums.add(row.at, row.cell, copies);
  });
  sums.finish(notices);
  if (corrections > 0) {
    warn(notices, "negative_rows",
         "{}: subtracted {} with a negative count, from here on, as corrections. If those are "
         "codes, declare them with `missing` or `suppressed`.",
         first_correction.place(), words::counted(corrections, "row"));
  }
  if (!repeat || request.count_rows) return values;
  const std::vector<std::string> differing = differing_columns(repeat->first, repeat->second);
  const std::string line = fmt::format(
      "{}: added up the rows that share an area{}{}.", repeat->first.source->table.source,
      request.has_periods() ? " and a date" : "",
      differing.empty() ? "" : ", such as two that differ in " + words::listed(differing, 3));
  if (request.repeats == Repeats::sum) {
    note(notices, "added_rows", "{}", line);
  } else {
    warn(notices, "added_rows", "{} Confirm that with `repeats=sum`, or keep some with `where`.",
         line);
  }
  return values;
}

/// The dates of populations or the like, which need not be those of the values.
struct CompanionDates {
  int count = 0;
  /// For each of the signal's periods, the dates in it, or else the one longer date that holds it.
  std::vector<std::vector<int>> of_period;
};

/// That of `time`; else, for a table of populations by year, its column of years.
const Column* time_column_of(const Table& table, const Timeline& timeline, const Request& request) {
  if (const Column* time = find_table_column(table, request.time, request.format)) return time;
  if (timeline.periods.empty() || !timeline.periods[0].span) return nullptr;
  const auto is_years = [](const Column& column) {
    const std::string name = words::folded(column.name);
    return name.find(' ') == name.npos && unit_named_in(name) == TimeUnit::year &&
           std::ranges::all_of(column.cells, [](auto& cell) {
             return cell.size() == 4 && words::all_digits(cell);
           });
  };
  const auto years = std::ranges::find_if(table.columns, is_years);
  return years != table.columns.end() ? &*years : nullptr;
}

/// Sets the columns' `date_of`. Unset if one of the tables has no periods.
std::optional<CompanionDates> date_companions(std::vector<TimedColumn>& columns,
                                              const Timeline& timeline, const Request& request) {
  std::unordered_map<std::string, int> period_with, date_with;
  for (int i = 0; i < std::ssize(timeline.periods); ++i) period_with[timeline.periods[i].label] = i;
  CompanionDates dates{0, std::vector<std::vector<int>>(timeline.periods.size())};
  const auto periods_served_by = [&](const Period& date) {
    std::vector<int> served;
    const auto own = period_with.find(period_label_of(date, request));
    for (int i = 0; date.span && i < std::ssize(timeline.periods); ++i) {
      const TimeSpan span = timeline.periods[i].span.value_or(TimeSpan{});
      if (date.span->end - date.span->start < 2 * (span.end - span.start)) break;
      const double middle = (span.start + span.end) / 2;
      if (middle >= date.span->start && middle < date.span->end) served.push_back(i);
    }
    if (served.empty() && own != period_with.end()) served.push_back(own->second);
    return served;
  };
  const auto is_untimed = [&](const TimedColumn& timed) {
    return !timed.is_one_period() &&
           time_column_of(timed.source->table, timeline, request) == nullptr;
  };
  if (timeline.periods.empty() || std::ranges::any_of(columns, is_untimed)) return std::nullopt;
  const auto number_of = [&](const Period& date) {
    const auto [entry, is_new] = date_with.try_emplace(date.label, -1);
    if (is_new) {
      const std::vector<int> served = periods_served_by(date);
      if (!served.empty()) entry->second = dates.count++;
      for (const int period : served) dates.of_period[period].push_back(entry->second);
    }
    return entry->second;
  };
  const PeriodsBySpelling of_headers = periods_of_parts(columns, request);
  for (TimedColumn& timed : columns) {
    if (timed.is_one_period()) {
      timed.date = number_of(of_headers.at(timed.label));
      continue;
    }
    const Table& table = timed.source->table;
    const Column& time = *time_column_of(table, timeline, request);
    const PeriodsBySpelling periods = read_periods(table, time, request.format);
    timed.date_of.assign(table.rows(), -1);
    for (const int row : timed.source->rows) {
      if (const auto date = periods.find(time.cells[row]); date != periods.end())
        timed.date_of[row] = number_of(date->second);
    }
  }
  return dates;
}

/// Populations are published late, or only for some years. A period with none takes the nearest.
void lend_nearest_dates(CompanionDates& dates, const Timeline& timeline, const std::string& source,
                        Notices& notices) {
  std::vector<int> served, lacking;
  for (int at = 0; at < std::ssize(dates.of_period); ++at)
    (dates.of_period[at].empty() ? lacking : served).push_back(at);
  if (served.empty()) return;
  if (timeline.starts_early) std::erase(lacking, 0);
  std::vector<std::string> labels;
  int lender = 0;
  for (const int period : lacking) {
    auto near = std::ranges::lower_bound(served, period);
    if (near == served.end() || (near != served.begin() && period - near[-1] <= *near - period))
      --near;
    dates.of_period[period] = dates.of_period[*near];
    if (labels.empty()) lender = *near;
    labels.push_back(timeline.periods[period].label);
  }
  if (labels.empty()) return;
  warn(notices, "borrowed_population",
       "{} has no population for {}. Took that of the nearest period with one{} {}.", source,
       words::listed(labels, 3), labels.size() == 1 ? "," : ", at first",
       timeline.periods[lender].label);
}

double companion_number(const CellValue& cell, const CellOrigin& origin, const std::string& id) {
  if (cell.value < 0) {
    fail("{0}: {1} (area {2}) is negative. If it means no data, give `missing={1}`.",
         origin.place(), cell.value, words::shown(id));
  }
  return std::isnan(cell.upper) ? cell.value : CellValue{}.value;
}

void check_companions(const Gathered& gathered, const std::vector<std::string>& ids,
                      Notices& notices) {
  bool warned = false;
  for (std::size_t at = 0; at < gathered.cells.size(); ++at) {
    const CellOrigin origin = gathered.origins[at];
    companion_number(gathered.cells[at], origin, ids[at % ids.size()]);
    if (std::isnan(gathered.cells[at].upper) || std::exchange(warned, true)) continue;
    warn(notices, "hidden_exposure", "{}: took ranges such as {} as missing.", origin.place(),
         words::shown(origin.text()));
  }
}

Gathered added_companions(const RowGatherer& gatherer, int dates, Companion kind,
                          const std::vector<std::string>& ids, Notices& notices) {
  Gathered all = gatherer.empty_table(dates);
  ExposureSums sums(all, name_of_companion(kind));
  const auto repeat = gatherer.add_rows(all, [&](const PlacedRow& row, std::int64_t copies) {
    sums.add(row.at, companion_number(row.cell, row.origin, ids[row.area]), copies);
  });
  if (!sums.finish_parts(notices) || !repeat) return all;
  for (const std::string& name : differing_columns(repeat->first, repeat->second)) {
    if (!unit_named_in(name) || kind != Companion::population) continue;
    warn(notices, "added_times",
         "{}: the populations that were added differ in {}. If they are the same people at "
         "different times, keep one time with `where`.",
         repeat->first.source->table.source, words::shown(name));
  }
  return all;
}

Gathered in_periods(const Gathered& by_date, const CompanionDates& dates, Companion kind,
                    const Request& request, Notices& notices) {
  const bool always_add =
      kind == Companion::expected || (kind == Companion::population && request.trials);
  Gathered all{
      exposures_in_periods(by_date, dates.of_period, name_of_companion(kind), always_add, notices),
      {}};
  const std::size_t stride = all.cells_a_period();
  std::vector<std::size_t> firsts(all.cells.size(), by_date.cells.size());
  for (std::size_t at = 0; at < all.cells.size(); ++at) {
    const std::vector<int>& own = dates.of_period[at / stride];
    if (!own.empty()) firsts[at] = own[0] * stride + at % stride;
  }
  all.origins = by_date.origins.picked(firsts);
  return all;
}

}  // namespace

std::string name_of_companion(Companion kind) {
  return kind == Companion::population ? "population"
         : kind == Companion::expected ? "expected count"
         : kind == Companion::weight   ? "weight"
                                       : "standard error";
}

Gathered gather_values(const CellLayout& layout, const Request& request, Notices& notices) {
  const std::vector<TimedColumn>& columns = layout.timeline.values;
  const Quantity quantity = request.counts ? Quantity::count : Quantity::measure;
  CellReader reader(columns, quantity, request.codes, request.format, notices);
  reader.settle_small_counts(columns, notices);
  const RowGatherer gatherer(columns, reader, layout, request);
  const bool adds = request.count_rows || adds_repeats(request);
  if (adds && !request.count_rows) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (i + 1 < columns.size() && columns[i + 1].source == columns[i].source) continue;
      refuse_rows_of_totals(columns[i], reader, request);
      if (!request.has_periods()) note_added_running_totals(columns[i], request, notices);
    }
  }
  Gathered values =
      adds ? added_values(gatherer, layout, request, notices)
           : gatherer.choose_rows(layout.timeline.dates.size(), true, false).value_or(Gathered{});
  if (!request.hides_counts) measure_dropped_shares(columns, reader, values);
  return values;
}

Gathered gather_companion(const std::vector<SourceColumn>& columns, Companion kind,
                          const CellLayout& layout, const Request& request, Notices& notices) {
  std::vector<TimedColumn> timed;
  timed.reserve(columns.size());
  for (const SourceColumn& column : columns) timed.push_back({column});
  CellCodes codes{request.codes.missing, {}};
  for (const SuppressedCode& suppressed : request.codes.suppressed)
    codes.missing.push_back(suppressed.code);
  const CellReader reader(timed,
                          kind == Companion::population ? Quantity::population : Quantity::measure,
                          codes, request.format, notices);
  const RowGatherer gatherer(timed, reader, layout, request);
  const bool beside_values = timed[0].source == layout.timeline.values[0].source;
  const bool adds = kind != Companion::weight &&
                    (request.repeats == Repeats::sum || (beside_values && adds_repeats(request)));

  if (auto constant =
          timed[0].is_one_period() ? std::nullopt : gatherer.choose_rows(1, false, true)) {
    check_companions(*constant, layout.ids, notices);
    const auto rows =
        std::ranges::count_if(timed[0].source->area_of, [](int area) { return area >= 0; });
    if ((adds || request.count_rows) && rows > std::ranges::count(constant->has_row, true) &&
        !timed[0].source->is_layer) {
      note(notices, "exposure_rows",
           "The {} is the same on all of an area's rows, so it is taken once.",
           name_of_companion(kind));
    }
    return *std::move(constant);
  }
  auto dates = date_companions(timed, layout.timeline, request);
  if (dates && kind == Companion::population && !request.trials && !beside_values)
    lend_nearest_dates(*dates, layout.timeline, timed[0].source->table.source, notices);
  const int count = dates ? dates->count : 1;
  if (adds) refuse_rows_of_totals(timed[0], reader, request);
  Gathered all = adds ? added_companions(gatherer, count, kind, layout.ids, notices)
                      : gatherer.choose_rows(count, false, false).value_or(Gathered{});
  check_companions(all, layout.ids, notices);
  if (dates) all = in_periods(all, *dates, kind, request, notices);
  if (dates && request.absent_is_zero() && kind == Companion::population && !request.trials)
    fill_from_other_periods(all);
  return all;
}

}  // namespace gsom::study
