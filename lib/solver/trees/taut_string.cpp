// Plot the running sum of the weighted data against that of the weights. The same sum of the
// solution must stay within each link's capacity of it, and is the shortest such line: a string
// pulled taut through a tube. Its slopes are the solution's values (Davies and Kovac, 2001).
//
// From the last point that is settled, the string could still follow the tube's ceiling or its
// floor. Both courses are kept, as runs of one slope. Along the ceiling the slopes must rise, and
// along the floor they must fall, so a new run swallows those before it that break the rule. Once
// the two courses cross, the first run of the one that bends is settled.
#include "solver/trees/taut_string.hpp"

#include <algorithm>
#include <vector>

namespace gsom::trees {
namespace {

struct Run {
  double rise, weight;
  int end;
};

/// One of the two courses. `Side` is 1 for the ceiling, and −1 for the floor.
template <int Side>
struct Course {
  std::vector<Run> runs{first_room};
  Run *first = runs.data(), *last = first;  ///< The last run itself is kept apart, in `open`.
  Run open{};

  static constexpr std::size_t first_room = 256;

  /// Whether the course can bend from one run into the next.
  static bool bends(const Run& from, const Run& into) {
    return Side * from.rise * into.weight < Side * into.rise * from.weight;
  }
  bool straight() const { return first == last; }

  void extend(const Run& next) {
    if (bends(open, next)) {
      if (last == runs.data() + runs.size()) make_room();
      *last++ = open;
      open = next;
      return;
    }
    open = {open.rise + next.rise, open.weight + next.weight, next.end};
    while (!straight() && !bends(last[-1], open)) {
      --last;
      open.rise += last->rise;
      open.weight += last->weight;
    }
  }

  void make_room() {
    std::vector<Run> larger(first, last);
    const std::size_t count = larger.size();
    larger.resize(2 * count + first_room);
    runs.swap(larger);
    first = runs.data();
    last = first + count;
  }
};

}  // namespace

bool is_plain_chain(const Links& links) {
  if (links.periods() != 1 || links.count() != links.nodes() - 1) return false;
  int k = 0;
  return std::ranges::all_of(links.pattern(),
                             [&](const Link& link) { return link.from == k++ && link.to == k; });
}

void pull_taut(const Links& links, const Vector& origin, const Evaluation& at, Vector& x,
               Vector& flow) {
  const Link* link = links.pattern().data();
  const double *start = origin.data(), *slope = at.gradient.data(), *weight = at.curvature.data();
  const int size = links.nodes();
  const auto rise_over = [&](double level, int i) {
    return weight[i] * (start[i] - level) - slope[i];
  };
  x.resize(size);

  // A settled run's value is summed afresh, free of the rounding that gathers in the courses.
  int settled = 0;
  double inflow = 0;
  const auto settle = [&](int end, double outflow) {
    const double level = start[settled];
    double rise = inflow - outflow, total = 0;
    for (int i = settled; i < end; ++i) {
      rise += rise_over(level, i);
      total += weight[i];
    }
    const double value = level + rise / total;
    for (; settled + 1 < end; ++settled) {
      flow[settled] = inflow += rise_over(value, settled);
      x[settled] = value;
    }
    if (end < size) flow[settled] = inflow = outflow;
    x[settled++] = value;
  };
  const auto settle_crossed = [&]<int Side>(Course<Side>& bent, Course<-Side>& other) {
    while (other.straight() && !bent.straight() && bent.bends(*bent.first, other.open)) {
      const Run run = *bent.first++;
      settle(run.end, -Side * link[run.end - 1].capacity);
      other.open.rise -= run.rise;
      other.open.weight -= run.weight;
    }
  };

  Course<1> ceiling;
  Course<-1> floor;
  double width = size > 1 ? link[0].capacity : 0;
  ceiling.open = {width - slope[0], weight[0], 1};
  floor.open = {-width - slope[0], weight[0], 1};
  for (int i = 1; i < size; ++i) {
    const double next_width = i + 1 < size ? link[i].capacity : 0, widening = next_width - width;
    const double rise = rise_over(start[0], i);
    width = next_width;
    ceiling.extend({rise + widening, weight[i], i + 1});
    floor.extend({rise - widening, weight[i], i + 1});
    settle_crossed(ceiling, floor);
    settle_crossed(floor, ceiling);
  }
  settle(size, 0);
}

}  // namespace gsom::trees
