#include "study/join/renames.hpp"

#include <set>

#include "base/words.hpp"
#include "study/join/crosswalk.hpp"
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

Renames::Renames(const Renames* own, const Crosswalk& crosswalk) {
  if (own != nullptr) *this = *own;
  std::set<std::string> current;
  for (const Crosswalk::OldArea& area : crosswalk.areas()) {
    for (const Crosswalk::Part& part : area.parts) current.insert(loose_id(part.to));
  }
  std::vector<std::string> gone;
  for (const Crosswalk::OldArea& area : crosswalk.areas()) {
    if (current.contains(loose_id(area.id))) continue;
    gone.push_back(area.id);
    successors_.push_back(area.parts[0].to);
  }
  gone_ids_ = IdIndex(gone);
}

const std::string* Renames::find(std::string_view id) const {
  const std::string* own = respelled(id);
  const int gone = successors_.empty() ? -1 : gone_ids_.find(own != nullptr ? *own : id).position;
  return gone >= 0 ? &successors_[gone] : own;
}

const std::string* Renames::respelled(std::string_view id) const {
  const int row = old_ids_.find(id).position;
  return row >= 0 ? &new_ids_[row] : nullptr;
}

}  // namespace gsom::study
