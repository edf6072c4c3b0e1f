#include "gsom/standards.hpp"

#include <algorithm>
#include <array>

#include "base/words.hpp"

namespace gsom {

const StandardPopulation* standard_population(std::string_view name) {
  static const std::array standards{
      // Eurostat's revision of 2013, which adds up to 100,000.
      StandardPopulation{
          "esp2013",
          "the European Standard Population of 2013",
          {0, 1, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95},
          {1000, 4000, 5500, 5500, 5500, 6000, 6000, 6500, 7000, 7000, 7000,
           7000, 6500, 6000, 5500, 5000, 4000, 2500, 1500, 800,  200}},
      // The WHO's percentages add up to a little over 100. These are SEER's, scaled to a million.
      StandardPopulation{
          "who2000",
          "the WHO World Standard Population of 2000 to 2025",
          {0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95, 100},
          {88569, 86870, 85970, 84670, 82171, 79272, 76073, 71475, 65877, 60379, 53681,
           45484, 37187, 29590, 22092, 15195, 9097,  4398,  1500,  400,   50}},
      // The Census Bureau's projection P25-1130, unrounded, as SEER and the NCHS use it.
      StandardPopulation{
          "us2000",
          "the US Standard Population of 2000",
          {0, 1, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90},
          {3794901,  15191619, 19919840, 20056779, 19819518, 18257225, 17722067,
           19511370, 22179956, 22479229, 19805793, 17224359, 13307234, 10654272,
           9409940,  8725574,  7414559,  4900234,  2678567,  1580606}}};
  const auto found = std::ranges::find(standards, words::lower(name), &StandardPopulation::name);
  return found != standards.end() ? &*found : nullptr;
}

}  // namespace gsom
