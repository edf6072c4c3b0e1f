#pragma once

#include "gsom/matrix.hpp"

namespace gsom {

/// Tibshirani's (2014) differences of order k at rising positions t. Order 1 takes the differences
/// of neighbours, and each further order j + 1 first divides row i by (tᵢ₊ⱼ − tᵢ)/j. They vanish on
/// polynomials of degree k − 1, and at t = 0, 1, 2… are the plain differences.
///
/// Row i of that operator is weights[i] times row i of `rows`. The two are kept apart because a
/// heavy penalty magnifies the rounding of a row's entries, and on any grid, with or without gaps,
/// these entries are exact.
struct CurvePenalty {
  CurvePenalty(const Vector& positions, int order);

  SparseMatrix rows;
  Vector weights;
};

/// The root mean square by which x departs from a polynomial of degree order − 1 between its kinks,
/// which are the rows whose `differences` are not zero.
double departure_from_spline(const Vector& positions, const Vector& x, const Vector& differences,
                             int order);

}  // namespace gsom
