#pragma once

#include <array>
#include <mutex>
#include <vector>

#include "linear/linear_solver.hpp"

namespace gsom {

/// METIS keeps one random state for the whole process, so its calls take turns.
std::mutex& metis_lock();

/// Splits the unknowns into at most `parts` balanced sets with few links between them, and grows
/// each outwards by `overlap` times its size. Each set is sorted, and none is empty.
std::vector<std::vector<int>> partition(const LowerMatrix& pattern, int parts, double overlap);

/// The unknowns in the order of their elimination by nested dissection, whose tree is balanced.
std::vector<int> dissection_order(const LowerMatrix& pattern);

/// Two sorted sets of unknowns that no entry joins, and the rest.
struct Dissection {
  std::array<std::vector<int>, 2> halves;
  std::vector<int> separator;
};
/// The best of several tries at a small separator with even halves. All empty if there is none.
Dissection dissect(const LowerMatrix& pattern, int tries);

}  // namespace gsom
