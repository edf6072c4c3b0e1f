#include "study/cells/text_numbers.hpp"

#include <functional>

namespace gsom::study {
namespace {

std::uint32_t hash_of_text(std::string_view text) {
  return static_cast<std::uint32_t>(std::hash<std::string_view>()(text));
}

}  // namespace

std::size_t TextNumbers::place_of(std::string_view text, std::uint32_t hash) const {
  const std::size_t mask = slots_.size() - 1;
  for (std::size_t place = hash & mask;; place = (place + 1) & mask) {
    const auto [held_hash, number] = slots_[place];
    if (number == none) return place;
    if (held_hash != hash) continue;
    const std::size_t start = starts_[number];
    if (std::string_view(texts_).substr(start, starts_[number + 1] - start) == text) return place;
  }
}

int TextNumbers::find(std::string_view text) const {
  return slots_[place_of(text, hash_of_text(text))].number;
}

std::pair<int, bool> TextNumbers::add(std::string_view text) {
  const std::uint32_t hash = hash_of_text(text);
  Slot& slot = slots_[place_of(text, hash)];
  if (slot.number != none) return {slot.number, false};
  slot = {hash, size()};
  texts_ += text;
  starts_.push_back(texts_.size());
  if (2 * static_cast<std::size_t>(size()) > slots_.size()) grow();
  return {size() - 1, true};
}

void TextNumbers::grow() {
  const std::vector<Slot> before = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
  const std::size_t mask = slots_.size() - 1;
  for (const Slot slot : before) {
    if (slot.number == none) continue;
    std::size_t place = slot.hash & mask;
    while (slots_[place].number != none) place = (place + 1) & mask;
    slots_[place] = slot;
  }
}

}  // namespace gsom::study
