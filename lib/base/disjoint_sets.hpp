#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace gsom {

/// Union-find in which a set is named by its smallest member.
class DisjointSets {
 public:
  explicit DisjointSets(int size) : parent_(size) { std::iota(parent_.begin(), parent_.end(), 0); }

  int find(int item) {
    while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
    return item;
  }

  /// False if they were in one set already.
  bool join(int a, int b) {
    a = find(a);
    b = find(b);
    parent_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

  /// Numbers the sets from 0 in order of first appearance, and returns how many there are.
  int label(std::vector<int>& labels) {
    int count = 0;
    labels.resize(parent_.size());
    for (int item = 0; item < static_cast<int>(parent_.size()); ++item) {
      const int root = find(item);
      labels[item] = root == item ? count++ : labels[root];
    }
    return count;
  }

 private:
  std::vector<int> parent_;
};

}  // namespace gsom
