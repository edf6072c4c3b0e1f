#include "view/theme/outlines.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "view/theme/derived.hpp"

namespace gsom::view {

std::vector<Outline> signal_outlines(const Contents& contents, const Theme& theme, Cells cells) {
  const Theme* verdicts = contents.verdicts_on(theme);
  if (verdicts == nullptr) return {};
  const std::vector<double> classes = contents.values(verdicts->maps[0], cells);
  std::vector<Outline> outlines;
  for (const derived::Verdict verdict : {derived::upward, derived::downward}) {
    const Category& category = verdicts->categories[verdict];
    Outline outline{{}, category.line, category.label, verdict == derived::upward ? 1 : -1};
    for (const double found : classes)
      outline.members.push_back(found == static_cast<int>(verdict));
    outlines.push_back(std::move(outline));
  }
  return outlines;
}

bool too_many_to_mark(const std::vector<Outline>& signals) {
  std::ptrdiff_t count = 0;
  for (const Outline& list : signals)
    count += std::count(list.members.begin(), list.members.end(), true);
  return count > most_marked_signals;
}

std::vector<Outline> cluster_outlines(const Contents& contents, Cells cells) {
  const Theme* theme = contents.find("cluster");
  if (theme == nullptr) return {};
  const std::vector<double>& numbers = contents.numbers("cluster");
  const std::vector<double>& classes = contents.numbers(derived::cluster_class);
  std::map<int, Outline> by_number;
  for (std::size_t area = 0, cell = cells.first; area < cells.count; ++area, ++cell) {
    if (std::isnan(numbers[cell])) continue;
    const int number = static_cast<int>(numbers[cell]);
    Outline& outline = by_number[number];
    if (outline.members.empty()) {
      const Category& category = theme->categories[static_cast<int>(classes[cell])];
      outline = {std::vector<bool>(cells.count), category.line, category.label, 0,
                 std::to_string(number)};
    }
    outline.members[area] = true;
  }
  std::vector<Outline> outlines;
  outlines.reserve(by_number.size());
  for (auto& [number, outline] : by_number) outlines.push_back(std::move(outline));
  return outlines;
}

}  // namespace gsom::view
