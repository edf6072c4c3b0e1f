#include <algorithm>

#include "base/team.hpp"
#include "linear/multifrontal/multifrontal.hpp"

// The factorisation's tree, walked from the root down. What a supernode needs of the inverse comes
// from its parent, through the place where it left its update on the way up.
namespace gsom {

void Multifrontal::invert_front(int node, double* entries, double* front) {
  const int width = shape_.width(node), height = shape_.height(node), below = height - width;
  const std::size_t step = fronts::stride(height);
  const double* inherited = updates_.data() + nodes_[node].update;
  for (int j = 0; j < below; ++j)
    std::copy_n(inherited + j * fronts::stride(below), below, front + (width + j) * step + width);
  kernels_.invert(factor_.data() + nodes_[node + 1].packed, width, height, front,
                  front + height * step);

  const int end = first_placement_[shape_.first_column[node + 1]];
  for (int at = first_placement_[shape_.first_column[node]]; at < end; ++at)
    entries[placements_[at].source] = front[placements_[at].target];

  for (int child = nodes_[node].first_child; child >= 0; child = nodes_[child].next_sibling) {
    const int size = shape_.height(child) - shape_.width(child);
    const int* place = row_in_parent_.data() + shape_.first_row[child] + shape_.width(child);
    double* handed = updates_.data() + nodes_[child].update;
    for (int j = 0; j < size; ++j, handed += fronts::stride(size)) {
      const double* column = front + place[j] * step;
      for (int i = 0; i < size; ++i) handed[i] = column[place[i]];
    }
  }
}

void Multifrontal::invert(Vector& entries) {
  entries.resize(static_cast<Eigen::Index>(placements_.size()));
  inverse_fronts_.resize(shares_.size());
  const auto run = [&](int index) {
    const std::vector<int>& nodes = shares_[index].nodes;
    Vector& front = inverse_fronts_[index];
    if (front.size() == 0) {
      int tallest = 0;
      for (const int node : nodes) tallest = std::max(tallest, shape_.height(node));
      front.setZero(static_cast<Eigen::Index>(fronts::stride(tallest) * (tallest + 4)));
    }
    for (auto node = nodes.rbegin(); node != nodes.rend(); ++node)
      invert_front(*node, entries.data(), front.data());
  };
  const Team team(threads_);
  run(top());
  share(top(), run);
}

}  // namespace gsom
