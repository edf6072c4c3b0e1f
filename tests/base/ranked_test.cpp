#include "base/ranked.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <vector>

#include "support/catch.hpp"

namespace gsom::ranked_test {

TEST_CASE("a ranked value is the one that sorting puts there, whatever the order and the ties") {
  const int size = GENERATE(1, 7, 2048, 8000), kind = GENERATE(range(0, 6));
  CAPTURE(size, kind);
  std::mt19937 random(size);
  std::vector<double> values(size);
  for (int i = 0; i < size; ++i) {
    const auto drawn = static_cast<double>(random());
    // The last has the period of the sample's stride, which so sees only zeros.
    const std::array choices{drawn,   std::fmod(drawn, 3),           5.0,
                             1.0 * i, i % 4 == 0 ? HUGE_VAL : drawn, 1.0 * (i % 41)};
    values[i] = choices.at(kind);
  }
  std::vector<double> sorted = values;
  std::ranges::sort(sorted);
  for (const int rank : {0, size / 50, size / 3, size / 2, size - 1})
    CHECK(ranked(values, rank) == sorted[rank]);
}

}  // namespace gsom::ranked_test
