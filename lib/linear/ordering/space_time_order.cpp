#include "linear/ordering/space_time_order.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "linear/ordering/partition.hpp"

namespace gsom {
namespace {

/// A part of the map, in a tree of dissections.
struct Piece {
  std::vector<int> areas;
  int border = 0;  ///< How many areas outside it are linked to it.
  std::vector<int> separator{};
  std::array<int, 2> halves{-1, -1};  ///< None if it is not divided.
};

class MapDissection {
 public:
  MapDissection(const LowerMatrix& map, int tries)
      : neighbours_(map.selfadjointView<Eigen::Lower>()), place_(map.cols(), -1) {
    std::vector<int> all(map.cols());
    std::iota(all.begin(), all.end(), 0);
    pieces.push_back({std::move(all)});
    for (std::size_t index = 0; index < pieces.size(); ++index) divide(index, tries);
  }

  std::vector<Piece> pieces;  ///< The whole map comes first.

 private:
  void divide(std::size_t index, int tries) {
    const std::vector<int> areas = pieces[index].areas;
    const int size = static_cast<int>(areas.size());
    for (int at = 0; at < size; ++at) place_[areas[at]] = at;
    LowerMatrix within(size, size);
    std::vector<int> outside;
    for (int at = 0; at < size; ++at) {
      within.startVec(at);
      for (LowerMatrix::InnerIterator entry(neighbours_, areas[at]); entry; ++entry) {
        const int other = place_[entry.index()];
        if (other >= at) within.insertBack(other, at) = 1;
        if (other < 0) outside.push_back(entry.index());
      }
    }
    within.finalize();
    for (const int area : areas) place_[area] = -1;
    std::sort(outside.begin(), outside.end());
    pieces[index].border =
        static_cast<int>(std::unique(outside.begin(), outside.end()) - outside.begin());

    constexpr int fewest_to_divide = 4;
    if (size < fewest_to_divide) return;
    Dissection cut = dissect(within, tries);
    if (cut.halves[0].empty()) return;
    for (int& at : cut.separator) at = areas[at];
    pieces[index].separator = std::move(cut.separator);
    for (int side = 0; side < 2; ++side) {
      for (int& at : cut.halves[side]) at = areas[at];
      pieces[index].halves[side] = static_cast<int>(pieces.size());
      pieces.push_back({std::move(cut.halves[side])});
    }
  }

  LowerMatrix neighbours_;  ///< Both triangles.
  std::vector<int> place_;  ///< In the piece that is being divided, or −1.
};

/// Chooses the cuts by dynamic programming over boxes: a piece of the map for some periods.
class BoxDissection {
 public:
  /// A cut across time must be `reach` periods thick.
  BoxDissection(std::vector<Piece> pieces, int periods, int reach)
      : pieces_(std::move(pieces)), periods_(periods), reach_(reach), plans_(pieces_.size()) {
    list(0, 0, periods);
  }

  std::vector<int> order;

 private:
  static constexpr int across_the_map = -1;
  struct Plan {
    double flops = 0;
    int first_length = across_the_map;  ///< Of the part before a cut across time.
  };

  static double front_flops(double width, double below) {
    return (std::pow(width + below, 3) - std::pow(below, 3)) / 3;
  }

  /// `joined_ends` counts the box's ends beyond which there are more periods. If only one, it is
  /// taken to be the start.
  Plan plan(int index, int length, int joined_ends) {
    if (length == 0) return {};
    auto& known = plans_[index];
    if (const auto found = known.find({length, joined_ends}); found != known.end())
      return found->second;
    const Piece& piece = pieces_[index];
    const auto size = static_cast<double>(piece.areas.size());
    const double below = 1.0 * piece.border * length + size * joined_ends * reach_;
    Plan best{HUGE_VAL};
    if (piece.halves[0] >= 0) {
      best.flops = front_flops(static_cast<double>(piece.separator.size()) * length, below);
      for (const int half : piece.halves) best.flops += plan(half, length, joined_ends).flops;
    }
    // A part with a free end is cheaper, and so should be longer. Thirds allow for that, and keep
    // the lengths that occur few.
    const int rest = std::max(0, length - reach_);
    for (const int first : {rest / 2, rest / 3}) {
      const double flops = front_flops(size * (length - rest), below) +
                           plan(index, first, joined_ends > 0 ? 2 : 1).flops +
                           plan(index, rest - first, joined_ends == 2 ? 2 : 1).flops;
      if (flops < best.flops) best = {flops, first};
    }
    return known[{length, joined_ends}] = best;
  }

  void list(int index, int start, int end) {
    if (start == end) return;
    const Piece& piece = pieces_[index];
    const bool joined_start = start > 0, joined_end = end < periods_;
    const int first =
        plan(index, end - start, static_cast<int>(joined_start) + static_cast<int>(joined_end))
            .first_length;
    if (first == across_the_map) {
      for (const int half : piece.halves) list(half, start, end);
      return append(piece.separator, start, end);
    }
    const int thickness = std::min(reach_, end - start);
    const int cut = joined_end && !joined_start ? end - first - thickness : start + first;
    list(index, start, cut);
    list(index, cut + thickness, end);
    append(piece.areas, cut, cut + thickness);
  }

  void append(const std::vector<int>& areas, int start, int end) {
    const int stride = static_cast<int>(pieces_.front().areas.size());
    for (int period = start; period < end; ++period) {
      for (const int area : areas) order.push_back(period * stride + area);
    }
  }

  std::vector<Piece> pieces_;
  int periods_, reach_;
  std::vector<std::map<std::pair<int, int>, Plan>> plans_;  ///< For each piece.
};

}  // namespace

std::vector<int> space_time_order(const LowerMatrix& pattern, int periods) {
  const int areas = static_cast<int>(pattern.cols()) / periods;
  int reach = 1;
  for (LowerMatrix::InnerIterator entry(pattern, 0); entry; ++entry)
    reach = std::max(reach, entry.index() / areas);
  // The more periods a separator serves, the more it is worth looking for a good one.
  constexpr int periods_for_a_try = 4, most_tries = 24;
  MapDissection map(pattern.topLeftCorner(areas, areas),
                    std::clamp(periods / periods_for_a_try, 1, most_tries));
  return BoxDissection(std::move(map.pieces), periods, reach).order;
}

}  // namespace gsom
