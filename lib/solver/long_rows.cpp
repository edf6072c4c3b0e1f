#include "solver/long_rows.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "solver/tuning.hpp"

namespace gsom {
namespace {

/// Entries that differ by this share are equal but for the rounding of their products.
constexpr double same_entry = 1e-14;

using LongPart = Eigen::SparseVector<double>;

/// The multiple of `part` that most of the row has, to judge by a few entries. 0 if there is none.
double multiple_in(const SparseMatrix& rows, int row, const LongPart& part) {
  constexpr int samples = 9;
  std::array<double, samples> ratios{};
  for (int sample = 0; sample < samples; ++sample) {
    const Eigen::Index at = part.nonZeros() * (2 * sample + 1) / (2 * samples);
    ratios[sample] = rows.coeff(row, part.innerIndexPtr()[at]) / part.valuePtr()[at];
  }
  std::ranges::sort(ratios);
  return ratios[samples / 2];
}

/// The row less that multiple of `part`. Nothing if more than `most` entries are left.
std::optional<LongPart> rest_of(const SparseMatrix& rows, int row, const LongPart& part,
                                double multiple, double most) {
  LongPart rest(rows.cols());
  SparseMatrix::InnerIterator own(rows, row);
  for (LongPart::InnerIterator shared(part); own || shared;) {
    const int column =
        !shared || (own && own.index() < shared.index()) ? own.index() : shared.index();
    double value = 0, taken = 0;
    if (own && own.index() == column) {
      value = own.value();
      ++own;
    }
    if (shared && shared.index() == column) {
      taken = multiple * shared.value();
      ++shared;
    }
    if (std::abs(value - taken) <= same_entry * std::abs(value)) continue;
    if (static_cast<double>(rest.nonZeros()) >= most) return std::nullopt;
    rest.insertBack(column) = value - taken;
  }
  return rest;
}

}  // namespace

std::unique_ptr<LongRows> LongRows::find(const SparseMatrix& rows) {
  using namespace tuning::newton;
  const double least =
      std::max<double>(least_long_row, std::cbrt(long_row_cube * static_cast<double>(rows.cols())));
  const int* starts = rows.outerIndexPtr();
  const auto is_long = [&](int row) { return starts[row + 1] - starts[row] > least; };
  int first_long = 0;
  while (first_long < rows.rows() && !is_long(first_long)) ++first_long;
  if (first_long == rows.rows()) return nullptr;

  auto found = std::make_unique<LongRows>();
  std::vector<Family>& families = found->families_;
  SparseMatrix& others = found->others_;
  others.resize(rows.rows(), rows.cols());
  for (int row = 0; row < rows.rows(); ++row) {
    others.startVec(row);
    if (!is_long(row)) {
      for (SparseMatrix::InnerIterator entry(rows, row); entry; ++entry)
        others.insertBack(row, entry.index()) = entry.value();
      continue;
    }
    const auto joins = [&](Family& family) {
      const double multiple = multiple_in(rows, row, family.shared);
      const auto rest =
          multiple == 0 ? std::nullopt : rest_of(rows, row, family.shared, multiple, least / 2);
      if (!rest) return false;
      family.multiples.insertBack(row) = multiple;
      for (LongPart::InnerIterator entry(*rest); entry; ++entry)
        others.insertBack(row, entry.index()) = entry.value();
      return true;
    };
    if (std::ranges::any_of(families, joins)) continue;
    if (families.size() == most_long_rows) return nullptr;
    families.push_back({rows.row(row).transpose(), LongPart(rows.rows())});
    families.back().multiples.insertBack(row) = 1;
  }
  others.finalize();
  return found;
}

// With a long part u, multiples s and short parts S, a family adds SᵀWS, which is in A, and
// (√σ·u + g)(√σ·u + g)ᵀ − ggᵀ, where σ = sᵀWs and g = SᵀWs/√σ.
bool LongRows::update(LinearSolver& solver, const Vector& weights) {
  std::vector<Vector> terms;
  std::vector<double> signs;
  for (const Family& family : families_) {
    const LongPart weighted = family.multiples.cwiseProduct(weights);
    const double root = std::sqrt(weighted.dot(family.multiples));
    if (root == 0) continue;
    Vector g = Vector::Zero(others_.cols());
    for (LongPart::InnerIterator member(weighted); member; ++member)
      g += member.value() / root * others_.row(member.index()).transpose();
    terms.emplace_back(g) += root * family.shared;
    signs.push_back(1);
    if (g.isZero(0)) continue;
    terms.push_back(std::move(g));
    signs.push_back(-1);
  }
  signs_ = Vector::Map(signs.data(), std::ssize(signs));
  terms_.resize(signs_.size(), others_.cols());
  solved_.resize(others_.cols(), signs_.size());
  for (int index = 0; index < signs_.size(); ++index) {
    Vector& term = terms[index];
    terms_.startVec(index);
    for (int j = 0; j < term.size(); ++j) {
      if (term[j] != 0) terms_.insertBack(index, j) = term[j];
    }
    if (!solver.solve(term)) return false;
    solved_.col(index) = term;
  }
  terms_.finalize();
  inverse_ = terms_ * solved_;
  inverse_.diagonal() += signs_;
  if (inverse_.size() > 0) inverse_ = inverse_.partialPivLu().inverse().eval();
  return inverse_.allFinite();
}

bool LongRows::solve_once(LinearSolver& solver, Vector& vector) const {
  if (!solver.solve(vector)) return false;
  vector -= solved_ * (inverse_ * (terms_ * vector));
  return true;
}

bool LongRows::solve(LinearSolver& solver, const std::function<Vector(const Vector&)>& times_a,
                     Vector& vector) const {
  // The formula subtracts nearly equal vectors when W is large. One refinement restores the digits.
  Vector residual = vector;
  if (!solve_once(solver, vector)) return false;
  residual -= times_a(vector);
  residual -= terms_.transpose() * signs_.cwiseProduct(terms_ * vector);
  if (!solve_once(solver, residual)) return false;
  vector += residual;
  return true;
}

}  // namespace gsom
