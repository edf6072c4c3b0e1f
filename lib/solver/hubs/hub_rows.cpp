#include "solver/hubs/hub_rows.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <vector>

#include "solver/long_rows.hpp"
#include "solver/tuning.hpp"

namespace gsom {
namespace hubs {
namespace {

using Row = Eigen::SparseVector<double>;
using Entry = SparseMatrix::InnerIterator;

/// The long rows, by the column of their largest entry. That is their hub.
std::map<int, std::vector<int>> group_by_hub(const SparseMatrix& matrix,
                                             const std::vector<int>& long_rows) {
  std::map<int, std::vector<int>> groups;
  for (const int row : long_rows) {
    const int first = matrix.outerIndexPtr()[row];
    Eigen::Index largest = 0;
    Vector::Map(matrix.valuePtr() + first, matrix.innerVector(row).nonZeros())
        .cwiseAbs()
        .maxCoeff(&largest);
    groups[matrix.innerIndexPtr()[first + largest]].push_back(row);
  }
  return groups;
}

/// The multiple of `pattern` that most of a row's entries are, to judge by a few of them.
double multiple_of(const Row& pattern, const SparseMatrix& matrix, int row) {
  std::array<double, tuning::hubs::sampled_entries> ratios{};
  for (std::size_t sample = 0; sample < ratios.size(); ++sample) {
    const auto at = static_cast<Eigen::Index>(pattern.nonZeros() * sample / ratios.size());
    ratios[sample] = matrix.coeff(row, pattern.innerIndexPtr()[at]) / pattern.valuePtr()[at];
  }
  std::ranges::sort(ratios);
  return ratios[ratios.size() / 2];
}

/// What three rows of the group have in common: in each column, the median of their entries.
Row common_part(const SparseMatrix& matrix, std::vector<int> group) {
  // At order 4 the hub's own row is unlike the rest, and longer.
  std::ranges::stable_sort(group, {}, [&](int row) { return matrix.innerVector(row).nonZeros(); });
  const Row first = matrix.row(group.front());
  std::map<int, std::array<double, 3>> votes;
  for (int voter = 0; voter < 3; ++voter) {
    const int row = group[voter * group.size() / 3];
    const double multiple = multiple_of(first, matrix, row);
    for (Entry entry(matrix, row); entry && multiple != 0; ++entry)
      votes[entry.index()][voter] = entry.value() / multiple;
  }
  Row common(matrix.cols());
  for (auto& [column, values] : votes) {
    std::ranges::sort(values);
    if (values[1] != 0) common.insertBack(column) = values[1];
  }
  return common;
}

/// row − multiple·pattern, without the entries that are only rounding.
Row remainder(const SparseMatrix& matrix, int row, double multiple, const Row& pattern) {
  constexpr double rounding = 8 * std::numeric_limits<double>::epsilon();
  Row left(matrix.cols());
  Entry own(matrix, row);
  for (Row::InnerIterator shared(pattern); shared; ++shared) {
    for (; own && own.index() < shared.index(); ++own) left.insertBack(own.index()) = own.value();
    const double part = multiple * shared.value();
    double value = -part;
    if (own && own.index() == shared.index()) {
      value += own.value();
      ++own;
    }
    if (std::abs(value) > rounding * std::abs(part)) left.insertBack(shared.index()) = value;
  }
  for (; own; ++own) left.insertBack(own.index()) = own.value();
  return left;
}

struct Shortened {
  int hub;
  double multiple;
  Row rest;
};

template <class Iterator>
void append(Iterator entry, int row, SparseMatrix& to) {
  to.startVec(row);
  for (; entry; ++entry) to.insertBack(row, entry.index()) = entry.value();
}

HubRows assemble(const StackedRows& stacked, const std::vector<Row>& patterns,
                 const std::map<int, Shortened>& shortened) {
  const int unknowns = static_cast<int>(stacked.matrix.cols());
  const int rows = static_cast<int>(stacked.matrix.rows()) - unknowns;
  const int count = static_cast<int>(patterns.size());
  HubRows found{SparseMatrix(count, unknowns), SparseMatrix(rows + count, unknowns + count)};
  std::vector<int> place(rows);
  for (int k = 0; k < rows; ++k) place[stacked.origin[k]] = k;
  for (int row = 0; row < rows; ++row) {
    if (const auto other = shortened.find(place[row]); other != shortened.end()) {
      append(Row::InnerIterator(other->second.rest), row, found.lifted);
      found.lifted.insertBack(row, unknowns + other->second.hub) = other->second.multiple;
    } else {
      append(Entry(stacked.matrix, place[row]), row, found.lifted);
    }
  }
  for (int hub = 0; hub < count; ++hub) {
    append(Row::InnerIterator(patterns[hub]), hub, found.shared);
    append(Row::InnerIterator(patterns[hub]), rows + hub, found.lifted);
    found.lifted.insertBack(rows + hub, unknowns + hub) = -1;
  }
  found.shared.finalize();
  found.lifted.finalize();
  return found;
}

}  // namespace
}  // namespace hubs

std::optional<HubRows> HubRows::find(const StackedRows& stacked) {
  using namespace hubs;
  const SparseMatrix& matrix = stacked.matrix;
  const std::vector<int> long_rows = LongRows::among(matrix);
  if (long_rows.size() <= tuning::newton::most_long_rows) return std::nullopt;
  std::vector<Row> patterns;
  std::map<int, Shortened> shortened;
  for (const auto& [hub, group] : group_by_hub(matrix, long_rows)) {
    if (group.size() < tuning::hubs::fewest_rows) continue;
    Row pattern = common_part(matrix, group);
    if (pattern.nonZeros() == 0) continue;
    const std::size_t before = shortened.size();
    for (const int row : group) {
      const double multiple = multiple_of(pattern, matrix, row);
      const Row rest = remainder(matrix, row, multiple, pattern);
      if (rest.nonZeros() > tuning::hubs::most_left * matrix.innerVector(row).nonZeros()) continue;
      shortened.emplace(row, Shortened{static_cast<int>(patterns.size()), multiple, rest});
    }
    if (shortened.size() > before) patterns.push_back(pattern);
  }
  if (long_rows.size() - shortened.size() + patterns.size() > tuning::newton::most_long_rows)
    return std::nullopt;
  return assemble(stacked, patterns, shortened);
}

}  // namespace gsom
