#pragma once

#include <algorithm>
#include <vector>

#include "base/parallel.hpp"

namespace gsom {

/// Runs find(index, found) for each index in [0, count), and returns all that it appended to
/// `found`, in order of index whatever the number of threads.
template <class T, class Find>
std::vector<T> collect_in_batches(int count, int threads, const Find& find) {
  constexpr int size = 256;
  std::vector<std::vector<T>> batches((count + size - 1) / size);
  parallel_for(static_cast<int>(batches.size()), threads, [&](int batch, int) {
    std::vector<T> found;
    for (int i = batch * size; i < std::min(count, (batch + 1) * size); ++i) find(i, found);
    batches[batch] = std::move(found);
  });
  std::vector<T> all;
  for (const auto& batch : batches) all.insert(all.end(), batch.begin(), batch.end());
  return all;
}

}  // namespace gsom
