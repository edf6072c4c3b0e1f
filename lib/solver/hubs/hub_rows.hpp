#pragma once

#include <optional>

#include "solver/stacked_rows.hpp"

namespace gsom {

/// From order 3, an area with d neighbours makes d rows of about d entries, and so a dense block in
/// the factor. But each is a short row plus a multiple of one long row g, the hub's own row of the
/// Laplacian. With t = g·x as a further unknown, all of them are short.
struct HubRows {
  /// Nothing if there are no such rows, or if too many long ones would remain.
  static std::optional<HubRows> find(const StackedRows& stacked);

  int count() const { return static_cast<int>(shared.rows()); }

  /// Each hub's g.
  SparseMatrix shared;
  /// C in its first order, in terms of x and then of each t. Below it is g·x − t for each hub.
  SparseMatrix lifted;
};

}  // namespace gsom
