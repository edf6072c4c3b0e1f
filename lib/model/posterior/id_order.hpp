#pragma once

#include <algorithm>
#include <vector>

#include "gsom/estimate.hpp"

namespace gsom::posterior {

/// The areas sorted by their ids. The estimate works in this order, whatever order they came in, so
/// that the same data give the same sums, the same random numbers and the same result to the bit.
class IdOrder {
 public:
  /// With no ids, the order stays as it is.
  IdOrder(const std::vector<std::string>& ids, int areas);

  bool moves_nothing() const { return std::ranges::is_sorted(given_place_); }

  Graph sorted(const Graph& graph) const;
  Signal sorted(const Signal& signal) const;
  std::vector<Covariate> sorted(const std::vector<Covariate>& covariates) const;
  /// `values` is empty, or has an entry for each area or for each cell.
  template <class Value>
  std::vector<Value> sorted(const std::vector<Value>& values) const {
    return moved(values, given_place_);
  }

  /// Puts the estimate's cells back in the order that was given.
  void restore(Estimate& estimate) const;

 private:
  template <class Value>
  static std::vector<Value> moved(const std::vector<Value>& values, const std::vector<int>& from) {
    std::vector<Value> result;
    result.reserve(values.size());
    for (std::size_t first = 0; first < values.size(); first += from.size()) {
      for (const int area : from) result.push_back(values[first + area]);
    }
    return result;
  }

  std::vector<int> given_place_, sorted_place_;  ///< Each is the other's inverse.
};

}  // namespace gsom::posterior
