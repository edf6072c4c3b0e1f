#pragma once

#include <cstdint>

/// Sizes past which the libraries refuse a job before allocating for it. docs/inputs.md lists them.
namespace gsom::limits {

inline constexpr int order = 8;
inline constexpr std::int64_t nodes = 100'000'000;  ///< Areas times periods, or pixels.
inline constexpr std::int64_t operator_entries = 400'000'000;

}  // namespace gsom::limits
