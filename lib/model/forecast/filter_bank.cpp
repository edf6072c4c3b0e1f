#include "model/forecast/filter_bank.hpp"

#include <cmath>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "linear/cholesky.hpp"

namespace gsom::forecasting {
namespace {

constexpr int own_reach = reach_count - 1;
static_assert(tuning::reaches[own_reach] == 0);

/// I + reach·L, with the edges' weights scaled to a mean of 1 so that their unit does not matter.
LowerMatrix smoothing_matrix(const Graph& graph, double reach) {
  const std::vector<double>& weights = graph.weights();
  if (!weights.empty())
    reach *= static_cast<double>(weights.size()) / std::reduce(weights.begin(), weights.end());
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(graph.nodes() + 3 * graph.edges().size());
  for (int area = 0; area < graph.nodes(); ++area) entries.emplace_back(area, area, 1);
  for (std::size_t edge = 0; edge < graph.edges().size(); ++edge) {
    const auto [from, to] = graph.edges()[edge];
    const double pull = reach * graph.weight(edge);
    entries.insert(entries.end(), {{from, from, pull}, {to, to, pull}, {to, from, -pull}});
  }
  LowerMatrix matrix(graph.nodes(), graph.nodes());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

}  // namespace

FilterBank::FilterBank(const Graph& graph, bool sized_by_cases) : sized_by_cases_(sized_by_cases) {
  for (int reach = 0; reach < own_reach; ++reach) {
    auto& [matrix, solver] = filters_.at(reach);
    matrix = smoothing_matrix(graph, tuning::reaches.at(reach));
    solver = make_cholesky(matrix, 1);
    if (!solver->factor(matrix)) throw std::runtime_error("The graph filter has no factor.");
  }
  for (Memory& memory : memories_)
    memory.cases = memory.exposure = Eigen::ArrayXXd::Zero(graph.nodes(), reach_count);
}

Eigen::ArrayXXd FilterBank::smoothed(const Array& values) const {
  Eigen::ArrayXXd result(values.size(), reach_count);
  for (int reach = 0; reach < own_reach; ++reach) {
    Vector column = values;
    filters_.at(reach).solver->solve(column);
    const double areas = 1 + tuning::areas_in_a_reach * tuning::reaches.at(reach);
    result.col(reach) = areas * column.array().max(0);
  }
  result.col(own_reach) = values;
  return result;
}

Features FilterBank::add(const Array& cases, const Array& sizes) {
  // Smoothing over the graph and filtering in time commute, so each period is smoothed just once.
  const Eigen::ArrayXXd smoothed_cases = smoothed(cases);
  if (last_sizes_.size() == 0 || (sizes != last_sizes_).any()) smoothed_sizes_ = smoothed(sizes);
  last_sizes_ = sizes;

  Features features;
  features.areas.resize(cases.size(), Features::columns);
  const auto column = [&](int memory, int reach) {
    return features.areas.col(memory * reach_count + reach).array();
  };
  for (int at = 0; at < memory_count; ++at) {
    Memory& memory = memories_.at(at);
    const double kept = tuning::memories.at(at);
    memory.cases = kept * memory.cases + smoothed_cases;
    memory.periods = kept * memory.periods + 1;
    // Sizes that are learnt from the cases are the best guess for the earlier periods too.
    if (sized_by_cases_) {
      memory.exposure = memory.periods * smoothed_sizes_;
    } else {
      memory.exposure = kept * memory.exposure + smoothed_sizes_;
    }
    const double whole_rate = (memory.cases.col(own_reach).sum() + tuning::half_a_case) /
                              memory.exposure.col(own_reach).sum();
    features.levels.at(at) = std::log(whole_rate * sizes.sum());
    Array rate = Array::Constant(cases.size(), whole_rate);
    for (int reach = 0; reach < reach_count; ++reach) {
      const Array ratio = (memory.cases.col(reach) + tuning::prior_cases) /
                          (memory.exposure.col(reach) * rate + tuning::prior_cases);
      column(at, reach) = ratio.log();
      rate *= ratio;
    }
    if (at != tuning::anchor) continue;
    features.anchor = (rate * sizes / whole_rate).log();
    // About 0 for an area with 6 cases a period, and 1 for one with 50.
    column(memory_count, 0) = (rate * sizes + 1).log() / 2 - 1;
  }
  // Where there are many cases, a region's growth and an area's lasting excess are better known.
  const auto busy = column(memory_count, 0);
  column(memory_count, 1) = busy * (column(0, 0) - column(1, 0));
  column(memory_count, 2) = busy * (column(2, 0) + column(2, 1) + column(2, 2));
  return features;
}

}  // namespace gsom::forecasting
