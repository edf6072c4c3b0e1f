// Coordinate ascent on the dual of a quadratic model, with Nesterov's momentum. The model is taken
// at one common x. Poisson and binomial slopes are linear in the rate, so it shares their flow.
#include "solver/cuts/rough_flow.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <utility>

#include "base/arena.hpp"
#include "solver/lanes.hpp"
#include "solver/losses/separable.hpp"
#include "solver/tuning.hpp"

namespace gsom {
namespace {

/// The origin and unit that keep the model within single precision.
struct FlowUnits {
  double middle = 0;  ///< The common x.
  double flow = 0;    ///< A typical slope there.

  explicit FlowUnits(const Separable& loss) {
    constexpr int count = tuning::sweeps::sampled_nodes;
    const auto sampled = [&](int i) {
      return static_cast<int>(std::int64_t{loss.size()} * i / count);
    };
    Vector values(count);
    for (int i = 0; i < count; ++i) values[i] = loss.start_of(sampled(i));
    std::nth_element(values.begin(), values.begin() + count / 2, values.end());
    middle = values[count / 2];
    for (int i = 0; i < count; ++i) values[i] = std::abs(loss.term(sampled(i), middle).slope);
    flow = typical_size(values);
    if (flow == 0) flow = loss.scale().x * loss.scale().curvature;
  }
};

class RoughFlow {
 public:
  RoughFlow(const Separable& loss, const Links& links, FlowUnits units, const Vector& x,
            const Vector& flow)
      : links_(links),
        units_(units),
        arena_(std::size_t{tuning::sweeps::bytes_per_row} * links.count() +
               std::size_t{tuning::sweeps::bytes_per_node} * loss.size()),
        nodes_(loss.size() + 1, arena_.memory()),
        last_level_(loss.size(), arena_.memory()),
        blocks_(arena_.memory()),
        rows_(arena_.memory()) {
    set_nodes(loss, x);
    set_blocks(flow);
    for (int i = 0; i < loss.size(); ++i) last_level_[i] = nodes_[i].level;
  }

  /// Returns the root mean square of the flows' steps.
  double sweep(float momentum, float damping) {
    Node* const nodes = nodes_.data();
    for (std::size_t i = 0; i < last_level_.size(); ++i) {
      const float level = nodes[i].level;
      nodes[i].level += momentum * (level - std::exchange(last_level_[i], level));
    }
    Four moved{};
    for (Block& block : blocks_) {
      const Lanes from = block.from, to = block.to;
      const Ends tail = gather(nodes, from), head = gather(nodes, to);
      const Four ahead = block.flow + momentum * (block.flow - block.last_flow);
      Four flow = ahead + damping / (tail.compliance + head.compliance) * (tail.level - head.level);
      flow = flow < block.capacity ? flow : block.capacity;
      flow = flow > -block.capacity ? flow : -block.capacity;
      block.last_flow = std::exchange(block.flow, flow);
      const Four step = flow - ahead;
      moved += step * step;
      const Four lowered = tail.level - tail.compliance * step,
                 raised = head.level + head.compliance * step;
      for (int lane = 0; lane < 4; ++lane) {
        nodes[from[lane]].level = lowered[lane];
        nodes[to[lane]].level = raised[lane];
      }
    }
    return std::sqrt((moved[0] + moved[1] + moved[2] + moved[3]) / links_.count());
  }

  /// An unobserved node is tied to where it last was, so that in the end the tie has no pull.
  void move_anchors() {
    for (auto& [node, anchor] : anchors_) {
      const float shift = nodes_[node].level - anchor;
      anchor += shift;
      nodes_[node].level += shift;
      last_level_[node] += shift;
    }
  }

  Vector levels() const {
    Vector result(last_level_.size());
    for (int i = 0; i < result.size(); ++i) result[i] = nodes_[i].level;
    return result;
  }

  void read_flow(Vector& flow) const {
    for (std::size_t at = 0; at < blocks_.size(); ++at) {
      // A share of exactly 1 keeps a full edge full in double precision.
      const Four share = blocks_[at].flow / blocks_[at].capacity;
      for (int lane = 0; lane < 4; ++lane) {
        const int k = rows_[at][lane];
        if (k >= 0) flow[k] = links_[k].capacity * share[lane];
      }
    }
  }

 private:
  struct Node {
    float level = 0;
    float compliance = 1;  ///< How far a unit of flow moves the level.
  };
  /// Four edges with no node in common. Unused lanes loop on a spare node.
  struct Block {
    Lanes from, to;
    Four flow, last_flow, capacity;
  };
  struct Ends {
    Four level, compliance;
  };

  static Ends gather(const Node* nodes, const Lanes& at) {
    using TwoNodes = double __attribute__((vector_size(16)));
    const auto two = [&](int lane) {
      return std::bit_cast<Four>(TwoNodes{std::bit_cast<double>(nodes[at[lane]]),
                                          std::bit_cast<double>(nodes[at[lane + 1]])});
    };
    const Four low = two(0), high = two(2);
    return {__builtin_shufflevector(low, high, 0, 2, 4, 6),
            __builtin_shufflevector(low, high, 1, 3, 5, 7)};
  }

  // These keep sums and quotients finite in single precision.
  static constexpr double largest = 1e15;
  static float positive(double size) {
    return static_cast<float>(std::clamp(size, 1 / largest, largest));
  }
  static float bounded(double level) {
    return static_cast<float>(std::clamp(level, -largest, largest));
  }

  void set_nodes(const Separable& loss, const Vector& x) {
    const double usual = loss.scale().curvature, per_level = usual / units_.flow;
    Evaluation at;
    loss.evaluate(Vector::Constant(loss.size(), units_.middle), at);
    for (int i = 0; i < loss.size(); ++i) {
      if (at.curvature[i] > 0) {
        const double softness = 1 / at.curvature[i];
        nodes_[i] = {bounded(-at.gradient[i] * softness * per_level), positive(usual * softness)};
      } else {
        nodes_[i] = {bounded((x[i] - units_.middle) * per_level),
                     tuning::sweeps::anchor_compliance};
        anchors_.emplace_back(i, nodes_[i].level);
      }
    }
  }

  void set_blocks(const Vector& flows) {
    const int spare = static_cast<int>(last_level_.size());
    const Lanes nowhere{spare, spare, spare, spare};
    // A quarter as many blocks as rows, and some for those left part empty.
    blocks_.reserve(std::size_t{3} * links_.count() / 10 + 8);
    rows_.reserve(blocks_.capacity());
    std::vector<int> last_block(spare, -1);
    int lane = 4, number = -1;
    const double per_unit = 1 / units_.flow;
    const auto add = [&](int k) {
      const auto [from, to, capacity] = links_[k];
      if (lane == 4 || last_block[from] == number || last_block[to] == number) {
        blocks_.push_back({nowhere, nowhere, Four{}, Four{}, Four{} + 1});
        rows_.push_back({-1, -1, -1, -1});
        lane = 0;
        ++number;
      }
      last_block[from] = last_block[to] = number;
      const float flow = bounded(per_unit * flows[k]);
      Block& block = blocks_.back();
      block.from[lane] = from;
      block.to[lane] = to;
      block.flow[lane] = flow;
      block.last_flow[lane] = flow;
      block.capacity[lane] = positive(per_unit * capacity);
      rows_.back()[lane++] = k;
      nodes_[from].level -= nodes_[from].compliance * flow;
      nodes_[to].level += nodes_[to].compliance * flow;
    };
    // Neighbouring rows share nodes, so they are taken a stride apart, in windows that fit the
    // cache.
    constexpr int window = 2048, stride = 19, shuffle = 7;
    for (int first = 0; first < links_.count(); first += window) {
      const int end = first + std::min(window, links_.count() - first);
      for (int pass = 0; pass < stride; ++pass) {
        // Passes in plain order would drive waves along a regular grid.
        for (int k = first + pass * shuffle % stride; k < end; k += stride) add(k);
      }
    }
  }

  const Links& links_;
  FlowUnits units_;
  Arena arena_;
  std::pmr::vector<Node> nodes_;
  std::pmr::vector<float> last_level_;
  std::pmr::vector<Block> blocks_;
  std::pmr::vector<Lanes> rows_;  ///< Of each block; −1 in an unused lane.
  std::vector<std::pair<int, float>> anchors_;
};

}  // namespace

std::optional<Vector> find_rough_flow(const CutsTask& task, const Vector& x, Vector& flow) {
  if (task.links.count() == 0) return std::nullopt;
  const FlowUnits units(task.loss);
  namespace sweeps = tuning::sweeps;
  const double capacity = task.links.mean_capacity() / units.flow;
  if (!(capacity < sweeps::widest_capacity)) return std::nullopt;

  RoughFlow rough(task.loss, task.links, units, x, flow);
  const double enough =
      std::min(sweeps::sufficient_step, sweeps::sufficient_step_of_capacity * capacity);
  double step = HUGE_VAL, least = HUGE_VAL;
  float damping = 1;
  for (int sweep = 0, run = 0; sweep < sweeps::most && step > enough; ++sweep, ++run) {
    if ((sweep + 1) % sweeps::between_checks == 0 && task.monitor.cancelled()) return std::nullopt;
    task.monitor.report("Guessing the regions", static_cast<double>(sweep) / sweeps::most);
    if (sweep > 0 && sweep % 2 == 0) rough.move_anchors();
    const float momentum =
        static_cast<float>(run) / static_cast<float>(run + sweeps::momentum_delay);
    step = rough.sweep(std::min(sweeps::most_momentum, momentum), damping);
    if (step > sweeps::swinging * least) {
      damping = sweeps::damping;
      run = -1;
      least = HUGE_VAL;
    } else {
      least = std::min(least, step);
    }
  }
  if (!std::isfinite(step)) return std::nullopt;
  rough.read_flow(flow);
  return rough.levels();
}

}  // namespace gsom
