#include "model/curves/tied_loss.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace gsom {

Ties::Ties(std::span<const double> of_rows) : place_of_row(of_rows.size()), rows(of_rows.size()) {
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::stable_sort(rows, {}, [&](int row) { return of_rows[row]; });
  std::vector<double> distinct;
  for (int at = 0; at < std::ssize(rows); ++at) {
    if (distinct.empty() || of_rows[rows[at]] != distinct.back()) {
      distinct.push_back(of_rows[rows[at]]);
      starts.push_back(at);
    }
    place_of_row[rows[at]] = static_cast<int>(distinct.size()) - 1;
  }
  starts.push_back(static_cast<int>(rows.size()));
  positions = Vector::Map(distinct.data(), std::ssize(distinct));
}

TiedLoss::TiedLoss(std::shared_ptr<const Smooth> of_rows, const Ties& ties)
    : rows_(std::dynamic_pointer_cast<const Separable>(std::move(of_rows))), ties_(ties) {
  Vector start(ties.count());
  for (int i = 0; i < ties.count(); ++i) {
    start[i] = rows_->start_of(ties.rows_at(i)[0]);
    for (int seen = 0; const int row : ties.rows_at(i)) {
      if (rows_->observed(row)) start[i] += (rows_->start_of(row) - start[i]) / ++seen;
    }
  }
  const LossScale scale = rows_->scale();
  set_start(std::move(start), scale.x, scale.curvature * rows_->size() / ties.count());
}

Term TiedLoss::term(int i, double x) const {
  Term sum;
  for (const int row : ties_.rows_at(i)) {
    const Term one = rows_->term(row, x);
    sum = {sum.value + one.value, sum.slope + one.slope, sum.curvature + one.curvature};
  }
  return sum;
}

bool TiedLoss::observed(int i) const {
  return std::ranges::any_of(ties_.rows_at(i), [&](int row) { return rows_->observed(row); });
}

int TiedLoss::falling_direction(int i) const {
  int count = 0, sum = 0;
  for (const int row : ties_.rows_at(i)) {
    if (!rows_->observed(row)) continue;
    ++count;
    sum += rows_->falling_direction(row);
  }
  return count == 0 ? 0 : sum / count;  // Whole-number division leaves 0 unless all agree.
}

double TiedLoss::common_value(std::span<const int> members, double pull, double low,
                              double high) const {
  std::vector<int> rows;
  for (const int i : members)
    rows.insert(rows.end(), ties_.rows_at(i).begin(), ties_.rows_at(i).end());
  return rows_->common_value(rows, pull, low, high);
}

// Any way of sharing a position's residual among its rows gives a bound. The best is by curvature.
LossGap TiedLoss::gap(const Vector& x, const Evaluation& at, const Vector& residual) const {
  const Vector of_rows = x(ties_.place_of_row);
  Evaluation each;
  rows_->evaluate(of_rows, each);
  Vector shares = Vector::Zero(of_rows.size());
  for (int i = 0; i < size(); ++i) {
    const auto rows = ties_.rows_at(i);
    if (convex() && at.curvature[i] > 0) {
      for (const int row : rows) shares[row] = residual[i] * each.curvature[row] / at.curvature[i];
    } else {
      shares[std::ranges::max(rows, {}, [&](int row) { return rows_->observed(row); })] =
          residual[i];
    }
  }
  return rows_->gap(of_rows, each, shares);
}

std::unique_ptr<Smooth> TiedLoss::model_at(const Vector& x, double damping) const {
  return std::make_unique<TiedLoss>(rows_->model_at(x(ties_.place_of_row), damping), ties_);
}

}  // namespace gsom
