#pragma once

#include <cstddef>

#include "linear/front_kernels.hpp"

namespace gsom::fronts {

/// What a supernode passes to its parent: the lower triangle of a square, with stride(size) between
/// its columns.
struct Update {
  const double* entries;
  const int* places;  ///< For each row, its row in the parent's front.
  int size;
};

/// Adds columns [first, last) of an update to the part of the parent's front that starts at row and
/// column `offset`. Every set of instructions gives the same sums.
using ExtendAdd = void (*)(const Update& update, int first, int last, double* front,
                           std::size_t step, int offset);
ExtendAdd extend_add_for(Instructions instructions);

}  // namespace gsom::fronts
