#include "study/signal/case_lists.hpp"

#include <algorithm>
#include <unordered_map>

#include "base/words.hpp"
#include "study/cells/numbers.hpp"
#include "study/messages.hpp"
#include "study/table/column_kinds.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

/// A person may be a case twice, so under their id only a row that is the same throughout repeats.
void note_repeated_cases(const Source& list, const Table& table, const std::vector<int>& rows,
                         Notices& notices) {
  for (const Column& ids : table.columns) {
    const RowId kind = row_id_named(ids.name);
    if (kind == RowId::none || ids.name == list.join.key) continue;
    std::unordered_map<std::string_view, int> first_row;
    std::vector<int> repeats;
    for (const int row : rows) {
      if (means_missing(ids.cells[row])) continue;
      const auto [entry, is_new] = first_row.try_emplace(ids.cells[row], row);
      const auto is_same = [&, first = entry->second](const Column& column) {
        return column.cells[first] == column.cells[row];
      };
      if (!is_new && (kind == RowId::of_case || std::ranges::all_of(table.columns, is_same)))
        repeats.push_back(row);
    }
    // With few different values, it names a kind of case or a place.
    const bool names_rows = 3 * first_row.size() > rows.size() &&
                            (kind == RowId::of_case || std::ssize(first_row) > list.join.matched);
    if (repeats.empty() || !names_rows) continue;
    warn(notices, "repeated_cases",
         "{}: counted {}{} with the {} of an earlier row, from {} {} on. If each is the same case "
         "again, remove it.",
         table.source, list.copies.empty() ? "" : "at least ",
         words::counted(repeats.size(), "row"), words::shown(ids.name), table.row_word,
         table.row_numbers[repeats[0]]);
    return;
  }
}

void note_ignored_counts(const Table& table, const std::vector<int>& rows, const Request& request,
                         Notices& notices) {
  for (const Column& counts : table.columns) {
    const auto is_several = [&](int row) {
      return parse_spelled_number(counts.cells[row], DecimalMark::point).value_or(1) > 1;
    };
    const bool weighs = !table.weight.empty() && counts.name == table.weight;
    const bool tallies = names_number_of_cases(counts.name) && !counts_its_rows(counts) &&
                         counts.name != request.population && std::ranges::any_of(rows, is_several);
    if (!weighs && !tallies) continue;
    warn(notices, "ignored_counts",
         "{}: each row is counted as one case, though {} {}. To add that up, give `value={}` "
         "`repeats=sum` in place of `count_rows=true`.",
         table.source, weighs ? "the file weighs its rows by" : "some have more in the column",
         words::shown(counts.name), counts.name);
    return;
  }
}

}  // namespace

void note_doubtful_list(const Source& list, const Request& request, Notices& notices) {
  const bool tallied = !list.copies.empty();
  const Table& table = tallied ? list.head : list.table;
  const std::vector<int>& rows = tallied ? list.chosen_in_head : list.rows;
  note_repeated_cases(list, table, rows, notices);
  note_ignored_counts(table, rows, request, notices);
}

}  // namespace gsom::study
