#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "gsom/estimate.hpp"
#include "model/selection/thinning.hpp"

/// How well an estimate predicts data that it was not shown.
namespace gsom::validation {

inline constexpr int folds = 5;

/// A signal's finest cells: those of its strata if it has them, and else its own. A layer is the
/// areas of one period, or of one stratum in one period. The areas of each are in the order of
/// their ids, so that the order of the rows cannot matter.
class Splitter {
 public:
  /// `model` has its loss. `noise` is the Gaussian noise's standard deviation at weight 1.
  Splitter(const Signal& signal, const std::vector<std::string>& ids, const EstimateModel& model,
           double noise);

  Fold split(int fold, std::uint64_t seed) const;
  /// The signal with only this part of its data.
  Signal signal_of(const Observations& part) const;
  /// A list for the finest cells, in the order that is used here.
  std::vector<double> sorted(const std::vector<double>& cells) const;
  /// Where each area is within a layer.
  const std::vector<int>& places() const { return place_of_area_; }
  /// Of the cells that have data.
  double share_suppressed() const;
  /// How many cases come together, at the least 1.
  double cluster() const { return cluster_; }

 private:
  int place_of(std::size_t cell) const;
  Signal with_strata_of(const Observations& part) const;
  void rescale_expected(Signal& part) const;

  const Signal& signal_;
  std::vector<int> place_of_area_;
  Observations whole_;
  double noise_, cluster_;
};

}  // namespace gsom::validation
