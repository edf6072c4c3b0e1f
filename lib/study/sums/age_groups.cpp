#include "study/sums/age_groups.hpp"

#include <algorithm>
#include <bitset>
#include <numeric>

#include "base/words.hpp"
#include "study/messages.hpp"

namespace gsom::study {
namespace {

using Ages = std::bitset<AgeBand::no_end>;

Ages ages_in(const std::optional<AgeBand>& band) {
  Ages ages;
  for (int age = band ? band->low : 0; age < (band ? band->high : 1); ++age) ages.set(age);
  return ages;
}

/// Tables stop at different great ages, so a gap above 85 is none.
bool covers(const Ages& parts, const Ages& whole) {
  static const Ages checked = ages_in(AgeBand{0, 86});
  return parts.any() && (whole & ~parts & checked).none();
}

void refuse_gaps(const std::vector<Level>& levels, const std::vector<int>& widest, int whole,
                 bool Level::*has, const std::string& column) {
  Ages ages;
  std::vector<std::string> parts;
  for (std::size_t at = 0; at < levels.size(); ++at) {
    if (widest[at] != whole || !(levels[at].*has)) continue;
    ages |= ages_in(levels[at].band);
    parts.push_back(levels[at].label);
  }
  if (parts.empty() || covers(ages, ages_in(levels[whole].band))) return;
  refuse(
      {"strata_differ",
       fmt::format("The {} have only {} for the band {} of {}, which leaves some of its ages out.",
                   has == &Level::of_cases ? "cases" : "populations", words::listed(parts),
                   words::shown(levels[whole].label), words::shown(column)),
       marked("Regroup one of the tables, or leave bands out with `where`.")});
}

/// Adds up one group's cells, in one area and period.
class GroupAdder {
 public:
  GroupAdder(const CellTable& table, const std::vector<StratumPart>& parts, Parts kind,
             const std::string& column)
      : table_(table), parts_(parts), kind_(kind), column_(column) {
    for (const StratumPart& part : parts) ages_.push_back(ages_in(part.age.band));
  }

  CellValue sum(const std::vector<int>& members, const Ages& whole, int area, int period) const {
    Ages with_rows;
    for (const int part : members) {
      if (!table_.has_row[table_.at(area, part, period)]) continue;
      if (kind_ != Parts::of_a_list && (with_rows & ages_[part]).any())
        refuse_overlap(members, part, area, period);
      with_rows |= ages_[part];
    }
    // A cell with no row may have been given a zero, or another period's people.
    Ages added;
    CellValue total{.value = 0};
    double most = 0;
    for (const int part : members) {
      const std::size_t at = table_.at(area, part, period);
      const CellValue& cell = table_.cells[at];
      const bool stands_in = cell.known() && ((with_rows | added) & ages_[part]).none();
      if (!table_.has_row[at] && !stands_in) continue;
      added |= ages_[part];
      total.value += cell.value;
      most += cell.most();
    }
    if (most > total.value) total.upper = most;
    return kind_ != Parts::must_cover || covers(added, whole) ? total : CellValue{};
  }

 private:
  void refuse_overlap(const std::vector<int>& members, int part, int area, int period) const {
    for (const int other : members) {
      if (other == part || !table_.has_row[table_.at(area, other, period)] ||
          (ages_[other] & ages_[part]).none())
        continue;
      const bool wider = ages_[other].count() > ages_[part].count();
      fail_for_overlap("", column_, parts_[wider ? other : part].age.label,
                       parts_[wider ? part : other].age.label);
    }
  }

  const CellTable& table_;
  const std::vector<StratumPart>& parts_;
  Parts kind_;
  const std::string& column_;
  std::vector<Ages> ages_;
};

}  // namespace

std::vector<int> widest_levels(const std::vector<Level>& levels, const std::string& column,
                               bool zeros_absent) {
  std::vector<int> widest(levels.size());
  std::iota(widest.begin(), widest.end(), 0);
  std::vector<std::pair<AgeBand, int>> bands;
  for (const int at : widest) {
    if (const auto& band = levels[at].band) bands.emplace_back(*band, at);
  }
  std::ranges::sort(bands, {}, [](auto& one) { return std::pair(one.first.low, -one.first.high); });
  std::vector<std::pair<AgeBand, int>> wholes;
  for (const auto& [band, at] : bands) {
    if (wholes.empty() || !wholes.back().first.overlaps(band)) wholes.emplace_back(band, at);
    widest[at] = wholes.back().second;
    if (wholes.back().first.holds(band)) continue;
    refuse(
        {"strata_differ",
         fmt::format("The bands {} and {} of {} overlap, and neither holds the other, so they do "
                     "not nest.",
                     words::shown(levels[widest[at]].label), words::shown(levels[at].label),
                     words::shown(column)),
         marked("Regroup one of the tables, or leave bands out with `where`.")});
  }
  for (const auto& [band, whole] : wholes) {
    refuse_gaps(levels, widest, whole, &Level::of_people, column);
    if (!zeros_absent) refuse_gaps(levels, widest, whole, &Level::of_cases, column);
  }
  return widest;
}

CellTable add_into_groups(const CellTable& table, const std::vector<StratumPart>& parts, int groups,
                          Parts kind, const std::string& column) {
  std::vector<std::vector<int>> members(groups);
  for (int part = 0; part < std::ssize(parts); ++part) members[parts[part].group].push_back(part);
  const GroupAdder adder(table, parts, kind, column);
  CellTable sums(table.areas, groups, table.periods);
  for (int group = 0; group < groups; ++group) {
    const Ages whole = ages_in(parts[members[group][0]].whole.band);
    for (int period = 0; period < table.periods; ++period) {
      for (int area = 0; area < table.areas; ++area) {
        const std::size_t at = sums.at(area, group, period);
        sums.cells[at] = adder.sum(members[group], whole, area, period);
        sums.has_row[at] = std::ranges::any_of(members[group], [&](int part) -> bool {
          return table.has_row[table.at(area, part, period)];
        });
      }
    }
  }
  return sums;
}

void fail_for_overlap(const std::string& start, const std::string& column, const std::string& wide,
                      const std::string& narrow) {
  refuse(
      {"total_stratum",
       fmt::format("{}The band {} of {} overlaps {} in the same area, so it is a total, and would "
                   "count those people twice.",
                   start, words::shown(wide), words::shown(column), words::shown(narrow)),
       marked("Leave it out with `where={}`.", words::shown(column + "!=" + wide))});
}

}  // namespace gsom::study
