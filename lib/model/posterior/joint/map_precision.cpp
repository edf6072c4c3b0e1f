#include "model/posterior/joint/map_precision.hpp"

#include <Eigen/SparseCholesky>
#include <numeric>

#include "graph/weights.hpp"
#include "linear/cholesky.hpp"
#include "model/posterior/outcome.hpp"

namespace gsom::posterior {
namespace {

/// Each factor serves hundreds of right-hand sides, so it is the solves that have to be fast. They
/// want plain columns, which Eigen's factor has and the multifrontal one does not.
using ColumnFactor = Eigen::SimplicialLDLT<LowerMatrix, Eigen::Upper, Eigen::NaturalOrdering<int>>;

MapPrecision::Factor in_single_precision(const ColumnFactor& factor) {
  if (factor.info() != Eigen::Success) refuse_breakdown();
  const LowerMatrix& below = factor.matrixL().nestedExpression();
  return {Vector::Map(below.valuePtr(), below.nonZeros()).cast<float>(),
          factor.vectorD().cwiseInverse().cast<float>()};
}

/// The upper triangle of Q, with the areas in this order.
LowerMatrix upper_triangle(const Graph& graph, const Vector& weights, const Vector& diagonal,
                           const std::vector<int>& order) {
  std::vector<int> place(order.size());
  std::vector<Eigen::Triplet<double>> entries;
  for (int step = 0; step < graph.nodes(); ++step) {
    place[order[step]] = step;
    entries.emplace_back(step, step, diagonal[order[step]]);
  }
  for (int link = 0; const Edge edge : graph.edges()) {
    const auto [row, column] = std::minmax(place[edge.from], place[edge.to]);
    entries.emplace_back(row, column, -weights[link++]);
  }
  LowerMatrix matrix(graph.nodes(), graph.nodes());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

/// A group of areas that is cut off from the rest has a level of its own, which should vary no more
/// than one area does about its neighbours.
Vector usual_ridge(const Graph& graph) {
  std::vector<int> sizes(graph.components());
  for (const int component : graph.component_of()) ++sizes[component];
  Vector ridge(graph.nodes());
  for (int area = 0; area < graph.nodes(); ++area)
    ridge[area] = std::max(tuning::joint::ridge, 1.0 / sizes[graph.component_of()[area]]);
  return ridge;
}

}  // namespace

MapPrecision::MapPrecision(const Graph& graph) : graph_(graph), order_(graph.nodes()) {
  std::iota(order_.begin(), order_.end(), 0);
  const Cholmod analysis(LowerMatrix(
      upper_triangle(graph, Vector::Ones(std::ssize(graph.edges())), Vector::Ones(areas()), order_)
          .transpose()));
  order_ = analysis.supernodes().order;
  factor_entries_ = static_cast<double>(analysis.factor_entries());
  starts_.push_back(0);
  for (int area = 0; area < areas(); ++area)
    starts_.push_back(starts_.back() + static_cast<int>(graph.neighbours(area).size()));
  links_.resize(starts_.back());
}

void MapPrecision::set_looseness(const Vector& of_links, double of_ridge) {
  const double unit = typical_weight(graph_);
  diagonal_ = ridge_ = usual_ridge(graph_) / of_ridge;
  narrow_ridge_ = ridge_.cast<float>();
  weights_.resize(of_links.size());
  std::vector<int> next = starts_;
  for (int link = 0; const Edge edge : graph_.edges()) {
    const double weight = weights_[link] = graph_.weight(link) / unit / of_links[link];
    for (const auto& [area, other] :
         {std::pair(edge.from, edge.to), std::pair(edge.to, edge.from)}) {
      links_[next[area]++] = {other, static_cast<float>(weight)};
      diagonal_[area] += weight;
    }
    ++link;
  }

  ordered_ = upper_triangle(graph_, weights_, diagonal_, order_);
  const ColumnFactor factor(ordered_);
  prior_factor_ = in_single_precision(factor);
  const LowerMatrix& below = factor.matrixL().nestedExpression();
  factor_starts_.assign(below.outerIndexPtr(), below.outerIndexPtr() + areas() + 1);
  factor_rows_.assign(below.innerIndexPtr(), below.innerIndexPtr() + below.nonZeros());
}

// On a flat map, the Laplacian's eigenvalues are spread about evenly up to twice their mean.
Vector MapPrecision::spectrum() const {
  const int points = tuning::joint::spectrum_points;
  const double mean = 2.0 * static_cast<double>(weights_.size()) / areas();
  return Eigen::ArrayXd::LinSpaced(points, 0.5, points - 0.5) * 2 * mean / points + ridge_.mean();
}

void MapPrecision::draw(const RandomLanes& random, Lane* noise) const {
  for (int area = 0; area < areas(); ++area)
    noise[area] = std::sqrt(narrow_ridge_[area]) * random(area);
  for (int link = 0; const Edge edge : graph_.edges()) {
    const Lane drawn = std::sqrt(static_cast<float>(weights_[link])) * random(areas() + link);
    noise[edge.from] -= drawn;
    noise[edge.to] += drawn;
    ++link;
  }
}

MapPrecision::Factor MapPrecision::factor(double strength, const Vector& data, Vector& held) const {
  LowerMatrix matrix = ordered_ / strength;
  matrix.diagonal() += data(order_);
  const ColumnFactor found(matrix);
  Factor narrow = in_single_precision(found);
  const Vector solution = found.solve(Vector(ridge_(order_) / strength));
  held.resize(areas());
  held(order_) = solution;
  return narrow;
}

void MapPrecision::solve(const Factor& factor, const Lane* right, Lane* solution) const {
  const int size = areas();
  const int *starts = factor_starts_.data(), *rows = factor_rows_.data();
  const float* below = factor.below.data();
  Field ordered(size);
  for (int step = 0; step < size; ++step) ordered[step] = right[order_[step]];
  for (int step = 0; step < size; ++step) {
    const Lane known = ordered[step];
    for (int at = starts[step]; at < starts[step + 1]; ++at) ordered[rows[at]] -= below[at] * known;
  }
  for (int step = size - 1; step >= 0; --step) {
    // The far rows come first, since the near ones have only just been found.
    Lane sum = factor.inverse_pivots[step] * ordered[step];
    for (int at = starts[step + 1] - 1; at >= starts[step]; --at)
      sum -= below[at] * ordered[rows[at]];
    solution[order_[step]] = ordered[step] = sum;
  }
}

}  // namespace gsom::posterior
