#include "linear/ordering/row_analysis.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <span>
#include <utility>

namespace gsom {
namespace {

/// The elimination tree of the blocks, which come before their parents.
class BlockTree {
 public:
  BlockTree(const SparseMatrix& rows, const Elimination& elimination)
      : steps_(elimination),
        blocks_(elimination.block_starts.size() - 1),
        step_of_(elimination.order.size()),
        block_of_step_(elimination.order.size()),
        block_of_row_(rows.rows(), -1) {
    for (int block = 0; block < count(); ++block) {
      const int first = steps_.block_starts[block], last = steps_.block_starts[block + 1];
      blocks_[block].width = last - first;
      blocks_[block].host = block;
      for (int step = first; step < last; ++step) {
        step_of_[steps_.order[step]] = step;
        block_of_step_[step] = block;
      }
    }
    find_rows_below(rows);
    merge_blocks();
  }

  RowAnalysis supernodes() && {
    RowAnalysis result{{}, entries_, std::move(block_of_row_)};
    const std::vector<int> hosts = hosts_in_postorder();
    const std::vector<int> new_step = number_columns(hosts, result.shape);
    list_rows(hosts, new_step, result.shape);
    for (int& owner : result.node_of_row) {
      if (owner >= 0) owner = blocks_[owner].node;
    }
    return result;
  }

 private:
  struct Block {
    int width = 0;  ///< With that of the blocks merged into it.
    int below = 0;
    std::size_t list = 0;  ///< Where its rows below start in lists_.
    int parent = -1, first_child = -1, next_sibling = -1;
    int host = 0;  ///< The block into which it is merged, or itself.
    int node = 0;  ///< Its supernode.
  };

  int count() const { return static_cast<int>(blocks_.size()); }
  std::span<const int> rows_below(const Block& block) const {
    return {lists_.data() + block.list, static_cast<std::size_t>(block.below)};
  }

  /// Rows of C, by the block in which they start.
  struct SortedRows {
    std::vector<int> first_of_block;
    std::vector<std::span<const int>> columns;
  };

  SortedRows sort_rows(const SparseMatrix& rows) {
    const auto columns_of = [&](int row) {
      const int* starts = rows.outerIndexPtr() + row;
      return std::span(rows.innerIndexPtr() + starts[0], rows.innerIndexPtr() + starts[1]);
    };
    std::vector<int> first(count() + 2);
    for (int row = 0; row < rows.rows(); ++row) {
      if (columns_of(row).empty()) continue;
      int step = std::numeric_limits<int>::max();
      for (const int column : columns_of(row)) step = std::min(step, step_of_[column]);
      ++first[(block_of_row_[row] = block_of_step_[step]) + 2];
    }
    std::partial_sum(first.begin(), first.end(), first.begin());
    std::vector<std::span<const int>> sorted(first.back());
    for (int row = 0; row < rows.rows(); ++row) {
      if (block_of_row_[row] >= 0) sorted[first[block_of_row_[row] + 1]++] = columns_of(row);
    }
    return {std::move(first), std::move(sorted)};
  }

  /// A block's rows are those of its children, and the unknowns of the rows of C that start in it.
  void find_rows_below(const SparseMatrix& rows) {
    const int size = static_cast<int>(step_of_.size());
    const SortedRows sorted = sort_rows(rows);
    std::vector<int> seen_by(size, -1);
    lists_.resize(rows.nonZeros() + size);
    std::size_t used = 0;
    for (int index = 0; index < count(); ++index) {
      Block& block = blocks_[index];
      if (used + size >= static_cast<std::size_t>(lists_.size()))
        lists_.conservativeResize(2 * lists_.size());
      int* const list = lists_.data() + (block.list = used);
      std::fill_n(seen_by.begin() + steps_.block_starts[index], block.width, index);
      int below = 0;
      const auto include = [&](int step) {
        list[below] = step;
        below += static_cast<int>(std::exchange(seen_by[step], index) != index);
      };
      for (int child = block.first_child; child >= 0; child = blocks_[child].next_sibling) {
        for (const int step : rows_below(blocks_[child])) include(step);
      }
      for (int at = sorted.first_of_block[index]; at < sorted.first_of_block[index + 1]; ++at) {
        constexpr std::size_t rows_ahead = 16;  // The order jumps about the matrix.
        if (at + rows_ahead < sorted.columns.size()) {
          __builtin_prefetch(&sorted.columns[at + rows_ahead].front());
          __builtin_prefetch(&sorted.columns[at + rows_ahead].back());
        }
        for (const int column : sorted.columns[at]) include(step_of_[column]);
      }
      used += block.below = below;
      entries_ += std::int64_t{block.width} * (block.width + 1 + 2 * below) / 2;
      if (below == 0) continue;
      block.parent = block_of_step_[*std::min_element(list, list + below)];
      block.next_sibling = std::exchange(blocks_[block.parent].first_child, index);
    }
  }

  /// A child that joins its parent passes it no update, but stores zeros in the rows that it
  /// lacked.
  void merge_blocks() {
    // Costs, with that of one entry of an update as the unit. Each solve reads the zeros too.
    constexpr double front_cost = 800, zero_cost = 6, product_cost = 0.1;
    for (int index = 0; index < count(); ++index) {
      Block& block = blocks_[index];
      for (int at = block.first_child; at >= 0; at = blocks_[at].next_sibling) {
        Block& child = blocks_[at];
        const double height = block.width + block.below, below = child.below;
        const double zeros = child.width * (height - below);
        const double cost = zeros * (zero_cost + product_cost * (height + below + child.width) / 2);
        if (cost > front_cost + below * below / 2) continue;
        child.host = index;
        block.width += child.width;
      }
    }
    for (int index = count() - 1; index >= 0; --index) {
      blocks_[index].host = blocks_[blocks_[index].host].host;
    }
  }

  /// Each subtree takes a run of numbers, which ends with its root's.
  std::vector<int> hosts_in_postorder() {
    std::vector<int> nodes_in(count());
    int nodes = 0;
    for (int index = 0; index < count(); ++index) {
      const Block& block = blocks_[index];
      if (block.host != index) continue;
      ++nodes;
      ++nodes_in[index];
      if (block.parent >= 0) nodes_in[blocks_[block.parent].host] += nodes_in[index];
    }
    std::vector<int> hosts(nodes), free_below(count());
    for (int index = count() - 1; index >= 0; --index) {
      Block& block = blocks_[index];
      if (block.host != index) {
        block.node = blocks_[block.host].node;
        continue;
      }
      int& end = block.parent >= 0 ? free_below[blocks_[block.parent].host] : nodes;
      free_below[index] = block.node = end - 1;
      end -= nodes_in[index];
      hosts[block.node] = index;
    }
    return hosts;
  }

  /// Returns the step that each step has become.
  std::vector<int> number_columns(const std::vector<int>& hosts, Supernodes& shape) const {
    shape.first_column = {0};
    shape.first_row = {0};
    for (const int host : hosts) {
      const Block& block = blocks_[host];
      shape.first_column.push_back(shape.first_column.back() + block.width);
      shape.first_row.push_back(shape.first_row.back() + block.width + block.below);
    }
    std::vector<int> next = shape.first_column, new_step(step_of_.size());
    shape.order.resize(step_of_.size());
    for (std::size_t step = 0; step < step_of_.size(); ++step) {
      new_step[step] = next[blocks_[block_of_step_[step]].node]++;
      shape.order[new_step[step]] = steps_.order[step];
    }
    return new_step;
  }

  /// A supernode's rows below are some of its parent's rows, and so need no sorting.
  void list_rows(const std::vector<int>& hosts, const std::vector<int>& new_step,
                 Supernodes& shape) const {
    shape.rows.resize(shape.first_row.back());
    std::vector<int> wanted_by(step_of_.size(), -1);
    for (int node = shape.count() - 1; node >= 0; --node) {
      const Block& block = blocks_[hosts[node]];
      int* row = shape.rows.data() + shape.first_row[node];
      std::iota(row, row + block.width, shape.first_column[node]);
      if (block.parent < 0) continue;
      for (const int step : rows_below(block)) wanted_by[new_step[step]] = node;
      const int* offered = shape.rows.data() + shape.first_row[blocks_[block.parent].node];
      const int* const end = row + shape.height(node);
      for (row += block.width; row != end; ++offered) {
        *row = *offered;
        row += static_cast<int>(wanted_by[*offered] == node);
      }
    }
  }

  const Elimination& steps_;
  std::vector<Block> blocks_;
  std::vector<int> step_of_, block_of_step_, block_of_row_;
  Eigen::VectorXi lists_;
  std::int64_t entries_ = 0;
};

}  // namespace

RowAnalysis analyse_rows(const SparseMatrix& rows, const Elimination& elimination) {
  return BlockTree(rows, elimination).supernodes();
}

}  // namespace gsom
