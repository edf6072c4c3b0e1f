#include "linear/ordering/minimum_degree.hpp"

#include <algorithm>
#include <numeric>
#include <random>
#include <vector>

#include "linear/cholesky.hpp"
#include "linear/ordering/fill_guess.hpp"
#include "linear/ordering/row_analysis.hpp"
#include "support/catch.hpp"

namespace gsom {
namespace {

/// A row for each list of unknowns.
SparseMatrix rows_over(int size, const std::vector<std::vector<int>>& lists) {
  std::vector<Eigen::Triplet<double>> entries;
  for (int row = 0; row < std::ssize(lists); ++row) {
    for (const int column : lists[row]) entries.emplace_back(row, column, 1);
  }
  SparseMatrix rows(std::ssize(lists), size);
  rows.setFromTriplets(entries.begin(), entries.end());
  return rows;
}

/// The entries of the factor in gsom's order, which must list each unknown once.
double entries_by_minimum_degree(const SparseMatrix& rows) {
  const Elimination elimination = order_by_minimum_degree(neighbours_in(rows, ColumnIndex(rows)));
  std::vector<int> sorted = elimination.order, all(rows.cols());
  std::sort(sorted.begin(), sorted.end());
  std::iota(all.begin(), all.end(), 0);
  REQUIRE(sorted == all);
  REQUIRE(elimination.block_starts.back() == rows.cols());
  return static_cast<double>(analyse_rows(rows, elimination).entries);
}

TEST_CASE("minimum degree fills nothing into a tree, a star or separate cliques") {
  constexpr int size = 600, clique = 6;
  std::mt19937 random(1);
  std::vector<std::vector<int>> tree, star, cliques(size / clique);
  for (int i = 0; i < size; ++i) {
    cliques[i % cliques.size()].push_back(i);
    if (i == 0) continue;
    tree.push_back({static_cast<int>(random() % i), i});
    star.push_back({0, i});
  }
  CHECK(entries_by_minimum_degree(rows_over(size, {})) == size);
  CHECK(entries_by_minimum_degree(rows_over(size, tree)) == 2 * size - 1);
  CHECK(entries_by_minimum_degree(rows_over(size, star)) == 2 * size - 1);
  CHECK(entries_by_minimum_degree(rows_over(size, cliques)) == size * (clique + 1.0) / 2);
}

TEST_CASE("minimum degree fills in about as little as SuiteSparse's AMD") {
  const int side = GENERATE(1, 2, 5, 30), longest = GENERATE(2, 4, 9), size = side * side;
  std::mt19937 random(side + longest);
  std::vector<std::vector<int>> lists(size);
  for (int centre = 0; centre < size; ++centre) {
    for (int entry = 0; entry < longest; ++entry)
      lists[centre].push_back(
          static_cast<int>((centre + random() % 3 * side + random() % 3) % size));
  }
  const SparseMatrix rows = rows_over(size, lists);
  LowerMatrix identity(size, size);
  identity.setIdentity();
  const LowerMatrix whole = LowerMatrix(rows.transpose() * rows) + identity;
  const Cholmod reference(LowerMatrix(whole.triangularView<Eigen::Lower>()));
  CHECK(entries_by_minimum_degree(rows) <= 1.15 * static_cast<double>(reference.factor_entries()));
}

TEST_CASE("the guess of a factor's work is the same from the rows as from their neighbours") {
  constexpr int side = 40, size = side * side;
  const bool planar = GENERATE(true, false);
  std::mt19937 random(1);
  std::vector<std::vector<int>> lists;
  for (int i = 0; i + side < size; ++i)
    lists.push_back({i, i + 1, planar ? i + side : static_cast<int>(random() % size)});
  const SparseMatrix rows = rows_over(size, lists);
  const ColumnIndex columns(rows);
  const double guess = guess_factor_flops(rows, columns);
  CHECK(guess == guess_factor_flops(neighbours_in(rows, columns)));
  const double counted = order_by_minimum_degree(neighbours_in(rows, columns)).flops;
  CHECK(guess > counted / 20);
  CHECK(guess < counted * 20);
}

}  // namespace
}  // namespace gsom
