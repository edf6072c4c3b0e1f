#include "linear/multifrontal/front_rows.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "base/team.hpp"

namespace gsom {
namespace {

/// Part of a front, from row and column `offset` on.
struct FrontPart {
  double* entries;
  std::ptrdiff_t step;
  int offset;
};

/// Adds the first `columns` columns of weight·c·cᵀ, from the diagonal down. A Length of 0 stands
/// for any; with the others the loops are unrolled, and so have no branches to mispredict.
template <int Length>
void add_products(const FrontRows::Place* __restrict places, const double* __restrict values,
                  int length, int columns, double weight, const FrontPart& part) {
  if constexpr (Length > 0) length = Length;
  double* __restrict const front = part.entries;
  const std::ptrdiff_t step = part.step, offset = part.offset;
  const auto add_column = [&](int a) {
    double* const column = front + (places[a] - offset) * step - offset;
    const double factor = weight * values[a];
#pragma GCC unroll 16
    for (int b = a; b < length; ++b) column[places[b]] += factor * values[b];
  };
  if constexpr (Length == 0) {
    for (int a = 0; a < columns; ++a) add_column(a);
  } else {
#pragma GCC unroll 16
    for (int a = 0; a < Length; ++a) {
      if (a == columns) return;
      add_column(a);
    }
  }
}

constexpr int longest_unrolled = 16;
constexpr auto product_adders = []<int... Length>(std::integer_sequence<int, Length...>) {
  return std::array{add_products<Length>...};
}
(std::make_integer_sequence<int, longest_unrolled + 1>());

auto adder_for(int length) { return product_adders[length <= longest_unrolled ? length : 0]; }

}  // namespace

double FrontRows::bytes() const {
  return static_cast<double>((sizeof(Place) + sizeof(double)) * matrix_->nonZeros() +
                             sizeof(Row) * matrix_->rows());
}

void FrontRows::place(const Supernodes& shape) {
  first_row_.assign(shape.count() + 2, 0);
  for (const int node : node_of_row_) first_row_[node + 2] += static_cast<int>(node >= 0);
  std::partial_sum(first_row_.begin(), first_row_.end(), first_row_.begin());
  rows_.resize(first_row_.back());
  for (int row = 0; row < matrix_->rows(); ++row) {
    if (node_of_row_[row] < 0) continue;
    rows_[first_row_[node_of_row_[row] + 1]++] = {
        row, 0, static_cast<Place>(matrix_->innerVector(row).nonZeros())};
  }
  node_of_row_ = std::vector<int>();
  int entries = 0;
  for (Row& row : rows_) row.first = std::exchange(entries, entries + row.length);
  places_.resize(entries);
  values_.resize(entries);

  const auto place_nodes = [&](int first, int last) {
    std::vector<Place> place_of(shape.order.size());
    for (int node = first; node < last; ++node) {
      const int* steps = &shape.rows[shape.first_row[node]];
      for (int place = 0, height = shape.height(node); place < height; ++place)
        place_of[shape.order[steps[place]]] = static_cast<Place>(place);
      for (int at = first_row_[node]; at < first_row_[node + 1]; ++at)
        place_row(rows_[at], place_of, shape.width(node));
    }
  };
  // Each block clears a whole vector, so they are few.
  constexpr int blocks = 16, least_block = 256;
  share_blocks(shape.count(), place_nodes, std::max(least_block, shape.count() / blocks));
}

// Entries are sorted by counting, for several at once, the smaller ones. That has no branches.
void FrontRows::place_row(Row& row, const std::vector<Place>& place_of, int width) {
  constexpr int together = 16;
  using Batch = Eigen::Array<Place, together, 1>;
  const int* columns = matrix_->innerIndexPtr() + matrix_->outerIndexPtr()[row.source];
  const double* values = matrix_->valuePtr() + matrix_->outerIndexPtr()[row.source];
  const int length = row.length;
  int own = 0;
  for (int first = 0; first < length; first += together) {
    const int count = std::min(together, length - first);
    Batch places = Batch::Zero(), ranks = Batch::Zero();
    for (int a = 0; a < count; ++a) places[a] = place_of[columns[first + a]];
    for (int b = 0; b < length; ++b) {
      const Place other = place_of[columns[b]];
      for (int a = 0; a < together; ++a)
        ranks[a] = static_cast<Place>(ranks[a] + (other < places[a] ? 1 : 0));
    }
    for (int a = 0; a < count; ++a) {
      places_[row.first + ranks[a]] = places[a];
      values_[row.first + ranks[a]] = values[first + a];
      own += static_cast<int>(places[a] < width);
    }
  }
  row.own = static_cast<Place>(own);
}

void FrontRows::add_to_panel(int node, double* panel, std::size_t step) const {
  for (int at = first_row_[node]; at < first_row_[node + 1]; ++at) {
    constexpr std::size_t rows_ahead = 12;  // The weights lie in another order.
    if (at + rows_ahead < rows_.size())
      __builtin_prefetch(weights_->data() + rows_[at + rows_ahead].source);
    const Row& row = rows_[at];
    const double weight = (*weights_)[row.source];
    if (weight == 0) continue;
    adder_for(row.length)(&places_[row.first], &values_[row.first], row.length, row.own, weight,
                          {panel, static_cast<std::ptrdiff_t>(step), 0});
  }
}

void FrontRows::add_to_update(int node, double* update, std::size_t step, int width) const {
  for (int at = first_row_[node]; at < first_row_[node + 1]; ++at) {
    const Row& row = rows_[at];
    const double weight = (*weights_)[row.source];
    const int first = row.first + row.own, length = row.length - row.own;
    if (weight == 0 || length == 0) continue;
    adder_for(length)(&places_[first], &values_[first], length, length, weight,
                      {update, static_cast<std::ptrdiff_t>(step), width});
  }
}

}  // namespace gsom
