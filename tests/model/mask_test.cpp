#include <algorithm>
#include <random>

#include "model/publishing/count_network.hpp"
#include "support/catch.hpp"

namespace gsom::publishing {
namespace {

/// Whether a reader who knows every shown count can put another value in place of this one. It
/// follows every way round, and shares no code with the search that chose the mask.
bool has_other_value(const std::vector<Count>& counts, int nodes, std::size_t place) {
  for (const int step : {1, -1}) {
    if (counts[place].value + step < 1) continue;
    std::vector<bool> reached(nodes);
    reached[step > 0 ? counts[place].to : counts[place].from] = true;
    for (int round = 0; round < nodes; ++round) {
      for (std::size_t at = 0; at < counts.size(); ++at) {
        if (at == place || !counts[at].hidden) continue;
        if (reached[counts[at].from]) reached[counts[at].to] = true;
        if (reached[counts[at].to] && counts[at].value > 1) reached[counts[at].from] = true;
      }
    }
    if (reached[step > 0 ? counts[place].from : counts[place].to]) return true;
  }
  return false;
}

/// Rows and columns, with their totals. Node 0 feeds the rows, and the columns feed it.
std::vector<Count> random_two_way_table(int rows, int columns, double mean, std::mt19937& random) {
  std::vector<Count> counts;
  std::vector<double> totals(1 + rows + columns);
  for (int row = 1; row <= rows; ++row) {
    for (int column = rows + 1; column <= rows + columns; ++column) {
      const double value = std::poisson_distribution(mean)(random);
      counts.push_back({row, column, value});
      totals[row] += value;
      totals[column] += value;
    }
  }
  for (int node = 1; node <= rows + columns; ++node)
    counts.push_back({node <= rows ? 0 : node, node <= rows ? node : 0, totals[node], 8});
  return counts;
}

TEST_CASE("No hidden count of a table with totals can be worked out") {
  constexpr int mask = 5;
  std::mt19937 random(1);
  int complements = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const int rows = 2 + trial % 5, columns = 1 + trial % 4, nodes = 1 + rows + columns;
    std::vector<Count> counts = random_two_way_table(rows, columns, 0.5 + trial % 9, random);
    REQUIRE(hide_with_complements(counts, nodes, mask).empty());
    for (std::size_t at = 0; at < counts.size(); ++at) {
      REQUIRE((counts[at].hidden || !counts[at].is_small(mask)));
      if (!counts[at].hidden) continue;
      REQUIRE(counts[at].value > 0);
      REQUIRE(has_other_value(counts, nodes, at));
      complements += counts[at].is_small(mask) ? 0 : 1;
    }
  }
  CHECK(complements > 100);
}

TEST_CASE("A lone small count in a table costs three others") {
  std::mt19937 random(2);
  std::vector<Count> counts = random_two_way_table(4, 4, 50, random);
  counts[5].value = 2;
  CHECK(hide_with_complements(counts, 9, 5).empty());
  CHECK(std::ranges::count_if(counts, &Count::hidden) == 4);
}

}  // namespace
}  // namespace gsom::publishing
