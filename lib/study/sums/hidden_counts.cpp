#include "study/sums/hidden_counts.hpp"

#include <algorithm>
#include <cmath>

namespace gsom::study {

double likely_count(const CellValue& cell, double mean) {
  constexpr double negligible = 1e-12, most_terms = 1e5;
  const double least = std::ceil(cell.value), most = std::floor(cell.most());
  if (!(most > least) || !(mean > 0)) return cell.value;
  // The chances are taken relative to the largest, and followed outwards until they fade.
  const double mode = std::clamp(std::floor(mean), least, most);
  double total = 1, offsets = 0;
  for (const int direction : {-1, 1}) {
    double chance = 1;
    for (int step = 1; chance > negligible && step < most_terms; ++step) {
      const double count = mode + direction * step;
      if (count < least || count > most) break;
      chance *= direction > 0 ? mean / count : (count + 1) / mean;
      total += chance;
      offsets += chance * direction * step;
    }
  }
  return mode + offsets / total;
}

double likeliest_rate(double shown, std::span<const HiddenCount> hidden, double people) {
  if (hidden.empty()) return shown / people;
  double least = shown, most = shown;
  for (const HiddenCount& count : hidden) {
    least += count.range.value;
    most += count.range.most();
  }
  // If every count may be zero, the likeliest rate is zero, which would say that the stratum can
  // have no case. Half a case, as in Jeffreys' prior, keeps it positive.
  const double prior = least > 0 ? 0 : 0.5;
  most += prior;
  // At the maximum, the cases that the rate predicts equal those that are likely given the ranges.
  constexpr double accuracy = 1e-9;
  while (most - least > accuracy * most) {
    const double cases = (least + most) / 2;
    double likely = shown + prior;
    for (const HiddenCount& count : hidden)
      likely += likely_count(count.range, cases * count.people / people);
    (likely > cases ? least : most) = cases;
  }
  return (least + most) / 2 / people;
}

}  // namespace gsom::study
