#pragma once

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

}  // namespace gsom
