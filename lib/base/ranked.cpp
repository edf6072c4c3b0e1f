#include "base/ranked.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace gsom {
namespace {

double ranked_in_place(std::span<double> values, std::size_t rank) {
  const auto place = values.begin() + static_cast<std::ptrdiff_t>(rank);
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

}  // namespace

// Floyd and Rivest's method (1975). A sample brackets the answer, and one pass with no branch keeps
// only the values inside the bracket. That is several times quicker than partitioning them all.
double ranked(std::span<const double> values, std::size_t rank) {
  constexpr std::size_t least_worth_sampling = 2048, block = 1024;
  std::vector<double> kept;
  if (values.size() >= least_worth_sampling) {
    const auto size = static_cast<double>(values.size());
    const auto stride = static_cast<std::size_t>(2 * std::cbrt(size)) | 1;
    for (std::size_t at = 0; at < values.size(); at += stride) kept.push_back(values[at]);
    // Three standard deviations of a median's rank in the sample.
    const auto margin = static_cast<std::size_t>(1.5 * std::sqrt(kept.size()));
    const std::size_t place = rank / stride;
    const double low = place < margin ? -HUGE_VAL : ranked_in_place(kept, place - margin);
    const double high =
        place + margin >= kept.size() ? HUGE_VAL : ranked_in_place(kept, place + margin);
    std::size_t below = 0, inside = 0;
    for (std::size_t first = 0; first < values.size(); first += block) {
      // A bracket of one value needs only the counts.
      std::size_t end = low < high ? inside : 0;
      kept.resize(end + block);
      double* const room = kept.data();
      const std::size_t start = end;
      for (const double value : values.subspan(first, std::min(block, values.size() - first))) {
        room[end] = value;
        below += static_cast<std::size_t>(value < low);
        end += static_cast<std::size_t>(value <= high) - static_cast<std::size_t>(value < low);
      }
      inside += end - start;
    }
    if (rank >= below && rank < below + inside)
      return low < high ? ranked_in_place(std::span(kept).first(inside), rank - below) : low;
  }
  kept.assign(values.begin(), values.end());
  return ranked_in_place(kept, rank);
}

}  // namespace gsom
