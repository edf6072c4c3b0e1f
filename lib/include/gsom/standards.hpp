#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace gsom {

/// A published standard population by age, for StratumCounts::weights.
struct StandardPopulation {
  std::string name, title;
  std::vector<int>
      first_ages;  ///< Of its bands. Each ends where the next begins; the last is open.
  std::vector<double> people;
};

/// "esp2013", "who2000" or "us2000". Null for any other name.
const StandardPopulation* standard_population(std::string_view name);

}  // namespace gsom
