#include "gsom/space.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "support/catch.hpp"

namespace gsom {
namespace {

TEST_CASE("points in space are linked as a comparison of all pairs would link them") {
  const int dimensions = GENERATE(1, 3, 7);
  const bool by_count = GENERATE(true, false);
  std::mt19937 random(dimensions);
  constexpr int count = 120, nearest = 4;
  // Whole numbers, so that there are ties and repeats.
  DenseMatrix points = DenseMatrix::NullaryExpr(count + 1, dimensions, [&] {
    return static_cast<double>(random() % (dimensions == 1 ? 90 : 5));
  });
  points(count, 0) = std::nan("");
  std::vector<Edge> expected;
  for (int from = 0; from < count; ++from) {
    const Vector distances = (points.topRows(count).rowwise() - points.row(from)).rowwise().norm();
    Vector sorted = distances;
    std::sort(sorted.begin(), sorted.end());
    for (int to = 0; to < count; ++to) {
      if (distances[to] <= (by_count ? sorted[nearest] : 2)) expected.push_back({from, to});
    }
  }
  ProximityOptions options;
  if (by_count) options.nearest = nearest;
  if (!by_count) options.within = 2;
  CHECK(proximity_in_space(points, options).edges() == Graph(count + 1, expected).edges());
}

TEST_CASE("points in space that cannot be linked are refused") {
  ProximityOptions options;
  options.nearest = 5;
  CHECK(proximity_in_space(DenseMatrix::Identity(3, 3), options).edges().size() == 3);
  CHECK_THROWS_WITH(proximity_in_space(DenseMatrix(3, 0), options), says("No point"));
  CHECK_THROWS_WITH(proximity_in_space(1e200 * DenseMatrix::Identity(3, 3), options),
                    says("too large"));
  options.connect = true;
  CHECK_THROWS_WITH(proximity_in_space(DenseMatrix::Identity(3, 3), options), says("connected"));
}

}  // namespace
}  // namespace gsom
