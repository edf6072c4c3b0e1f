#pragma once

#include <span>
#include <string_view>

#include "base/notice.hpp"
#include "gsom/trend_filter.hpp"
#include "solver/constraints.hpp"

namespace gsom {

std::string_view name_of(Monotone monotone);
/// Throws InputError, listing the names that exist.
Monotone monotone_named(std::string_view name);

/// Filters a signal of one period along a line. It has a cell for each position, and those may
/// come in any order and may repeat. The model's order is 2 unless it is set, and an unset β is
/// chosen by cross-validation. Throws InputError or CellError.
Fit filter_curve(std::span<const double> positions, const Signal& signal, const Model& model,
                 Monotone monotone, const Options& options, const Progress& progress,
                 Notices& notices);

}  // namespace gsom
