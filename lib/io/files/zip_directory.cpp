// The layout is that of PKWARE's APPNOTE, sections 4.3.12 and 4.3.16.
#include "io/files/zip_directory.hpp"

#include <cpl_vsi.h>

#include <algorithm>
#include <memory>

#include "base/fail.hpp"
#include "io/files/little_endian.hpp"

namespace gsom::io {

std::map<std::string, ZipMember> read_zip_directory(const std::string& gdal_path) {
  constexpr std::uint64_t end_bytes = 22, longest_comment = 65'535, entry_bytes = 46;
  constexpr std::uint64_t longest_directory = 64 << 20;
  VSILFILE* opened = VSIFOpenL(gdal_path.c_str(), "rb");
  if (opened == nullptr) return {};
  const std::shared_ptr<VSILFILE> file(opened, VSIFCloseL);
  const auto bytes_at = [&](std::uint64_t start, std::uint64_t count) {
    std::string bytes(count, '\0');
    const bool there = VSIFSeekL(opened, start, SEEK_SET) == 0;
    bytes.resize(there ? VSIFReadL(bytes.data(), 1, count, opened) : 0);
    return bytes;
  };
  if (VSIFSeekL(opened, 0, SEEK_END) != 0) return {};
  const std::uint64_t size = VSIFTellL(opened);
  const std::uint64_t tail_bytes = std::min(size, end_bytes + longest_comment);
  const std::string tail = bytes_at(size - tail_bytes, tail_bytes);
  const std::size_t end = tail.rfind("PK\x05\x06");
  if (end == tail.npos || end + end_bytes > tail.size()) return {};
  const std::string entries =
      bytes_at(little_endian_at(tail, end + 16, 4),
               std::min({little_endian_at(tail, end + 12, 4), size, longest_directory}));

  std::map<std::string, ZipMember> members;
  for (std::size_t at = 0; at + entry_bytes <= entries.size();) {
    if (entries.compare(at, 4, "PK\x01\x02") != 0) break;
    const auto field = [&](std::size_t offset, std::size_t bytes) {
      return little_endian_at(entries, at + offset, bytes);
    };
    members.try_emplace(entries.substr(at + entry_bytes, field(28, 2)),
                        ZipMember{(field(8, 2) & 1) != 0, static_cast<int>(field(10, 2)),
                                  static_cast<std::uint32_t>(field(16, 4))});
    at += entry_bytes + field(28, 2) + field(30, 2) + field(32, 2);
  }
  return members;
}

void refuse_unreadable_member(const ZipMember& member, const std::string& source) {
  constexpr int stored = 0, deflate = 8, deflate64 = 9;
  if (member.encrypted) fail("{} has a password. Unpack the archive first.", source);
  if (member.method == stored || member.method == deflate || member.method == deflate64) return;
  static const std::map<int, std::string> names{
      {12, "bzip2"}, {14, "LZMA"}, {93, "Zstandard"}, {95, "xz"}, {98, "PPMd"}};
  const auto name = names.find(member.method);
  fail("{} is packed with {}, which is not read. Unpack the archive first.", source,
       name != names.end() ? name->second : fmt::format("method {}", member.method));
}

}  // namespace gsom::io
