#include "io/files/input_stream.hpp"

#include <cpl_vsi.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <utility>
#include <vector>

#include "base/fail.hpp"
#include "io/gdal/gdal_support.hpp"

namespace gsom::io {
namespace {

constexpr std::size_t stream_block_bytes = 1 << 16;
constexpr std::string_view gzip_magic = "\x1F\x8B\x08";

[[noreturn]] void fail_for_damaged_packing(const std::string& source) {
  fail("{} cannot be unpacked to its end, so it is damaged or cut short. Fetch it again.", source);
}

/// zlib, rather than GDAL, because it reads pipes and checks each member's sum.
class Gunzipper {
 public:
  Gunzipper(InputStream::Reader packed, std::string start, std::string source)
      : packed_(std::move(packed)), block_(std::move(start)), source_(std::move(source)) {
    constexpr int with_gzip_header = 16;
    if (inflateInit2(&state_, MAX_WBITS + with_gzip_header) != Z_OK) throw std::bad_alloc();
    use_block();
  }
  ~Gunzipper() { inflateEnd(&state_); }
  Gunzipper(const Gunzipper&) = delete;
  Gunzipper& operator=(const Gunzipper&) = delete;

  std::size_t read(char* buffer, std::size_t count) {
    std::size_t filled = 0;
    while (filled < count && has_input()) {
      const auto room = static_cast<uInt>(std::min(count - filled, stream_block_bytes));
      state_.next_out = reinterpret_cast<Bytef*>(buffer + filled);
      state_.avail_out = room;
      const int status = inflate(&state_, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END) fail_for_damaged_packing(source_);
      filled += room - state_.avail_out;
      between_members_ = status == Z_STREAM_END;
      if (between_members_) inflateReset(&state_);
    }
    if (filled < count && !between_members_) fail_for_damaged_packing(source_);
    return filled;
  }

 private:
  void use_block() {
    state_.next_in = reinterpret_cast<Bytef*>(block_.data());
    state_.avail_in = static_cast<uInt>(block_.size());
  }

  /// Skips the zeros with which a member may be padded.
  bool has_input() {
    while (true) {
      for (; between_members_ && state_.avail_in > 0 && *state_.next_in == 0; --state_.avail_in) {
        ++state_.next_in;
      }
      if (state_.avail_in > 0) return true;
      block_.resize(stream_block_bytes);
      block_.resize(packed_(block_.data(), block_.size()));
      use_block();
      if (block_.empty()) return false;
    }
  }

  InputStream::Reader packed_;
  std::string block_;
  std::string source_;
  z_stream state_{};
  bool between_members_ = false;
};

}  // namespace

InputStream::InputStream(const std::string& path) : source_(path) {
  std::FILE* opened = std::fopen(path.c_str(), "rb");
  if (opened == nullptr) fail("Cannot read {}: {}.", path, std::strerror(errno));
  const std::shared_ptr<std::FILE> file(opened, std::fclose);
  reader_ = [file, path](char* buffer, std::size_t count) {
    const std::size_t got = std::fread(buffer, 1, count, file.get());
    if (std::ferror(file.get()) != 0) fail("Cannot read {}: {}.", path, std::strerror(errno));
    return got;
  };
  std::error_code no_size;
  if (const auto size = std::filesystem::file_size(path, no_size); !no_size) {
    stored_size_ = static_cast<std::int64_t>(size);
    gdal_path_ = std::filesystem::absolute(path);
  }
  unpack_if_gzipped();
}

InputStream::InputStream(const std::string& gdal_path, std::string source,
                         const InputStream* archive, std::optional<std::uint32_t> checksum)
    : source_(std::move(source)),
      gdal_path_(gdal_path),
      memory_(archive != nullptr ? archive->memory_ : nullptr) {
  const GdalMessages silence;
  VSIStatBufL status{};
  VSILFILE* opened =
      VSIStatL(gdal_path.c_str(), &status) == 0 ? VSIFOpenL(gdal_path.c_str(), "rb") : nullptr;
  if (opened == nullptr) {
    fail("Cannot open {}. If it is in an archive, unpack that first: it may have a password.",
         source_);
  }
  stored_size_ = status.st_size;
  reader_ = [file = std::shared_ptr<VSILFILE>(opened, VSIFCloseL), left = stored_size_,
             source = source_, checksum, sum = uLong{0}](char* buffer, std::size_t count) mutable {
    const GdalMessages messages;
    const std::size_t got = VSIFReadL(buffer, 1, count, file.get());
    left -= static_cast<std::int64_t>(got);
    if (checksum && got > 0) sum = crc32_z(sum, reinterpret_cast<const Bytef*>(buffer), got);
    const bool altered = checksum && left == 0 && sum != *checksum;
    if (!messages.error.empty() || altered || left < 0 || (got < count && left > 0)) {
      fail_for_damaged_packing(source);
    }
    return got;
  };
  unpack_if_gzipped();
}

void InputStream::unpack_if_gzipped() {
  gzipped_ = peek(gzip_magic.size()) == gzip_magic;
  if (!gzipped_) return;
  auto unpacker =
      std::make_shared<Gunzipper>(std::move(reader_), std::exchange(peeked_, ""), source_);
  reader_ = [unpacker](char* buffer, std::size_t count) { return unpacker->read(buffer, count); };
}

std::string_view InputStream::peek(std::size_t count) {
  if (const std::size_t had = peeked_.size(); had < count) {
    peeked_.resize(count);
    peeked_.resize(had + reader_(peeked_.data() + had, count - had));
  }
  return std::string_view(peeked_).substr(0, count);
}

std::size_t InputStream::read(char* buffer, std::size_t count) {
  const std::size_t had = peeked_.copy(buffer, count);
  peeked_.erase(0, had);
  return had == count ? had : had + reader_(buffer + had, count - had);
}

void InputStream::check_size(std::int64_t size, std::int64_t limit) const {
  if (size <= limit) return;
  fail("{} holds more than the limit of {} bytes{}. Keep only the rows and columns that you need.",
       source_, limit, gzipped_ ? " once unpacked" : "");
}

std::int64_t InputStream::unpacked_size(std::int64_t limit) const {
  InputStream again(gdal_path_, source_, this);
  std::vector<char> block(stream_block_bytes);
  std::int64_t size = 0;
  while (const std::size_t got = again.read(block.data(), block.size())) {
    check_size(size += static_cast<std::int64_t>(got), limit);
  }
  return size;
}

std::string InputStream::read_all(std::int64_t limit) {
  // Past this, a gzipped file is measured first, so that one past the limit fills no memory.
  constexpr std::size_t unmeasured_bytes = 1024 * stream_block_bytes;
  check_size(stored_size_, limit);
  std::string bytes;
  bytes.reserve(stored_size_ + stream_block_bytes);
  for (std::size_t got = stream_block_bytes; got == stream_block_bytes;) {
    const std::size_t size = bytes.size();
    if (size == unmeasured_bytes && gzipped_ && !gdal_path_.empty()) {
      bytes.reserve(unpacked_size(limit) + stream_block_bytes);
    }
    bytes.resize(size + stream_block_bytes);
    got = read(bytes.data() + size, stream_block_bytes);
    bytes.resize(size + got);
    check_size(static_cast<std::int64_t>(bytes.size()), limit);
  }
  return bytes;
}

std::string InputStream::as_file(std::int64_t limit) {
  if (!gzipped_ && !gdal_path_.empty()) return gdal_path_;
  // Some of GDAL's drivers go by the extension.
  std::filesystem::path name = std::filesystem::path(gdal_path_).filename();
  if (name.extension() == ".gz") name = name.stem();
  const std::string copy = "copy" + name.extension().string();
  std::string bytes = read_all(limit);
  if (!memory_) memory_ = std::make_shared<MemoryFolder>();
  memory_->adopt(copy, std::move(bytes));
  gzipped_ = false;
  return gdal_path_ = memory_->path(copy);
}

}  // namespace gsom::io
