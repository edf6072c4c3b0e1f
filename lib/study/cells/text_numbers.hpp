#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace gsom::study {

/// Numbers distinct texts from 0 in the order of their first appearance. A join looks each id up in
/// many indexes, and std::unordered_map would follow several pointers to find that one is absent.
class TextNumbers {
 public:
  static constexpr int none = -1;

  /// The text's number, and whether it is new.
  std::pair<int, bool> add(std::string_view text);
  int find(std::string_view text) const;
  int size() const { return static_cast<int>(starts_.size()) - 1; }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    int number = none;
  };

  /// The slot that has the text, or else the empty one where it belongs.
  std::size_t place_of(std::string_view text, std::uint32_t hash) const;
  void grow();

  std::vector<Slot> slots_ = std::vector<Slot>(2);  ///< A power of two, at most half of them used.
  std::string texts_;
  std::vector<std::size_t> starts_{0};
};

}  // namespace gsom::study
