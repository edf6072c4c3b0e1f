#include "study/table/conditions.hpp"

#include <algorithm>
#include <array>
#include <compare>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

#include "base/words.hpp"
#include "study/cells/cell_values.hpp"
#include "study/cells/ids.hpp"
#include "study/cells/numbers.hpp"
#include "study/messages.hpp"
#include "study/periods/periods.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

/// Longer signs come before those that they start with.
constexpr std::array<std::pair<std::string_view, Comparison>, 11> comparison_signs{
    {{"!=", Comparison::unequal},
     {"<>", Comparison::unequal},
     {"≠", Comparison::unequal},
     {"<=", Comparison::at_most},
     {"≤", Comparison::at_most},
     {">=", Comparison::at_least},
     {"≥", Comparison::at_least},
     {"==", Comparison::equal},
     {"=", Comparison::equal},
     {"<", Comparison::less},
     {">", Comparison::greater}}};

bool is_met(Comparison comparison, std::partial_ordering order) {
  if (comparison == Comparison::less) return std::is_lt(order);
  if (comparison == Comparison::at_most) return std::is_lteq(order);
  if (comparison == Comparison::greater) return std::is_gt(order);
  return std::is_gteq(order);
}

/// Periods that overlap are equal, so a date stands for the week or the month that holds it.
std::partial_ordering order_of_periods(const Period& a, const Period& b) {
  if (a.span && b.span && !(a.unit && a.unit == b.unit)) {
    constexpr double rounding = 0.1 / seconds_a_day;
    if (a.span->end < b.span->start + rounding) return std::partial_ordering::less;
    if (b.span->end < a.span->start + rounding) return std::partial_ordering::greater;
    return std::partial_ordering::equivalent;
  }
  const bool alike = a.span.has_value() == b.span.has_value() && !a.position.empty() &&
                     a.position.size() == b.position.size();
  if (!alike) return std::partial_ordering::unordered;
  // libc++ 16 has no <=> for vectors.
  const auto [left, right] =
      std::mismatch(a.position.begin(), a.position.end(), b.position.begin());
  return left == a.position.end() ? std::partial_ordering::equivalent : *left <=> *right;
}

/// Whether two texts of words differ only in letter case, and in what stands between the words.
bool differ_in_gaps(const std::string& one, const std::string& other) {
  const auto letters_of = [](std::string text) {
    std::erase_if(text, [](char c) { return c == ' ' || c == '-' || c == '_'; });
    return words::lower(text);
  };
  return std::ranges::any_of(one, words::is_letter) && letters_of(one) == letters_of(other) &&
         loose_name(one) == loose_name(other);
}

/// A slip changes a letter or two of a long word. Type A and Type B differ on purpose, and so do
/// confirmed and unconfirmed.
bool may_be_misspelt(const std::string& value, const std::string& other) {
  constexpr std::size_t shortest_word = 5, long_word = 8;
  if (std::ranges::any_of(value + other, words::is_digit)) return false;
  const std::string a = loose_name(value), b = loose_name(other);
  if (!a.empty() && words::replaced(a, " ", "") == words::replaced(b, " ", "")) return true;
  const std::size_t differs = std::ranges::mismatch(a, b).in1 - a.begin();
  const std::size_t start = differs == 0 ? 0 : a.rfind(' ', differs - 1) + 1;
  const auto word_of = [&](const std::string& text) {
    return text.substr(start, text.find(' ', start) - start);
  };
  const std::string word = word_of(a), rival = word_of(b);
  if (word.size() < shortest_word || rival.empty() || word[0] != rival[0]) return false;
  return std::ranges::all_of(word + rival, words::is_letter) &&
         a.substr(start + word.size()) == b.substr(start + rival.size()) &&
         edit_distance(word, rival) <= (word.size() < long_word ? 1 : 2);
}

/// Judges the cells of one column.
class ColumnFilter {
 public:
  ColumnFilter(const Table& table, const Column& column, const Spelling& format, Notices& notices)
      : table_(table),
        column_(column),
        format_(format),
        notices_(notices),
        present_(distinct_cells(column)) {}

  /// Of the equalities on this column.
  void keep_any_of(const std::vector<std::string>& values, std::vector<int>& rows) {
    std::unordered_set<std::string> kept;
    for (const std::string& value : values) {
      const std::vector<std::string> cells = cells_equal_to(value);
      kept.insert(cells.begin(), cells.end());
      if (!cells.empty()) continue;
      // A map may well lack some of the places that are asked for.
      if (table_.row_word != "feature" || values.size() == 1)
        fail("{} If it is meant for another file, give FILE:COLUMN=VALUE.", no_row_has(value));
      note(notices_, "value_absent", "{}", no_row_has(value));
    }
    std::erase_if(rows, [&](int row) { return !kept.contains(column_.cells[row]); });
  }

  void leave_out(const std::string& value, std::vector<int>& rows) {
    const std::vector<std::string> cells = cells_equal_to(value);
    if (cells.empty()) warn(notices_, "value_absent", "{} Nothing is left out.", no_row_has(value));
    const std::unordered_set<std::string> left_out(cells.begin(), cells.end());
    std::erase_if(rows, [&](int row) { return left_out.contains(column_.cells[row]); });
  }

  void keep_ordered(const Condition& condition, std::vector<int>& rows) {
    const Orders orders = orders_against(condition.value);
    if (orders.empty()) {
      fail(
          "`where`: the column {} of {} cannot be compared with {}. Only numbers and dates have an "
          "order; give a date as in 2020-03-09, or use = and !=.{}",
          words::shown(column_.name), table_.source, words::shown(condition.value), contents());
    }
    std::optional<int> unordered;
    std::erase_if(rows, [&](int row) {
      const std::string& cell = column_.cells[row];
      if (const auto found = orders.find(cell); found != orders.end())
        return !is_met(condition.comparison, found->second);
      // Such as the age 85+, which may well be meant to stay.
      if (std::ranges::any_of(cell, words::is_digit)) fail_for_cell(row, condition.value);
      if (!unordered) unordered = row;
      return true;
    });
    if (!unordered) return;
    warn(notices_, "unordered_cells",
         "`where` leaves out the rows of {} whose {} is blank or a word, and so cannot be compared "
         "with {}.",
         table_.source, words::shown(column_.name), words::shown(condition.value));
  }

 private:
  using Orders = std::unordered_map<std::string, std::partial_ordering>;

  std::vector<std::string> cells_equal_to(const std::string& value) {
    std::vector<std::string> cells;
    for (const int at : positions_of_label(present_, value, format_.date_order, loose_value))
      cells.push_back(present_[at]);
    if (cells.empty() && parse_date(value, format_.date_order.value_or(DateOrder::ymd))) {
      for (const auto& [cell, order] : orders_of_periods(value)) {
        if (std::is_eq(order)) cells.push_back(cell);
      }
      std::ranges::sort(cells);
    }
    if (cells.empty()) return cells;
    const std::string lower = words::lower(value);
    for (const std::string& other : present_) {  // Such as 17 and 17.0, or Lab-test and lab test.
      const bool alike =
          words::lower(other) == lower || other == value + ".0" || differ_in_gaps(value, other);
      if (alike && std::ranges::count(cells, other) == 0) cells.push_back(other);
    }
    std::vector<std::string> inexact = cells;
    std::erase(inexact, value);
    if (!inexact.empty() && !format_.confidential) {
      note(notices_, "inexact_value", "`where`: took {} for {} in the column {} of {}.",
           words::shown(value), words::listed(inexact), words::shown(column_.name), table_.source);
    } else if (!inexact.empty()) {
      note(notices_, "inexact_value", "`where`: took {} for {} of it in the column {} of {}.",
           words::shown(value), words::counted(inexact.size(), "other spelling"),
           words::shown(column_.name), table_.source);
    }
    note_near_misses(value, cells);
    return cells;
  }

  /// Warns of rare spellings that are nearly `value`, but are not among the `cells` taken for it.
  void note_near_misses(const std::string& value, const std::vector<std::string>& cells) {
    constexpr std::size_t most_categories = 1000;
    if (present_.size() > most_categories) return;
    const auto rows_with = [&](const std::string& cell) {
      return std::ranges::count(column_.cells, cell);
    };
    std::vector<std::string> near;
    for (const std::string& other : present_) {
      if (std::ranges::count(cells, other) == 0 && may_be_misspelt(value, other) &&
          2 * rows_with(other) <= rows_with(cells[0]))
        near.push_back(other);
    }
    if (near.empty()) return;
    const auto first = std::ranges::find(column_.cells, near[0]) - column_.cells.begin();
    warn(notices_, "near_value",
         "{}: `where` does not take {} for {}, though it is nearly the same. If it is a "
         "misspelling, correct it, or give it a `where` too.",
         place_of_row(table_, static_cast<int>(first)),
         format_.confidential ? "this cell of " + words::shown(column_.name) : words::listed(near),
         words::shown(value));
  }

  /// For each cell that can be compared with `value`.
  Orders orders_against(const std::string& value) {
    const auto is_packed_date = [](const std::string& cell) {
      return parse_date(cell, DateOrder::ymd) || parse_epoch_time(cell);
    };
    const auto bound = parse_spelled_number(value, format_.decimal.value_or(DecimalMark::point));
    const bool year_of_dates = value.size() == 4 && std::ranges::all_of(present_, is_packed_date);
    if (!bound || year_of_dates || std::ranges::none_of(present_, spells_number))
      return orders_of_periods(value);
    const Column* column = &column_;
    const DecimalMark mark =
        column_.typed_number ? DecimalMark::point
        : format_.decimal    ? *format_.decimal
                             : decimal_mark_of(table_, {&column, 1}, Quantity::measure, notices_);
    Orders orders;
    for (const std::string& cell : present_) {
      if (const auto number = parse_spelled_number(cell, mark))
        orders.emplace(cell, *number <=> *bound);
    }
    return orders;
  }

  Orders orders_of_periods(const std::string& value) const {
    const PeriodsBySpelling periods = read_periods(table_, column_, format_);
    Period bound;
    if (const auto own = periods.find(value); own != periods.end()) {
      bound = own->second;
    } else {
      PeriodContext context{setting("where"), column_.name, format_.date_order};
      if (const auto orders = date_orders_of(present_); !context.order && orders.size() == 1)
        context.order = orders[0];
      // Among dates, 2020-03 is a month even if the column is called week.
      const auto is_date = [](const auto& entry) { return entry.second.is_date; };
      if (std::ranges::any_of(periods, is_date)) context.name.clear();
      bound = read_periods({&value, 1}, context).at(value);
    }
    Orders orders;
    for (const auto& [cell, period] : periods) {
      const std::partial_ordering order = order_of_periods(period, bound);
      if (order != std::partial_ordering::unordered) orders.emplace(cell, order);
    }
    return orders;
  }

  /// Of a list of cases, only categories are shown: values that several rows share.
  std::string contents() const {
    std::vector<std::string> shown = present_;
    if (format_.confidential) {
      constexpr std::size_t categories = 30, least_rows = 3;
      if (shown.size() > categories) return "";
      std::erase_if(
          shown, [&](auto& cell) { return std::ranges::count(column_.cells, cell) < least_rows; });
    }
    return shown.empty() ? "" : fmt::format(" It holds {}.", words::listed(shown, 8));
  }

  std::string no_row_has(const std::string& value) const {
    return marked("`where`: no {} of {} has {} in the column {}.{}",
                  table_.row_word == "feature" ? "feature" : "row", table_.source,
                  words::shown(value), words::shown(column_.name), contents());
  }

  [[noreturn]] void fail_for_cell(int row, const std::string& value) const {
    fail(
        "{}: {} in the column {} cannot be compared with {}. Choose the rows with = or != in "
        "`where`, or correct it.",
        place_of_row(table_, row),
        format_.confidential ? "the cell" : words::shown(column_.cells[row]),
        words::shown(column_.name), words::shown(value));
  }

  const Table& table_;
  const Column& column_;
  const Spelling& format_;
  Notices& notices_;
  std::vector<std::string> present_;
};

}  // namespace

std::vector<Condition> readings_of_condition(const std::string& text) {
  std::vector<Condition> readings;
  for (std::size_t at = 1; at < text.size(); ++at) {
    for (const auto& [sign, comparison] : comparison_signs) {
      if (text.compare(at, sign.size(), sign) != 0) continue;
      readings.push_back({std::string(words::trimmed(text.substr(0, at))), comparison,
                          std::string(words::trimmed(text.substr(at + sign.size())))});
      break;
    }
  }
  return readings;
}

std::optional<Condition> condition_on(
    const std::string& file, const std::string& text,
    const std::function<const Column*(const std::string&)>& find) {
  std::optional<Condition> best;
  for (Condition& reading : readings_of_condition(name_within(file, text).value_or(text))) {
    reading.column = find(reading.name);
    if (reading.column == nullptr || (best && best->column == reading.column)) continue;
    if (!best || reading.column->name == reading.name) best = reading;
  }
  return best;
}

void fail_for_condition(const std::vector<const Table*>& tables, const std::string& text) {
  const auto name_in = [](const std::string& condition) {
    const std::vector<Condition> readings = readings_of_condition(condition);
    return readings.empty() ? condition : readings[0].name;
  };
  for (const Table* table : tables) {
    if (const auto own = name_within(table->source, text))
      fail_for_column({table}, name_in(*own), setting("where"));
  }
  fail_for_column(tables, name_in(text), setting("where"));
}

std::vector<int> rows_meeting(const Table& table, const std::vector<Condition>& conditions,
                              const Spelling& format, Notices& notices) {
  std::vector<int> rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  // Equalities come first, so that they can take away the rows that have no order.
  std::vector<Condition> in_turn = conditions;
  std::ranges::stable_sort(in_turn, {}, &Condition::comparison);
  std::unordered_set<const Column*> matched;
  for (const Condition& condition : in_turn) {
    note_inexact_name(table.source, condition.name, *condition.column, notices);
    ColumnFilter filter(table, *condition.column, format, notices);
    if (condition.comparison == Comparison::unequal) {
      filter.leave_out(condition.value, rows);
    } else if (condition.comparison != Comparison::equal) {
      filter.keep_ordered(condition, rows);
    } else if (matched.insert(condition.column).second) {
      std::vector<std::string> values;
      for (const Condition& other : conditions) {
        if (other.column == condition.column && other.comparison == Comparison::equal)
          values.push_back(other.value);
      }
      filter.keep_any_of(values, rows);
    }
  }
  if (rows.empty() && !conditions.empty()) {
    fail("No {} of {} meets every `where`.", table.row_word == "feature" ? "feature" : "row",
         table.source);
  }
  return rows;
}

}  // namespace gsom::study
