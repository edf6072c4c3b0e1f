#include "solver/route.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "base/memory.hpp"
#include "linear/dense_cholesky.hpp"
#include "solver/band/band_route.hpp"
#include "solver/general/general_route.hpp"
#include "solver/losses/regressors.hpp"
#include "solver/losses/separable.hpp"
#include "solver/methods/by_cuts.hpp"
#include "solver/route_prices.hpp"

namespace gsom {
namespace {

namespace prices = tuning::prices;

/// For a matrix whose entries are stored.
double entries_of(const Regressors& a) {
  return static_cast<double>(a.sparse() ? a.sparse()->nonZeros() : a.dense()->size());
}

/// The most columns that a row spans, which is the width of AᵀA's band.
double band_of(const SparseColumns& a) {
  std::vector<int> first(a.rows(), -1);
  int widest = 0;
  for (int j = 0; j < a.cols(); ++j) {
    for (SparseColumns::InnerIterator entry(a, j); entry; ++entry) {
      int& start = first[entry.index()];
      if (start < 0) start = j;
      widest = std::max(widest, j - start + 1);
    }
    // It is no band, and the other prices will be lower.
    if (widest > prices::widest_band) return static_cast<double>(a.cols());
  }
  return widest;
}

/// Forming AᵀA, and the factorisations. Ordering a sparse AᵀA can cost more than another route's
/// whole solve, so it is taken to fill in as little as an image's blur does, or its band if less.
double price_of_factors(const Regressors& a) {
  const double columns = a.columns(), entries = entries_of(a), row_length = entries / a.rows();
  const double dense_factor = columns * columns * columns / 3;
  if (a.dense() != nullptr) return entries * columns + prices::factorisations * dense_factor;
  const double banded = columns * std::pow(band_of(*a.sparse()), 2);
  const double separator = std::sqrt(columns * row_length);
  return prices::entry * entries * row_length +
         prices::factorisations *
             std::min({dense_factor, banded, prices::dissection * std::pow(separator, 3)});
}

/// A solution has at most as many regions as A has rows.
double price_of_working_sets(const Regressors& a) {
  const double share_in_use = std::min(1.0, 1.0 * a.rows() / a.columns());
  return prices::entry * entries_of(a) *
         (prices::whole_products + prices::working_products * share_in_use);
}

double price_of_proximal_steps(const Regressors& a) {
  return prices::entry * prices::proximal_products *
         (entries_of(a) + prices::entries_like_a_cut * a.columns());
}

}  // namespace

std::string_view name_of(Route route) {
  constexpr std::array<std::string_view, 8> names{"trees", "cuts",   "working_sets", "proximal",
                                                  "band",  "sweeps", "path",         "general"};
  return names.at(static_cast<int>(route));
}

Route choose_route(const Task& task) {
  if (task.route) return *task.route;
  const Penalty& penalty = task.penalty;
  if (cuts_apply(task))
    return may_suit_trees(task.loss, penalty.differences()) ? Route::trees : Route::cuts;
  if (may_suit_band(task)) return Route::band;
  if (penalty.constraints() != nullptr || is_stiff_chain(task)) return Route::general;
  if (task.monitor.options().linear_method != LinearMethod::automatic || penalty.rows() == 0)
    return Route::path;

  if (const auto a = task.loss.design(); a && penalty.snappable()) {
    if (a->matrix_free())
      return a->columns() < prices::unknowns_worth_proximal ? Route::path : Route::proximal;
    const double factors = price_of_factors(*a);
    if (factors < prices::negligible) return Route::path;
    // An image keeps so many regions that working sets would leave little out.
    if (a->sparse() != nullptr && penalty.differences() > 0 && 2 * a->rows() > a->columns()) {
      const bool has_failed = task.newton.refining();
      return !has_failed && price_of_proximal_steps(*a) < factors ? Route::proximal : Route::path;
    }
    return price_of_working_sets(*a) < factors ? Route::working_sets : Route::path;
  }

  if (dynamic_cast<const Separable*>(&task.loss) != nullptr &&
      penalty.unknowns() >= prices::unknowns_worth_sweeps) {
    const double sweeps = prices::sweeps * prices::entry_in_a_sweep * penalty.entries();
    if (sweeps < prices::factorisations * task.newton.guess_flops()) return Route::sweeps;
  }
  return Route::path;
}

bool can_afford_factors(const Task& task) {
  const auto a = task.loss.design();
  // A wide A can itself take as much again.
  if (a->dense() != nullptr && 2 * dense_cholesky_bytes(a->columns()) > usable_memory())
    return false;
  return a->matrix_free() || price_of_factors(*a) < prices::most_affordable;
}

}  // namespace gsom
