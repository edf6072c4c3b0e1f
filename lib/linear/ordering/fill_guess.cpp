#include "linear/ordering/fill_guess.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace gsom {

// The rim of a ball that holds half of the graph is a separator, and the factor has a dense block
// of about that size. A smaller ball's rim is scaled up as it would grow in a plane.
double guess_factor_flops(const Neighbours& graph) {
  constexpr int largest_ball = 8000, seeds = 4;
  const int size = static_cast<int>(graph.starts.size()) - 1;
  const int wanted = std::min(largest_ball, size / 2);
  // An ordering puts an unknown with more neighbours last, where it costs only one row.
  const double crowded = std::max(16.0, 10 * std::sqrt(size));
  std::vector<char> seen(size);
  double separator = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    std::vector<int> ball{size / (2 * seeds) * (2 * seed + 1)};
    if (std::exchange(seen[ball[0]], 1) != 0) continue;
    int next = 0, rim = 0;
    for (; next < std::ssize(ball) && std::ssize(ball) < wanted; ++next) {
      const int first = graph.starts[ball[next]], last = graph.starts[ball[next] + 1];
      for (int at = first; at < last && last - first < crowded; ++at) {
        if (std::exchange(seen[graph.lists[at]], 1) == 0) ball.push_back(graph.lists[at]);
      }
      rim = std::max(rim, static_cast<int>(ball.size()) - next);
    }
    if (std::ssize(ball) >= wanted) {
      separator = rim * std::sqrt(size / 2.0 / static_cast<double>(ball.size()));
      break;
    }
    separator = std::max<double>(separator, rim);  // The seed's component is small.
  }
  return std::pow(separator, 3) / 3;
}

}  // namespace gsom
