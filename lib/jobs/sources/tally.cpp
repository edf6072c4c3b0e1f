#include "jobs/sources/tally.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <set>
#include <unordered_map>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/tables/delimited/row_stream.hpp"
#include "io/tables/layout/records.hpp"
#include "study/cells/age_bands.hpp"
#include "study/join/key_columns.hpp"
#include "study/join/key_evidence.hpp"
#include "study/periods/periods.hpp"
#include "study/sums/strata.hpp"
#include "study/table/column_kinds.hpp"
#include "study/table/columns.hpp"

namespace gsom::jobs {
namespace {

using ColumnSet = std::set<const study::Column*>;

/// The columns that may be the key. The join chooses among them, once it has all the rows.
ColumnSet likely_keys(study::Source& head, const ColumnSet& named, const study::Request& request,
                      const study::Layer* map) {
  const std::vector<const study::Column*> keys =
      study::possible_keys(head, {named.begin(), named.end()}, request.format);
  head.rows.resize(head.table.rows());
  std::iota(head.rows.begin(), head.rows.end(), 0);
  ColumnSet likely;
  if (map != nullptr) {
    const study::MapCandidates candidates(*map, request);
    const std::vector<study::KeyPair> pairs =
        study::ranked_key_pairs(head, keys, candidates.all, request);
    for (const study::Standing standing :
         {study::Standing::firm, study::Standing::named, study::Standing::bare}) {
      for (const study::KeyPair& pair : pairs) {
        if (pair.standing == standing && pair.sufficient() && !pair.serial)
          likely.insert(pair.choice.key);
      }
      if (!likely.empty() && standing != study::Standing::firm) return likely;
    }
  }
  // The head of a sorted list may have none of the map's areas.
  for (const study::Column* key : keys) {
    const bool repeats = 2 * study::distinct_cells(*key).size() < key->cells.size();
    if (repeats && (study::sounds_like_id(key->name) || study::sounds_like_place(key->name)))
      likely.insert(key);
  }
  return likely;
}

/// One column of the list, as the different spellings that it has had so far.
class TalliedColumn {
 public:
  static constexpr int rejected = -1;

  TalliedColumn(const study::Table& head, const study::Column& column,
                const study::Request& request)
      : index(static_cast<int>(&column - head.columns.data())),
        request_(&request),
        seen_{head.source, {{column.name, {}}}, head.row_word, {}, head.separator} {}

  int index;               ///< Among the file's columns.
  bool kept = false;       ///< Or else it is only there to be judged by `conditions`.
  bool by_period = false;  ///< Each date may stand for the others of its --period.
  std::vector<study::Condition> conditions;

  /// The number of a spelling that serves as well as this one; `rejected` if --where rejects it.
  int code_of(const std::string& cell, int line) {
    const auto [entry, is_new] =
        codes_.try_emplace(by_period ? without_clock(cell) : cell, seen_.rows());
    if (is_new) {
      io::check_table_size(seen_.source, seen_.rows() + 1, 1);
      seen_.columns[0].cells.push_back(entry->first);
      seen_.row_numbers.push_back(line);
      stand_in_.push_back(entry->second);
    }
    return stand_in_[entry->second];
  }

  /// Judges the spellings so far, if they can be: a later date may have to tell day from month.
  void settle_for_now() {
    // Each time takes all the spellings, so a column with very many is judged ever more rarely.
    constexpr int few = 5000;
    if (seen_.rows() == settled_ || (settled_ > few && seen_.rows() < 2 * settled_)) return;
    try {
      Notices unsaid;
      settle(unsaid);
    } catch (const InputError&) {
      settled_ = seen_.rows();
    }
  }

  void settle(Notices& notices) {
    if (conditions.empty() && !by_period) return;
    for (study::Condition& condition : conditions) condition.column = seen_.columns.data();
    std::vector<int> judged(seen_.rows(), rejected);
    const std::vector<int> meeting =
        study::rows_meeting(seen_, conditions, request_->format, notices);
    for (const int code : meeting) judged[code] = kept ? code : meeting[0];
    if (by_period) merge_dates(judged);
    for (int code = 0; code < seen_.rows(); ++code) {
      if (stand_in_[code] != code && (stand_in_[code] == rejected) != (judged[code] == rejected)) {
        fail(
            "{}: the column {} changes its spelling, so --where cannot be met as the file is read. "
            "Give --date-order or --decimal, or spell the value as the file does.",
            seen_.source, words::shown(name()));
      }
    }
    stand_in_ = std::move(judged);
    settled_ = seen_.rows();
  }

  const std::string& name() const { return seen_.columns[0].name; }
  const std::set<double>& met_days() const { return met_days_; }
  bool rejects(int code) const { return stand_in_[code] == rejected; }
  const std::string& text_of(int code) const {
    return code < std::ssize(days_) && !days_[code].empty() ? days_[code]
                                                            : seen_.columns[0].cells[code];
  }

 private:
  /// So that a time of day does not make each row's date a spelling of its own.
  std::string without_clock(const std::string& cell) const {
    constexpr std::size_t longest_date = 10;
    const auto has_clock = [](const study::Condition& one) {
      return one.value.find(':') != one.value.npos;
    };
    if (cell.size() < longest_date || std::ranges::any_of(conditions, has_clock)) return cell;
    if (const auto time = words::all_digits(cell) ? study::parse_epoch_time(cell) : std::nullopt)
      return study::iso_label(*time, false);
    const std::size_t colon = cell.find(':');
    return colon == cell.npos ? cell : cell.substr(0, cell.find_last_of(" T", colon));
  }

  void merge_dates(std::vector<int>& judged) {
    const study::PeriodsBySpelling dates =
        study::read_periods(seen_, seen_.columns[0], request_->format);
    std::unordered_map<std::string, int> first_of_period;
    days_.assign(seen_.rows(), "");
    met_days_.clear();
    for (int code = 0; code < seen_.rows(); ++code) {
      const auto date = dates.find(seen_.columns[0].cells[code]);
      if (judged[code] == rejected || date == dates.end() || !date->second.is_date) continue;
      const study::TimeSpan span = date->second.span.value_or(study::TimeSpan{});
      if (span.end - span.start > 1) continue;
      days_[code] = study::iso_label(study::time_of_day_number(span.start), false);
      const study::Period period =
          study::period_holding(span.start, request_->period.value_or(study::TimeUnit::week),
                                request_->format.week_start);
      met_days_.insert(std::floor(span.start));
      judged[code] = first_of_period.try_emplace(period.label, code).first->second;
    }
  }

  const study::Request* request_;
  study::Table seen_;  ///< With the line on which each spelling first came.
  std::unordered_map<std::string, int> codes_;
  std::vector<int> stand_in_;
  std::vector<std::string> days_;  ///< In ISO form, which needs no other date to be understood.
  std::set<double> met_days_;
  int settled_ = 0;
};

std::vector<TalliedColumn> columns_to_tally(study::Source& head,
                                            const std::vector<study::Condition>& conditions,
                                            const study::Request& request,
                                            const study::Layer* map) {
  const study::Table& table = head.table;
  ColumnSet kept;
  for (const std::string& name : study::named_columns(request, table.source, head.key)) {
    if (const study::Column* column = study::find_table_column(table, name, request.format))
      kept.insert(column);
    for (const study::Column* part : study::parts_of_compound(table, name, request.format))
      kept.insert(part);
  }
  if (head.key.empty()) kept.merge(likely_keys(head, kept, request, map));
  for (const study::Column& column : table.columns) {
    constexpr std::size_t most_categories = 100;
    if (request.count_rows || study::holds_numbers(column)) continue;
    const std::vector<std::string> labels = study::distinct_cells(column);
    const auto is_total = [&](const std::string& label) {
      return study::is_total_label(label, labels);
    };
    if (labels.size() <= most_categories &&
        (std::ranges::any_of(labels, is_total) || study::has_nested_bands(column.name, labels)))
      kept.insert(&column);
  }
  std::vector<TalliedColumn> columns;
  for (const study::Column& column : table.columns) {
    TalliedColumn tallied(table, column, request);
    tallied.kept = kept.contains(&column);
    std::ranges::copy_if(conditions, std::back_inserter(tallied.conditions),
                         [&](const study::Condition& one) { return one.column == &column; });
    if (tallied.kept || !tallied.conditions.empty()) columns.push_back(std::move(tallied));
  }
  return columns;
}

/// Counts the rows that have each combination of spellings.
class Tally {
 public:
  Tally(study::Source& head, const std::vector<study::Condition>& conditions,
        const study::Request& request, const study::Layer* map)
      : source_(head.table.source), columns_(columns_to_tally(head, conditions, request, map)) {
    const auto index_of = [&](const std::string& name) {
      const study::Column* column = study::find_table_column(
          head.table, study::name_within(source_, name).value_or(name), request.format);
      return column != nullptr ? static_cast<int>(column - head.table.columns.data()) : -1;
    };
    // Populations and running totals have to be seen row by row, and date by date.
    const bool only_counts =
        index_of(request.population) < 0 && index_of(request.expected) < 0 &&
        index_of(request.weight) < 0 && !request.cumulative &&
        study::parts_of_compound(head.table, request.population, request.format).empty();
    for (TalliedColumn& column : columns_) {
      column.by_period = request.period && only_counts && column.index == index_of(request.time);
      const bool plain = request.codes.missing.empty() && request.codes.suppressed.empty();
      if (only_counts && plain && column.index == index_of(request.value) &&
          column.conditions.empty())
        counts_index_ = column.index;
    }
  }

  void add(std::span<const std::string> cells, int line) {
    static const std::string one = "1";
    std::int64_t copies = 1;
    combination_.clear();
    for (TalliedColumn& column : columns_) {
      const std::string& cell = cells[column.index];
      // A row of 7 cases is as good as 7 rows of one, and those need no combination of their own.
      const bool as_ones = column.index == counts_index_ && cell.size() < 5 &&
                           words::all_digits(cell) && cell[0] != '0';
      if (as_ones) copies = std::stoi(cell);
      combination_.push_back(static_cast<char32_t>(column.code_of(as_ones ? one : cell, line)));
    }
    if (combination_.find(static_cast<char32_t>(TalliedColumn::rejected)) != combination_.npos)
      return;
    const auto [entry, is_new] = groups_.try_emplace(combination_, Group{line, 0});
    entry->second.copies += copies;
    if (is_new) io::check_table_size(source_, std::ssize(groups_), std::ssize(columns_));
  }

  void settle_for_now() {
    for (TalliedColumn& column : columns_) column.settle_for_now();
  }

  void finish(study::Source& source, Notices& notices) {
    for (TalliedColumn& column : columns_) {
      column.settle(notices);
      source.days.insert(source.days.end(), column.met_days().begin(), column.met_days().end());
    }
    std::vector<const std::pair<const std::u32string, Group>*> in_order;
    for (const auto& group : groups_) {
      bool met = true;
      for (std::size_t i = 0; i < columns_.size(); ++i)
        met = met && !columns_[i].rejects(static_cast<int>(group.first[i]));
      if (met) in_order.push_back(&group);
    }
    if (in_order.empty()) fail("No row of {} meets every --where.", source_);
    std::ranges::sort(in_order, {}, [](const auto* group) { return group->second.line; });
    study::Table& table = source.table;
    source.head = table;
    for (int row = 0; row < table.rows(); ++row) {
      const auto rejects = [&](TalliedColumn& column) {
        return !column.conditions.empty() &&
               column.code_of(table.columns[column.index].cells[row], table.row_numbers[row]) ==
                   TalliedColumn::rejected;
      };
      if (std::ranges::none_of(columns_, rejects)) source.chosen_in_head.push_back(row);
    }
    table.columns.clear();
    table.row_numbers.clear();
    for (const auto* group : in_order) {
      table.row_numbers.push_back(group->second.line);
      source.copies.push_back(group->second.copies);
    }
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (!columns_[i].kept) continue;
      study::Column& column = table.columns.emplace_back(study::Column{columns_[i].name(), {}});
      column.cells.reserve(in_order.size());
      for (const auto* group : in_order)
        column.cells.push_back(columns_[i].text_of(static_cast<int>(group->first[i])));
    }
  }

 private:
  struct Group {
    int line;  ///< Of its first row.
    std::int64_t copies;
  };

  std::string source_;
  std::vector<TalliedColumn> columns_;
  int counts_index_ = -1;
  std::u32string combination_;  ///< A code for each column, in a string because that can be hashed.
  std::unordered_map<std::u32string, Group> groups_;
};

}  // namespace

void tally_rows(io::TableFile& file, study::Source& source,
                const std::vector<study::Condition>& conditions, const SignalFiles& request,
                const study::Layer* map, Notes& notes) {
  Tally tally(source, conditions, request, map);
  io::stream_rows(file, source.table, request.options(),
                  {[&](std::span<const std::string> cells, int line) { tally.add(cells, line); },
                   [&] { tally.settle_for_now(); }},
                  notes);
  in_command_words({}, notes, [&](Notices& notices) { tally.finish(source, notices); });
}

}  // namespace gsom::jobs
