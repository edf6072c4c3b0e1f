#pragma once

#include <cstdint>
#include <vector>

#include "model/clusters/null/null_model.hpp"
#include "model/clusters/search/search.hpp"
#include "model/posterior/meter.hpp"

namespace gsom::clusters {

/// The strengths of simulated maps, which a real one's is ranked among.
class MonteCarlo {
 public:
  /// The meter counts a step for each batch of maps_at_once.
  MonteCarlo(const Search& search, const NullModel& null, int replicates, std::uint64_t seed,
             int threads, posterior::Meter& meter);

  /// The share of all maps, the real one included, that are at least this strong.
  double p_value(double strength) const;

 private:
  std::vector<float> strengths_;
};

}  // namespace gsom::clusters
