#pragma once

#include <string>
#include <vector>

#include "view/theme/contents.hpp"

namespace gsom::view {

/// A set of areas with a line around it: a list of signals, or a cluster.
struct Outline {
  std::vector<bool> members;  ///< For each area.
  Line line;
  std::string key;       ///< What the line means, for a legend.
  int pointing = 0;      ///< Each member has a triangle that points up for 1, and down for −1.
  std::string number{};  ///< A cluster's.
};

/// With more signals than this, their marks would hide the map, and they get a map of their own.
inline constexpr int most_marked_signals = 60;

/// A cluster can be in separate parts. This many of the largest carry its number.
inline constexpr std::size_t most_numbered_parts = 6;

/// The two lists of signals or trends that go with `theme`, the upward one first. None if it has
/// no such lists.
std::vector<Outline> signal_outlines(const Contents& contents, const Theme& theme, Cells cells);
bool too_many_to_mark(const std::vector<Outline>& signals);

/// The clusters that these cells are in, the strongest first.
std::vector<Outline> cluster_outlines(const Contents& contents, Cells cells);

}  // namespace gsom::view
