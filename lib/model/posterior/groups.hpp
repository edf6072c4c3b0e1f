#pragma once

#include <string>
#include <vector>

#include "base/notice.hpp"

namespace gsom::posterior {

/// The larger units that areas belong to.
struct Groups {
  /// `of_areas` is as Labels::groups.
  explicit Groups(const std::vector<std::string>& of_areas);

  int count() const { return static_cast<int>(names.size()); }

  std::vector<std::string> names;  ///< Sorted, so that the order of the areas does not matter.
  std::vector<int> of_area;        ///< A place in `names`, or −1.
};

/// Warns of the areas that belong to none, and throws InputError if all do.
void check_groups(const Groups& groups, Notices& notices);

}  // namespace gsom::posterior
