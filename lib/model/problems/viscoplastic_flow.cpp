#include "model/problems/viscoplastic_flow.hpp"

#include "base/memory.hpp"

namespace gsom {

ViscoplasticFlow viscoplastic_flow(int grid, double force) {
  const int size = grid * grid;
  require_memory(1000.0 * size, "The flow problem");
  const double over_h = grid + 1;
  ViscoplasticFlow flow{{size, size}, Vector::Constant(size, force), {2 * size, size}};
  for (int point = 0; point < size; ++point) {
    const int row = point / grid, column = point % grid;
    const auto couple = [&](bool inside, int other, double weight) {
      if (inside) flow.laplacian.insertBack(point, other) = weight * over_h * over_h;
    };
    flow.laplacian.startVec(point);
    couple(row > 0, point - grid, -1);
    couple(column > 0, point - 1, -1);
    couple(true, point, 4);
    couple(column + 1 < grid, point + 1, -1);
    couple(row + 1 < grid, point + grid, -1);

    const auto difference = [&](int index, bool inside, int behind) {
      flow.gradient.startVec(index);
      if (inside) flow.gradient.insertBack(index, behind) = -over_h;
      flow.gradient.insertBack(index, point) = over_h;
    };
    difference(2 * point, column > 0, point - 1);
    difference(2 * point + 1, row > 0, point - grid);
  }
  flow.laplacian.finalize();
  flow.gradient.finalize();
  return flow;
}

}  // namespace gsom
