#pragma once

#include <optional>

#include "gsom/matrix.hpp"

namespace gsom {

/// The order that successive unknowns must keep.
enum class Monotone { none, up, down };

/// For the settings that bound every unknown alike. Throws InputError if they leave no value.
void check_bounds(std::optional<double> at_least, std::optional<double> at_most);

/// Bounds on x, and perhaps an order, as rows with g·x ≥ offset.
class Constraints {
 public:
  /// Each bound is empty or has an entry for each unknown. With an order, they must be uniform().
  /// Throws InputError, naming the unknown, for bounds that leave it no value.
  Constraints(int unknowns, const Vector& at_least, const Vector& at_most,
              Monotone monotone = Monotone::none);

  const SparseMatrix& rows() const { return rows_; }
  const Vector& offsets() const { return offsets_; }
  const Vector& at_least() const { return at_least_; }
  const Vector& at_most() const { return at_most_; }
  Monotone monotone() const { return monotone_; }
  /// Whether all unknowns have the same bounds.
  bool uniform() const;

  // `rest` is as Iterate::x_rest, and may be empty.

  /// g·x − offset for each row.
  Vector margins(const Vector& x, const Vector& rest) const;
  /// Moves each unknown that breaks a constraint just far enough.
  void enforce(Vector& x, Vector& rest) const;

 private:
  Vector at_least_, at_most_, offsets_;
  Monotone monotone_;
  SparseMatrix rows_;
};

}  // namespace gsom
