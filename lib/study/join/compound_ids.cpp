#include "study/join/compound_ids.hpp"

#include <algorithm>
#include <unordered_set>

#include "base/words.hpp"
#include "study/messages.hpp"
#include "study/table/column_kinds.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

constexpr std::string_view between_parts = ", ";

/// One way to spell several columns as one.
struct CompoundSpelling {
  std::string_view separator;
  std::vector<std::size_t> widths;  ///< To which each part's number is padded; none to leave them.

  /// Blank if a part is.
  std::string of(const std::vector<const Column*>& parts, int row) const {
    std::string id;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      std::string part(words::trimmed(parts[i]->cells[row]));
      if (part.empty()) return "";
      if (!widths.empty() && words::is_digit(part[0])) {
        if (const std::string number = loose_id(part); words::all_digits(number))
          part = std::string(widths[i] - std::min(widths[i], number.size()), '0') + number;
      }
      id.append(i > 0 ? separator : "").append(part);
    }
    return id;
  }
};

Column compound_column(const std::string& name, const std::vector<const Column*>& parts,
                       const CompoundSpelling& spelling) {
  Column compound{name, {}};
  compound.cells.reserve(parts[0]->cells.size());
  for (int row = 0; row < std::ssize(parts[0]->cells); ++row)
    compound.cells.push_back(spelling.of(parts, row));
  return compound;
}

bool has_codes_of_one_width(const Column* column) {
  return std::ranges::all_of(column->cells, [&](const std::string& cell) {
    return words::all_digits(cell) && cell.size() == column->cells[0].size();
  });
}

/// With the numbers padded as they are in the areas' own compound ids, or not at all if the areas
/// have none. The names beside them may then still differ by a word such as County.
CompoundSpelling spelling_of_areas(const Column& ids, std::size_t parts) {
  std::vector<std::size_t> widths(parts, std::string::npos);
  for (std::string_view id : ids.cells) {
    for (std::size_t& width : widths) {
      const std::string_view part = id.substr(0, id.find(between_parts));
      width = std::min(width, words::all_digits(part) ? part.size() : 0);
      id.remove_prefix(std::min(id.size(), part.size() + between_parts.size()));
    }
  }
  return {between_parts, widths};
}

/// As they stand first, and then with more and more zeros. Parts that are run together are each
/// padded to at least their longest number, so that no two ids come out the same.
std::vector<CompoundSpelling> spellings_to_try(const std::vector<const Column*>& parts) {
  constexpr std::size_t most_zeros = 5, most_spellings = 3000;
  std::vector<CompoundSpelling> padded{{"", {}}, {between_parts, {}}};
  for (const Column* part : parts) {
    std::size_t longest = 0;
    for (const std::string& cell : distinct_cells(*part)) {
      if (const std::string number = loose_id(cell); words::all_digits(number))
        longest = std::max(longest, number.size());
    }
    std::vector<CompoundSpelling> longer;
    for (const CompoundSpelling& start : padded) {
      const auto add = [&](std::size_t width) {
        longer.push_back(start);
        longer.back().widths.push_back(width);
      };
      if (!start.separator.empty() || longest == 0) add(0);
      for (std::size_t zeros = 0; longest > 0 && zeros <= most_zeros; ++zeros) add(longest + zeros);
    }
    longer.resize(std::min(longer.size(), most_spellings));
    padded = std::move(longer);
  }
  padded.insert(padded.begin(), {between_parts, {}});
  return padded;
}

/// Whether features that share an id in `ids` differ in `other`; then `first` and `second` do.
bool tells_apart(const Column& other, const Column& ids, const IdIndex& index, int& first,
                 int& second) {
  for (second = 0; second < std::ssize(ids.cells); ++second) {
    first = index.find(ids.cells[second]).position;
    if (first < 0 || other.cells[first].empty() || other.cells[second].empty()) continue;
    if (other.cells[first] != other.cells[second]) return true;
  }
  return false;
}

/// The table's column that has the most of `wanted`'s values, if most of its own are among them.
const Column* counterpart_in(const Table& table, const Column& wanted, const Column& key) {
  const IdIndex index(wanted.cells);
  const Column* best = nullptr;
  std::ptrdiff_t most = 0;
  for (const Column& column : table.columns) {
    if (&column == &key || sounds_like_measure(column.name)) continue;
    const std::vector<std::string> cells = distinct_cells(column);
    const auto found =
        std::ranges::count_if(cells, [&](auto& cell) { return index.find(cell).position >= 0; });
    if (found > most && 2 * found > std::ssize(cells))
      std::tie(best, most) = std::pair(&column, found);
  }
  return best;
}

}  // namespace

void identify_areas_by(Layer& map, const std::string& name, Notices& notices) {
  std::vector<std::string> names = names_in_compound(name);
  const auto is_column = [&](auto& part) { return find_map_column(map, part) != nullptr; };
  if (is_column(name) || std::ranges::none_of(names, is_column)) names = {name};
  std::vector<const Column*> parts;
  for (const std::string& part : names) {
    parts.push_back(&map_column(map, part, setting("id")));
    note_inexact_name(map.source, part, *parts.back(), notices);
  }
  if (parts.size() == 1) {
    identify_areas(map, *parts[0], notices);
    return;
  }
  const bool codes = std::ranges::all_of(parts, has_codes_of_one_width);
  identify_areas(map, compound_column(name, parts, {codes ? "" : between_parts, {}}), notices);
}

void add_compound_key(Source& source, const std::vector<IdCandidate>& candidates,
                      const Spelling& format, Notices& notices) {
  const std::vector<const Column*> parts = parts_of_compound(source.table, source.key, format);
  if (parts.empty()) return;
  const std::vector<std::string> names = names_in_compound(source.key);
  for (std::size_t i = 0; i < parts.size(); ++i)
    note_inexact_name(source.table.source, names[i], *parts[i], notices);

  std::vector<int> different;
  std::unordered_set<std::string> seen;
  for (const int row : source.rows) {
    if (seen.insert(CompoundSpelling{between_parts, {}}.of(parts, row)).second)
      different.push_back(row);
  }
  // The map may have few of the table's places, so the sample grows until something matches.
  std::vector<CompoundSpelling> spellings = spellings_to_try(parts);
  if (candidates[0].chosen && !candidates[0].column->cells.empty())
    spellings.insert(spellings.begin(), spelling_of_areas(*candidates[0].column, parts.size()));
  const CompoundSpelling* best = spellings.data();
  constexpr std::size_t first_sample = 100, last_sample = 10'000;
  int most = 0;
  for (std::size_t sample = first_sample; most == 0 && sample <= last_sample; sample *= 10) {
    for (const CompoundSpelling& spelling : spellings) {
      std::vector<int> found(candidates.size());
      for (std::size_t i = 0; i < different.size(); i += different.size() / sample + 1) {
        const std::string id = spelling.of(parts, different[i]), loose = loose_id(id);
        for (std::size_t c = 0; c < found.size(); ++c)
          found[c] += !candidates[c].counter && candidates[c].index.find(id, loose).position >= 0;
      }
      if (const int count = std::ranges::max(found); count > most)
        std::tie(best, most) = std::pair(&spelling, count);
    }
    if (sample > different.size()) break;
  }
  Column key = compound_column(source.key, parts, *best);
  source.table.columns.push_back(std::move(key));
}

void refuse_merging(const Layer& map, const Column& ids, const Source& source, const Column& key) {
  const IdIndex index(ids.cells);
  if (index.distinct() == map.features()) return;
  std::vector<const Column*> others;
  others.reserve(map.attributes.columns.size() + 1);
  for (const Column& column : map.attributes.columns) others.push_back(&column);
  const bool own_ids = !map.feature_ids.cells.empty() && !holds_small_numbers(map.feature_ids);
  if (own_ids) others.push_back(&map.feature_ids);

  std::string refusal, cure;
  for (const Column* other : others) {
    // The parts of one area differ in their sizes and their numbers. If they share a code, they
    // may also have names of their own, as islands do.
    const bool is_code = sounds_like_id(other->name) || other == &map.feature_ids;
    const bool may_tell = sounds_like_id(ids.name)
                              ? is_code && !counts_its_rows(*other)
                              : is_code || sounds_like_place(other->name) || !holds_numbers(*other);
    const bool is_size = holds_fractions(*other) || words::folded(other->name).ends_with("area");
    int first = 0, second = 0;
    if (!may_tell || is_size || is_row_counter(*other) ||
        !tells_apart(*other, ids, index, first, second)) {
      continue;
    }
    const Column* counterpart = counterpart_in(source.table, *other, key);
    if (!refusal.empty() && counterpart == nullptr) continue;
    refusal = fmt::format(
        "{}: its {} matches the {} of {}, but several features there are called {}, and their {} "
        "tells them apart: {} and {}.",
        source.table.source, words::shown(key.name), words::shown(ids.name), map.source,
        words::shown(ids.cells[first]), words::shown(other->name),
        words::shown(other->cells[first]), words::shown(other->cells[second]));
    cure = marked(
        "Join on a code, or on several columns as in `key=A+B` `id=A+B`, or keep one with `where`");
    if (counterpart == nullptr) continue;
    cure = IdIndex(other->cells).distinct() == map.features()
               ? marked("Give `key='{}'` `id='{}'`", counterpart->name, other->name)
               : marked("Give `key='{}+{}'` `id='{}+{}'`", counterpart->name, key.name, other->name,
                        ids.name);
    break;
  }
  if (refusal.empty()) return;
  fail("{} {}. If they are parts of one area, give `id={}`.", refusal, cure,
       words::shown(ids.name));
}

}  // namespace gsom::study
