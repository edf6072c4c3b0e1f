#include "linear/ordering/space_time_order.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <numeric>
#include <vector>

#include "linear/ordering/partition.hpp"
#include "support/catch.hpp"

namespace gsom {
namespace {

/// A square of areas, each linked to those within two steps, and to itself `reach` periods on.
/// One more area is an island.
LowerMatrix square_over_time(int side, int periods, int reach) {
  const int areas = side * side + 1, size = areas * periods;
  std::vector<Eigen::Triplet<double>> entries;
  for (int cell = 0; cell < size; ++cell) {
    const int area = cell % areas;
    entries.emplace_back(cell, cell, 20);
    for (int other = area + 1; other < side * side; ++other) {
      if (std::abs(other / side - area / side) + std::abs(other % side - area % side) <= 2)
        entries.emplace_back(cell - area + other, cell, -1);
    }
    for (int step = 1; step <= reach && cell + step * areas < size; ++step)
      entries.emplace_back(cell + step * areas, cell, -1);
  }
  LowerMatrix matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Eigen::Index factor_entries_in(const LowerMatrix& matrix, const std::vector<int>& order) {
  const Eigen::PermutationMatrix<Eigen::Dynamic> unknown_at(
      Eigen::VectorXi::Map(order.data(), std::ssize(order)));
  const Eigen::PermutationMatrix<Eigen::Dynamic> step_of = unknown_at.inverse();
  LowerMatrix ordered;
  ordered = matrix.selfadjointView<Eigen::Lower>().twistedBy(step_of);
  const Eigen::SimplicialLLT<LowerMatrix, Eigen::Lower, Eigen::NaturalOrdering<int>> factor(
      ordered);
  return factor.matrixL().nestedExpression().nonZeros();
}

TEST_CASE("the order of linked periods has each unknown once") {
  const int side = GENERATE(0, 1, 2, 7), periods = GENERATE(2, 3, 10, 33),
            reach = GENERATE(0, 1, 2, 4);
  CAPTURE(side, periods, reach);
  const LowerMatrix pattern = square_over_time(side, periods, reach);
  std::vector<int> order = space_time_order(pattern, periods), all(pattern.cols());
  std::iota(all.begin(), all.end(), 0);
  std::sort(order.begin(), order.end());
  CHECK(order == all);
}

// A lattice is the worst case for straight cuts, since METIS can cut it on the slant.
TEST_CASE("the order of linked periods fills in under a quarter more than METIS's on a lattice") {
  const LowerMatrix pattern = square_over_time(9, 24, GENERATE(1, 2));
  CHECK(4 * factor_entries_in(pattern, space_time_order(pattern, 24)) <
        5 * factor_entries_in(pattern, dissection_order(pattern)));
}

}  // namespace
}  // namespace gsom
