#include "study/join/id_matching.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>
#include <unordered_set>

#include "base/words.hpp"
#include "study/table/column_kinds.hpp"

namespace gsom::study {
namespace {

/// From a shortened form of some ids to the position of the one that has it, or IdIndex::several.
class ShortForms {
 public:
  void add(const std::string& form, int position) {
    if (form.empty()) return;
    const auto [entry, is_new] = positions_.emplace(form, position);
    if (!is_new && entry->second != position) entry->second = IdIndex::several;
  }
  int find(const std::string& form) const {
    const auto found = positions_.find(form);
    return found != positions_.end() ? found->second : IdIndex::none;
  }

 private:
  std::unordered_map<std::string, int> positions_;
};

/// The candidate's different ids.
struct DistinctIds {
  explicit DistinctIds(const IdCandidate& ids) {
    for (int at = 0; at < std::ssize(ids.column->cells); ++at) {
      const std::string& cell = ids.column->cells[at];
      if (ids.index.find(cell).position != at) continue;
      positions.push_back(at);
      loose.push_back(loose_id(cell));
    }
  }
  std::vector<int> positions;
  std::vector<std::string> loose;
};

int count_matches(const std::vector<IdMatch>& matches) {
  return static_cast<int>(
      std::ranges::count_if(matches, [](auto& one) { return one.position >= 0; }));
}

/// The code and the name in "339900 Alder", "Alder (339900)" or "DE: Germany"; else two blanks.
std::array<std::string, 2> code_and_name(std::string_view cell) {
  const auto split = [](std::string_view code, std::string_view name, bool set_apart) {
    const bool is_code =
        code.find(' ') == code.npos &&
        (std::ranges::any_of(code, words::is_digit) ||
         (set_apart && std::ranges::none_of(code, [](char c) { return c >= 'a'; })));
    const bool is_name = std::ranges::any_of(
        name, [](unsigned char c) { return c >= 0x80 || words::is_letter(static_cast<char>(c)); });
    if (!is_code || !is_name) return std::array<std::string, 2>{};
    name = name.substr(name.find_first_not_of(" :-_|."));
    return std::array{loose_id(code),
                      loose_id(name.substr(0, name.find_last_not_of(" :-_|,") + 1))};
  };
  if (const std::size_t open = cell.find_last_of("([");
      open != cell.npos && (cell.back() == ')' || cell.back() == ']')) {
    const std::string_view inside = cell.substr(open + 1, cell.size() - open - 2);
    if (auto parts = split(inside, cell.substr(0, open), true); !parts[0].empty()) return parts;
  }
  for (const char* marks : {" :|", "-_"}) {
    const std::size_t at = cell.find_first_of(marks);
    if (at == cell.npos) continue;
    const bool set_apart = cell[at] == ':' || cell[at] == '|' || cell.substr(at).starts_with(" - ");
    if (auto parts = split(cell.substr(0, at), cell.substr(at), set_apart); !parts[0].empty())
      return parts;
  }
  const std::size_t last = cell.find_last_of(" :|_");
  if (last == cell.npos) return {};
  return split(cell.substr(last + 1), cell.substr(0, last), false);
}

/// For each key, a position by its code, or failing that for all keys, by its name.
std::vector<int> by_code_or_name(const KeyCells& keys, const IdCandidate& ids,
                                 const DistinctIds& areas) {
  std::vector<std::array<std::string, 2>> key_parts, area_parts;
  key_parts.reserve(keys.size());
  area_parts.reserve(areas.positions.size());
  for (const std::string& spelling : keys.spellings) key_parts.push_back(code_and_name(spelling));
  for (const int at : areas.positions) area_parts.push_back(code_and_name(ids.column->cells[at]));
  std::vector<int> best;
  std::ptrdiff_t most = -1;
  for (const int part : {0, 1}) {
    ShortForms whole, parts;
    for (std::size_t i = 0; i < area_parts.size(); ++i) {
      whole.add(areas.loose[i], areas.positions[i]);
      parts.add(area_parts[i].at(part), areas.positions[i]);
    }
    std::vector<int> found;
    for (int key = 0; key < keys.size(); ++key) {
      const std::string& own = key_parts[key].at(part);
      found.push_back(own.empty() ? parts.find(keys.loose[key]) : whole.find(own));
    }
    const auto count = std::ranges::count_if(found, [](int at) { return at >= 0; });
    if (count > most) std::tie(best, most) = std::pair(std::move(found), count);
  }
  return best;
}

/// A check digit adds nothing: without it, every code of its column is still different.
std::vector<int> by_check_digit(const KeyCells& keys, const DistinctIds& areas) {
  std::vector<std::string> codes = keys.loose;
  for (int key = 0; key < keys.size(); ++key) {
    if (auto parts = code_and_name(keys.spellings[key]); !parts[0].empty()) codes[key] = parts[0];
  }
  constexpr std::size_t shortest_code = 5;
  const auto shortened = [](const std::string& id) {
    return id.size() >= shortest_code && words::all_digits(id) ? id.substr(0, id.size() - 1) : "";
  };
  const auto has_check_digits = [&](const std::vector<std::string>& ids) {
    std::unordered_set<std::string> seen;
    return std::ranges::all_of(ids, [&](const std::string& id) {
      const std::string code = shortened(id);
      return code.empty() || seen.insert(code).second;
    });
  };
  const bool on_areas = has_check_digits(areas.loose), on_keys = has_check_digits(codes);
  ShortForms whole, shorter;
  for (std::size_t i = 0; i < areas.loose.size(); ++i) {
    whole.add(areas.loose[i], areas.positions[i]);
    if (on_areas) shorter.add(shortened(areas.loose[i]), areas.positions[i]);
  }
  std::vector<int> found;
  for (const std::string& key : codes) {
    const int at = shorter.find(key);
    found.push_back(at == IdIndex::none && on_keys ? whole.find(shortened(key)) : at);
  }
  return found;
}

/// A loose name without what writers leave out or spell as they like. Empty for a code, in which a
/// space may part two numbers.
std::string squeezed_name(const std::string& loose) {
  if (std::ranges::any_of(loose, words::is_digit)) return "";
  std::string name = " " + loose + " ";
  for (const char* word : {" and ", " et ", " und ", " y ", " e ", " en ", " og ", " och "})
    name = words::replaced(name, word, " ");
  name = words::replaced(words::replaced(name, " saint ", " st "), " sainte ", " ste ");
  for (const char* mark : {" ", "ʼ", "ʻ", "ʹ", "ʾ", "ʿ"}) name = words::replaced(name, mark, "");
  return name;
}

std::vector<int> by_squeezed_name(const KeyCells& keys, const DistinctIds& areas) {
  ShortForms names;
  for (std::size_t i = 0; i < areas.loose.size(); ++i)
    names.add(squeezed_name(areas.loose[i]), areas.positions[i]);
  std::vector<int> found;
  for (const std::string& key : keys.loose) found.push_back(names.find(squeezed_name(key)));
  return found;
}

/// A name, and the word before or after it that says what kind of area it is.
struct Affixed {
  std::string stem, affix;
  bool known = false;
};

Affixed with_known_affix(const std::string& name) {
  // Longer ones come before those that they end or start with.
  static constexpr auto suffixes = std::to_array<std::string_view>({" city and borough",
                                                                    " census area",
                                                                    " planning region",
                                                                    " county",
                                                                    " parish",
                                                                    " borough",
                                                                    " municipality",
                                                                    " municipio",
                                                                    " district",
                                                                    " province",
                                                                    " prefecture",
                                                                    " metropolis",
                                                                    " autonomous region",
                                                                    " region",
                                                                    " state",
                                                                    " territory",
                                                                    " governorate",
                                                                    " department",
                                                                    " oblast",
                                                                    " krai",
                                                                    " kray",
                                                                    " autonomous okrug",
                                                                    " republic",
                                                                    " voivodeship",
                                                                    " township",
                                                                    " city",
                                                                    " town",
                                                                    " co",
                                                                    " ken",
                                                                    " shi",
                                                                    " kommune",
                                                                    " kommun",
                                                                    " landkreis",
                                                                    "県",
                                                                    "府",
                                                                    "都",
                                                                    "省",
                                                                    "市",
                                                                    "区",
                                                                    "町",
                                                                    "村",
                                                                    "县"});
  static constexpr auto prefixes = std::to_array<std::string_view>({"county of ",
                                                                    "city of ",
                                                                    "province of ",
                                                                    "state of ",
                                                                    "municipality of ",
                                                                    "district of ",
                                                                    "provincia de ",
                                                                    "provincia di ",
                                                                    "municipio de ",
                                                                    "departamento de ",
                                                                    "region de ",
                                                                    "comune di ",
                                                                    "canton ",
                                                                    "county ",
                                                                    "co ",
                                                                    "kreisfreie stadt ",
                                                                    "landkreis ",
                                                                    "stadtkreis ",
                                                                    "kreis ",
                                                                    "lk ",
                                                                    "sk ",
                                                                    "gemeente ",
                                                                    "kabupaten ",
                                                                    "powiat "});
  for (const std::string_view suffix : suffixes) {
    if (name.size() > suffix.size() && name.ends_with(suffix))
      return {name.substr(0, name.size() - suffix.size()), std::string(suffix), true};
  }
  for (const std::string_view prefix : prefixes) {
    if (name.size() > prefix.size() && name.starts_with(prefix))
      return {name.substr(prefix.size()), std::string(prefix), true};
  }
  return {};
}

/// An affix is a known one, or a first or last word that most of the names have.
std::vector<Affixed> affixes_of(const std::vector<std::string>& names) {
  const auto end_words = [](const std::string& name) {
    const std::size_t first = name.find(' '), last = name.rfind(' ');
    if (first == name.npos) return std::vector<Affixed>{};
    return std::vector<Affixed>{{name.substr(0, last), name.substr(last)},
                                {name.substr(first + 1), name.substr(0, first + 1)}};
  };
  std::unordered_map<std::string, std::size_t> uses;
  for (const std::string& name : names) {
    for (const Affixed& end : end_words(name)) ++uses[end.affix];
  }
  // Where most names end in one word, as in Ken, another short one is of its kind, as Fu and To
  // are.
  const bool suffixed = std::ranges::any_of(uses, [&](const auto& use) {
    return use.first.starts_with(' ') && use.second > 2 && 2 * use.second > names.size();
  });
  const auto is_short_suffix = [](const std::string& affix) {
    constexpr std::string_view telling = " ii iii iv vi ne nw se sw sur sud est ost new old ";
    return affix.starts_with(' ') && affix.size() > 2 && affix.size() < 5 &&
           std::ranges::none_of(affix, words::is_digit) &&
           telling.find(affix + " ") == telling.npos;
  };
  std::vector<Affixed> all;
  for (const std::string& name : names) {
    all.push_back(with_known_affix(name));
    for (const Affixed& end : end_words(name)) {
      const std::size_t count = uses[end.affix];
      const bool usual = count > 1 && 2 * count > names.size();
      if (all.back().stem.empty() && (usual || (suffixed && is_short_suffix(end.affix))))
        all.back() = end;
    }
    // Without its word, "District 3" is a number that anything might match.
    if (words::all_digits(all.back().stem)) all.back() = {};
  }
  return all;
}

std::vector<int> by_affix(const KeyCells& keys, const DistinctIds& areas,
                          const std::vector<bool>& taken) {
  const std::vector<Affixed> of_areas = affixes_of(areas.loose), of_keys = affixes_of(keys.loose);
  ShortForms whole, stems, known_stems;
  for (std::size_t i = 0; i < of_areas.size(); ++i) {
    const int at = areas.positions[i];
    whole.add(areas.loose[i], at);
    if (taken[at]) continue;
    stems.add(of_areas[i].stem, at);
    if (of_areas[i].known) known_stems.add(of_areas[i].stem, at);
  }
  std::vector<int> found;
  for (int key = 0; key < keys.size(); ++key) {
    const Affixed& own = of_keys[key];
    int at = stems.find(keys.loose[key]);
    if (at == IdIndex::none) at = whole.find(own.stem);
    // Two different words may be what tells two areas apart, as North and South do.
    if (at == IdIndex::none && own.known) at = known_stems.find(own.stem);
    // A word in brackets is there to tell this area from another.
    found.push_back(keys.spellings[key].ends_with(')') && own.known ? IdIndex::none : at);
  }
  return found;
}

/// Gives the keys that have no match the positions in `found`, unless another key has the area.
void adopt(const std::vector<int>& found, Likeness likeness, std::vector<bool>& taken,
           const KeyCells& keys, std::vector<IdMatch>& matches) {
  std::unordered_map<int, int> claimant;
  for (int key = 0; key < keys.size(); ++key) {
    if (matches[key].position != IdIndex::none || found[key] < 0) continue;
    const auto [entry, is_new] = claimant.emplace(found[key], key);
    const bool same = !is_new && entry->second >= 0 && keys.loose[entry->second] == keys.loose[key];
    if (!is_new && !same) entry->second = IdIndex::several;
  }
  for (int key = 0; key < keys.size(); ++key) {
    if (matches[key].position != IdIndex::none || found[key] == IdIndex::none) continue;
    if (found[key] >= 0 && taken[found[key]]) continue;
    const bool shared = found[key] < 0 || claimant[found[key]] == IdIndex::several;
    matches[key] = {shared ? IdIndex::several : found[key], likeness};
  }
  for (const IdMatch& match : matches) {
    if (match.position >= 0) taken[match.position] = true;
  }
}

}  // namespace

IdCandidate::IdCandidate(const Column& ids, bool made_by_format)
    : column(&ids),
      index(ids.cells),
      counter(made_by_format ? ids.name.empty() || counts_its_rows(ids) : is_row_counter(ids)),
      small_numbers(holds_small_numbers(ids)) {}

KeyCells::KeyCells(const Source& source, const Column& key) : of_row(source.table.rows(), -1) {
  TextNumbers codes;
  for (const int row : source.rows) {
    const std::string_view cell = words::trimmed(key.cells[row]);
    if (cell.empty()) continue;
    const auto [code, is_new] = codes.add(cell);
    of_row[row] = code;
    if (!is_new) continue;
    const std::string* other = source.renames ? source.renames->find(cell) : nullptr;
    renamed.push_back(other != nullptr);
    spellings.emplace_back(other != nullptr ? std::string_view(*other) : cell);
    loose.push_back(loose_id(spellings.back()));
  }
}

std::vector<IdMatch> match_spellings(const KeyCells& keys, const IdCandidate& ids) {
  std::vector<IdMatch> matches;
  matches.reserve(keys.size());
  for (int key = 0; key < keys.size(); ++key) {
    const IdIndex::Match match = ids.index.find(keys.spellings[key], keys.loose[key]);
    matches.push_back({match.position, keys.renamed[key] ? Likeness::renamed
                                       : match.exact     ? Likeness::exact
                                                         : Likeness::loose});
  }
  return matches;
}

std::vector<IdMatch> match_ids(const KeyCells& keys, const IdCandidate& ids) {
  std::vector<IdMatch> matches = match_spellings(keys, ids);
  const int most = std::min(keys.size(), ids.index.distinct());
  if (count_matches(matches) >= most) return matches;
  std::vector<bool> taken(ids.column->cells.size());
  for (const IdMatch& match : matches) {
    if (match.position >= 0) taken[match.position] = true;
  }
  // These two are habits of a whole column. A few such matches among plain ones would be chance.
  const DistinctIds areas(ids);
  const auto adopt_habit = [&](const std::vector<int>& found, Likeness likeness) {
    if (2 * std::ranges::count_if(found, [](int at) { return at >= 0; }) >= most)
      adopt(found, likeness, taken, keys, matches);
  };
  if (2 * count_matches(matches) < most)
    adopt_habit(by_code_or_name(keys, ids, areas), Likeness::part_of_cell);
  if (2 * count_matches(matches) < most)
    adopt_habit(by_check_digit(keys, areas), Likeness::check_digit);
  adopt(by_squeezed_name(keys, areas), Likeness::squeezed, taken, keys, matches);
  adopt(by_affix(keys, areas, taken), Likeness::affix, taken, keys, matches);
  return matches;
}

}  // namespace gsom::study
