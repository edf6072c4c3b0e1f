#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "study/cells/ids.hpp"
#include "study/table/table.hpp"

namespace gsom::study {

class Crosswalk;

/// The table of `rename`: ids as the tables spell them, and as the areas do.
class Renames {
 public:
  /// Throws InputError unless the table has two columns, and one new id for each old one.
  explicit Renames(const Table& table);

  /// Those of `own`, which may be null. An older area that is gone then stands for the one that has
  /// most of it, so that a table of older areas can be joined.
  Renames(const Renames* own, const Crosswalk& crosswalk);

  /// Null for an id that stays as it is.
  const std::string* find(std::string_view id) const;
  /// The same, without the crosswalk.
  const std::string* respelled(std::string_view id) const;
  bool respells() const { return !new_ids_.empty(); }

 private:
  std::vector<std::string> new_ids_;
  IdIndex old_ids_{{}};
  std::vector<std::string> successors_;
  IdIndex gone_ids_{{}};
};

}  // namespace gsom::study
