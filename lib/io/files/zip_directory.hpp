#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace gsom::io {

/// What a zip archive's directory says of one file, and GDAL does not pass on.
struct ZipMember {
  bool encrypted = false;
  int method = 0;
  std::uint32_t checksum = 0;
};

/// By the names as they are stored. It lacks those whose entries cannot be read.
std::map<std::string, ZipMember> read_zip_directory(const std::string& gdal_path);

/// Throws InputError for a member that has a password, or is packed by a method that is not read.
void refuse_unreadable_member(const ZipMember& member, const std::string& source);

}  // namespace gsom::io
