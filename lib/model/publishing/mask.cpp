#include "model/publishing/mask.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "base/disjoint_sets.hpp"
#include "base/words.hpp"
#include "model/publishing/count_network.hpp"

namespace gsom::publishing {
namespace {

/// Readers miss a total more than several of its parts.
constexpr double worth_of_stratum = 1, worth_of_area = 8, worth_of_group = 64, worth_of_map = 512;

/// Of two counts of one kind the smaller is hidden first, but no count is worth twice another.
double worth_of(double kind, double count) { return kind * (2 - 1 / (1 + std::log1p(count))); }

/// One period's counts. No output adds counts over periods, so each is masked by itself. Cases flow
/// from the source to the whole map, through the groups and the areas, and back through the strata.
class PeriodNetwork {
 public:
  PeriodNetwork(const ResultTable& table, const Signal& signal, const MaskRequest& request,
                const std::vector<int>& areas_by_id, int period)
      : table_(table),
        signal_(signal),
        request_(request),
        period_(period),
        areas_(static_cast<int>(table.ids.size())),
        groups_(table.groups ? static_cast<int>(table.groups->ids.size()) : 0),
        strata_(request.publishes_strata ? signal.strata.size() : 0),
        sums_(first_area_node() + (strata_ > 0 ? areas_ : 0)) {
    for (const int area : areas_by_id) add_area(area);
    for (int group = 0; group < groups_; ++group) {
      const int cell = period * groups_ + group;
      add_total({map_node, first_group_node + group, sums_[first_group_node + group]},
                table.groups->numbers("observed")[cell], worth_of_group, {&Mask::groups, cell});
    }
    // The expected counts are made of the strata's rates over the whole map, and so tell them.
    for (int stratum = 0; stratum < strata_; ++stratum)
      add({stratum_node(stratum), source, sums_[stratum_node(stratum)], HUGE_VAL}, {});
    // A fit to one period keeps its total, and a rate over its risk is the whole map's rate.
    const bool total_is_told = request.periods_stand_alone || strata_ > 0 || signal.reference_rate;
    add_total({source, map_node, sums_[map_node]}, table.overall->numbers("observed")[period],
              total_is_told ? HUGE_VAL : worth_of_map, {&Mask::overall, period});
  }

  /// Returns whether the whole map has a small count that other fields tell of.
  bool fill_in(Mask& mask) {
    std::vector<Count> chosen = counts_;
    const auto try_to_hide = [&] {
      chosen = counts_;
      return hide_with_complements(chosen, static_cast<int>(sums_.size()), request_.limit);
    };
    // Where every case is a lone one, only blanks that may be zeros leave a doubt of their places.
    if (const std::vector<int> exposed = try_to_hide(); !exposed.empty()) {
      std::set<int> ends;
      for (const int at : exposed) ends.insert(counts_[at].to);
      hide_zeros([&](const Count& count) { return ends.contains(count.to); });
      if (!try_to_hide().empty()) {
        hide_zeros([](const Count&) { return true; });
        try_to_hide();
      }
    }
    for (std::size_t at = 0; at < chosen.size(); ++at) {
      if (places_[at].table != nullptr)
        (mask.*places_[at].table)[places_[at].cell] = chosen[at].hidden;
    }
    return std::ranges::any_of(chosen, [&](const Count& count) {
      return std::isinf(count.worth) && count.is_small(request_.limit);
    });
  }

 private:
  /// Where a count is shown, if it is.
  struct Place {
    std::vector<bool> Mask::*table = nullptr;
    int cell = 0;
  };

  static constexpr int source = 0, map_node = 1, first_group_node = 2;
  int stratum_node(int stratum) const { return first_group_node + groups_ + stratum; }
  int first_area_node() const { return stratum_node(strata_); }

  void add(Count count, Place place) {
    if (table_.facts.model.loss == LossKind::binomial && count.most < 2)
      count.hidden = count.may_be_zero = true;  // With one trial, a blank could only be a 1.
    counts_.push_back(count);
    places_.push_back(place);
  }

  /// `count` has the sum of the known parts. A total that is null is hidden already.
  void add_total(Count count, double shown, double kind, Place place) {
    const bool is_shown = !std::isnan(shown);
    if (is_shown) count.value = shown;
    count.worth = worth_of(kind, count.value);
    count.hidden = !is_shown && count.value > 0;
    if (is_shown || count.hidden) add(count, is_shown ? place : Place{});
  }

  /// Zero where nobody is at risk, since a blank there would deceive no one.
  double most_cases(const std::vector<double>& people, int cell, double count) const {
    if (people.empty()) return HUGE_VAL;
    const double at_risk = people[cell % people.size()];
    if (!(at_risk > 0)) return count > 0 ? HUGE_VAL : 0;
    return table_.facts.model.loss == LossKind::binomial ? at_risk : HUGE_VAL;
  }

  void add_area(int area) {
    const int cell = period_ * areas_ + area;
    const double shown = table_.numbers("observed")[cell];
    // Cases that the fit left out are in no total.
    const bool is_counted =
        std::isnan(shown) || table_.find("status")->text(cell) == name_of(AreaStatus::observed);
    const int group = groups_ > 0 ? table_.group_of[area] : -1;
    const int above = !is_counted ? source : group >= 0 ? first_group_node + group : map_node;
    const int own = strata_ > 0 ? first_area_node() + area : source;
    const double in_strata = add_strata(area, own, is_counted);
    const double value = std::isnan(shown) ? in_strata : shown;
    const double most = most_cases(table_.numbers("exposure"), cell, value);
    if (most > 0)
      add_total({above, own, value, 0, most}, shown, worth_of_area, {&Mask::areas, cell});
    sums_[above] += value;
    if (above >= first_group_node) sums_[map_node] += value;
  }

  /// Returns the sum of those that are known.
  double add_strata(int area, int own, bool is_counted) {
    const StratumCounts& strata = signal_.strata;
    double sum = 0;
    for (int stratum = 0; stratum < strata_; ++stratum) {
      const int cell = (period_ * strata_ + stratum) * areas_ + area;
      const double value = strata.value[cell];
      const double most = most_cases(strata.population, cell, value);
      if (std::isnan(value) || most == 0 || (!strata.upper.empty() && strata.upper[cell] > value))
        continue;
      const int below = is_counted ? stratum_node(stratum) : source;
      add({own, below, value, worth_of(worth_of_stratum, value), most}, {&Mask::strata, cell});
      sums_[below] += value;
      sum += value;
    }
    return sum;
  }

  template <class Condition>
  void hide_zeros(const Condition& holds) {
    for (Count& count : counts_) {
      if (std::isinf(count.worth) || !holds(count)) continue;
      count.may_be_zero = true;
      count.hidden = count.hidden || count.value == 0;
    }
  }

  const ResultTable& table_;
  const Signal& signal_;
  const MaskRequest& request_;
  int period_, areas_, groups_, strata_;
  std::vector<double> sums_;  ///< For each node, the known cases that pass through it.
  std::vector<Count> counts_;
  std::vector<Place> places_;
};

/// How many separate parts of the graph have a count.
std::size_t parts_with_data(const Graph& graph, const Signal& signal) {
  DisjointSets sets(graph.nodes());
  for (const Edge edge : graph.edges()) sets.join(edge.from, edge.to);
  std::set<int> parts;
  for (int cell = 0; cell < std::ssize(signal.value); ++cell) {
    if (!std::isnan(signal.value[cell])) parts.insert(sets.find(cell % graph.nodes()));
  }
  return parts.size();
}

/// Whether the cases that the fit takes in some period are known exactly, and are few.
bool has_small_total(const Signal& signal, int areas, int limit) {
  const std::vector<double>& base = signal.expected.empty() ? signal.population : signal.expected;
  for (int first = 0; first + areas <= std::ssize(signal.value); first += areas) {
    double total = 0;
    for (int cell = first; cell < first + areas; ++cell) {
      if (std::isnan(signal.value[cell]) || (!base.empty() && !(base[cell % base.size()] > 0)))
        continue;
      const bool is_range =
          std::ssize(signal.upper) > cell && signal.upper[cell] > signal.value[cell];
      total += is_range ? HUGE_VAL : signal.value[cell];
    }
    if (total > 0 && total < limit) return true;
  }
  return false;
}

}  // namespace

void check_maskable(const Graph& graph, const Signal& signal, bool has_covariates,
                    const EstimateModel& model, int limit) {
  const bool exposed = !signal.population.empty() || !signal.expected.empty();
  if (model.loss.value_or(exposed ? LossKind::poisson : LossKind::gaussian) == LossKind::gaussian) {
    refuse({"cannot_mask",
            fmt::format("{} hides counts, but the Gaussian loss takes the values as measurements.",
                        setting("mask")),
            fmt::format("If they are counts, give {}, {} or {}.", setting("population"),
                        setting("expected"), setting("loss", "poisson"))});
  }
  const std::string without_beta = fmt::format("Leave out {}.", setting("beta"));
  if (model.beta && (model.beta == 0.0 || has_covariates || parts_with_data(graph, signal) > 1)) {
    refuse({"cannot_mask",
            fmt::format("{} cannot hide the counts of this model. With {}, the estimates add up to "
                        "the cases of each separate part of the graph, and of each covariate's "
                        "category.",
                        setting("mask"), setting("beta")),
            without_beta});
  }
  if ((signal.periods == 1 || model.beta) && has_small_total(signal, graph.nodes(), limit)) {
    refuse({"cannot_mask",
            fmt::format("The whole map has too few cases{} for {}, and the estimates would add up "
                        "to their number.",
                        signal.periods > 1 ? " in some period" : "",
                        setting("mask", std::to_string(limit))),
            signal.periods > 1 ? without_beta : "Take a longer time or a larger region."});
  }
}

Mask choose_mask(const ResultTable& table, const Signal& signal, const MaskRequest& request,
                 Notices& notices) {
  const auto cells_of = [](const ResultTable* own) {
    return std::vector<bool>(own != nullptr ? own->numbers("observed").size() : 0);
  };
  Mask mask{cells_of(&table), cells_of(table.groups.get()), cells_of(table.overall.get()),
            std::vector<bool>(request.publishes_strata ? signal.strata.value.size() : 0)};
  // Equal counts are told apart by their ids, so that the order of the rows cannot matter.
  std::vector<int> areas_by_id(table.ids.size());
  std::iota(areas_by_id.begin(), areas_by_id.end(), 0);
  std::ranges::stable_sort(areas_by_id, {},
                           [&](int area) -> const std::string& { return table.ids[area]; });
  bool tells = false;
  for (int period = 0; period < signal.periods; ++period)
    tells |= PeriodNetwork(table, signal, request, areas_by_id, period).fill_in(mask);
  if (tells) {
    notices.push_back(
        {"small_stratum",
         "The whole map has a small count in some stratum or period. No field shows it, but "
         "somebody who has the strata's populations could work it out from the expected counts.",
         "To prevent that, use wider strata or longer periods."});
  }
  return mask;
}

}  // namespace gsom::publishing
