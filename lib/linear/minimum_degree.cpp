#include "linear/minimum_degree.hpp"

#include <amd.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "base/team.hpp"
#include "linear/column_index.hpp"

namespace gsom {

Neighbours neighbours_in(const SparseMatrix& rows) {
  const int size = static_cast<int>(rows.cols());
  const int *starts = rows.outerIndexPtr(), *columns = rows.innerIndexPtr();
  const ColumnIndex index(rows);
  Neighbours found{Eigen::VectorXi(size), Eigen::VectorXi(size), {}};
  // Each block clears a whole vector, so they are few.
  constexpr int blocks = 16;
  const int block = std::max(vector_block, size / blocks);
  std::vector<std::vector<int>> parts(size / block + 1);
  const auto list_block = [&](int first, int last) {
    std::vector<int> seen_by(size, -1), list(size), part;
    for (int i = first; i < last; ++i) {
      int count = 0;
      seen_by[i] = i;
      for (const auto& entry : index[i]) {
        for (int at = starts[entry.row], end = starts[entry.row + 1]; at < end; ++at) {
          // Without a branch, which would often be mispredicted.
          const int other = list[count] = columns[at];
          count += static_cast<int>(std::exchange(seen_by[other], i) != i);
        }
      }
      part.insert(part.end(), list.begin(), list.begin() + count);
      found.counts[i] = count;
    }
    parts[first / block] = std::move(part);
  };
  share_blocks(size, list_block, block);

  std::exclusive_scan(found.counts.begin(), found.counts.end(), found.starts.begin(), 0);
  found.used = found.counts.sum();
  found.lists.resize(found.used + found.used / 2 + size);
  const auto gather = [&](int first, int) {
    const std::vector<int>& part = parts[first / block];
    std::copy(part.begin(), part.end(), found.lists.data() + found.starts[first]);
  };
  share_blocks(size, gather, block);
  return found;
}

// amd_2 is the ordering without the checks and copies that amd_order puts around it.
Elimination order_by_minimum_degree(Neighbours graph) {
  const int size = static_cast<int>(graph.counts.size());
  Elimination result{std::vector<int>(size), {0}, graph.used / 2.0 + size};
  std::vector<int> block_size(size);
  Eigen::MatrixXi work(size, 5);
  std::array<double, AMD_INFO> info{};
  amd_2(size, graph.starts.data(), graph.lists.data(), graph.counts.data(),
        static_cast<int>(graph.lists.size()), graph.used, block_size.data(), work.col(0).data(),
        result.order.data(), work.col(1).data(), work.col(2).data(), work.col(3).data(),
        work.col(4).data(), nullptr, info.data());
  result.flops = 2 * info[AMD_NMULTSUBS_LDL];
  // Only a block's last unknown has its size. Unknowns with very many neighbours follow them all.
  for (int step = 0; step < size; ++step) {
    if (block_size[result.order[step]] > 0 || step == size - 1) {
      result.block_starts.push_back(step + 1);
    }
  }
  return result;
}

}  // namespace gsom
