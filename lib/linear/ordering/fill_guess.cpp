#include "linear/ordering/fill_guess.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace gsom {
namespace {

// The rim of a ball that holds half of the graph is a separator, and the factor has a dense block
// of about that size. A smaller ball's rim is scaled up as it would grow in a plane.
// spread(unknown, reach) calls reach() on the neighbours, and may leave out those reached before.
template <class Spread>
double guess_from_balls(int size, Spread spread) {
  constexpr int largest_ball = 8000, seeds = 4;
  const int wanted = std::min(largest_ball, size / 2);
  std::vector<char> seen(size);
  double separator = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    std::vector<int> ball{size / (2 * seeds) * (2 * seed + 1)};
    if (std::exchange(seen[ball[0]], 1) != 0) continue;
    int next = 0, rim = 0;
    for (; next < std::ssize(ball) && std::ssize(ball) < wanted; ++next) {
      spread(ball[next], [&](int other) {
        if (std::exchange(seen[other], 1) == 0) ball.push_back(other);
      });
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

}  // namespace

double guess_factor_flops(const Neighbours& graph) {
  const int size = static_cast<int>(graph.starts.size()) - 1;
  const double crowd = crowd_among(size);
  return guess_from_balls(size, [&](int unknown, auto reach) {
    const int first = graph.starts[unknown], last = graph.starts[unknown + 1];
    for (int at = first; at < last && last - first < crowd; ++at) reach(graph.lists[at]);
  });
}

double guess_factor_flops(const SparseMatrix& rows, const ColumnIndex& columns) {
  const int size = static_cast<int>(rows.cols());
  const int *starts = rows.outerIndexPtr(), *unknowns = rows.innerIndexPtr();
  const auto crowd = static_cast<int>(crowd_among(size));
  std::vector<char> followed(rows.rows());
  return guess_from_balls(size, [&](int unknown, auto reach) {
    if (std::ssize(columns[unknown]) >= crowd) return;
    for (const auto& entry : columns[unknown]) {
      const int first = starts[entry.row], last = starts[entry.row + 1];
      if (std::exchange(followed[entry.row], 1) != 0 || last - first >= crowd) continue;
      for (int at = first; at < last; ++at) reach(unknowns[at]);
    }
  });
}

}  // namespace gsom
