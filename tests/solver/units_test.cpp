// `converged` must mean optimal, whatever the units of the unknowns, the penalty and the data.
#include <Eigen/Dense>
#include <random>
#include <utility>

#include "gsom/operators.hpp"
#include "gsom/solver.hpp"
#include "support/catch.hpp"

namespace gsom {
namespace {

/// A built-in loss of units·x, as a user's own.
struct AsOwn : Loss {
  std::unique_ptr<Loss> loss;
  Vector units;

  AsOwn(std::unique_ptr<Loss> inner, Vector factors)
      : loss(std::move(inner)), units(std::move(factors)) {}
  int size() const override { return loss->size(); }
  double value(const Vector& x) const override { return loss->value(units.cwiseProduct(x)); }
  void gradient(const Vector& x, Vector& result) const override {
    loss->gradient(units.cwiseProduct(x), result);
    result.array() *= units.array();
  }
  SparseMatrix hessian(const Vector& x) const override {
    return units.asDiagonal() * loss->hessian(units.cwiseProduct(x)) * units.asDiagonal();
  }
};

/// The original unknowns are `unknowns` times the new ones; the cost, and C, are multiplied by the
/// others.
struct Restatement {
  Vector unknowns;
  double cost = 1, penalty = 1;
};

/// A seeded problem under any loss, which can be stated in any units.
struct Family {
  static constexpr int size = 12;
  std::mt19937 random;
  DenseMatrix a;
  Vector y, counts, weights;
  SparseMatrix penalty;
  double beta;

  explicit Family(unsigned seed) : random(seed) {
    std::normal_distribution<double> normal;
    const auto draw = [&] { return normal(random); };
    a = DenseMatrix::NullaryExpr(seed % 4 == 3 ? 8 : 40, size, draw);
    y = 2 * Vector::NullaryExpr(40, draw);
    counts = y.cwiseAbs().array().ceil();
    weights = y.reverse().cwiseAbs().array() + 0.5;
    penalty = seed % 3 == 0 ? SparseMatrix(DenseMatrix::Identity(size, size).sparseView())
                            : difference_operator(grid_graph(3, 4), static_cast<int>(seed % 3));
    beta = std::exp(draw());
  }

  /// Log rates and log odds have no unit to change, and Huber's scale serves every unknown.
  Restatement restatement(const std::string& loss) {
    std::uniform_real_distribution<double> exponent(-12, 12);
    const auto factor = [&] { return std::pow(10, exponent(random)); };
    Restatement units{Vector::NullaryExpr(size, factor), factor(), factor()};
    if (loss == "poisson" || loss == "binomial") units.unknowns.setOnes();
    if (loss == "huber" || random() % 4 == 0) units.unknowns.setConstant(units.unknowns[0]);
    return units;
  }

  std::unique_ptr<Loss> terms(const std::string& name, Eigen::Index rows, double cost) const {
    if (name.ends_with("poisson"))
      return poisson_loss(cost * counts.head(rows), cost * weights.head(rows));
    if (name.ends_with("binomial"))
      return binomial_loss(cost * counts.head(rows), Vector::Constant(rows, cost * 12));
    if (name.ends_with("huber")) return huber_loss(y.head(rows), 0.7, cost * weights.head(rows));
    return gaussian_loss(y.head(rows), cost * weights.head(rows));
  }

  std::unique_ptr<Loss> loss(const std::string& name, const Restatement& in) const {
    const Vector& u = in.unknowns;
    if (name.starts_with("own "))
      return std::make_unique<AsOwn>(loss(name.substr(4), {Vector::Ones(size), in.cost}), u);
    const DenseMatrix design = a * u.asDiagonal();
    if (name.starts_with("dense")) return regression_loss(design, terms(name, a.rows(), in.cost));
    if (name.starts_with("sparse"))
      return regression_loss(SparseMatrix(design.sparseView()), terms(name, a.rows(), in.cost));
    if (name == "quadratic") {
      DenseMatrix square = design.transpose() * design;
      square.diagonal() += u.cwiseAbs2();
      return quadratic_loss((in.cost * square).sparseView(),
                            in.cost * u.cwiseProduct(10 * y.head(size)));
    }
    if (name == "poisson" || name == "binomial") return terms(name, size, in.cost);
    Vector values = y.head(size).cwiseQuotient(u);
    const Vector own_weights = in.cost * weights.head(size).cwiseProduct(u.cwiseAbs2());
    if (name == "gaussian with gaps") values[2] = values[7] = std::nan("");
    return name == "huber" ? huber_loss(values, 0.7 / u[0], own_weights)
                           : gaussian_loss(values, own_weights);
  }

  Solution solve_in(const std::string& name, const Restatement& in, const Options& options) const {
    return solve(*loss(name, in), penalty * (in.penalty * in.unknowns).asDiagonal(),
                 beta * in.cost / in.penalty, 0, options);
  }
};

TEST_CASE("a problem in other units reaches the same optimum, or does not claim to") {
  const std::string name =
      GENERATE("gaussian", "gaussian with gaps", "poisson", "binomial", "huber", "quadratic",
               "dense gaussian", "sparse gaussian", "dense poisson", "sparse binomial",
               "dense huber", "own gaussian", "own poisson", "own huber", "own dense gaussian",
               "own dense binomial", "own dense huber");
  for (unsigned seed = 0; seed < 24; ++seed) {
    Family family(seed);
    const Restatement plain{Vector::Ones(Family::size)}, other = family.restatement(name);
    const Solution reference = family.solve_in(name, plain, {});
    CAPTURE(name, seed, reference.summary.gap);
    CHECK(reference.summary.status == Status::converged);
    const auto optimum = Approx(reference.summary.objective).epsilon(1e-7);
    for (const Method method : {Method::gsom, Method::admm, Method::gsom_plain, Method::ipiano}) {
      if (method != Method::gsom && seed % 8 != 1) continue;
      Options options;
      options.method = method;
      if (method != Method::gsom) options.max_iterations = method == Method::admm ? 500 : 60;
      const Solution found = family.solve_in(name, other, options);
      CAPTURE(name_of(method), name_of(found.summary.status), found.summary.gap);
      if (method == Method::gsom) CHECK(found.summary.status == Status::converged);
      if (found.summary.status != Status::converged) continue;
      const Vector x = found.x.cwiseProduct(other.unknowns);
      CHECK(found.summary.objective / other.cost == optimum);
      CHECK(family.loss(name, plain)->value(x) + family.beta * (family.penalty * x).lpNorm<1>() ==
            optimum);
    }
  }
}

/// Twenty normal columns, ones, and a time in milliseconds, on which y depends.
std::pair<DenseMatrix, Vector> timed_regression(double spacing) {
  std::mt19937 random(5);
  std::normal_distribution<double> normal;
  DenseMatrix a = DenseMatrix::NullaryExpr(200, 22, [&] { return normal(random); });
  const Vector days = Vector::LinSpaced(200, 0, 199);
  a.col(20).setOnes();
  a.col(21) = 1.6e12 + spacing * days.array();
  return {a, 3 * a.col(0) - 2 * a.col(1) + 0.05 * days +
                 Vector::NullaryExpr(200, [&] { return normal(random); })};
}

TEST_CASE("a lasso with a column of timestamps is solved") {
  const auto [a, y] = timed_regression(8.64e7);
  const Solution found = solve(*least_squares_loss(a, y), SparseMatrix(0, 22), 0, 1);
  REQUIRE(found.summary.status == Status::converged);
  // With the signs known, the optimum solves a linear system, here in columns of unit length.
  const Vector lengths = a.colwise().norm();
  const DenseMatrix unit = a * lengths.cwiseInverse().asDiagonal();
  const Vector pull = found.sparsity_multipliers.cwiseQuotient(lengths);
  const Vector x = (unit.transpose() * unit).ldlt().solve(unit.transpose() * y - pull);
  CHECK((x - found.x.cwiseProduct(lengths)).norm() < 1e-7 * x.norm());
  CHECK(found.sparsity_multipliers.dot(found.x) == Approx(found.x.lpNorm<1>()));
}

TEST_CASE("times that are nearly parallel to a free intercept do not hide the optimum") {
  const double spacing = GENERATE(8.64e7, 6e4, 1e3, 10.0, 1.0);
  auto [a, y] = timed_regression(spacing);
  const SparseMatrix penalty = DenseMatrix::Identity(20, 22).sparseView();
  DenseMatrix centred = a;
  centred.col(21).array() -= 1.6e12;
  const double optimum = solve(*least_squares_loss(centred, y), penalty, 1).summary.objective;
  for (const Method method : {Method::gsom, Method::admm}) {
    Options options;
    options.method = method;
    options.max_iterations = 300;
    const Summary found = solve(*least_squares_loss(a, y), penalty, 1, 0, options).summary;
    CAPTURE(spacing, name_of(method), found.gap, found.objective, optimum);
    if (method == Method::gsom) CHECK(found.status == Status::converged);
    // Ax carries a rounding of 1e-16 times the intercept, which is 8e10 divided by the spacing.
    if (found.status == Status::converged)
      CHECK(found.objective == Approx(optimum).epsilon(1e-8 + 1e-5 / spacing));
  }
}

}  // namespace
}  // namespace gsom
