#pragma once

#include <cstdint>
#include <list>
#include <string>
#include <string_view>
#include <vector>

namespace gsom::io {

/// Registers the drivers that gsom uses, silences GDAL and shuts it off from the network. Safe to
/// repeat.
void start_gdal();

/// Collects what GDAL says on this thread while it exists.
class GdalMessages {
 public:
  GdalMessages();
  ~GdalMessages();
  GdalMessages(const GdalMessages&) = delete;
  GdalMessages& operator=(const GdalMessages&) = delete;

  /// The first error, without its full stop; empty if there was none.
  std::string error;
  std::vector<std::string> warnings;  ///< The first few.
  std::string changed_value;          ///< The first warning that a value was cut short or clamped.
};

/// A folder in GDAL's memory, removed with this object.
class MemoryFolder {
 public:
  MemoryFolder();
  ~MemoryFolder();
  MemoryFolder(const MemoryFolder&) = delete;
  MemoryFolder& operator=(const MemoryFolder&) = delete;

  std::string path(std::string_view name) const { return root_ + "/" + std::string(name); }
  /// Makes a file of `bytes` without copying them.
  void adopt(std::string_view name, std::string bytes);
  /// Empty if there is no such file.
  std::string_view read(std::string_view name) const;

 private:
  std::string root_;
  std::list<std::string> adopted_;
};

/// The whole of a file, which may be in an archive or be a pipe. Throws InputError, calling the
/// file `source`, if it cannot be read or is longer than `limit`.
std::string read_file_bytes(const std::string& path, const std::string& source, std::int64_t limit);
/// Likewise for a path that the user gave, which is never taken for one of GDAL's virtual files.
std::string read_local_file(const std::string& path, std::int64_t limit);
/// The file beside `path` with this extension, in any letter case; empty if there is none.
std::string find_sidecar(const std::string& path, const std::string& extension);

/// A file's first `count` bytes, or as many as can be read.
std::string read_file_start(const std::string& path, std::size_t count);

}  // namespace gsom::io
