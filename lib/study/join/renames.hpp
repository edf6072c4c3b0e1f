#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "study/cells/ids.hpp"
#include "study/table/table.hpp"

namespace gsom::study {

/// The table of `rename`: ids as the tables spell them, and as the areas do.
class Renames {
 public:
  /// Throws InputError unless the table has two columns, and one new id for each old one.
  explicit Renames(const Table& table);

  /// Null for an id that the table does not mention.
  const std::string* find(std::string_view id) const;

 private:
  std::vector<std::string> new_ids_;
  IdIndex old_ids_{{}};
};

}  // namespace gsom::study
