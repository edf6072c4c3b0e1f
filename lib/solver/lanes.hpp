#pragma once

#include <array>

namespace gsom {

/// Four numbers in single precision, which every processor adds or multiplies at once.
using Four = float __attribute__((vector_size(4 * sizeof(float))));
/// Where each of them lies in a vector.
using Lanes = std::array<int, 4>;

inline Four gather(const float* vector, const Lanes& at) {
  return Four{vector[at[0]], vector[at[1]], vector[at[2]], vector[at[3]]};
}

inline void scatter(Four values, const Lanes& at, float* vector) {
  for (int lane = 0; lane < 4; ++lane) vector[at[lane]] = values[lane];
}

}  // namespace gsom
