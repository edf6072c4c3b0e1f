#include "model/posterior/groups.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/words.hpp"

namespace gsom::posterior {

Groups::Groups(const std::vector<std::string>& of_areas) : names(of_areas) {
  // Codes that are numbers go by their value, and before names.
  const auto key = [](const std::string& name) {
    return std::pair(words::all_digits(name) ? name.size() : std::string::npos,
                     std::string_view(name));
  };
  std::erase(names, "");
  std::ranges::sort(names, {}, key);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  for (const std::string& name : of_areas) {
    of_area.push_back(name.empty()
                          ? -1
                          : static_cast<int>(std::ranges::lower_bound(names, key(name), {}, key) -
                                             names.begin()));
  }
}

void check_groups(const Groups& groups, Notices& notices) {
  std::vector<int> without;
  for (int area = 0; area < std::ssize(groups.of_area); ++area) {
    if (groups.of_area[area] < 0) without.push_back(area);
  }
  if (without.empty()) return;
  if (groups.names.empty())
    refuse({"no_groups", "No area has a group.", fmt::format("Check {}.", setting("group"))});
  notices.push_back({"areas_without_group",
                     fmt::format("Found no group for {}: {}. No group's total includes them.",
                                 words::counted(without.size(), "area"), area_list(without, 5)),
                     "", without});
}

}  // namespace gsom::posterior
