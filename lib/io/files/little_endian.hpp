#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace gsom::io {

/// The little-endian number of `size` bytes at `at`. Throws std::out_of_range past the end.
inline std::uint64_t little_endian_at(std::string_view bytes, std::size_t at, std::size_t size) {
  std::uint64_t number = 0;
  while (size-- > 0) number = number << 8 | static_cast<unsigned char>(bytes.at(at + size));
  return number;
}

}  // namespace gsom::io
