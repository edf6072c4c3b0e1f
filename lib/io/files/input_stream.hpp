#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace gsom::io {

class MemoryFolder;

/// The bytes of a file, a pipe or an archive's member, in order, and unpacked if they are gzipped.
/// Failures throw InputError.
class InputStream {
 public:
  /// A path that the user gave, which is never taken for one of GDAL's virtual files.
  explicit InputStream(const std::string& path);
  /// A file by GDAL's name for it. It may lie in the memory of `archive`, which this then shares.
  InputStream(const std::string& gdal_path, std::string source, const InputStream* archive,
              std::optional<std::uint32_t> checksum = {});

  /// The file, as messages name it.
  const std::string& source() const { return source_; }

  /// The next `count` bytes, or all that are left, without using them up.
  std::string_view peek(std::size_t count);
  /// Fills `buffer`, unless the bytes end first. Returns how many there were.
  std::size_t read(char* buffer, std::size_t count);

  // These are for a stream of which nothing was read yet, and refuse one of over `limit` bytes.

  std::string read_all(std::int64_t limit);
  /// A path at which GDAL finds the bytes while this stream lasts. They are copied into memory if
  /// they are packed or piped, and the stream is then used up.
  std::string as_file(std::int64_t limit);

  /// Like read(), for one layer of packing.
  using Reader = std::function<std::size_t(char*, std::size_t)>;

 private:
  void unpack_if_gzipped();
  void check_size(std::int64_t size, std::int64_t limit) const;
  std::int64_t unpacked_size(std::int64_t limit) const;

  std::string source_;
  std::string gdal_path_;  ///< Empty for a pipe.
  std::int64_t stored_size_ = 0;
  bool gzipped_ = false;
  std::shared_ptr<MemoryFolder> memory_;
  Reader reader_;
  std::string peeked_;
};

}  // namespace gsom::io
