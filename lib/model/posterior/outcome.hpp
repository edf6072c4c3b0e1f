#pragma once

#include <algorithm>
#include <cmath>

#include "gsom/options.hpp"
#include "model/posterior/laws/normal.hpp"
#include "model/posterior/tuning.hpp"

namespace gsom::posterior {

/// How far a sweep moved the cells' means and deviations, in standard deviations.
class Moves {
 public:
  void add(Normal before, Normal after) {
    const double deviation = std::sqrt(after.variance);
    const double move =
        (std::abs(after.mean - before.mean) + std::abs(deviation - std::sqrt(before.variance))) /
        deviation;
    squares_ += move * move;
    largest_ = std::max(largest_, move);
    ++cells_;
  }
  void add(const Moves& other) {
    squares_ += other.squares_;
    largest_ = std::max(largest_, other.largest_);
    cells_ += other.cells_;
  }

  int cells() const { return cells_; }
  /// The root mean square, unless one cell moved far more than the others.
  double size() const {
    return std::max(std::sqrt(squares_ / std::max(cells_, 1)),
                    largest_ / tuning::sweeps::lone_move);
  }

 private:
  double squares_ = 0, largest_ = 0;
  int cells_ = 0;
};

/// How the sweeps of expectation propagation ended.
struct Outcome {
  Status status = Status::converged;
  int sweeps = 0;
  double last_move = 0;

  /// Keeps the worst status, the most sweeps and the largest move.
  void add(const Outcome& other) {
    status = std::max(status, other.status);
    sweeps = std::max(sweeps, other.sweeps);
    last_move = std::max(last_move, other.last_move);
  }
};

/// All sites move at once, so they go only this share of the way, lest they overshoot together.
/// A fit that takes long is probably circling, and goes on with ever shorter steps.
inline double damping_at(int sweep) {
  using namespace tuning::sweeps;
  return std::max(least_damping, damping * std::min(1.0, patience / (sweep + 1)));
}

/// Throws the InputError for arithmetic that broke down.
[[noreturn]] void refuse_breakdown();

}  // namespace gsom::posterior
