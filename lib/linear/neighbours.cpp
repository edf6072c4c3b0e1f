#include "linear/neighbours.hpp"

#include <utility>
#include <vector>

#include "linear/column_index.hpp"

namespace gsom {

Neighbours neighbours_in(const SparseMatrix& rows) {
  const int size = static_cast<int>(rows.cols());
  const int *starts = rows.outerIndexPtr(), *columns = rows.innerIndexPtr();
  const ColumnIndex index(rows);
  constexpr int usual_per_entry = 3;
  Neighbours found{Eigen::VectorXi(size + 1),
                   Eigen::VectorXi(usual_per_entry * rows.nonZeros() + size)};
  std::vector<int> seen_by(size, -1);
  int used = found.starts[0] = 0;
  for (int i = 0; i < size; ++i) {
    if (found.lists.size() - used < size) found.lists.conservativeResize(2 * found.lists.size());
    int* const lists = found.lists.data();
    seen_by[i] = i;
    for (const auto& entry : index[i]) {
      for (int at = starts[entry.row], end = starts[entry.row + 1]; at < end; ++at) {
        // Without a branch, which would often be mispredicted.
        const int other = lists[used] = columns[at];
        used += static_cast<int>(std::exchange(seen_by[other], i) != i);
      }
    }
    found.starts[i + 1] = used;
  }
  found.lists.conservativeResize(used);
  return found;
}

}  // namespace gsom
