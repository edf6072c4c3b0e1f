#include "io/tables/layout/header_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/words.hpp"
#include "io/tables/table_limits.hpp"
#include "study/cells/numbers.hpp"

namespace gsom::io {
namespace {

using HeaderCells = std::vector<std::string>;

constexpr int most_header_rows = 4;

bool is_number_but_no_year(const std::string& cell) {
  const bool year = cell.size() == 4 && (cell.starts_with("19") || cell.starts_with("20"));
  return !year && study::spells_number(cell);
}

class HeaderJoiner {
 public:
  HeaderJoiner(const Records& records, std::span<const CellRange> merged,
               const TableOptions& options)
      : records_(records), merged_(merged) {
    for (const std::string& name : options.wanted) wanted_.insert(words::folded(name));
    wanted_.erase("");
    for (int row = 0; row < std::min(records.rows(), table_limits::title_rows); ++row) {
      width_ = std::max(width_, static_cast<int>(records[row].size()));
    }
  }

  /// Whether the row's labels group the names in the next row.
  bool heads_next_row(int row) const {
    if (row + 2 >= records_.rows()) return false;
    const HeaderCells upper = cells(row), lower = cells(row + 1), labels = spread_labels(row);
    const auto is_filled = [](const std::string& cell) { return !cell.empty(); };
    const auto first_label = std::ranges::find_if(upper, is_filled) - upper.begin();
    const auto first_name = std::ranges::find_if(lower, is_filled) - lower.begin();
    const bool merged = has_merged_label(row);
    const bool title = std::ranges::count_if(upper, is_filled) == 1;
    if (title && (!merged || first_label <= first_name)) return false;

    std::map<int, std::set<std::string>> names_under;  // By the column where the label starts.
    std::map<std::string, std::set<std::string>> labels_over;
    for (int column = 0, start = 0; column < width_; ++column) {
      if (labels[column] != labels[start]) start = column;
      if (labels[column].empty() || lower[column].empty()) continue;
      if (!names_under[start].insert(lower[column]).second) return false;
      labels_over[lower[column]].insert(labels[column]);
    }
    const auto has_several = [](const auto& entry) { return entry.second.size() > 1; };
    if (std::ranges::none_of(names_under, has_several)) return false;
    const bool repeats = std::ranges::any_of(labels_over, has_several);
    // The first column is named in the upper row, or alike in both, so the lower one is no area's
    // row.
    const bool indented = first_label < first_name || upper[first_label] == lower[first_label];
    if (std::ranges::any_of(lower, is_number_but_no_year)) return indented && (merged || repeats);
    return merged || repeats || indented;
  }

  HeaderCells joined_names(int first, int last) const {
    HeaderCells groups(width_), names = cells(last);
    for (int row = last - 1; row >= first; --row) {
      const HeaderCells own = cells(row), labels = spread_labels(row);
      for (int column = 0; column < width_; ++column) {
        if (names[column].empty()) {
          names[column] = own[column];
        } else if (!labels[column].empty() && labels[column] != names[column]) {
          groups[column] = labels[column] + (groups[column].empty() ? "" : " ") + groups[column];
        }
      }
    }
    std::map<std::string, int> name_uses, group_sizes;
    std::set<std::string> asked_by_name, asked_by_label;
    for (int column = 0; column < width_; ++column) {
      const std::string& group = groups[column];
      ++name_uses[names[column]];
      ++group_sizes[group];
      if (is_wanted(names[column])) asked_by_name.insert(group);
      if (is_wanted(group) || is_wanted(group + " " + names[column])) asked_by_label.insert(group);
    }
    for (int column = 0; column < width_; ++column) {
      const std::string& group = groups[column];
      std::string& name = names[column];
      const bool by_label = asked_by_label.contains(group) && !asked_by_name.contains(group);
      if (group.empty() || (name_uses[name] == 1 && !by_label)) continue;
      name =
          group_sizes[group] == 1 && is_wanted(group) ? group : fmt::format("{} {}", group, name);
    }
    return names;
  }

 private:
  bool is_wanted(const std::string& name) const { return wanted_.contains(words::folded(name)); }

  HeaderCells cells(int row) const {
    HeaderCells padded(records_[row].begin(), records_[row].end());
    padded.resize(width_);
    return padded;
  }

  bool spans_columns(const CellRange& range, int row) const {
    return range.first_row == records_.number(row) && range.first_column < range.last_column &&
           range.first_column < width_;
  }

  bool has_merged_label(int row) const {
    return std::ranges::any_of(merged_,
                               [&](const auto& range) { return spans_columns(range, row); });
  }

  /// Each label in every column that it stands over.
  HeaderCells spread_labels(int row) const {
    std::vector<int> reach(width_, has_merged_label(row) ? 0 : width_);
    for (const CellRange& range : merged_) {
      if (spans_columns(range, row)) reach[range.first_column] = range.last_column;
    }
    HeaderCells labels = cells(row);
    for (int column = 0, start = 0; column < width_; ++column) {
      if (!labels[column].empty()) start = column;
      if (column > start && column <= reach[start]) labels[column] = labels[start];
    }
    return labels;
  }

  const Records& records_;
  std::span<const CellRange> merged_;
  std::set<std::string> wanted_;
  int width_ = 0;
};

}  // namespace

Records with_header_rows_joined(Records records, std::span<const CellRange> merged,
                                const TableOptions& options, Notes& notes) {
  const HeaderJoiner joiner(records, merged, options);
  const auto is_past_titles = [&](int row) {
    return row >= std::min(records.rows(), table_limits::title_rows) ||
           (!options.header_row && records[row].size() > 1 &&
            std::ranges::any_of(records[row], is_number_but_no_year));
  };
  int first = 0;
  while (!is_past_titles(first) && !joiner.heads_next_row(first)) ++first;
  if (is_past_titles(first)) return records;
  int last = first + 1;
  while (last + 1 < first + most_header_rows && joiner.heads_next_row(last)) ++last;
  const int number = options.header_row.value_or(records.number(last));
  if (number < records.number(first) || number > records.number(last)) return records;

  Records joined(records.source(), records.separator());
  for (const std::string& name : joiner.joined_names(first, last)) joined.add_cell(name);
  joined.end_row(number);
  for (int row = last + 1; row < records.rows(); ++row) {
    for (int column = 0; column < records[row].size(); ++column)
      joined.add_cell(records.take(row, column));
    joined.end_row(records.number(row));
  }
  notes.notices.push_back(fmt::format("{}: took rows {} to {} together as the header.",
                                      records.source(), records.number(first),
                                      records.number(last)));
  return joined;
}

}  // namespace gsom::io
