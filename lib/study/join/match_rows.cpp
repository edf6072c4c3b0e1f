#include "study/join/match_rows.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <unordered_map>

#include "base/words.hpp"
#include "study/cells/numbers.hpp"
#include "study/messages.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

bool says_total(const std::string& cell) {
  static constexpr std::array<std::string_view, 11> totals{
      "total", "totals", "totale",    "subtotal", "sum", "summe",
      "suma",  "gesamt", "insgesamt", "overall",  "all"};
  const std::string text = words::folded(cell);
  const std::string first_word = text.substr(0, text.find(' '));
  return text.ends_with(" total") || std::ranges::find(totals, first_word) != totals.end();
}

bool is_label_row(const Table& table, int row) {
  if (row > 1 || row + 1 >= table.rows()) return false;
  bool words_over_numbers = false;
  for (const Column& column : table.columns) {
    if (spells_number(column.cells[row])) return false;
    const auto below = column.cells.begin() + row + 1;
    words_over_numbers |=
        !parse_cell_value(column.cells[row], DecimalMark::point, {}) &&
        std::any_of(below, below + std::min(20, table.rows() - row - 1), spells_number);
  }
  return words_over_numbers;
}

void note_matches(const Source& source, const KeyChoice& choice, std::size_t areas,
                  Notices& notices) {
  const TableJoin& join = source.join;
  const std::string line = fmt::format(
      "{}: its {} matches {} for {} of {}.", join.source, words::shown(join.key),
      join.id.empty() ? "the areas' numbers or names" : "the areas' " + words::shown(join.id),
      join.matched, words::counted(areas, "area"));
  if (choice.doubt.empty()) {
    note(notices, "joined", "{}", line);
  } else {
    warn(notices, "doubtful_join", "{} {} Confirm it with `key` and `id`.", line, choice.doubt);
  }
}

/// An id that several areas have names none of them.
void unmatch_shared_ids(const IdCandidate& ids, const std::vector<int>& area_of_id,
                        std::vector<IdMatch>& matches) {
  if (ids.index.distinct() == std::ssize(area_of_id)) return;
  std::vector<bool> shared(area_of_id.size());
  for (std::size_t at = 0; at < area_of_id.size(); ++at) {
    const int first = ids.index.find(ids.column->cells[at]).position;
    if (first >= 0 && area_of_id[first] != area_of_id[at]) shared[first] = true;
  }
  for (IdMatch& match : matches) {
    if (match.position >= 0 && shared[match.position]) match.position = IdIndex::several;
  }
}

void note_inexact_matches(const Source& source, const KeyChoice& choice, const KeyCells& cells,
                          const std::vector<IdMatch>& matches, Notices& notices) {
  // In the order of Likeness.
  static constexpr std::array<std::string_view, 7> hows{
      "",
      "despite leading zeros, a prefix, letter case or accents",
      "by `rename`",
      "by the code or the name in a cell that has both",
      "despite a check digit on one side",
      "despite spaces, apostrophes or an ampersand",
      "despite a word before or after the name"};
  std::array<std::size_t, hows.size()> counts{};
  std::array<int, hows.size()> first_rows{};
  for (const int row : source.rows) {
    if (source.area_of[row] < 0) continue;
    const auto how = static_cast<std::size_t>(matches[cells.of_row[row]].likeness);
    if (counts.at(how)++ == 0) first_rows.at(how) = row;
  }
  for (std::size_t how = 1; how < hows.size(); ++how) {
    if (counts.at(how) == 0) continue;
    // A crosswalk tells of its own rows.
    if (static_cast<Likeness>(how) == Likeness::renamed && !source.renames->respells()) continue;
    const int row = first_rows.at(how);
    const std::string example =
        fmt::format(", such as {} to {}", words::shown(choice.key->cells[row]),
                    words::shown(choice.ids->column->cells[matches[cells.of_row[row]].position]));
    note(notices, "inexact_ids", "{}: matched {} {}{}.", source.table.source,
         words::counted(counts.at(how), "row"), with_setting_marks(hows.at(how)),
         source.confidential ? "" : example);
  }
}

/// For the first few names that matched nothing, the nearest among the areas that have no row.
std::vector<std::string> nearest_spellings(const std::vector<std::string>& leftovers,
                                           const Column& ids, const std::vector<int>& area_of_id,
                                           const std::vector<bool>& has_row) {
  constexpr std::size_t most = 5, most_tried = 20;
  std::vector<std::string> suggestions;
  for (const std::string& leftover :
       std::span(leftovers).first(std::min(leftovers.size(), most_tried))) {
    const std::string name = words::folded(leftover);
    // Codes that differ by a digit are simply different places.
    if (name.empty() || std::ranges::any_of(name, words::is_digit)) continue;
    const std::string* nearest = nullptr;
    int least = static_cast<int>(name.size() + 1) / 3 + 1;
    for (std::size_t at = 0; at < ids.cells.size(); ++at) {
      if (has_row[area_of_id[at]]) continue;
      const std::string other = words::folded(ids.cells[at]);
      const auto holds = [](const std::string& whole, const std::string& part) {
        return !part.empty() && (" " + whole + " ").find(" " + part + " ") != whole.npos;
      };
      const int distance =
          holds(name, other) || holds(other, name) ? 1 : edit_distance(name, other);
      if (distance < least) std::tie(nearest, least) = std::pair(&ids.cells[at], distance);
    }
    if (nearest == nullptr) continue;
    suggestions.push_back(
        fmt::format("{} may be {}", words::shown(leftover), words::shown(*nearest)));
    if (suggestions.size() == most) break;
  }
  return suggestions;
}

/// In a list of cases, a stray cell may be a name or an address. An id is shown only if several
/// rows have it, or if it is a code with the form of the areas' own.
bool is_safe_to_show(const std::string& id, std::size_t rows, const Column& ids) {
  constexpr std::size_t least_rows = 3;
  const auto form_of = [](std::string code) {
    std::ranges::replace_if(code, words::is_digit, '0');
    std::ranges::replace_if(code, words::is_letter, 'a');
    return code;
  };
  return rows >= least_rows || id.empty() ||
         (std::ranges::any_of(id, words::is_digit) && form_of(id) == form_of(ids.cells[0]));
}

}  // namespace

bool is_total_or_labels(const Table& table, const Column& key, int row) {
  if (says_total(key.cells[row]) || is_label_row(table, row)) return true;
  return means_missing(key.cells[row]) && std::ranges::any_of(table.columns, [&](auto& column) {
           return says_total(column.cells[row]);
         });
}

void match_rows(Source& source, const KeyChoice& choice, const std::vector<int>& area_of_id,
                const std::vector<std::string>& area_ids, Notices& notices) {
  const Table& table = source.table;
  const Column& key = *choice.key;
  const KeyCells cells(source, key);
  std::vector<IdMatch> matches = match_ids(cells, *choice.ids);
  unmatch_shared_ids(*choice.ids, area_of_id, matches);

  source.area_of.assign(table.rows(), -1);
  std::vector<bool> has_row(area_ids.size()), has_feature(area_ids.size());
  for (const int area : area_of_id) {
    if (has_feature[area]) source.areas_in_parts.insert(area);
    has_feature[area] = true;
  }
  std::vector<int> skipped, first_leftovers;
  std::unordered_map<std::string_view, std::size_t> rows_left;
  const auto position_of = [&](int row) {
    return cells.of_row[row] < 0 ? IdIndex::none : matches[cells.of_row[row]].position;
  };
  for (const int row : source.rows) {
    if (const int position = position_of(row); position >= 0) {
      source.area_of[row] = area_of_id[position];
      has_row[source.area_of[row]] = true;
    } else if (is_total_or_labels(table, key, row)) {
      skipped.push_back(row);
    } else {
      refuse_lost_digits(table, key, row);
      source.leftovers.push_back(row);
      if (!rows_left.contains(key.cells[row])) first_leftovers.push_back(row);
      rows_left[key.cells[row]] += source.copies_of(row);
    }
  }

  TableJoin& join = source.join;
  join.source = table.source;
  join.key = key.name;
  join.id = choice.ids->column->name;
  std::vector<std::string> ambiguous;
  for (const int row : first_leftovers) {
    std::string id = key.cells[row];
    if (source.confidential && !is_safe_to_show(id, rows_left[id], *choice.ids->column)) {
      id = "(withheld)";
    } else if (cells.of_row[row] >= 0 && cells.renamed[cells.of_row[row]]) {
      id += fmt::format(" (renamed {})", cells.spellings[cells.of_row[row]]);
    }
    if (position_of(row) == IdIndex::several) ambiguous.push_back(id);
    join.rows_without_area.push_back(std::move(id));
  }
  for (std::size_t area = 0; area < area_ids.size(); ++area) {
    if (!has_row[area]) join.areas_without_data.push_back(area_ids[area]);
  }
  join.matched = static_cast<int>(area_ids.size() - join.areas_without_data.size());
  join.suggestions =
      nearest_spellings(join.rows_without_area, *choice.ids->column, area_of_id, has_row);

  note_matches(source, choice, area_ids.size(), notices);
  note_inexact_matches(source, choice, cells, matches, notices);
  if (!skipped.empty()) {
    note(notices, "skipped_rows", "{}: skipped {} of totals or labels, from {} {}.", table.source,
         words::counted(skipped.size(), "row"), table.row_word, table.row_numbers[skipped[0]]);
  }
  if (!ambiguous.empty()) {
    warn(notices, "ambiguous_ids",
         "{}: {} could each be several areas, or share one with another id, and matched none. "
         "Spell them as the areas do, or give `rename`.",
         table.source, words::listed(ambiguous));
  }
}

void note_leftovers(const TableJoin& join, std::string_view fate_of_areas, Notices& notices) {
  if (!join.rows_without_area.empty()) {
    const std::string share =
        join.share_dropped
            ? fmt::format(", which drops {:.3g} % of the total", 100 * *join.share_dropped)
            : "";
    const std::string advice = join.suggestions.empty() ? ""
                                                        : marked(" {}; if so, give `rename`.",
                                                                 fmt::join(join.suggestions, ", "));
    warn(notices, "rows_without_area", "{}: no area for {}{}: {}.{}", join.source,
         words::counted(join.rows_without_area.size(), "id"), share,
         words::listed(join.rows_without_area), advice);
  }
  if (!join.areas_without_data.empty() && !fate_of_areas.empty()) {
    warn(notices, "areas_without_rows", "{}: no row for {}, {}: {}.", join.source,
         words::counted(join.areas_without_data.size(), "area"), fate_of_areas,
         words::listed(join.areas_without_data));
  }
}

}  // namespace gsom::study
