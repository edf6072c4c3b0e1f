#include "study/sums/strata.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "base/words.hpp"
#include "study/messages.hpp"
#include "study/sums/hidden_counts.hpp"
#include "study/sums/standard.hpp"

namespace gsom::study {
namespace {

bool is_unknown_label(const std::string& label) {
  static constexpr std::array<std::string_view, 16> whole{
      "",   "na", "n a", "nan",           "none", "null", "u",       "unk",
      "ns", "nd", "ign", "other unknown", "99",   "999",  "missing", "pending"};
  static constexpr std::array<std::string_view, 16> starts{
      "unknown",    "not stated",   "not reported", "not specified", "not known", "unspecified",
      "unreported", "unbekannt",    "desconocid",   "ignorad",       "inconnu",   "no especific",
      "sin dato",   "nao informad", "non noto",     "onbekend"};
  const std::string text = words::folded(label);
  return std::ranges::count(whole, text) > 0 ||
         std::ranges::any_of(starts, [&](auto start) { return text.find(start) != text.npos; });
}

/// Between the bounds of a suppressed count.
double middle_of(const CellValue& cell) { return (cell.value + cell.most()) / 2; }

/// What one stratum has in a table, over all areas and periods.
struct StratumTotal {
  bool has_row = false;
  bool has_number = false;
  double sum = 0;
};

std::vector<StratumTotal> totals_of(const CellTable& table) {
  std::vector<StratumTotal> totals(table.strata);
  for (std::size_t at = 0; at < table.cells.size(); ++at) {
    StratumTotal& total = totals[at / table.areas % table.strata];
    total.has_row = total.has_row || table.has_row[at];
    if (!table.cells[at].known()) continue;
    total.has_number = true;
    total.sum += middle_of(table.cells[at]);
  }
  return totals;
}

enum class Role {
  ordinary,
  unknown,  ///< Its cases count, though nobody is at risk in it.
  left_out
};

/// "12 case(s)", unless the request keeps such numbers out of messages.
std::string cases_in_words(double cases, const Request& request) {
  return request.hides_counts ? "cases" : fmt::format("{:g} case(s)", cases);
}

/// Decides what part each stratum plays, and says so.
class StrataRoles {
 public:
  StrataRoles(const CellTable& cases, const CellTable& people, const Strata& strata,
              const Request& request)
      : strata_(strata),
        request_(request),
        cases_(totals_of(cases)),
        people_(totals_of(people)),
        roles_(strata.size(), Role::ordinary) {}

  std::vector<Role> settle(Notices& notices) {
    leave_out_totals(notices);
    for (std::size_t column = 0; column < strata_.columns.size(); ++column)
      refuse_unnamed_total(column);
    set_unknowns_apart(notices);
    compare_tables(notices);
    if (ordinary_where([](int) { return true; }).empty()) {
      refuse({"no_strata", "No stratum is left that has both cases and a population.",
              fmt::format("Give {} one column at a time.", setting("strata"))});
    }
    return roles_;
  }

  /// Over all the areas and periods.
  double people_in(int stratum) const { return people_[stratum].sum; }

 private:
  template <class Test>
  std::vector<int> ordinary_where(const Test& test) const {
    std::vector<int> found;
    for (int stratum = 0; stratum < strata_.size(); ++stratum) {
      if (roles_[stratum] == Role::ordinary && test(stratum)) found.push_back(stratum);
    }
    return found;
  }

  std::string listed(const std::vector<int>& some) const {
    std::vector<std::string> names;
    names.reserve(some.size());
    for (const int stratum : some)
      names.push_back(fmt::format("{}", fmt::join(strata_.labels[stratum], ", ")));
    return words::listed(names);
  }

  void leave_out_totals(Notices& notices) {
    for (std::size_t column = 0; column < strata_.columns.size(); ++column) {
      std::set<std::string> distinct;
      for (const auto& labels : strata_.labels) distinct.insert(labels[column]);
      const std::vector<std::string> all(distinct.begin(), distinct.end());
      for (const std::string& label : all) {
        if (!is_total_label(label, all)) continue;
        for (const int stratum :
             ordinary_where([&](int s) { return strata_.labels[s][column] == label; }))
          roles_[stratum] = Role::left_out;
        notices.push_back(
            {"total_stratum",
             fmt::format("The stratum {} of {} is a total of the others, so its rows are left out.",
                         words::shown(label), words::shown(strata_.columns[column]))});
      }
    }
  }

  /// Such as "0+", which is known by its population alone.
  void refuse_unnamed_total(std::size_t column) const {
    std::map<std::string, std::pair<double, double>> of_label;
    double people = 0, cases = 0;
    for (const int stratum : ordinary_where([&](int s) { return people_[s].sum > 0; })) {
      auto& [own_people, own_cases] = of_label[strata_.labels[stratum][column]];
      own_people += people_[stratum].sum;
      own_cases += cases_[stratum].sum;
      people += people_[stratum].sum;
      cases += cases_[stratum].sum;
    }
    if (of_label.size() < 3) return;
    constexpr double rounding = 1e-4, unknown_share = 0.05;
    for (const auto& [label, own] : of_label) {
      if (std::abs(2 * own.first - people) > rounding * people || cases == 0 ||
          std::abs(2 * own.second - cases) > unknown_share * cases || 2 * own.second < cases) {
        continue;
      }
      refuse({"total_stratum",
              fmt::format("The stratum {} of {} has the people and the cases of all the others "
                          "together, so it is a total, and would count them twice.",
                          words::shown(label), words::shown(strata_.columns[column])),
              marked("Leave it out with `where={}`.",
                     words::shown(strata_.columns[column] + "!=" + label))});
    }
  }

  void set_unknowns_apart(Notices& notices) {
    const std::vector<int> unknown = ordinary_where([&](int stratum) {
      return people_[stratum].sum == 0 &&
             std::ranges::any_of(strata_.labels[stratum], is_unknown_label);
    });
    // A directly standardised rate has no place for a case with no stratum.
    const bool direct = !request_.standard.empty();
    double cases = 0;
    for (const int stratum : unknown) {
      roles_[stratum] = direct ? Role::left_out : Role::unknown;
      cases += cases_[stratum].sum;
    }
    if (cases == 0) return;
    notices.push_back(
        {"unknown_stratum",
         fmt::format(
             "Found {} in strata that are unknown and have no population: {}. {}",
             cases_in_words(cases, request_), listed(unknown),
             direct
                 ? "They are left out, so the standardised rates are that much too low."
                 : "They count in their areas, and all expected counts are raised in proportion."),
         direct ? "" : fmt::format("To leave them out, give {} with !=.", setting("where"))});
  }

  void compare_tables(Notices& notices) {
    const std::vector<int> without_people =
        ordinary_where([&](int s) { return people_[s].sum == 0 && cases_[s].sum > 0; });
    const std::vector<int> without_cases =
        ordinary_where([&](int s) { return people_[s].sum > 0 && !cases_[s].has_row; });
    if (!without_people.empty()) {
      refuse({"strata_differ",
              fmt::format("There are cases but no population in the strata {} of {}.{} Both need "
                          "the same groups, spelled alike.",
                          listed(without_people), words::listed(strata_.columns),
                          without_cases.empty() ? ""
                                                : fmt::format(" Only the populations have {}.",
                                                              listed(without_cases))),
              fmt::format("Regroup one of them, or leave strata out with {}.", setting("where"))});
    }
    if (without_cases.empty()) return;
    const bool as_zero = cases_[without_cases[0]].has_number;
    notices.push_back(
        {"strata_without_cases",
         fmt::format("The strata {} have a population, but no row of cases anywhere. They are {}.",
                     listed(without_cases), as_zero ? "taken to have no cases" : "left out")});
    for (const int stratum : without_cases)
      roles_[stratum] = as_zero ? Role::ordinary : Role::left_out;
  }

  const Strata& strata_;
  const Request& request_;
  std::vector<StratumTotal> cases_, people_;
  std::vector<Role> roles_;
};

/// Periods from `first` up to but without `end`.
struct PeriodRun {
  int first = 0, end = 0;
};

PeriodRun reference_periods(const std::string& text, const std::vector<std::string>& labels) {
  const auto place_of = [&](std::string_view written) {
    const std::string wanted = words::lower(words::trimmed(written));
    const auto found = std::ranges::find(labels, wanted, words::lower);
    if (found != labels.end()) return static_cast<int>(found - labels.begin());
    fail(
        "`reference` is {}, but the data have no period {}. They run from {} to {}; name two of "
        "them in that form, as FIRST..LAST.",
        words::shown(text), words::shown(written), labels.front(), labels.back());
  };
  const std::size_t dots = text.find("..");
  const PeriodRun run{place_of(text.substr(0, dots)),
                      place_of(dots == text.npos ? text : text.substr(dots + 2)) + 1};
  if (run.end <= run.first)
    fail("`reference` is {}, which ends before it begins. Swap its ends.", words::shown(text));
  return run;
}

/// Adds up the strata, one period at a time.
class Standardiser {
 public:
  Standardiser(const CellTable& cases, const CellTable& people, std::vector<Role> roles,
               const Request& request)
      : cases_(cases),
        people_(people),
        request_(request),
        roles_(std::move(roles)),
        sums_(cases.areas, 1, cases.periods),
        population_(sums_.cells.size(), CellValue{}.value),
        expected_(population_) {}

  Signal signal(const std::optional<PeriodRun>& reference, Notices& notices) {
    const double rate = reference ? add_periods({0, cases_.periods}, *reference) : 0;
    for (int period = 0; period < cases_.periods && !reference; ++period)
      add_periods({period, period + 1}, {period, period + 1});
    if (reference && !(rate > 0))
      fail("The periods of `reference`, {}, have no case, so they give no rates. Name others.",
           words::shown(request_.reference));
    note(notices);
    Signal signal = signal_of(sums_);
    signal.population = std::move(population_);
    signal.expected = std::move(expected_);
    signal.standardised = true;
    if (reference) signal.reference_rate = rate;
    return signal;
  }

  /// The whole map's rate in each stratum.
  std::vector<double> rates_in(PeriodRun run) const {
    std::vector<double> rates(cases_.strata);
    for (int stratum = 0; stratum < cases_.strata; ++stratum) {
      double shown = 0, people = 0;
      std::vector<HiddenCount> hidden;
      for (int period = run.first; period < run.end; ++period) {
        for (int area = 0; area < cases_.areas; ++area) {
          const CellValue& cell = cases_.cells[cases_.at(area, stratum, period)];
          const double at_risk = people_in(area, stratum, period);
          if (!cell.known() || !can_hold_cases(at_risk)) continue;
          if (cell.upper > cell.value && at_risk > 0) {
            hidden.push_back({cell, at_risk});
          } else {
            shown += cell.value;
          }
          people += at_risk;
        }
      }
      if (people > 0) rates[stratum] = likeliest_rate(shown, hidden, people);
    }
    return rates;
  }

  /// The counts and the people of these strata.
  void keep(const std::vector<int>& strata, StratumCounts& counts) const {
    for (int period = 0; period < cases_.periods; ++period) {
      for (const int stratum : strata) {
        for (int area = 0; area < cases_.areas; ++area) {
          const CellValue& cell = cases_.cells[cases_.at(area, stratum, period)];
          counts.value.push_back(cell.value);
          counts.upper.push_back(cell.upper > cell.value ? cell.upper : CellValue{}.upper);
          counts.population.push_back(people_in(area, stratum, period));
        }
      }
    }
    if (std::ranges::all_of(counts.upper, [](double upper) { return std::isnan(upper); }))
      counts.upper.clear();
  }

 private:
  /// Cases among nobody count in an area's sum, but would make a stratum's own rate infinite.
  bool can_hold_cases(double people) const {
    return people > 0 || (people == 0 && request_.standard.empty());
  }

  /// NaN if it is not known.
  double people_in(int area, int stratum, int period) const {
    const CellValue& cell = people_.cells[people_.at(area, stratum, period % people_.periods)];
    return std::isnan(cell.upper) ? cell.value : CellValue{}.value;
  }

  /// Adds up the periods of `run` at the rates of `reference`, which is a part of it. Returns the
  /// reference's overall rate.
  double add_periods(PeriodRun run, PeriodRun reference) {
    const std::vector<double> rates = rates_in(reference);
    double observed = 0, expected = 0, people = 0;
    bool has_counts = false;
    for (int period = run.first; period < run.end; ++period) {
      for (int area = 0; area < cases_.areas; ++area) {
        const double cases = add_area(area, period, rates);
        const std::size_t at = sums_.at(area, 0, period);
        if (period < reference.first || period >= reference.end || !sums_.cells[at].known())
          continue;
        has_counts = true;
        people += population_[at];
        if (!(expected_[at] > 0)) continue;
        observed += cases;
        expected += expected_[at];
      }
    }
    // Cases of an unknown stratum are in the observed counts, but in no stratum's rate.
    const double scale = !has_counts ? CellValue{}.value : expected > 0 ? observed / expected : 1;
    for (auto at = sums_.at(0, 0, run.first); at < sums_.at(0, 0, run.end); ++at)
      expected_[at] *= scale;
    return observed / people;
  }

  /// A stratum that lacks its count or its population is in neither sum, so their ratio holds.
  /// Returns the likely number of the area's cases.
  double add_area(int area, int period, const std::vector<double>& rates) {
    struct Sums {
      double people = 0, expected = 0;
      int strata = 0;
    } counted, all;
    double least = 0, most = 0, likely = 0, unplaced = 0;
    for (int stratum = 0; stratum < cases_.strata; ++stratum) {
      const CellValue& cell = cases_.cells[cases_.at(area, stratum, period)];
      const double people = people_in(area, stratum, period);
      const bool at_risk = roles_[stratum] == Role::ordinary && !std::isnan(people);
      for (Sums* sums : {&all, &counted}) {
        if (!at_risk || (sums == &counted && !cell.known())) continue;
        *sums = {sums->people + people, sums->expected + people * rates[stratum], sums->strata + 1};
      }
      if (!cell.known() || roles_[stratum] == Role::left_out) continue;
      if (at_risk && people == 0 && cell.value > 0) with_nobody_.insert(area);
      if (at_risk && !can_hold_cases(people)) continue;
      if (at_risk || roles_[stratum] == Role::unknown) {
        least += cell.value;
        most += cell.most();
        likely += likely_count(cell, at_risk ? people * rates[stratum] : 0);
      } else {
        unplaced += cell.value;
      }
    }
    if (counted.strata == 0) unplaced += least;
    if (unplaced > 0) without_population_.insert(area);
    cases_left_out_ += unplaced;
    if (all.strata == 0) return 0;
    const std::size_t at = sums_.at(area, 0, period);
    population_[at] = counted.strata > 0 ? counted.people : all.people;
    expected_[at] = counted.strata > 0 ? counted.expected : all.expected;
    if (counted.strata == 0) return 0;
    sums_.cells[at] = {least, most};
    if (counted.people < all.people) incomplete_.insert(area);
    return likely;
  }

  void note(Notices& notices) const {
    const auto warn = [&](const char* code, const std::set<int>& areas, const std::string& what,
                          const std::string& cure) {
      if (areas.empty()) return;
      const std::vector<int> listed(areas.begin(), areas.end());
      notices.push_back({code,
                         fmt::format("In {}, {}: {}.", words::counted(areas.size(), "area"), what,
                                     area_list(listed, 5)),
                         cure, listed});
    };
    warn("strata_without_population", without_population_,
         fmt::format("a stratum has cases but its population is missing, so {} are left out",
                     cases_in_words(cases_left_out_, request_)),
         "");
    warn("strata_with_nobody", with_nobody_,
         fmt::format("a stratum has cases but a population of zero; the cases {}",
                     can_hold_cases(0) ? "still count" : "are left out"),
         "");
    warn("strata_without_count", incomplete_,
         "a stratum has people but no count, so it is left out of the observed count, the expected "
         "count and the population",
         fmt::format("If no row means no cases, give {}.", setting("absent", "zero")));
  }

  const CellTable &cases_, &people_;
  const Request& request_;
  std::vector<Role> roles_;
  CellTable sums_;
  std::vector<double> population_, expected_;
  std::set<int> without_population_, with_nobody_, incomplete_;
  double cases_left_out_ = 0;
};

/// Those of `strata` that have people, by age and then by label, whatever the order of the rows.
std::vector<int> strata_at_risk(const Strata& strata, const std::vector<Role>& roles,
                                const StrataRoles& totals) {
  std::vector<int> kept;
  for (int stratum = 0; stratum < strata.size(); ++stratum) {
    if (roles[stratum] == Role::ordinary && totals.people_in(stratum) > 0) kept.push_back(stratum);
  }
  std::ranges::sort(kept, {}, [&](int stratum) {
    return std::pair(strata.bands[stratum].value_or(AgeBand{AgeBand::no_end}).low,
                     strata.labels[stratum]);
  });
  return kept;
}

std::vector<StratumFactor> factors_of(const Strata& strata) {
  std::vector<StratumFactor> factors;
  for (std::size_t column = 0; column < strata.columns.size(); ++column) {
    StratumFactor& factor = factors.emplace_back(StratumFactor{strata.columns[column], {}});
    for (const auto& labels : strata.labels) factor.labels.push_back(labels[column]);
    if (column != strata.age_column) continue;
    // An open band's people are mostly in its first years.
    constexpr int open_years = 10;
    for (const std::optional<AgeBand>& band : strata.bands) {
      if (band)
        factor.positions.push_back(
            (band->low + (band->high == AgeBand::no_end ? band->low + open_years : band->high)) /
            2.0);
    }
    if (factor.positions.size() < factor.labels.size()) factor.positions.clear();
  }
  return factors;
}

}  // namespace

bool is_total_label(const std::string& label, const std::vector<std::string>& column) {
  static constexpr std::array<std::string_view, 27> totals{
      "total",       "totals",    "totale",           "totaal",   "tot",
      "grand total", "all",       "overall",          "all ages", "all age groups",
      "all races",   "all sexes", "all persons",      "persons",  "both",
      "both sexes",  "gesamt",    "insgesamt",        "alle",     "zusammen",
      "todos",       "todas",     "todas las edades", "ambos",    "ambos sexos",
      "ensemble",    "tous ages"};
  if (column.size() < 2) return false;
  // Eurostat's code for both sexes.
  if (label == "T")
    return std::ranges::count(column, "M") > 0 && std::ranges::count(column, "F") > 0;
  return std::ranges::count(totals, words::folded(label)) > 0;
}

Signal standardise(const CellTable& cases, const CellTable& people, const Strata& strata,
                   const Standard* standard, const std::vector<std::string>& periods,
                   const Request& request, Notices& notices) {
  StrataRoles totals(cases, people, strata, request);
  const std::vector<Role> roles = totals.settle(notices);
  std::optional<PeriodRun> reference;
  if (!request.reference.empty()) reference = reference_periods(request.reference, periods);
  note(notices, "standardised",
       "Expected counts come from the whole map's rate in each of {} strata of {}{}.",
       std::ranges::count(roles, Role::ordinary), words::listed(strata.columns),
       !reference ? ""
                  : fmt::format(", from {} to {}", periods[reference->first],
                                periods[reference->end - 1]));
  Standardiser standardiser(cases, people, roles, request);
  Signal signal = standardiser.signal(reference, notices);
  if (standard == nullptr && !request.by_stratum) return signal;

  const std::vector<int> kept = strata_at_risk(strata, roles, totals);
  if (kept.empty()) fail("No stratum has any people. Check `population`.");
  Strata at_risk{strata.columns, {}, strata.age_column};
  std::vector<double> sizes;
  for (const int stratum : kept) {
    at_risk.labels.push_back(strata.labels[stratum]);
    at_risk.bands.push_back(strata.bands[stratum]);
    sizes.push_back(totals.people_in(stratum));
  }
  signal.strata.factors = factors_of(at_risk);
  standardiser.keep(kept, signal.strata);
  if (standard == nullptr) return signal;

  standard->weigh(at_risk, signal.strata, sizes, notices);
  if (!reference) return signal;
  const std::vector<double> rates = standardiser.rates_in(*reference);
  double rate = 0;
  for (std::size_t at = 0; at < kept.size(); ++at)
    rate += signal.strata.weights[at] * rates[kept[at]];
  signal.reference_rate = rate;
  return signal;
}

}  // namespace gsom::study
