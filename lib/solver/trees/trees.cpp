// Under a quadratic loss, the least cost of a subtree, as a function of its top's value, has a
// rising and piecewise linear derivative. The link above it clips that derivative to ±capacity, and
// the top follows its parent between the two values at which the clipping begins. So one pass up
// finds those values, and one pass down the solution. Other losses take Newton's method on top.
#include "solver/trees/trees.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <type_traits>
#include <vector>

#include "solver/cuts/gap_filling.hpp"
#include "solver/trees/knots.hpp"
#include "solver/trees/taut_string.hpp"

namespace gsom {
namespace trees {
namespace {

/// A model of a count's loss holds for about this far, on the scale of log rates.
constexpr double longest_move = 1.5;
/// Enough models for a zero count to sink as far as any weight of the penalty would let it.
constexpr int most_models = 60;

/// A node, and the link to its parent. A root has neither, and a capacity of 0.
struct Branch {
  int node, parent, link;
  bool forwards;  ///< Whether the link starts at the node.
  double capacity;

  bool is_root() const { return parent < 0; }
};

struct Forest {
  std::vector<Branch> branches;  ///< Each after all of its children, and a path without a break.
  Vector pull_to_zero;           ///< Empty if no link is grounded.
  bool only_paths = true;

  double pull(int node) const { return pull_to_zero.size() > 0 ? pull_to_zero[node] : 0; }
};

/// Strips off leaves. A node keeps only the exclusive or of its links, which at a leaf is its link.
std::optional<Forest> forest_of(const Links& links) {
  struct Ends {
    int degree = 0, links = 0;
  };
  Forest forest;
  if (links.any_grounded()) forest.pull_to_zero.setZero(links.nodes());
  std::vector<Ends> ends(links.nodes());
  links.for_each([&](int k, const Link& link) {
    if (link.grounded()) {
      forest.pull_to_zero[link.from] += link.capacity;
      return;
    }
    for (const int node : {link.from, link.to}) {
      ends[node].links ^= k;
      if (++ends[node].degree > 2) forest.only_paths = false;
    }
  });
  forest.branches.reserve(links.nodes());
  constexpr int stripped = -1;
  for (int leaf = 0; leaf < links.nodes(); ++leaf) {
    int node = leaf;
    while (ends[node].degree == 1) {
      const int k = ends[node].links;
      const Link link = links[k];
      const int parent = link.from == node ? link.to : link.from;
      forest.branches.push_back({node, parent, k, link.from == node, link.capacity});
      ends[node].degree = stripped;
      ends[parent] = {ends[parent].degree - 1, ends[parent].links ^ k};
      node = parent;
    }
    if (ends[node].degree != 0) continue;
    forest.branches.push_back({node, -1, -1, false, 0});
    ends[node].degree = stripped;
  }
  if (std::ssize(forest.branches) < links.nodes()) return std::nullopt;
  return forest;
}

/// The loss's derivative in each unknown, as a line through `origin`.
struct Model {
  Vector origin;
  Evaluation at;

  double slope(int node, double t) const {
    return at.gradient[node] + at.curvature[node] * (t - origin[node]);
  }
};

/// No link carries more than this. A wider one would put knots so far out that they lose digits.
double most_flow(const Forest& forest, const Model& model) {
  double least = HUGE_VAL, most = -HUGE_VAL;
  if (forest.pull_to_zero.size() > 0) least = most = 0;
  for (int node = 0; node < model.origin.size(); ++node) {
    if (!(model.at.curvature[node] > 0)) continue;
    const double best = model.origin[node] - model.at.gradient[node] / model.at.curvature[node];
    least = std::min(least, best);
    most = std::max(most, best);
  }
  if (!(most > least)) return HUGE_VAL;
  return 2 * (model.at.curvature.sum() * (most - least) + forest.pull_to_zero.sum());
}

/// The outermost piece of a derivative.
struct Piece {
  double position, value, slope;
};

/// Flattens the derivative at one end, where it passes ∓capacity, and returns that position.
template <End From, class Knots>
double clip(Knots& knots, typename Knots::Set set, Piece piece, double capacity) {
  constexpr double inwards = From == lower ? 1 : -1;
  // How far the derivative is beyond the limit.
  double beyond = -capacity - inwards * piece.value;
  if (!(piece.slope > 0) && beyond <= 0) return -inwards * HUGE_VAL;
  while (const Knot* next = knots.template end<From>(set)) {
    const Knot knot = *next;
    const double there = beyond - inwards * piece.slope * (knot.position - piece.position);
    if (there <= 0) break;
    knots.template pop<From>(set);
    piece.position = knot.position;
    piece.slope += inwards * knot.slope;
    beyond = there - knot.jump;
    if (beyond > 0) continue;
    knots.template push<From>(set, {knot.position, inwards * piece.slope, -beyond});
    return knot.position;
  }
  const double position = piece.position + (piece.slope > 0 ? inwards * beyond / piece.slope : 0);
  knots.template push<From>(set, {position, inwards * piece.slope, 0});
  return position;
}

/// The model's minimum. `low` and `high` are room to work in.
template <class Knots>
void minimise_model(const Forest& forest, const Model& model, Vector& x, Vector& low,
                    Vector& high) {
  Knots knots(static_cast<int>(model.origin.size()));
  const double widest = most_flow(forest, model);
  // Until a node's turn, these add up the values at which its children's derivatives end.
  low.setZero(model.origin.size());
  high.setZero(model.origin.size());
  for (const Branch& branch : forest.branches) {
    const int node = branch.node;
    const auto set = knots.of(node);
    const double pull = forest.pull(node), capacity = std::min(branch.capacity, widest);
    if constexpr (std::is_same_v<Knots, KnotHeaps>) {
      if (pull > 0) knots.template push<lower>(set, {0, 0, 2 * pull});
    }
    const double origin = model.origin[node], slope = model.at.curvature[node];
    const double least = model.at.gradient[node] + low[node] - pull;
    const double most = model.at.gradient[node] + high[node] + pull;
    low[node] = clip<lower>(knots, set, {origin, least, slope}, capacity);
    if (branch.is_root()) {
      knots.drop(set);
      continue;
    }
    high[node] = clip<upper>(knots, set, {origin, most, slope}, capacity);
    low[branch.parent] += std::isinf(low[node]) ? least : -capacity;
    high[branch.parent] += std::isinf(high[node]) ? most : capacity;
    knots.hand_on(set, branch.parent);
  }
  x.resize(model.origin.size());
  for (auto branch = forest.branches.rbegin(); branch != forest.branches.rend(); ++branch) {
    const int node = branch->node;
    if (branch->is_root()) {
      x[node] = std::isinf(low[node]) ? model.origin[node] : low[node];
    } else {
      x[node] = std::max(low[node], std::min(x[branch->parent], high[node]));
    }
  }
}

double sign_of(double value) { return static_cast<double>((value > 0) - (value < 0)); }

/// Gives each region the value that balances it, free of the rounding that gathers in the knots.
void balance_regions(const Forest& forest, const Model& model, Vector& x, Vector& excess,
                     Vector& weight) {
  excess.setZero();
  weight.setZero();
  std::vector<char> fused(x.size());
  for (const Branch& branch : forest.branches) {
    const int node = branch.node;
    const double pull = forest.pull(node);
    excess[node] += model.slope(node, x[node]) + sign_of(x[node]) * pull;
    weight[node] += pull > 0 && x[node] == 0 ? HUGE_VAL : model.at.curvature[node];
    if (branch.is_root()) continue;
    const double outflow = sign_of(x[node] - x[branch.parent]) * branch.capacity;
    fused[node] = static_cast<char>(outflow == 0);
    excess[node] += outflow;
    excess[branch.parent] += outflow == 0 ? excess[node] : -outflow;
    weight[branch.parent] += outflow == 0 ? weight[node] : 0;
  }
  for (auto branch = forest.branches.rbegin(); branch != forest.branches.rend(); ++branch) {
    const int node = branch->node;
    if (fused[node] != 0) {
      x[node] = x[branch->parent];
    } else if (weight[node] > 0) {
      x[node] -= excess[node] / weight[node];
    }
  }
}

/// Each node sends its parent what its subtree has left over. Nodes at zero leave a choice, so a
/// range is passed up, and on the way down all the parts of a range take one share of it.
void find_flows(const Forest& forest, const Model& model, const Links& links, const Vector& x,
                Vector& flow, Vector& middle, Vector& slack) {
  middle.setZero();
  slack.setZero();
  const auto range_of = [&](const Branch& branch) {
    const double full = sign_of(x[branch.node] - x[branch.parent]) * branch.capacity;
    const auto within = [&](double amount) {
      return full != 0 ? full : std::clamp(amount, -branch.capacity, branch.capacity);
    };
    const double least = within(middle[branch.node] - slack[branch.node]);
    const double most = within(middle[branch.node] + slack[branch.node]);
    return std::pair(least + (most - least) / 2, (most - least) / 2);
  };
  for (const Branch& branch : forest.branches) {
    const int node = branch.node;
    middle[node] -= model.slope(node, x[node]) + sign_of(x[node]) * forest.pull(node);
    slack[node] += x[node] == 0 ? forest.pull(node) : 0;
    if (branch.is_root()) continue;
    const auto [centre, half] = range_of(branch);
    middle[branch.parent] += centre;
    slack[branch.parent] += half;
  }
  Vector& share = slack;  // A node's slack is not read again once its share is known.
  for (auto branch = forest.branches.rbegin(); branch != forest.branches.rend(); ++branch) {
    const int node = branch->node;
    double outflow = 0;
    if (!branch->is_root()) {
      const auto [centre, half] = range_of(*branch);
      outflow = centre + share[branch->parent] * half;
      flow[branch->link] = branch->forwards ? outflow : -outflow;
    }
    if (slack[node] > 0)
      share[node] = std::clamp((outflow - middle[node]) / slack[node], -1.0, 1.0);
  }
  if (!links.any_grounded()) return;
  links.for_each([&](int k, const Link& link) {
    if (!link.grounded()) return;
    flow[k] = link.capacity * (x[link.from] == 0 ? -share[link.from] : sign_of(x[link.from]));
  });
}

/// Whether the model was made so near its own minimum that it stands for the loss. If not, its
/// origin moves towards that minimum.
bool has_settled(const Separable& loss, const Vector& minimum, Model& model) {
  if (loss.constant_hessian()) return true;
  // Without data an unknown's model is the same everywhere, and its value may be any of a range.
  const Eigen::ArrayXd moves = (model.at.curvature.array() > 0).select(minimum - model.origin, 0);
  if (moves.abs().maxCoeff() <= tuning::losses::last_root_step) return true;
  model.origin += (minimum - model.origin).cwiseMin(longest_move).cwiseMax(-longest_move);
  return false;
}

/// The string's sums hold the capacities, and lose the data's digits beside a far larger one.
bool suits_string(const CutsTask& task, const Model& model) {
  constexpr double widest_capacity = 1e6, faintest_curvature = 1e-6;
  const LossScale scale = task.loss.scale();
  return task.links.largest_capacity() <= widest_capacity * scale.curvature * scale.x &&
         model.at.curvature.minCoeff() >= faintest_curvature * scale.curvature &&
         is_plain_chain(task.links);
}

}  // namespace
}  // namespace trees

bool solve_on_trees(const CutsTask& task, Vector& x, Vector& flow) {
  using namespace trees;
  const Separable& loss = task.loss;
  std::optional<Forest> forest;
  Model model{task.warm && !loss.constant_hessian() ? x : loss.start(), {}};
  Vector found, first_room, second_room;
  for (int round = 0; round < most_models && !task.monitor.cancelled(); ++round) {
    loss.evaluate(model.origin, model.at);
    if (loss.constant_hessian() && suits_string(task, model)) {
      pull_taut(task.links, model.origin, model.at, x, flow);
      return true;
    }
    if (!forest) forest = forest_of(task.links);
    if (!forest) return false;
    const auto minimise = forest->only_paths && !task.links.any_grounded()
                              ? minimise_model<KnotQueue>
                              : minimise_model<KnotHeaps>;
    minimise(*forest, model, found, first_room, second_room);
    if (!found.allFinite()) return false;
    if (!has_settled(loss, found, model)) continue;
    balance_regions(*forest, model, found, first_room, second_room);
    find_flows(*forest, model, task.links, found, flow, first_room, second_room);
    x = std::move(found);
    fill_gaps(loss, task.links, flow, x);
    return true;
  }
  return false;
}

}  // namespace gsom
