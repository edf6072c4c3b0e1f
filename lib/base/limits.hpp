#pragma once

#include <cstdint>

/// Sizes past which the libraries refuse a job before allocating for it. docs/inputs.md lists them.
namespace gsom::limits {

inline constexpr int order = 8;
inline constexpr std::int64_t nodes = 100'000'000;  ///< Areas times periods, or pixels.
inline constexpr std::int64_t operator_entries = 400'000'000;

inline constexpr int areas = 20'000'000;  ///< In a map or a graph file.
inline constexpr std::int64_t vertices = 1'000'000'000;
/// A map may have contacts + contacts_per_area·areas pairs of areas that touch.
inline constexpr int contacts = 5'000'000;
inline constexpr int contacts_per_area = 20;
inline constexpr std::int64_t map_bytes = std::int64_t{16} << 30;  ///< One file, unpacked.
inline constexpr std::int64_t graph_file_bytes = std::int64_t{4} << 30;
/// Numeric covariates and categories together. Each is a dense column and a solve in every sweep.
inline constexpr int covariate_columns = 100;
/// Of one posterior over areas and periods, whose modes in time take the cube of this to find.
inline constexpr int linked_periods = 3000;
/// Joint draws from an estimate, and draws times cells.
inline constexpr int draws = 100'000;
inline constexpr double drawn_values = 2e8;
/// Of a value, an exposure or a covariate. Past it, squares and sums overflow.
inline constexpr double value = 1e100;

}  // namespace gsom::limits
