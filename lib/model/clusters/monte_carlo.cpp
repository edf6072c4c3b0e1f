#include "model/clusters/monte_carlo.hpp"

#include <algorithm>

#include "base/parallel.hpp"

namespace gsom::clusters {

MonteCarlo::MonteCarlo(const Search& search, const NullModel& null, int replicates,
                       std::uint64_t seed, int threads, posterior::Meter& meter)
    : strengths_(replicates) {
  const std::vector<WindowScale>& scales = null.scales();
  const std::vector<char> free(scales[0].expected.size(), 1);
  parallel_for((replicates - 1) / maps_at_once + 1, threads, [&](int batch, int) {
    if (meter.cancelled()) return;
    const int first = batch * maps_at_once, count = std::min(maps_at_once, replicates - first);
    std::vector<Field> fields(scales.size(), Field(free.size(), Lane::Zero()));
    for (int map = 0; map < count; ++map) {
      Dice dice(seed, first + map);
      const Excess excess = null.simulated(dice);
      for (std::size_t run = 0; run < scales.size(); ++run) set_lane(fields[run], map, excess[run]);
    }
    Lane strongest = Lane::Zero();
    for (std::size_t run = 0; run < scales.size(); ++run)
      strongest = strongest.max(search.strengths({scales[run], fields[run], free, count}));
    std::copy_n(strongest.begin(), count, strengths_.begin() + first);
    meter.step();
  });
}

double MonteCarlo::p_value(double strength) const {
  // Counts are whole, so maps tie, and rounding must not decide a tie in favour of the cluster.
  constexpr double rounding = 1e-4;
  const auto as_strong = std::ranges::count_if(
      strengths_, [&](float other) { return !(other < strength * (1 - rounding)); });
  return static_cast<double>(as_strong + 1) / static_cast<double>(strengths_.size() + 1);
}

}  // namespace gsom::clusters
