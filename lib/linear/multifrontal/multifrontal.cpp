#include "linear/multifrontal/multifrontal.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <numeric>
#include <optional>
#include <utility>

#include "base/arena.hpp"
#include "base/parallel.hpp"
#include "base/team.hpp"
#include "linear/blas_threads.hpp"

namespace gsom {

Multifrontal::Multifrontal(const LowerMatrix& pattern, Supernodes shape, std::int64_t entries,
                           int threads, fronts::Instructions instructions)
    : shape_(std::move(shape)),
      entries_(entries),
      threads_(thread_count(threads)),
      kernels_(fronts::kernels_for(instructions)),
      extend_add_(fronts::extend_add_for(instructions)) {
  link_tree();
  place_entries(pattern);
  share_out_subtrees();
  place_updates();
  for (int node = 0; node < shape_.count(); ++node) {
    const int width = shape_.width(node), height = shape_.height(node);
    nodes_[node + 1].packed = nodes_[node].packed + fronts::packed_size(width, height);
    uses_blas_ = uses_blas_ || fronts::is_large(width, height);
  }
  // The top runs after the others, so its panel lies over theirs.
  for (int index = 0; index <= top(); ++index) {
    const std::size_t start = shares_[index].panel = index < top() ? panels_size_ : 0;
    for (const int node : shares_[index].nodes) {
      const std::size_t size = fronts::stride(shape_.height(node)) * (shape_.width(node) + 3);
      panels_size_ = std::max(panels_size_, start + size);
    }
  }
}

double Multifrontal::bytes() const {
  return sizeof(double) * static_cast<double>(nodes_.back().packed + updates_size_ + panels_size_ +
                                              shape_.rows.size()) +
         (rows_ ? rows_->bytes() : 0);
}

void Multifrontal::allocate() {
  factor_ = AlignedArray(nodes_.back().packed);
  updates_ = AlignedArray(updates_size_);
  panels_ = AlignedArray(panels_size_);
  front_vectors_ = AlignedArray(shape_.rows.size() + std::size_t{4} * shape_.count());
  if (rows_) rows_->place(shape_);
}

void Multifrontal::link_tree() {
  nodes_.resize(shape_.count() + 1);
  supernode_of_.resize(shape_.order.size());
  row_in_parent_.resize(shape_.rows.size());
  for (int node = shape_.count() - 1; node >= 0; --node) {
    std::fill_n(supernode_of_.begin() + shape_.first_column[node], shape_.width(node), node);
    const std::int64_t below = shape_.first_row[node] + shape_.width(node);
    if (below == shape_.first_row[node + 1]) continue;
    const int parent = nodes_[node].parent = supernode_of_[shape_.rows[below]];
    nodes_[node].next_sibling = std::exchange(nodes_[parent].first_child, node);
    const int* parent_rows = &shape_.rows[shape_.first_row[parent]];
    int position = 0;
    for (std::int64_t row = below; row < shape_.first_row[node + 1]; ++row) {
      while (parent_rows[position] != shape_.rows[row]) ++position;
      row_in_parent_[row] = position;
      nodes_[node].columns_in_parent += position < shape_.width(parent) ? 1 : 0;
    }
  }
}

void Multifrontal::place_entries(const LowerMatrix& pattern) {
  const int size = static_cast<int>(pattern.cols());
  std::vector<int> step_of(size);
  for (int step = 0; step < size; ++step) step_of[shape_.order[step]] = step;
  const auto for_each_entry = [&](auto visit) {
    for (int j = 0; j < size; ++j) {
      for (int at = pattern.outerIndexPtr()[j]; at < pattern.outerIndexPtr()[j + 1]; ++at) {
        const int a = step_of[j], b = step_of[pattern.innerIndexPtr()[at]];
        visit(at, std::min(a, b), std::max(a, b));
      }
    }
  };
  first_placement_.assign(size + 2, 0);
  for_each_entry([&](int, int column, int) { ++first_placement_[column + 2]; });
  std::partial_sum(first_placement_.begin(), first_placement_.end(), first_placement_.begin());
  placements_.resize(pattern.nonZeros());
  for_each_entry([&](int at, int column, int row) {
    placements_[first_placement_[column + 1]++] = {at, static_cast<unsigned>(row)};
  });

  std::vector<int> position(size);
  for (int node = 0; node < shape_.count(); ++node) {
    const int* rows = &shape_.rows[shape_.first_row[node]];
    for (int i = 0; i < shape_.height(node); ++i) position[rows[i]] = i;
    for (int j = 0; j < shape_.width(node); ++j) {
      const auto top = static_cast<unsigned>(j * fronts::stride(shape_.height(node)));
      for (int at = first_placement_[rows[j]]; at < first_placement_[rows[j] + 1]; ++at) {
        placements_[at].target = top + position[placements_[at].target];
      }
    }
  }
}

// The heaviest subtree gives its root to the top, until the subtrees can be dealt out evenly.
void Multifrontal::share_out_subtrees() {
  // Moving a front's entries costs as much as eliminating this many more columns, and a column of a
  // large front costs this share of a small one's.
  constexpr double assembly_columns = 8, large_column = 0.5;
  constexpr double work_worth_a_thread = 1e7;  // About a millisecond.
  // The shares are even enough when the heaviest is within this factor of their mean.
  constexpr double even_enough = 1.04;
  // Bounds the search on a tree that is a long chain, and cannot be shared.
  constexpr int most_splits = 2000;

  std::vector<double> work(shape_.count());
  std::vector<int> roots;
  double total = 0;
  for (int node = 0; node < shape_.count(); ++node) {
    const double width = shape_.width(node), height = shape_.height(node);
    const bool large = fronts::is_large(shape_.width(node), shape_.height(node));
    const double side = height - width / 2;
    const double own = (width * (large ? large_column : 1) + assembly_columns) * side * side;
    work[node] += own;
    total += own;
    if (nodes_[node].parent >= 0) work[nodes_[node].parent] += work[node];
    if (nodes_[node].parent < 0) roots.push_back(node);
  }
  const int workers = static_cast<int>(std::min<double>(threads_, total / work_worth_a_thread));
  shares_.resize(workers < 2 ? 1 : workers + 1);

  std::vector<int> share_of(shape_.count(), top());
  for (int splits = 0; top() > 0 && !roots.empty(); ++splits) {
    std::sort(roots.begin(), roots.end(), [&](int a, int b) { return work[a] > work[b]; });
    std::vector<double> load(top());
    for (const int root : roots) {
      share_of[root] = static_cast<int>(std::min_element(load.begin(), load.end()) - load.begin());
      load[share_of[root]] += work[root];
    }
    const double mean = std::accumulate(load.begin(), load.end(), 0.0) / top();
    const bool even = *std::max_element(load.begin(), load.end()) <= even_enough * mean;
    if (even || splits == most_splits) break;
    const int heaviest = roots.front();
    share_of[heaviest] = top();
    roots.erase(roots.begin());
    for (int child = nodes_[heaviest].first_child; child >= 0; child = nodes_[child].next_sibling) {
      roots.push_back(child);
    }
  }
  for (int node = shape_.count() - 1; node >= 0; --node) {
    const int parent = nodes_[node].parent;
    if (parent >= 0 && share_of[parent] != top()) share_of[node] = share_of[parent];
  }
  for (int node = 0; node < shape_.count(); ++node) shares_[share_of[node]].nodes.push_back(node);
}

// Each share has two stacks, one for even depths and one for odd, so that an update is written
// where it will be read and never moved.
void Multifrontal::place_updates() {
  std::vector<int> side(shape_.count()), owner(shape_.count(), -1);
  for (int node = shape_.count() - 1; node >= 0; --node) {
    if (nodes_[node].parent >= 0) side[node] = 1 - side[nodes_[node].parent];
  }
  const auto size_of = [&](int node) {
    return fronts::update_size(shape_.height(node) - shape_.width(node));
  };
  std::size_t& used = updates_size_;
  for (int share = 0; share < static_cast<int>(shares_.size()); ++share) {
    std::array<std::size_t, 2> top{}, peak{};
    for (const int node : shares_[share].nodes) {
      owner[node] = share;
      nodes_[node].update = top[side[node]];
      top[side[node]] += size_of(node);
      peak[side[node]] = std::max(peak[side[node]], top[side[node]]);
      for (int child = nodes_[node].first_child; child >= 0; child = nodes_[child].next_sibling) {
        if (owner[child] == share) top[side[child]] -= size_of(child);
      }
    }
    for (const int node : shares_[share].nodes) nodes_[node].update += used + side[node] * peak[0];
    used += peak[0] + peak[1];
  }
}

bool Multifrontal::eliminate(int node, const double* values, double* panel) {
  const int width = shape_.width(node), height = shape_.height(node);
  const std::size_t step = fronts::stride(height);
  // Columns of the front go to threads in blocks of about this many entries, and in fours.
  constexpr int block_entries = 1 << 15;
  const int block = (block_entries / height / 4 + 1) * 4;
  const auto add_child = [&](int child, int first, int last, double* front, int offset) {
    const fronts::Update passed{
        updates_.data() + nodes_[child].update,
        row_in_parent_.data() + shape_.first_row[child] + shape_.width(child),
        shape_.height(child) - shape_.width(child)};
    const auto add = [&](int from, int to) {
      extend_add_(passed, first + from, first + to, front, fronts::stride(height - offset), offset);
    };
    share_blocks(last - first, add, block);
  };

  const auto start_columns = [&](int first, int last) {
    std::fill(panel + step * first, panel + step * ((last + 3) / 4 * 4), 0.0);
    const int* starts = &first_placement_[shape_.first_column[node]];
    for (int at = starts[first]; at < starts[last]; ++at) {
      panel[placements_[at].target] = values[placements_[at].source];
    }
  };
  share_blocks(width, start_columns, block);
  if (rows_) rows_->add_to_panel(node, panel, step);
  for (int child = nodes_[node].first_child; child >= 0; child = nodes_[child].next_sibling) {
    add_child(child, 0, nodes_[child].columns_in_parent, panel, 0);
  }
  double* update = updates_.data() + nodes_[node].update;
  const auto kernel =
      fronts::is_large(width, height) ? fronts::eliminate_large : kernels_.eliminate;
  if (!kernel(panel, width, height, factor_.data() + nodes_[node].packed, update)) return false;
  if (rows_) rows_->add_to_update(node, update, fronts::stride(height - width), width);
  for (int child = nodes_[node].first_child; child >= 0; child = nodes_[child].next_sibling) {
    add_child(child, nodes_[child].columns_in_parent, shape_.height(child) - shape_.width(child),
              update, width);
  }
  return true;
}

bool Multifrontal::factor(const LowerMatrix& matrix) {
  const Team team(threads_);
  if (factor_.data() == nullptr) allocate();
  std::optional<SerialBlas> serial;
  if (uses_blas_) serial.emplace();
  std::atomic<bool> positive = true;
  const auto run = [&](int index) {
    double* panel = panels_.data() + shares_[index].panel;
    for (const int node : shares_[index].nodes) {
      if (!positive) return;
      if (!eliminate(node, matrix.valuePtr(), panel)) positive = false;
    }
  };
  share(top(), run);
  run(top());
  return positive;
}

/// Each has room for the four zeros that the kernels run over into.
double* Multifrontal::front_vector(int node) {
  return front_vectors_.data() + shape_.first_row[node] + std::ptrdiff_t{4} * node;
}

/// A supernode passes its sums to its parent, as it does its update, so no two threads add to one.
void Multifrontal::forward(int node, const Vector& vector) {
  const int width = shape_.width(node), height = shape_.height(node);
  const int* unknowns = &shape_.order[shape_.first_column[node]];
  double* own = front_vector(node);
  for (int i = 0; i < width; ++i) own[i] = vector[unknowns[i]];
  std::fill(own + width, own + height + 4, 0.0);
  for (int child = nodes_[node].first_child; child >= 0; child = nodes_[child].next_sibling) {
    const int* place = &row_in_parent_[shape_.first_row[child]];
    const double* passed = front_vector(child);
    for (int i = shape_.width(child), end = shape_.height(child); i < end; ++i)
      own[place[i]] += passed[i];
  }
  kernels_.forward(factor_.data() + nodes_[node].packed, width, height, own);
}

void Multifrontal::backward(int node, Vector& vector) {
  const int width = shape_.width(node), height = shape_.height(node);
  double* own = front_vector(node);
  if (nodes_[node].parent >= 0) {
    const int* place = &row_in_parent_[shape_.first_row[node]];
    const double* known = front_vector(nodes_[node].parent);
    for (int i = width; i < height; ++i) own[i] = known[place[i]];
  }
  std::fill_n(own + height, 4, 0.0);
  kernels_.backward(factor_.data() + nodes_[node + 1].packed, width, height, own);
  const int* unknowns = &shape_.order[shape_.first_column[node]];
  for (int i = 0; i < width; ++i) vector[unknowns[i]] = own[i];
}

bool Multifrontal::solve(Vector& vector) {
  const auto up = [&](int index) {
    for (const int node : shares_[index].nodes) forward(node, vector);
  };
  const auto down = [&](int index) {
    const std::vector<int>& nodes = shares_[index].nodes;
    for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) backward(*node, vector);
  };
  const Team team(threads_);
  share(top(), up);
  up(top());
  down(top());
  share(top(), down);
  return true;
}

}  // namespace gsom
