#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "io/files/input_stream.hpp"
#include "io/files/zip_directory.hpp"

namespace gsom::io {

/// The files in a zip archive. Failures throw InputError.
class ZipArchive {
 public:
  /// `file` must outlast this. `limit` bounds an archive that has to be copied into memory.
  ZipArchive(InputStream& file, std::int64_t limit);

  const std::string& source() const { return file_.source(); }
  /// With their folders, sorted.
  const std::vector<std::string>& names() const { return names_; }
  /// In any letter case.
  bool has(const std::string& name) const;
  /// The stream may outlast the archive. Its messages name `source`.
  InputStream open(const std::string& name, std::string source) const;
  /// As the archive states it; reading checks that.
  std::int64_t unpacked_size() const;

 private:
  const InputStream& file_;
  std::string path_, root_;
  std::map<std::string, ZipMember> members_;
  std::vector<std::string> names_;
  std::map<std::string, std::string> by_lower_name_;
};

}  // namespace gsom::io
