#include "gsom/space.hpp"

#include <algorithm>
#include <cmath>
#include <queue>
#include <utility>
#include <vector>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "graph/batches.hpp"
#include "graph/link_rules.hpp"

namespace gsom {
namespace space {
namespace {

/// A k-d tree, since Boost's R-tree needs its dimension at compile time. Each stretch of the points
/// is halved at its middle, along the axis in which it is widest.
class PointTree {
 public:
  PointTree(const DenseMatrix& points, std::vector<int> nodes)
      : nodes_(std::move(nodes)), cuts_(nodes_.size()) {
    split(points, 0, size());
    places_ = points(nodes_, Eigen::all).transpose();
  }

  int size() const { return static_cast<int>(nodes_.size()); }
  int node(int point) const { return nodes_[point]; }

  /// Calls visit(other, squared distance) for all points within the squared `reach` of one, itself
  /// included. The visitor may lower `reach`.
  template <class Visit>
  void search(int point, const double& reach, Visit visit) const {
    Vector offsets = Vector::Zero(places_.rows());
    search(point, 0, size(), offsets, reach, visit);
  }

 private:
  static constexpr int leaf = 24;
  struct Cut {
    int axis = 0;
    double at = 0;
  };

  void split(const DenseMatrix& points, int first, int last) {
    if (last - first <= leaf) return;
    const auto begin = nodes_.begin() + first, end = nodes_.begin() + last;
    const int middle = first + (last - first) / 2;
    Cut& cut = cuts_[middle];
    double widest = 0;
    for (int axis = 0; axis < points.cols(); ++axis) {
      const auto [least, most] =
          std::ranges::minmax_element(begin, end, {}, [&](int node) { return points(node, axis); });
      const double width = points(*most, axis) - points(*least, axis);
      if (width > widest) cut.axis = axis;
      widest = std::max(widest, width);
    }
    std::ranges::nth_element(begin, nodes_.begin() + middle, end, {},
                             [&](int node) { return points(node, cut.axis); });
    cut.at = points(nodes_[middle], cut.axis);
    split(points, first, middle);
    split(points, middle, last);
  }

  /// `offsets` has the point's distance from the stretch's box along each axis.
  template <class Visit>
  void search(int point, int first, int last, Vector& offsets, const double& reach,
              Visit& visit) const {
    if (last - first <= leaf) {
      for (int other = first; other < last; ++other) {
        const double square = (places_.col(other) - places_.col(point)).squaredNorm();
        if (square <= reach) visit(other, square);
      }
      return;
    }
    const int middle = first + (last - first) / 2;
    const auto [axis, at] = cuts_[middle];
    const double beyond = places_(axis, point) - at;
    const bool below = beyond < 0;
    search(point, below ? first : middle, below ? middle : last, offsets, reach, visit);
    const double before = std::exchange(offsets[axis], beyond);
    if (offsets.squaredNorm() <= reach)
      search(point, below ? middle : first, below ? last : middle, offsets, reach, visit);
    offsets[axis] = before;
  }

  std::vector<int> nodes_;
  std::vector<Cut> cuts_;  ///< Each at the middle of its stretch.
  DenseMatrix places_;     ///< A column for each point, in the order of nodes_.
};

std::vector<int> placed_nodes(const DenseMatrix& points) {
  std::vector<int> nodes;
  for (int node = 0; node < points.rows() && points.cols() > 0; ++node) {
    if (!points.row(node).allFinite()) continue;
    if (const double largest = points.row(node).cwiseAbs().maxCoeff(); largest > limits::value)
      fail("Point {} has a coordinate of size {}, which is too large to square.", node + 1,
           largest);
    nodes.push_back(node);
  }
  if (nodes.empty()) fail("No point has all of its coordinates.");
  return nodes;
}

}  // namespace
}  // namespace space

Graph proximity_in_space(const DenseMatrix& points, const ProximityOptions& options) {
  check_proximity_options(options);
  if (options.connect)
    fail("Only points in two dimensions can be connected, and these have {}.", points.cols());
  // Squared distances in this ratio are equal but for rounding.
  constexpr double tie = 1 + 2e-9;
  const space::PointTree tree(points, space::placed_nodes(points));
  LinkBudget budget(points.rows());
  const auto link = [&](int point, std::vector<Edge>& links) {
    double reach = options.within ? tie * *options.within * *options.within : HUGE_VAL;
    std::priority_queue<double> nearest;
    std::vector<std::pair<int, double>> met;
    tree.search(point, reach, [&](int other, double square) {
      if (other == point) return;
      met.emplace_back(other, square);
      if (!options.nearest) return;
      nearest.push(square);
      if (std::ssize(nearest) > *options.nearest) nearest.pop();
      if (std::ssize(nearest) == *options.nearest) reach = tie * nearest.top();
    });
    std::erase_if(met, [&](const auto& other) { return other.second > reach; });
    budget.count(std::ssize(met));
    for (const auto& other : met) links.push_back({tree.node(point), tree.node(other.first)});
  };
  return {static_cast<int>(points.rows()),
          collect_in_batches<Edge>(tree.size(), options.threads, link)};
}

Graph weighted_by_inverse_distance(const Graph& graph, const DenseMatrix& points) {
  return weighted_by_inverse_length(graph, points.rows(), [&](Edge edge) {
    const double length = (points.row(edge.from) - points.row(edge.to)).norm();
    return std::isfinite(length) ? length : std::nan("");
  });
}

}  // namespace gsom
