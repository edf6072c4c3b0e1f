#pragma once

#include <span>

#include "study/sums/cell_table.hpp"

/// What suppressed counts are likely to be, if they are Poisson.
namespace gsom::study {

/// The mean of a Poisson count of this mean, given that it lies in the cell's range. For a count
/// that is shown, it is that count.
double likely_count(const CellValue& cell, double mean);

struct HiddenCount {
  CellValue range;
  double people = 0;
};

/// The rate that makes both the `shown` cases and the hidden counts likeliest. `people` are all who
/// are at risk, those of the hidden counts included.
double likeliest_rate(double shown, std::span<const HiddenCount> hidden, double people);

}  // namespace gsom::study
