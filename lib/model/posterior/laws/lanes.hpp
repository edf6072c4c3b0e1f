#pragma once

#include <cstdint>
#include <vector>

#include "gsom/matrix.hpp"

namespace gsom::posterior {

/// Draws, and the right-hand sides of the joint posterior's systems, go through the same steps
/// eight at a time, so that every step uses vector instructions. Single precision holds an error
/// to far less than its own size, and halves the time and the memory.
inline constexpr int lanes = 8;
using Lane = Eigen::Array<float, lanes, 1>;
/// A lane for each cell, at period·areas + area.
using Field = std::vector<Lane>;

/// Standard normal numbers that depend on a key and an index alone, and so not on the order in
/// which they are asked for, on the threads that ask, or on the standard library.
class RandomLanes {
 public:
  explicit RandomLanes(std::uint64_t key);
  /// Numbers that are independent of these, and of those for any other `branch`.
  RandomLanes split(std::uint64_t branch) const { return RandomLanes(key_ + mixed(branch)); }
  bool operator==(const RandomLanes&) const = default;

  Lane operator()(std::uint64_t index) const {
    constexpr int lanes_in_a_word = 4, bits_of_a_lane = 16;
    Lane numbers;
    for (int word = 0; word < lanes / lanes_in_a_word; ++word) {
      std::uint64_t bits = mixed(key_ + golden_step * (2 * index + word));
      for (int lane = 0; lane < lanes_in_a_word; ++lane, bits >>= bits_of_a_lane)
        numbers[word * lanes_in_a_word + lane] = quantiles_[bits % levels];
    }
    return numbers;
  }

  /// A column for each lane, drawn with this covariance.
  DenseMatrix correlated(const DenseMatrix& covariance) const;

 private:
  /// Each number is one of this many evenly spaced quantiles, which reach to 3.7 deviations.
  static constexpr int levels = 4096;
  static constexpr std::uint64_t golden_step = 0x9e3779b97f4a7c15;

  /// The output function of Steele, Lea and Flood's SplitMix generator.
  static std::uint64_t mixed(std::uint64_t bits) {
    bits += golden_step;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  std::uint64_t key_;
  const float* quantiles_;
};

}  // namespace gsom::posterior
