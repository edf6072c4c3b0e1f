#include "study/join/key_evidence.hpp"

#include <algorithm>
#include <cstdint>
#include <unordered_map>

#include "base/words.hpp"
#include "study/cells/numbers.hpp"
#include "study/table/column_kinds.hpp"
#include "study/table/columns.hpp"

namespace gsom::study {
namespace {

bool names_areas(const std::string& name) {
  return sounds_like_id(name) || sounds_like_place(name);
}

bool is_serial(const Source& source, const Column& key) {
  std::size_t steps = 0;
  double before = -2;
  for (int row = 0; row < source.table.rows(); ++row) {
    const double number = parse_spelled_number(key.cells[row], DecimalMark::point).value_or(-2);
    steps += number == before + 1 ? 1 : 0;
    before = number;
  }
  return steps > 0 && 10 * (steps + 1) >= 9 * key.cells.size();
}

/// Weighs the keys of one table.
class KeyWeigher {
 public:
  KeyWeigher(const Source& source, const Request& request)
      : source_(source),
        rows_repeat_(request.adds_rows() || request.repeats != Repeats::refuse),
        value_(find_table_column(source.table, request.value, request.format)),
        time_(find_table_column(source.table, request.time, request.format)) {}

  void add_pairs(const Column& key, const std::vector<IdCandidate>& candidates, bool thoroughly,
                 std::vector<KeyPair>& pairs) const {
    const KeyCells cells(source_, key);
    for (const IdCandidate& ids : candidates) {
      KeyPair pair{.choice = {&key, &ids}, .keys = cells.size()};
      std::vector<bool> taken(ids.column->cells.size());
      for (const IdMatch& match :
           thoroughly ? match_ids(cells, ids) : match_spellings(cells, ids)) {
        if (match.position < 0 || taken[match.position]) continue;
        taken[match.position] = true;
        ++pair.matched;
        pair.exact += match.likeness == Likeness::exact ? 1 : 0;
      }
      if (pair.matched > 0 && weigh(pair, cells)) pairs.push_back(pair);
    }
  }

 private:
  /// False for a pair that is not worth a thought.
  bool weigh(KeyPair& pair, const KeyCells& cells) const {
    const Column& key = *pair.choice.key;
    const IdCandidate& ids = *pair.choice.ids;
    const bool guessed = source_.key.empty();
    const bool key_counts = guessed && is_row_counter(key);
    const bool by_counter = key_counts || (guessed && ids.counter && !sounds_like_id(key.name));
    const bool perfect = pair.matched == pair.keys && pair.matched == ids.index.distinct();
    if (by_counter && !perfect) return false;

    pair.standing = standing_of(key, ids, key_counts);
    if (pair.standing == Standing::bare || pair.standing == Standing::named) {
      pair.serial = is_serial(source_, key);
      pair.identifying = identifying_share(cells);
      pair.follows_values = pair.standing == Standing::bare && follows_values(key);
    }
    if (by_counter) {
      pair.choice.doubt = "These only count rows, so the match may be chance.";
    } else if (pair.follows_values) {
      pair.choice.doubt =
          "It rises or falls with the values, as a rank does, so the match may be chance.";
    } else if (pair.standing == Standing::bare && has_unmatched_names(cells)) {
      pair.choice.doubt = "Both are small numbers, so the match may be chance.";
    }
    pair.score = score_of(pair, key_counts);
    return true;
  }

  Standing standing_of(const Column& key, const IdCandidate& ids, bool key_counts) const {
    const bool small = ids.small_numbers;
    const auto is_measure = [&](const Column& column) {
      return sounds_like_measure(column.name) && holds_numbers(column) &&
             (small || !names_areas(column.name));
    };
    const bool guessed = source_.key.empty();
    if ((guessed && is_measure(key)) || (!ids.chosen && is_measure(*ids.column)))
      return Standing::measure;
    if (!small) return Standing::firm;
    const bool same_name = words::folded(key.name) == words::folded(ids.column->name);
    return !guessed || (!key_counts && (names_areas(key.name) || same_name)) ? Standing::named
                                                                             : Standing::bare;
  }

  /// The number of areas matched, weighed by how much both columns look like ids.
  static double score_of(const KeyPair& pair, bool key_counts) {
    const Column& key = *pair.choice.key;
    const IdCandidate& ids = *pair.choice.ids;
    double score =
        pair.matched * (static_cast<double>(ids.index.distinct()) / ids.column->cells.size());
    if (key_counts) score *= 0.25;
    if (ids.counter) score *= 0.5;
    if (pair.standing == Standing::bare) score *= pair.identifying;
    if (sounds_like_id(key.name)) score *= 1.5;
    if (sounds_like_id(ids.column->name)) score *= 1.05;
    if (words::folded(key.name) == words::folded(ids.column->name)) score *= 1.1;
    // Among columns that say the same, take the one spelled as the table does, or the shortest.
    const double length = std::min<double>(ids.column->cells[0].size(), 100);
    return score * (1 + 1e-3 * pair.exact / std::max(pair.matched, 1) - 1e-6 * length);
  }

  double identifying_share(const KeyCells& cells) const {
    if (rows_repeat_) return 1;
    std::unordered_map<std::string_view, std::int64_t> periods;
    std::vector<std::int64_t> pairs;
    for (const int row : source_.rows) {
      const std::string_view period = time_ != nullptr ? time_->cells[row] : std::string_view();
      const std::int64_t code = periods.try_emplace(period, std::ssize(periods)).first->second;
      pairs.push_back(code * (cells.size() + 1) + cells.of_row[row]);
    }
    std::ranges::sort(pairs);
    const auto different = std::unique(pairs.begin(), pairs.end()) - pairs.begin();
    return static_cast<double>(different) / static_cast<double>(pairs.size());
  }

  /// Whether, within each period, the key orders the rows as the values do, or adds them up.
  bool follows_values(const Column& key) const {
    constexpr int beyond_chance = 4;  // Five values fall in order once in sixty times.
    if (value_ == nullptr) return false;
    std::vector<std::tuple<std::string_view, double, double>> rows;
    for (const int row : source_.rows) {
      const auto number = parse_spelled_number(key.cells[row], DecimalMark::point);
      const auto value = parse_spelled_number(value_->cells[row], DecimalMark::point);
      if (!number || !value) continue;
      rows.emplace_back(time_ != nullptr ? time_->cells[row] : std::string_view(), *number, *value);
    }
    std::ranges::sort(rows);
    int rises = 0, falls = 0, sums = 0, steps = 0;
    for (std::size_t i = 1; i < rows.size(); ++i) {
      const auto& [period, number, value] = rows[i];
      const auto& [period_before, number_before, value_before] = rows[i - 1];
      if (period != period_before || number == number_before) continue;
      ++steps;
      rises += value > value_before ? 1 : 0;
      falls += value < value_before ? 1 : 0;
      sums += number - number_before == value ? 1 : 0;
    }
    return (rises + falls >= beyond_chance && std::min(rises, falls) == 0) ||
           (sums >= beyond_chance && sums == steps && rises + falls > 0);
  }

  /// Whether a column of text has about as many names as the key has numbers, and the two do not
  /// go together from row to row. Then the numbers are not the ids of what the rows are about.
  bool has_unmatched_names(const KeyCells& cells) const {
    for (const Column& column : source_.table.columns) {
      if (&column == time_ || holds_numbers(column)) continue;
      std::unordered_map<std::string_view, int> key_of;
      std::vector<std::string_view> name_of(cells.size());
      std::size_t changes = 0;
      for (const int row : source_.rows) {
        const int key = cells.of_row[row];
        if (key < 0) continue;
        const std::string& name = column.cells[row];
        if (name_of[key].empty()) name_of[key] = name;
        changes += key_of.try_emplace(name, key).first->second != key || name_of[key] != name;
      }
      if (std::ssize(key_of) >= cells.size() && 5 * changes > source_.rows.size()) return true;
    }
    return false;
  }

  const Source& source_;
  bool rows_repeat_;
  const Column* value_;
  const Column* time_;
};

}  // namespace

std::vector<KeyPair> ranked_key_pairs(const Source& source, std::vector<const Column*> keys,
                                      const std::vector<IdCandidate>& candidates,
                                      const Request& request) {
  std::stable_partition(keys.begin(), keys.end(),
                        [](const Column* key) { return sounds_like_id(key->name); });
  const KeyWeigher weigher(source, request);
  const auto is_settled = [](const KeyPair& pair) {
    return pair.standing == Standing::firm && pair.sufficient();
  };
  const auto covers_map = [](const KeyPair& pair) {
    return pair.standing == Standing::firm && sounds_like_id(pair.choice.key->name) &&
           10 * pair.matched >= 9 * std::ssize(pair.choice.ids->column->cells);
  };
  std::vector<KeyPair> pairs;
  bool covered = false;
  for (const Column* key : keys) {
    // Once firm ids cover the map, only names are worth checking them against.
    if (covered && !names_areas(key->name) && holds_numbers(*key)) continue;
    const std::size_t before = pairs.size();
    weigher.add_pairs(*key, candidates, false, pairs);
    covered = covered || std::any_of(pairs.begin() + before, pairs.end(), covers_map);
  }
  if (std::ranges::none_of(pairs, is_settled)) {
    pairs.clear();
    for (const Column* key : keys) weigher.add_pairs(*key, candidates, true, pairs);
  }
  std::ranges::stable_sort(pairs, std::greater(), &KeyPair::score);
  return pairs;
}

}  // namespace gsom::study
