#pragma once

#include <string>
#include <vector>

#include "model/result_table.hpp"

/// An estimate in words, for a summary, a page or a figure.
namespace gsom::posterior {

/// Such as "a risk of 1.5".
std::string threshold_in_words(const Estimate& estimate);
/// Such as " by a factor over 1.2", or nothing.
std::string change_threshold_in_words(const Estimate& estimate);
/// Such as "the period before".
std::string baseline_in_words(const EstimateModel& model);
/// Such as "Poisson model, with 95 % intervals".
std::string brief_of(const Estimate& estimate);

std::vector<Passage> describe_estimate(const Estimate& estimate);
Passage describe_standard(const std::string& standard, bool has_reference);
/// Lines for a printed summary.
std::vector<std::string> summarise(const Estimate& estimate);

}  // namespace gsom::posterior
