#include "model/posterior/results/signals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/words.hpp"
#include "model/posterior/family.hpp"
#include "model/posterior/tuning.hpp"

namespace gsom::posterior {
namespace {

/// The least probability on the list, or more than 1 if the list is empty.
double last_on_list(std::vector<double> chances, double fdr) {
  std::erase_if(chances, [](double chance) { return !(chance >= tuning::signals::least_chance); });
  std::ranges::sort(chances, std::greater());
  double doubt = 0, last = HUGE_VAL;
  for (std::size_t k = 0; k < chances.size(); ++k) {
    doubt += 1 - chances[k];
    if (doubt > fdr * static_cast<double>(k + 1)) break;
    if (k + 1 == chances.size() || chances[k + 1] < chances[k]) last = chances[k];
  }
  return last;
}

/// The value rounded down to two digits.
double rounded_down(double value) {
  if (value == 0) return 0;
  const double step = std::pow(10, std::floor(std::log10(std::abs(value))) - 1);
  return std::floor(value / step + 1e-9) * step;
}

}  // namespace

std::vector<int> signals_of(const std::vector<double>& high, const std::vector<double>& low,
                            double fdr) {
  const double last_high = last_on_list(high, fdr), last_low = last_on_list(low, fdr);
  std::vector<int> signals(high.size());
  for (std::size_t cell = 0; cell < signals.size(); ++cell)
    signals[cell] = high[cell] >= last_high ? 1 : low[cell] >= last_low ? -1 : 0;
  return signals;
}

std::vector<int> signals_of(const std::vector<double>& exceedance, double fdr) {
  std::vector<double> below = exceedance;
  for (double& chance : below) chance = 1 - chance;
  return signals_of(exceedance, below, fdr);
}

void suggest_threshold(const Estimate& estimate, Notices& notices) {
  using namespace tuning::signals;
  if (estimate.model.threshold_rate) return;
  const bool counts = family_of(estimate).counts();
  const auto judged = static_cast<double>(
      std::ranges::count_if(estimate.exceedance, [](double above) { return !std::isnan(above); }));
  const auto highs = static_cast<double>(std::ranges::count(estimate.signal, 1));
  const auto signals = highs + static_cast<double>(std::ranges::count(estimate.signal, -1));
  // Under a raised threshold most areas are rightly low, and the highs alone may already be few.
  const bool raised = counts && estimate.model.threshold > 1;
  if (signals <= too_many * judged || (raised && highs <= few_enough * judged)) return;

  std::vector<double> lower = counts ? estimate.risk_lower : estimate.filtered_lower;
  std::erase_if(lower, [](double limit) { return std::isnan(limit); });
  if (lower.empty()) return;
  const auto cut = lower.begin() + static_cast<int>(few_enough * static_cast<double>(lower.size()));
  std::ranges::nth_element(lower, cut, std::greater());
  const double threshold = rounded_down(
      counts ? std::max(*cut, least_suggested * estimate.model.threshold.value_or(1)) : *cut);
  const auto above = std::ranges::count_if(lower, [&](double limit) { return limit > threshold; });
  const std::string value = fmt::format("{:g}", threshold);
  notices.push_back(
      {"many_signals",
       fmt::format("{} of the {} values are signals. The data can tell most of them from the "
                   "threshold, so a signal says little about which matter most.",
                   words::number_text(signals, 12), words::number_text(judged, 12)),
       fmt::format("To single out the highest, try {}, which is below the whole interval of {}.",
                   setting("threshold", value), words::counted(above, "value")),
       {},
       Notice::Severity::note});
}

}  // namespace gsom::posterior
