#include "io/tables/layout/eurostat.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "base/words.hpp"
#include "study/cells/numbers.hpp"

namespace gsom::io {
namespace {

std::vector<std::string> packed_keys(const std::string& cell) {
  std::vector<std::string> keys;
  std::istringstream text(cell + ',');
  for (std::string key; std::getline(text, key, ',');) keys.emplace_back(words::trimmed(key));
  return keys;
}

/// Whether there was a flag to take away. A colon is a missing value, with a flag or without.
bool drop_flag(std::string& cell) {
  if (cell.starts_with(':')) return std::exchange(cell, std::string(1, ':')).size() > 1;
  const std::size_t space = cell.find(' ');
  if (space == cell.npos || !study::spells_number(std::string_view(cell).substr(0, space)))
    return false;
  if (std::any_of(cell.begin() + space, cell.end(), words::is_digit)) return false;
  cell.resize(space);
  return true;
}

}  // namespace

void unpack_eurostat(Table& table, Notes& notes) {
  if (table.separator == 0 || table.columns.size() < 2) return;
  const Column& packed = table.columns[0];
  const std::size_t backslash = packed.name.find('\\');
  if (backslash == std::string::npos) return;
  const std::vector<std::string> names = packed_keys(packed.name.substr(0, backslash));
  const auto fits = [&](const std::string& cell) {
    return std::ranges::count(cell, ',') + 1 == std::ssize(names);
  };
  if (names.size() < 2 || !std::ranges::all_of(packed.cells, fits)) return;

  std::vector<Column> columns;
  columns.reserve(names.size() + table.columns.size());
  for (const std::string& name : names) columns.push_back({name, {}});
  for (const std::string& cell : packed.cells) {
    std::vector<std::string> keys = packed_keys(cell);
    for (std::size_t i = 0; i < keys.size(); ++i) columns[i].cells.push_back(std::move(keys[i]));
  }
  std::size_t flags = 0;
  for (std::size_t i = 1; i < table.columns.size(); ++i) {
    for (std::string& cell : table.columns[i].cells) flags += drop_flag(cell) ? 1 : 0;
    columns.push_back(std::move(table.columns[i]));
  }
  table.columns = std::move(columns);
  notes.notices.push_back(
      fmt::format("{}: split Eurostat's first column into {}, and dropped {} such as 'p'.",
                  table.source, words::listed(names, 10), words::counted(flags, "flag")));
}

}  // namespace gsom::io
