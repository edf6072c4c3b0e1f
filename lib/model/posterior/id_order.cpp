#include "model/posterior/id_order.hpp"

#include <algorithm>
#include <numeric>

namespace gsom::posterior {

IdOrder::IdOrder(const std::vector<std::string>& ids, int areas)
    : given_place_(areas), sorted_place_(areas) {
  std::iota(given_place_.begin(), given_place_.end(), 0);
  // Shorter ids come first, so that numbers keep their natural order.
  if (!ids.empty()) {
    std::ranges::stable_sort(given_place_, {}, [&](int area) {
      return std::pair(ids[area].size(), std::string_view(ids[area]));
    });
  }
  for (int place = 0; place < areas; ++place) sorted_place_[given_place_[place]] = place;
}

Graph IdOrder::sorted(const Graph& graph) const {
  std::vector<Edge> edges = graph.edges();
  for (Edge& edge : edges) edge = {sorted_place_[edge.from], sorted_place_[edge.to]};
  return {graph.nodes(), std::move(edges), graph.weights()};
}

Signal IdOrder::sorted(const Signal& signal) const {
  Signal result = signal;
  for (auto* values :
       {&result.value, &result.upper, &result.population, &result.expected, &result.weight,
        &result.strata.value, &result.strata.upper, &result.strata.population})
    *values = sorted(*values);
  return result;
}

std::vector<Covariate> IdOrder::sorted(const std::vector<Covariate>& covariates) const {
  std::vector<Covariate> result;
  result.reserve(covariates.size());
  for (const Covariate& covariate : covariates)
    result.push_back({covariate.name, sorted(covariate.numbers), sorted(covariate.categories)});
  return result;
}

void IdOrder::restore(Estimate& estimate) const {
  const auto restore_all = [&](auto&... fields) { ((fields = moved(fields, sorted_place_)), ...); };
  restore_all(estimate.observed, estimate.filtered, estimate.filtered_lower,
              estimate.filtered_upper, estimate.residual, estimate.status, estimate.raw_rate,
              estimate.rate, estimate.rate_lower, estimate.rate_upper, estimate.risk,
              estimate.risk_lower, estimate.risk_upper, estimate.exceedance, estimate.signal,
              estimate.change, estimate.change_lower, estimate.change_upper, estimate.rising,
              estimate.trend, estimate.draws, estimate.adjusted_risk, estimate.adjusted_risk_lower,
              estimate.adjusted_risk_upper, estimate.raw_rate_lower, estimate.raw_rate_upper);
  if (!estimate.strata) return;
  auto strata = std::make_shared<Estimate>(*estimate.strata);
  restore(*strata);
  estimate.strata = std::move(strata);
}

}  // namespace gsom::posterior
