#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solver/losses/separable.hpp"

namespace gsom {

/// A curve's distinct positions, and the rows of data at each.
struct Ties {
  /// The positions of the rows, which must be finite.
  explicit Ties(std::span<const double> of_rows);

  int count() const { return static_cast<int>(positions.size()); }
  std::span<const int> rows_at(int place) const {
    return {rows.data() + starts[place], rows.data() + starts[place + 1]};
  }

  Vector positions;               ///< Rising.
  std::vector<int> place_of_row;  ///< Among those.
  std::vector<int> rows, starts;
};

/// A loss with a term for each row, as a function of one value for each position.
class TiedLoss final : public Separable {
 public:
  /// `ties` must outlive this.
  TiedLoss(std::shared_ptr<const Smooth> of_rows, const Ties& ties);

  Term term(int i, double x) const override;
  bool observed(int i) const override;
  int falling_direction(int i) const override;
  double common_value(std::span<const int> members, double pull, double low,
                      double high) const override;
  LossGap gap(const Vector& x, const Evaluation& at, const Vector& residual) const override;
  std::unique_ptr<Smooth> model_at(const Vector& x, double damping) const override;

  double curvature_growth() const override { return rows_->curvature_growth(); }
  bool constant_hessian() const override { return rows_->constant_hessian(); }
  bool convex() const override { return rows_->convex(); }
  bool needs_models() const override { return rows_->needs_models(); }
  double least_value() const override { return rows_->least_value(); }

 private:
  std::shared_ptr<const Separable> rows_;
  const Ties& ties_;
};

}  // namespace gsom
