#include "gsom/operators.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <utility>
#include <vector>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/team.hpp"

namespace gsom {
namespace {

SparseMatrix incidence(const Graph& graph) {
  const int rows = static_cast<int>(graph.edges().size());
  SparseMatrix matrix(rows, graph.nodes());
  matrix.resizeNonZeros(2 * Eigen::Index{rows});
  for (int row = 0; row < rows; ++row) {
    matrix.outerIndexPtr()[row + 1] = 2 * row + 2;
    matrix.innerIndexPtr()[2 * row] = graph.edges()[row].from;
    matrix.innerIndexPtr()[2 * row + 1] = graph.edges()[row].to;
    matrix.valuePtr()[2 * row] = -graph.weight(row);
    matrix.valuePtr()[2 * row + 1] = graph.weight(row);
  }
  return matrix;
}

/// Puts the weights into a Laplacian's pattern. The edges are sorted, so they reach each row's
/// entries on either side of its diagonal from left to right.
void weigh_laplacian(const Graph& graph, SparseMatrix& matrix) {
  std::vector<int> next(matrix.outerIndexPtr(), matrix.outerIndexPtr() + graph.nodes());
  std::vector<double> degree(graph.nodes());
  const auto place = [&](int node, double weight) {
    matrix.valuePtr()[next[node]++] = -weight;
    degree[node] += weight;
  };
  const auto& edges = graph.edges();
  for (std::size_t i = 0; i < edges.size(); ++i) place(edges[i].to, graph.weight(i));
  const std::vector<int> diagonal = next;
  for (int& entry : next) ++entry;
  for (std::size_t i = 0; i < edges.size(); ++i) place(edges[i].from, graph.weight(i));
  for (int node = 0; node < graph.nodes(); ++node) {
    if (degree[node] > 0) matrix.valuePtr()[diagonal[node]] = degree[node];
  }
}

SparseMatrix laplacian(const Graph& graph) {
  SparseMatrix matrix(graph.nodes(), graph.nodes());
  matrix.reserve(graph.nodes() + 2 * static_cast<Eigen::Index>(graph.edges().size()));
  for (int node = 0; node < graph.nodes(); ++node) {
    matrix.startVec(node);
    const auto around = graph.neighbours(node);
    if (around.empty()) continue;
    const auto above = std::lower_bound(around.begin(), around.end(), node);
    for (auto other = around.begin(); other != above; ++other) matrix.insertBack(node, *other) = -1;
    matrix.insertBack(node, node) = static_cast<double>(around.size());
    for (auto other = above; other != around.end(); ++other) matrix.insertBack(node, *other) = -1;
  }
  matrix.finalize();
  if (!graph.weights().empty()) weigh_laplacian(graph, matrix);
  return matrix;
}

/// No fewer than the entries of Δ^(3).
std::int64_t entries_at_edge_ends(const Graph& graph) {
  std::int64_t entries = 0;
  for (int node = 0; node < graph.nodes(); ++node) {
    const std::int64_t degree = std::ssize(graph.neighbours(node));
    entries += degree * (degree + 1);
  }
  return entries;
}

/// Writes weight·(row `to` − row `from`) of the Laplacian, and returns its length. There must be
/// room for both rows.
int subtract_rows(const SparseMatrix& laplacian, Edge edge, double weight, int* to_columns,
                  double* to_values) {
  const int *starts = laplacian.outerIndexPtr(), *columns = laplacian.innerIndexPtr();
  const double* values = laplacian.valuePtr();
  int count = 0;
  const auto add = [&](int column, double value) {
    to_columns[count] = column;
    to_values[count] = value;
    count += static_cast<int>(value != 0);
  };
  // Picking from this spares branches, which would be mispredicted half the time.
  const std::array<double, 2> weight_if{0, weight};
  int a = starts[edge.from], b = starts[edge.to];
  const int a_end = starts[edge.from + 1], b_end = starts[edge.to + 1];
  while (a < a_end && b < b_end) {
    const int in_a = columns[a] <= columns[b] ? 1 : 0, in_b = columns[b] <= columns[a] ? 1 : 0;
    add(std::min(columns[a], columns[b]),
        weight_if[in_b] * values[b] - weight_if[in_a] * values[a]);
    a += in_a;
    b += in_b;
  }
  for (; a < a_end; ++a) add(columns[a], -weight * values[a]);
  for (; b < b_end; ++b) add(columns[b], weight * values[b]);
  return count;
}

/// Δ^(3), on the caller's Team. A general product of sparse matrices takes several times as long.
SparseMatrix differences_of_rows(const Graph& graph, const SparseMatrix& laplacian) {
  const int rows = static_cast<int>(graph.edges().size());
  SparseMatrix matrix(rows, graph.nodes());
  int* const starts = matrix.outerIndexPtr();
  // Each block of rows is written where it is sure to have room, and then moved up.
  std::vector<int> block_starts;
  int room = 0;
  for (int row = 0; row < rows; ++row) {
    if (row % vector_block == 0) block_starts.push_back(room);
    for (const int end : {graph.edges()[row].from, graph.edges()[row].to})
      room += static_cast<int>(laplacian.innerVector(end).nonZeros());
  }
  if (rows == 0) return matrix;
  matrix.resizeNonZeros(room);
  int* const columns = matrix.innerIndexPtr();
  double* const values = matrix.valuePtr();
  share_blocks(rows, [&](int first, int last) {
    for (int row = first, at = block_starts[first / vector_block]; row < last; ++row) {
      at += starts[row + 1] = subtract_rows(laplacian, graph.edges()[row], graph.weight(row),
                                            columns + at, values + at);
    }
  });
  std::partial_sum(starts, starts + rows + 1, starts);
  for (int first = vector_block; first < rows; first += vector_block) {
    const int from = block_starts[first / vector_block], to = starts[first];
    const int count = starts[std::min(first + vector_block, rows)] - to;
    std::memmove(columns + to, columns + from, sizeof(int) * count);
    std::memmove(values + to, values + from, sizeof(double) * count);
  }
  matrix.resizeNonZeros(starts[rows]);
  return matrix;
}

/// Somewhat fewer entries than Δ^(order) has, from a sample of its rows. A row reaches the nodes
/// within order/2 links of its own node, or of its edge's ends.
double estimate_entries(const Graph& graph, int order) {
  constexpr int samples = 100;
  constexpr double sampling_margin = 0.8;
  const int rows = order % 2 == 1 ? static_cast<int>(graph.edges().size()) : graph.nodes();
  const int stride = rows / samples + 1;
  std::vector<int> seen_in(graph.nodes(), -1), reached;
  double entries = 0, longest = 0;
  for (int row = 0; row < rows; row += stride) {
    reached = {row};
    if (order % 2 == 1) reached = {graph.edges()[row].from, graph.edges()[row].to};
    for (const int node : reached) seen_in[node] = row;
    std::size_t next = 0;
    for (int distance = 0; distance < order / 2; ++distance) {
      for (const std::size_t end = reached.size(); next < end; ++next) {
        for (const int other : graph.neighbours(reached[next])) {
          if (std::exchange(seen_in[other], row) != row) reached.push_back(other);
        }
      }
    }
    entries += static_cast<double>(reached.size());
    longest = std::max(longest, static_cast<double>(reached.size()));
  }
  // One row may be unlike all that it stands for.
  return sampling_margin * (entries - longest) * stride;
}

/// Counts the entries of left·right without storing them, and stops once past the limit.
bool product_fits(const SparseMatrix& left, const SparseMatrix& right) {
  std::vector<int> seen_in(right.cols(), -1);
  std::int64_t entries = 0;
  for (int row = 0; row < left.rows() && entries <= limits::operator_entries; ++row) {
    for (SparseMatrix::InnerIterator a(left, row); a; ++a) {
      for (SparseMatrix::InnerIterator b(right, a.col()); b; ++b) {
        entries += seen_in[b.col()] != row;
        seen_in[b.col()] = row;
      }
    }
  }
  return entries <= limits::operator_entries;
}

}  // namespace

SparseMatrix difference_operator(const Graph& graph, int order) {
  if (order < 1 || order > limits::order) {
    fail("The order is {}, but must be from 1 to {}.", order, limits::order);
  }
  if (order == 1) return incidence(graph);
  if (order == 2) return laplacian(graph);
  if (order == 3 && entries_at_edge_ends(graph) <= limits::operator_entries) {
    return differences_of_rows(graph, laplacian(graph));
  }
  // The lower orders on the way can take minutes to make, so a plain case is refused first.
  const bool hopeless = estimate_entries(graph, order) > limits::operator_entries;
  const SparseMatrix step = laplacian(graph);
  SparseMatrix result = order % 2 == 1 ? incidence(graph) : step;
  for (int reached = 2 - order % 2; reached < order; reached += 2) {
    if (hopeless || !product_fits(result, step)) {
      fail("The operator of order {} would have more than {} entries. Use a lower order.", order,
           limits::operator_entries);
    }
    result = SparseMatrix(result * step);
  }
  result.prune(0.0);
  return result;
}

}  // namespace gsom
