#include "io/tables/table_choice.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/tables/layout/records.hpp"
#include "study/cells/numbers.hpp"
#include "study/table/column_kinds.hpp"
#include "study/table/columns.hpp"

namespace gsom::io {

int wanted_columns_in(const Table& table, const TableOptions& options) {
  const int wanted = std::ranges::count_if(options.wanted, [&](const std::string& name) {
    try {
      return study::find_table_column(table, name, options) != nullptr;
    } catch (const InputError&) {
      return true;  // Several columns fit, which is said if this table is chosen.
    }
  });
  const bool has_numbers = std::ranges::any_of(table.columns, [](const Column& column) {
    return std::ranges::any_of(column.cells, study::spells_number);
  });
  return has_numbers ? wanted : -1;
}

bool TableChoice::wants(const std::string& name, const char* noun) {
  noun_ = noun;
  names_.push_back(name);
  return options_.sheet.empty() || words::lower(options_.sheet) == words::lower(name);
}

bool TableChoice::is_sheet_of_area(const TablePart& part) const {
  if (keep_ != Keep::best || !options_.sheet.empty() || !options_.names_area || part.name.empty())
    return false;
  // A sheet that lists areas in its rows is a table of its own, such as a region's.
  const auto lists_areas = [&](const Column& column) {
    return !study::holds_numbers(column) && options_.names_area(column.cells.back());
  };
  return options_.names_area(part.name) && std::ranges::none_of(part.table.columns, lists_areas) &&
         (of_areas_.empty() || std::ranges::equal(part.table.columns, of_areas_[0].table.columns,
                                                  {}, &Column::name, &Column::name));
}

TablePart TableChoice::stacked() {
  TablePart all{"", of_areas_[0].table, {}};
  Table& table = all.table;
  table.row_numbers.clear();
  for (Column& column : table.columns) column = {column.name, {}};
  Column names{"sheet", {}};
  for (const TablePart& part : of_areas_) {
    check_table_size(source_, table.rows() + part.table.rows(), std::ssize(table.columns) + 1);
    for (int row = 0; row < part.table.rows(); ++row) {
      for (std::size_t at = 0; at < table.columns.size(); ++at) {
        table.columns[at].cells.push_back(part.table.columns[at].cells[row]);
        table.columns[at].typed_cells.push_back(part.table.columns[at].is_typed(row));
      }
      names.cells.push_back(part.name);
      table.row_numbers.push_back(part.table.row_numbers[row]);
    }
    std::ranges::copy(part.notes.warnings, std::back_inserter(all.notes.warnings));
  }
  table.columns.push_back(std::move(names));
  all.notes.notices.push_back(
      fmt::format("{}: took {} together, with their names for the areas' ids.", source_,
                  words::counted(of_areas_.size(), noun_)));
  return all;
}

void TableChoice::offer(TablePart part) {
  if (is_sheet_of_area(part)) of_areas_.push_back(part);
  if (keep_ == Keep::best && !kept_.empty()) {
    const int lead =
        wanted_columns_in(part.table, options_) - wanted_columns_in(kept_[0].table, options_);
    if (lead == 0) best_names_.push_back(part.name);
    if (lead <= 0) return;
    kept_.clear();
  }
  best_names_ = {part.name};
  kept_.push_back(std::move(part));
}

std::vector<TablePart> TableChoice::take_all() {
  if (!kept_.empty()) return std::move(kept_);
  if (names_.empty()) fail("{} holds no table.", source_);
  fail(
      "{} has no table{}. Its {}s are {}.", source_,
      options_.sheet.empty() ? "" : fmt::format(" in a {} {}", noun_, words::shown(options_.sheet)),
      noun_, words::listed(names_, 20));
}

Table TableChoice::take_best(Notes& notes) {
  TablePart best = std::move(take_all()[0]);
  if (of_areas_.size() > 1 && 2 * of_areas_.size() > best_names_.size() &&
      wanted_columns_in(of_areas_[0].table, options_) == wanted_columns_in(best.table, options_)) {
    best = stacked();
    best_names_ = names_ = {};
  }
  if (best_names_.size() > 1) {
    fail("{} has several {}s that could hold the data: {}. Choose one with --sheet.", source_,
         noun_, words::listed(best_names_, 20));
  }
  if (names_.size() > 1 && options_.sheet.empty()) {
    notes.notices.push_back(
        fmt::format("{}: took the {} {}.", source_, noun_, words::shown(best.name)));
  }
  notes.notices.insert(notes.notices.end(), best.notes.notices.begin(), best.notes.notices.end());
  notes.warnings.insert(notes.warnings.end(), best.notes.warnings.begin(),
                        best.notes.warnings.end());
  return std::move(best.table);
}

}  // namespace gsom::io
