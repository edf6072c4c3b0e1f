#include "study/join/renames.hpp"

#include "base/words.hpp"
#include "study/messages.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {

Renames::Renames(const Table& table) {
  if (table.columns.size() != 2) {
    fail("{} has {}, but `rename` needs two: an id as the tables spell it, and as the map does.",
         table.source, words::counted(table.columns.size(), "column"));
  }
  const std::vector<std::string>& old_ids = table.columns[0].cells;
  new_ids_ = table.columns[1].cells;
  old_ids_ = IdIndex(old_ids);
  for (int row = 0; row < table.rows(); ++row) {
    if (old_ids[row].empty() || new_ids_[row].empty())
      fail("{} has a blank id, where `rename` needs two.", place_of_row(table, row));
    const int first = old_ids_.find(old_ids[row]).position;
    if (first < 0 || new_ids_[first] == new_ids_[row]) continue;
    fail("{}: {} is renamed {} here, but {} in {} {}. Remove one.", place_of_row(table, row),
         words::shown(old_ids[row]), words::shown(new_ids_[row]), words::shown(new_ids_[first]),
         table.row_word, table.row_numbers[first]);
  }
}

const std::string* Renames::find(std::string_view id) const {
  const int row = old_ids_.find(id).position;
  return row >= 0 ? &new_ids_[row] : nullptr;
}

}  // namespace gsom::study
