#include "io/tables/workbooks/compound_file.hpp"

#include <stdexcept>

#include "base/words.hpp"
#include "io/files/little_endian.hpp"

namespace gsom::io {
namespace {

constexpr std::uint64_t first_special_sector = 0xFFFFFFFA;

/// Equal blocks of bytes, and a table of the block that follows each.
struct SectorChains {
  std::string_view sectors;
  std::size_t size;
  std::string next;

  std::string_view sector(std::uint64_t at) const { return sectors.substr(at * size, size); }

  std::string chain(std::uint64_t at) const {
    std::string bytes;
    for (; at < first_special_sector; at = little_endian_at(next, 4 * at, 4)) {
      if (bytes.size() >= sectors.size() || sector(at).empty()) throw std::out_of_range("loop");
      bytes += sector(at);
    }
    return bytes;
  }
};

/// The header lists the table's first sectors, and each further list ends with the next one's
/// place.
SectorChains main_sector_chains(std::string_view bytes) {
  const std::size_t size = little_endian_at(bytes, 30, 2) == 12 ? 4096 : 512;
  SectorChains file{bytes.substr(size), size, {}};
  std::string places(bytes.substr(76, 436));
  for (std::uint64_t list = little_endian_at(bytes, 68, 4);
       list < first_special_sector && places.size() < bytes.size();
       list = little_endian_at(file.sector(list), size - 4, 4)) {
    places += file.sector(list).substr(0, size - 4);
  }
  for (std::size_t at = 0; at < places.size() && file.next.size() < bytes.size(); at += 4) {
    const std::uint64_t place = little_endian_at(places, at, 4);
    if (place >= first_special_sector) break;
    file.next += file.sector(place);
  }
  return file;
}

}  // namespace

bool is_compound_file(std::string_view bytes) { return bytes.starts_with("\xD0\xCF\x11\xE0"); }

std::string compound_file_stream(std::string_view bytes, std::string_view name) {
  const SectorChains file = main_sector_chains(bytes);
  const std::string directory = file.chain(little_endian_at(bytes, 48, 4));
  std::string wide_name;
  for (const char letter : words::lower(name) + '\0') wide_name += {letter, '\0'};
  for (std::size_t entry = 0; entry < directory.size(); entry += 128) {
    if (words::lower(directory.substr(entry, wide_name.size())) != wide_name) continue;
    const std::uint64_t start = little_endian_at(directory, entry + 116, 4);
    const std::uint64_t size = little_endian_at(directory, entry + 120, 4);
    if (size >= 4096) return file.chain(start).substr(0, size);
    // Short streams lie in small sectors, inside the stream of the directory's first entry.
    const std::string small = file.chain(little_endian_at(directory, 116, 4));
    const SectorChains inner{small, 64, file.chain(little_endian_at(bytes, 60, 4))};
    return inner.chain(start).substr(0, size);
  }
  return "";
}

}  // namespace gsom::io
