// The offsets are those of Shotwell and others, "SAS7BDAT Database Binary Format".
#include "io/tables/statistics/sas_deleted_rows.hpp"

#include <algorithm>
#include <string>

#include "io/files/little_endian.hpp"

namespace gsom::io {

std::uint64_t deleted_sas_rows(std::string_view bytes) {
  constexpr std::size_t says_wide = 32, says_padded = 35, says_order = 37, says_header_size = 196;
  constexpr std::size_t word_of_rows = 6, word_of_deleted = 7;
  if (bytes.size() <= says_header_size) return 0;
  const std::size_t word = bytes[says_wide] == '3' ? 8 : 4;
  const auto field = [&](std::uint64_t at, std::size_t size) {
    return std::string(bytes.substr(std::min<std::uint64_t>(at, bytes.size()), size));
  };
  const auto number = [&](std::uint64_t at, std::size_t size) {
    std::string digits = field(at, size);
    if (bytes[says_order] == 0) std::ranges::reverse(digits);
    return digits.size() == size ? little_endian_at(digits, 0, size) : 0;
  };

  // The first page's first pointer leads to the "row size" subheader, which has the counts.
  const std::uint64_t page = number(says_header_size + (bytes[says_padded] == '3' ? 4 : 0), 4);
  const std::uint64_t counts = page + number(page + 4 * word + 8, word);
  if (field(counts, word).find("\xF7\xF7\xF7\xF7") == std::string::npos) return 0;
  const std::uint64_t deleted = number(counts + word_of_deleted * word, word);
  return deleted <= number(counts + word_of_rows * word, word) ? deleted : 0;
}

}  // namespace gsom::io
