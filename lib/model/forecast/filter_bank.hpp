#pragma once

#include <array>
#include <memory>

#include "gsom/graph.hpp"
#include "linear/linear_solver.hpp"
#include "model/forecast/series.hpp"
#include "model/forecast/tuning.hpp"

namespace gsom::forecasting {

inline constexpr int memory_count = tuning::memories.size(), reach_count = tuning::reaches.size();

/// What the periods up to one of them say about those to come.
struct Features {
  /// A column for each memory and reach, and three that let an area's size have a say.
  static constexpr int columns = memory_count * reach_count + 3;

  Array anchor;       ///< The log of each area's recent count, less the whole map's log rate.
  DenseMatrix areas;  ///< A row for each area. Mostly logs of a rate over the next wider one.
  /// For each memory, the log of the whole map's count at its present size.
  std::array<double, memory_count> levels{};
};

/// Recent rates at several reaches in time and over the graph. It sees one period at a time, so
/// nothing that it gives can depend on a later one.
class FilterBank {
 public:
  FilterBank(const Graph& graph, bool sized_by_cases);

  /// Takes the next period, with its missing counts filled in.
  Features add(const Array& cases, const Array& sizes);

 private:
  /// A column for each reach.
  Eigen::ArrayXXd smoothed(const Array& values) const;

  struct GraphFilter {
    LowerMatrix matrix;
    std::unique_ptr<LinearSolver> solver;
  };
  struct Memory {
    Eigen::ArrayXXd cases, exposure;
    double periods = 0;
  };

  bool sized_by_cases_;
  std::array<GraphFilter, reach_count - 1> filters_;
  std::array<Memory, memory_count> memories_;
  Array last_sizes_;
  Eigen::ArrayXXd smoothed_sizes_;
};

}  // namespace gsom::forecasting
