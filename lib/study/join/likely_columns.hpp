#pragma once

#include <optional>
#include <string>
#include <vector>

#include "study/join/sources.hpp"

namespace gsom::study {

/// Lower is likelier; unset for what cannot be a signal.
std::optional<int> rank_as_value(const Column& column);

/// Whether it holds whole numbers and is called as populations are.
bool could_be_population(const Column& column);

/// Whether it holds numbers and is called as expected counts are.
bool could_be_expected(const Column& column);

/// Sentences that list the columns that could be `value`, the likeliest first.
std::string likely_value_columns(const std::vector<Source>& sources);

/// `population` or else `expected`, with a column that is called so; empty if there is none.
std::string likely_exposure_flag(const std::vector<Source>& sources, const Column& values);

}  // namespace gsom::study
