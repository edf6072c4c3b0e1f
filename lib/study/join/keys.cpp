#include "study/join/keys.hpp"

#include <algorithm>
#include <map>

#include "base/words.hpp"
#include "study/join/key_evidence.hpp"
#include "study/messages.hpp"
#include "study/table/column_kinds.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

/// A pair of columns, with the position of the id that each row matches.
struct TriedJoin {
  TriedJoin(const Source& source, const KeyPair& tried)
      : pair(tried),
        cells(source, *tried.choice.key),
        matches(match_ids(cells, *tried.choice.ids)) {}

  const KeyPair& pair;
  KeyCells cells;
  std::vector<IdMatch> matches;

  const std::string& id_at(int position) const { return pair.choice.ids->column->cells[position]; }
  int position_of(int row) const {
    return cells.of_row[row] < 0 ? IdIndex::none : matches[cells.of_row[row]].position;
  }
};

/// Counted over the different pairs of keys in the rows that both joins match.
struct Disagreement {
  int shared = 0;
  int differing = 0;
  int unexplained = 0;  ///< Those that differ, less a name that is also used for its own area.
  int row = 0;          ///< An example.

  bool is_slight() const { return 10 * unexplained <= shared; }
};

Disagreement compare_joins(const Source& source, const TriedJoin& a, const TriedJoin& b) {
  std::map<std::pair<int, int>, int> row_with;
  for (const int row : source.rows) {
    if (a.position_of(row) >= 0 && b.position_of(row) >= 0)
      row_with.try_emplace({a.cells.of_row[row], b.cells.of_row[row]}, row);
  }
  const auto agree = [&](int row) {
    const int one = a.position_of(row), other = b.position_of(row);
    return a.id_at(one) == a.id_at(other) || b.id_at(one) == b.id_at(other);
  };
  std::vector<bool> agrees_once(b.cells.size());
  for (const auto& [keys, row] : row_with) {
    if (agree(row)) agrees_once[keys.second] = true;
  }
  Disagreement found{.shared = static_cast<int>(row_with.size())};
  for (const auto& [keys, row] : row_with) {
    if (agree(row)) continue;
    const bool first_unexplained = !agrees_once[keys.second] && ++found.unexplained == 1;
    if (++found.differing == 1 || first_unexplained) found.row = row;
  }
  return found;
}

enum class Verdict { keep, warn, give_way, stop };

/// What to do about `best`, given that `rival` sends some rows elsewhere.
Verdict judge_rival(const KeyPair& best, const KeyPair& rival, const Disagreement& disagreement) {
  const bool tie = rival.score > 0.99 * best.score && rival.standing == best.standing;
  if (tie) return Verdict::stop;
  const bool same_key = best.choice.key == rival.choice.key;
  const Verdict against_names = !disagreement.is_slight()      ? Verdict::stop
                                : disagreement.unexplained > 0 ? Verdict::warn
                                                               : Verdict::keep;
  if (best.standing == Standing::firm) {
    // A column of each area's neighbour or successor has the same ids in another order.
    const bool shares_column = same_key || best.choice.ids == rival.choice.ids;
    return rival.standing < Standing::firm || shares_column ? Verdict::keep : against_names;
  }
  // A serial number that runs far past the areas' ids only numbers the rows.
  const bool numbers_rows = best.serial && best.share_matched() < 0.5;
  if (numbers_rows && rival.standing == Standing::named && rival.share_matched() >= 0.5 &&
      !same_key)
    return Verdict::give_way;
  if (rival.standing == Standing::firm) {
    const bool mostly_wrong = 2 * disagreement.differing > disagreement.shared;
    if (numbers_rows || (best.standing == Standing::bare && mostly_wrong)) return Verdict::give_way;
    return best.standing == Standing::named && !best.serial ? against_names : Verdict::stop;
  }
  if (same_key) return Verdict::keep;
  if (rival.identifying < best.identifying) return Verdict::keep;
  if (rival.standing >= best.standing) return Verdict::stop;
  const bool like_a_key = !rival.serial && !rival.follows_values && rival.matched >= best.matched &&
                          rival.share_matched() >= best.share_matched();
  return like_a_key || (best.serial && !rival.serial && rival.matched >= best.matched)
             ? Verdict::stop
             : Verdict::keep;
}

std::string shown_ids_column(const KeyChoice& choice) {
  const std::string& name = choice.ids->column->name;
  return name.empty() ? "numbers" : words::shown(name);
}

/// "Line 3 would be 'a' by the first and 'b' by the second", in the ids of `named_by`.
std::string example_of(const Source& source, const TriedJoin& a, const TriedJoin& b, int row) {
  const TriedJoin& named_by = b.pair.standing > a.pair.standing ? b : a;
  return fmt::format("{} {} would go to {} by the first, and to {} by the second",
                     source.table.row_word, source.table.row_numbers[row],
                     words::shown(named_by.id_at(a.position_of(row))),
                     words::shown(named_by.id_at(b.position_of(row))));
}

/// Unset if `best` gives way to a rival.
std::optional<KeyChoice> after_rivals(const Source& source, const KeyPair& best,
                                      const std::vector<KeyPair>& pairs) {
  constexpr int most_rivals = 50;  // Bounds the work on a table with thousands of columns.
  const TriedJoin own(source, best);
  KeyChoice choice = best.choice;
  std::string refusal;
  int rivals = 0;
  for (const KeyPair& rival : pairs) {
    const bool plausible = rival.sufficient() && 3 * rival.matched >= best.matched &&
                           (rival.matched > 1 || best.matched == 1);
    if (&rival == &best || !plausible) continue;
    if (rival.standing < Standing::firm && ++rivals > most_rivals) continue;
    const TriedJoin other(source, rival);
    const Disagreement disagreement = compare_joins(source, own, other);
    if (disagreement.differing == 0) continue;
    const Verdict verdict = judge_rival(best, rival, disagreement);
    if (verdict == Verdict::give_way) return std::nullopt;
    const std::string example =
        source.confidential ? "" : ": " + example_of(source, own, other, disagreement.row);
    if (verdict == Verdict::warn) {
      choice.doubt =
          fmt::format("But its {} and the areas' {} disagree with that for {}{}.",
                      words::shown(rival.choice.key->name), shown_ids_column(rival.choice),
                      words::counted(disagreement.unexplained, "id"), example);
    }
    if (verdict != Verdict::stop || !refusal.empty()) continue;
    refusal = marked(
        "{} can be joined in two ways that disagree, its {} to the areas' {} or its {} to their "
        "{}{}. Choose with `key` and `id`.",
        source.table.source, words::shown(best.choice.key->name), shown_ids_column(best.choice),
        words::shown(rival.choice.key->name), shown_ids_column(rival.choice), example);
  }
  if (!refusal.empty()) fail("{}", refusal);
  return choice;
}

/// A code that tells apart the areas that share a name, and else agrees with it; or `best` itself.
const KeyPair& finest_like(const Source& source, const KeyPair& best,
                           const std::vector<KeyPair>& pairs) {
  const IdCandidate& names = *best.choice.ids;
  if (names.index.distinct() == std::ssize(names.column->cells)) return best;
  const TriedJoin own(source, best);
  for (const KeyPair& code : pairs) {
    const bool as_many = code.matched == best.matched && code.standing == Standing::firm;
    if (code.choice.ids->index.distinct() <= names.index.distinct() || !code.choice.doubt.empty() ||
        (code.matched <= best.matched && !as_many))
      continue;
    const Disagreement found = compare_joins(source, own, TriedJoin(source, code));
    if (found.shared >= best.matched && found.differing == 0) return code;
  }
  return best;
}

std::string sample_of_ids(const Column& column) {
  std::vector<std::string> sample = distinct_cells(column);
  sample.resize(std::min<std::size_t>(sample.size(), 3));
  const std::string ids = words::listed(sample);
  return column.name.empty() ? ids : fmt::format("{} in {}", ids, words::shown(column.name));
}

/// How much a column that matches nothing looks as if it were meant to.
double likeness_to_ids(const Column& column, bool counter) {
  const double distinct = static_cast<double>(distinct_cells(column).size());
  const bool measure = sounds_like_measure(column.name) && holds_numbers(column);
  return distinct * (counter || measure ? 0.1 : sounds_like_id(column.name) ? 10 : 1);
}

bool is_measure_pair(const KeyPair& pair) { return pair.standing == Standing::measure; }

}  // namespace

std::optional<KeyChoice> choose_key(const Source& source, const std::vector<const Column*>& keys,
                                    const std::vector<IdCandidate>& candidates,
                                    const Request& request) {
  std::vector<KeyPair> pairs = ranked_key_pairs(source, keys, candidates, request);
  std::erase_if(pairs, is_measure_pair);
  while (true) {
    const auto best = std::ranges::find_if(pairs, &KeyPair::sufficient);
    // A lesser pair may suffice only because one of its columns has few different values.
    if (best == pairs.end() || best->score < 0.5 * pairs[0].score) return std::nullopt;
    if (auto choice = after_rivals(source, finest_like(source, *best, pairs), pairs)) return choice;
    const Column* beaten = best->choice.key;
    std::erase_if(pairs, [&](const KeyPair& pair) {
      return pair.choice.key == beaten && pair.standing < Standing::firm;
    });
  }
}

void refuse_lost_digits(const Table& table, const Column& key, int row) {
  if (!has_lost_digits(key.cells[row])) return;
  fail(
      "{}: the id {} in the column {} has lost digits, as when a spreadsheet rounds a long number. "
      "Export the table again with that column as text.",
      place_of_row(table, row), words::shown(key.cells[row]), words::shown(key.name));
}

void fail_for_key(const Source& source, const std::vector<const Column*>& keys,
                  const std::vector<IdCandidate>& candidates, const Request& request,
                  const std::string& areas_source) {
  if (keys.empty()) {
    fail("{} has no column of ids to join it to {}. Add one, or name it with `key`.",
         source.table.source, areas_source);
  }
  const bool confidential = source.confidential;
  for (const Column* key : keys) {
    if (confidential && source.key.empty()) break;
    for (const int row : source.rows) refuse_lost_digits(source.table, *key, row);
  }
  std::vector<KeyPair> pairs = ranked_key_pairs(source, keys, candidates, request);
  std::string passed_over;
  if (!pairs.empty() && is_measure_pair(pairs[0]) && pairs[0].sufficient()) {
    passed_over = fmt::format(
        " Its {} matches their {}, but one of the two is named as a count or a rank is, so that "
        "was taken for chance.",
        words::shown(pairs[0].choice.key->name), shown_ids_column(pairs[0].choice));
  }
  std::erase_if(pairs, is_measure_pair);
  KeyPair nearest;
  if (!pairs.empty()) {
    nearest = pairs[0];
  } else {
    nearest.choice.key = *std::ranges::max_element(
        keys, {}, [](const Column* key) { return likeness_to_ids(*key, is_row_counter(*key)); });
    nearest.choice.ids = &*std::ranges::max_element(candidates, {}, [](const IdCandidate& ids) {
      return likeness_to_ids(*ids.column, ids.counter);
    });
  }
  const Column& key = *nearest.choice.key;
  fail(
      "{} does not match {}: {} of the {} areas have a row, under half of the rows and of the "
      "areas. The table has {}; the areas have {}.{} Name the columns with `key` and `id` (A+B for "
      "an id in several columns), respell ids with `rename`, or check that the files cover the "
      "same places.",
      source.table.source, areas_source, nearest.matched, nearest.choice.ids->index.distinct(),
      confidential ? "the column " + words::shown(key.name) : "ids such as " + sample_of_ids(key),
      sample_of_ids(*nearest.choice.ids->column), passed_over);
}

}  // namespace gsom::study
