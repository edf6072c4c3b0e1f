#include "io/files/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <random>
#include <system_error>
#include <utility>

#include "base/fail.hpp"

namespace gsom::io {
namespace {

constexpr std::size_t output_buffer_bytes = 1 << 16;

std::string hidden_name_beside(const std::filesystem::path& path) {
  std::random_device random;
  return path.parent_path() / fmt::format(".gsom-{:08x}{:08x}", random(), random());
}

/// A file with no name vanishes with the process, however that ends. −1 where there are none.
int open_unnamed_in([[maybe_unused]] const std::filesystem::path& folder) {
#ifdef O_TMPFILE
  if (::access("/proc/self/fd", X_OK) == 0) {
    return ::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  }
#endif
  return -1;
}

}  // namespace

bool is_stream(const std::string& path) {
  std::error_code ignored;
  return path == "-" || path == "/dev/stdout" || path == "/dev/stderr" ||
         std::filesystem::is_other(path, ignored);
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (path_ == "-" || path_ == "/dev/stdout" || path_ == "/dev/stderr") {
    descriptor_ = ::dup(path_ == "/dev/stderr" ? STDERR_FILENO : STDOUT_FILENO);
  } else if (is_stream(path_)) {
    descriptor_ = ::open(path_.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    const auto destination = std::filesystem::weakly_canonical(std::filesystem::absolute(path_));
    destination_ = destination;
    descriptor_ = open_unnamed_in(destination.parent_path());
    if (descriptor_ < 0) {
      hidden_ = hidden_name_beside(destination);
      descriptor_ = ::open(hidden_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
    }
    struct stat old {};
    if (descriptor_ >= 0 && ::stat(destination_.c_str(), &old) == 0) {
      ::fchmod(descriptor_, old.st_mode & 0777);
    }
  }
  if (descriptor_ < 0) fail_with_errno();
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!hidden_.empty()) ::unlink(hidden_.c_str());
}

void OutputFile::fail_with_errno() const {
  const std::string cause = std::generic_category().message(errno);
  fail("Cannot write {}: {}.", path_ == "-" ? "to standard output" : path_, cause);
}

void OutputFile::write(std::string_view bytes) {
  if (buffer_.size() + bytes.size() > output_buffer_bytes) flush();
  if (bytes.size() > output_buffer_bytes) {
    write_through(bytes);
  } else {
    buffer_ += bytes;
  }
}

void OutputFile::write_through(std::string_view bytes) {
  while (!bytes.empty()) {
    const auto written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail_with_errno();
    if (written > 0) bytes.remove_prefix(written);
  }
}

void OutputFile::flush() {
  write_through(buffer_);
  buffer_.clear();
}

void OutputFile::close_under_hidden_name() {
  if (!destination_.empty() && hidden_.empty()) {
    hidden_ = hidden_name_beside(destination_);
    const std::string self = fmt::format("/proc/self/fd/{}", descriptor_);
    if (::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, hidden_.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      fail_with_errno();
    }
  }
  if (::close(std::exchange(descriptor_, -1)) != 0) fail_with_errno();
}

void OutputFile::replace_destination() {
  if (destination_.empty()) return;
  // A second name keeps the old content, in case a later file fails. FAT has no second names.
  std::string old = hidden_name_beside(destination_);
  const bool kept = ::link(destination_.c_str(), old.c_str()) == 0;
  const bool restorable = kept || errno == ENOENT;
  if (std::rename(hidden_.c_str(), destination_.c_str()) != 0) {
    const int cause = errno;
    ::unlink(old.c_str());
    errno = cause;
    fail_with_errno();
  }
  hidden_ = kept ? std::move(old) : "";
  restorable_ = restorable;
}

void OutputFile::restore_destination() noexcept {
  if (!restorable_) return;
  if (hidden_.empty()) {
    ::unlink(destination_.c_str());
  } else {
    std::rename(hidden_.c_str(), destination_.c_str());
    hidden_.clear();
  }
}

}  // namespace gsom::io
