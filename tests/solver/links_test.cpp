#include <random>
#include <vector>

#include "solver/methods/by_cuts.hpp"
#include "support/catch.hpp"
#include "support/random_graphs.hpp"

namespace gsom {
namespace {

Links random_links(std::mt19937& random) {
  const int areas = 2 + static_cast<int>(random() % 20);
  const int periods = 1 + static_cast<int>(random() % 6);
  const auto capacity = [&] { return std::exp2(static_cast<int>(random() % 5) - 3); };
  const Graph graph = testing::random_graph(areas, random);
  std::vector<Link> pattern;
  for (const Edge edge : graph.edges()) pattern.push_back({edge.from, edge.to, capacity()});
  const bool sparse = random() % 3 == 0, linked = random() % 4 != 0;
  for (int area = 0; area < areas && sparse; ++area) pattern.push_back({area, Link::ground, 0.3});
  for (int area = 0; area < areas && linked; ++area)
    pattern.push_back({area, area + areas, capacity()});
  return {pattern, areas, periods};
}

SparseMatrix matrix_of(const Links& links) {
  DenseMatrix rows = DenseMatrix::Zero(links.count(), links.nodes());
  for (int k = 0; k < links.count(); ++k) {
    rows(k, links[k].from) = links[k].capacity;
    if (!links[k].grounded()) rows(k, links[k].to) = -links[k].capacity;
  }
  return rows.sparseView();
}

TEST_CASE("links that repeat in each period give what Newton's method gives on their matrix") {
  Options by_factors;
  by_factors.linear_method = LinearMethod::cholesky;
  for (unsigned seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    const Links links = random_links(random);
    const SparseMatrix matrix = matrix_of(links);
    Solution last;
    // The second signal starts from the first one's solution.
    for (const bool warm : {false, true}) {
      Vector counts(links.nodes());
      for (double& count : counts) count = 1 + static_cast<double>(random() % 9);
      if (seed % 3 == 0) counts[1] = std::nan("");
      const auto loss =
          seed % 2 == 0 ? gaussian_loss(counts) : poisson_loss(counts, Vector::Ones(links.nodes()));
      last = solve_on_links(dynamic_cast<const Smooth&>(*loss), links, {}, warm ? &last : nullptr);
      const double cost = loss->value(last.x) + (matrix * last.x).lpNorm<1>();
      CHECK(last.summary.status == Status::converged);
      CHECK(last.summary.objective == Approx(cost).epsilon(1e-12).margin(1e-12));
      CHECK(cost == Approx(solve(*loss, matrix, 1, 0, by_factors).summary.objective)
                        .margin(1e-9)
                        .epsilon(1e-8));
    }
  }
}

TEST_CASE("a capacity that has overflowed fuses its ends") {
  const auto loss = gaussian_loss(Vector{{1, 3}});
  const Solution solution =
      solve_on_links(dynamic_cast<const Smooth&>(*loss), Links({{0, 1, HUGE_VAL}}, 2), {}, nullptr);
  CHECK(solution.summary.status == Status::converged);
  CHECK(solution.x == Vector{{2, 2}});
}

}  // namespace
}  // namespace gsom
