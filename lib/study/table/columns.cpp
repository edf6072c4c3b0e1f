#include "study/table/columns.hpp"

#include <algorithm>
#include <filesystem>
#include <numeric>
#include <sstream>
#include <unordered_set>

#include "base/words.hpp"
#include "study/cells/ids.hpp"
#include "study/messages.hpp"
#include "study/periods/dates.hpp"

namespace gsom::study {
namespace {

/// Both are folded. Holding the wanted name, or a word like it, is nearer than having its length.
int name_distance(const std::string& wanted, const std::string& name) {
  const bool nested =
      name.find(wanted) != name.npos || (" " + wanted).find(" " + name) != name.npos;
  if (nested && std::min(wanted.size(), name.size()) > 2) return 1;
  int least = edit_distance(wanted, name);
  std::istringstream name_words(name);
  for (std::string word; name_words >> word;) {
    const int distance = edit_distance(wanted, word);
    if (3 * distance <= std::ssize(wanted)) least = std::min(least, 1 + distance);
  }
  return least;
}

}  // namespace

const Column* find_table_column(const Table& table, const std::string& name,
                                const Spelling& options) {
  if (name.empty()) return nullptr;
  std::vector<std::string> names;
  names.reserve(table.columns.size());
  for (const Column& column : table.columns) names.push_back(column.name);
  const std::vector<int> found = positions_of_label(names, name, options.date_order, loose_name);
  if (found.empty()) return nullptr;
  const Column& first = table.columns[found[0]];
  for (const int other : found) {
    if (table.columns[other].cells == first.cells) continue;
    if (names[other] == first.name) {
      fail("{} has two different columns called {}, numbers {} and {}. Rename one.", table.source,
           words::shown(first.name), found[0] + 1, other + 1);
    }
    fail("{}: {} could be the column {} or {}. Spell it exactly.", table.source, words::shown(name),
         words::shown(first.name), words::shown(names[other]));
  }
  return &first;
}

std::vector<std::string> names_in_compound(const std::string& name) {
  std::vector<std::string> names;
  std::istringstream text(name + '+');
  for (std::string part; std::getline(text, part, '+');) names.emplace_back(words::trimmed(part));
  return names;
}

std::vector<const Column*> parts_of_compound(const Table& table, const std::string& name,
                                             const Spelling& options) {
  if (name.find('+') == name.npos || find_table_column(table, name, options) != nullptr) return {};
  std::vector<const Column*> parts;
  for (const std::string& part : names_in_compound(name)) {
    parts.push_back(find_table_column(table, part, options));
    if (parts.back() == nullptr) return {};
  }
  return parts;
}

void note_inexact_name(const std::string& source, const std::string& name, const Column& column,
                       Notices& notices) {
  if (column.name == name) return;
  const std::string line = fmt::format("{}: took {} for the column {}.", source, words::shown(name),
                                       words::shown(column.name));
  if (std::ranges::count(notices, line, &Notice::text) == 0)
    note(notices, "inexact_name", "{}", line);
}

int edit_distance(std::string_view a, std::string_view b) {
  a = a.substr(0, 64);
  b = b.substr(0, 64);
  std::vector<int> cost(b.size() + 1);
  std::iota(cost.begin(), cost.end(), 0);
  for (const char letter : a) {
    int diagonal = cost[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const int replace = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = cost[j];
      cost[j] = std::min({replace, cost[j] + 1, cost[j - 1] + 1});
    }
  }
  return cost.back();
}

std::optional<std::string> name_within(const std::string& file, const std::string& name) {
  for (const std::string& prefix : {file, std::filesystem::path(file).filename().string()}) {
    if (name.starts_with(prefix + ":")) return name.substr(prefix.size() + 1);
  }
  return std::nullopt;
}

void fail_for_column(const std::vector<const Table*>& tables, const std::string& name,
                     const std::string& setting) {
  // Of a compound name, the part that no table has is the mistake.
  const std::vector<std::string> parts = names_in_compound(name);
  const auto is_column = [&](const std::string& part) {
    return std::ranges::any_of(
        tables, [&](const Table* table) { return find_table_column(*table, part, {}) != nullptr; });
  };
  const bool compound = std::ranges::count(parts, "") == 0 && std::ranges::any_of(parts, is_column);
  const auto lacking = std::ranges::find_if_not(parts, is_column);
  const std::string& absent = compound && lacking != parts.end() ? *lacking : name;
  const std::string wanted = words::folded(absent);
  std::string sources;
  std::vector<std::pair<std::pair<int, std::ptrdiff_t>, std::string>> ranked;
  std::unordered_set<std::string_view> seen;
  for (const Table* table : tables) {
    sources += (sources.empty() ? "" : " or ") + table->source;
    for (const Column& column : table->columns) {
      if (!seen.insert(column.name).second) continue;
      const std::string folded = words::folded(column.name);
      // Of names that are equally near, those with fewer words come first.
      ranked.emplace_back(std::pair(name_distance(wanted, folded), std::ranges::count(folded, ' ')),
                          column.name);
    }
  }
  std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first; });
  std::vector<std::string> nearest;
  nearest.reserve(ranked.size());
  for (auto& entry : ranked) nearest.push_back(std::move(entry.second));
  fail("{}: there is no column {} in {}. {}", setting, words::shown(absent), sources,
       nearest.empty() ? marked("It has no columns; give a table with `data`.")
                       : "The nearest names are " + words::listed(nearest, 8) + ".");
}

std::vector<std::string> distinct_cells(const Column& column) {
  std::unordered_set<std::string_view> seen;
  std::vector<std::string> distinct;
  for (const std::string& cell : column.cells) {
    if (seen.insert(cell).second) distinct.push_back(cell);
  }
  return distinct;
}

std::string place_of_row(const Table& table, int row) {
  return fmt::format("{}, {} {}", table.source, table.row_word, table.row_numbers[row]);
}

}  // namespace gsom::study
