#include "io/gdal/gdal_support.hpp"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <cpl_vsi.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <filesystem>
#include <memory>

#include "base/fail.hpp"
#include "base/words.hpp"

namespace gsom::io {
namespace {

using VsiFile = std::unique_ptr<VSILFILE, decltype(&VSIFCloseL)>;

/// Most of GDAL's warnings are about matters that gsom sees to itself, such as open rings.
bool tells_of_changed_value(const std::string& warning) {
  const std::string text = words::lower(warning);
  return std::ranges::any_of(
      std::array{"parsed incompletely", "clamp", "overflow", "truncat", "invalid value",
                 "invalid content", "lossy"},
      [&](const char* sign) { return text.find(sign) != std::string::npos; });
}

void record_gdal_message(CPLErr kind, CPLErrorNum, const char* text) {
  auto& messages = *static_cast<GdalMessages*>(CPLGetErrorHandlerUserData());
  std::string sentence(std::string_view(text).substr(0, 300));
  while (sentence.ends_with('.') || sentence.ends_with('\n')) sentence.pop_back();
  if (kind >= CE_Failure && messages.error.empty()) messages.error = sentence;
  if (kind == CE_Warning && messages.warnings.size() < 3) messages.warnings.push_back(sentence);
  if (kind == CE_Warning && messages.changed_value.empty() && tells_of_changed_value(sentence))
    messages.changed_value = sentence;
}

}  // namespace

GdalMessages::GdalMessages() { CPLPushErrorHandlerEx(record_gdal_message, this); }
GdalMessages::~GdalMessages() { CPLPopErrorHandler(); }

MemoryFolder::MemoryFolder() {
  static std::atomic<int> made = 0;
  root_ = fmt::format("/vsimem/gsom{}", made++);
  VSIMkdir(root_.c_str(), 0700);
}

MemoryFolder::~MemoryFolder() { VSIRmdirRecursive(root_.c_str()); }

void MemoryFolder::adopt(std::string_view name, std::string bytes) {
  std::string& kept = adopted_.emplace_back(std::move(bytes));
  auto* data = reinterpret_cast<GByte*>(kept.data());
  VSIFCloseL(VSIFileFromMemBuffer(path(name).c_str(), data, kept.size(), FALSE));
}

std::string_view MemoryFolder::read(std::string_view name) const {
  vsi_l_offset size = 0;
  const GByte* data = VSIGetMemFileBuffer(path(name).c_str(), &size, FALSE);
  return {reinterpret_cast<const char*>(data),
          data != nullptr ? static_cast<std::size_t>(size) : 0};
}

std::string read_file_bytes(const std::string& path, const std::string& source,
                            std::int64_t limit) {
  const GdalMessages messages;
  VSIStatBufL status{};
  if (VSIStatL(path.c_str(), &status) != 0) fail("{} does not exist.", source);
  if (VSI_ISDIR(status.st_mode)) fail("{} is a folder, not a file.", source);
  const auto check_size = [&](std::int64_t size) {
    if (size > limit) fail("{} is larger than the limit of {} GiB.", source, limit >> 30);
  };
  check_size(status.st_size);
  const VsiFile file(VSIFOpenL(path.c_str(), "rb"), VSIFCloseL);
  if (!file) fail("Cannot open {}. Check its permissions.", source);

  // An archive's stated size is not trusted with more than untouched memory.
  constexpr std::size_t block = 1 << 20;
  std::string bytes;
  bytes.reserve(std::min<std::size_t>(status.st_size, 1 << 30) + block);
  for (std::size_t got = block; got == block;) {
    const std::size_t size = bytes.size();
    bytes.resize(size + block);
    got = VSIFReadL(bytes.data() + size, 1, block, file.get());
    bytes.resize(size + got);
    check_size(static_cast<std::int64_t>(bytes.size()));
  }
  if (!messages.error.empty() || bytes.size() < static_cast<std::size_t>(status.st_size)) {
    fail("{} cannot be read to its end, so it is damaged. Fetch it again.", source);
  }
  return bytes;
}

std::string read_local_file(const std::string& path, std::int64_t limit) {
  if (std::error_code ignored; !std::filesystem::exists(path, ignored))
    fail("{} does not exist.", path);
  return read_file_bytes(path, path, limit);
}

std::string find_sidecar(const std::string& path, const std::string& extension) {
  const std::filesystem::path wanted = std::filesystem::path(path).replace_extension(extension);
  VSIStatBufL status{};
  if (VSIStatL(wanted.c_str(), &status) == 0) return wanted;
  const CPLStringList names(VSIReadDir(wanted.parent_path().c_str()));
  std::string found;
  for (int i = 0; i < names.size(); ++i) {
    if (!EQUAL(names[i], wanted.filename().c_str())) continue;
    const std::filesystem::path match = wanted.parent_path() / names[i];
    if (found.empty() || match.stem() == wanted.stem()) found = match;
  }
  return found;
}

std::string read_file_start(const std::string& path, std::size_t count) {
  const VsiFile file(VSIFOpenL(path.c_str(), "rb"), VSIFCloseL);
  std::string bytes(count, '\0');
  bytes.resize(file ? VSIFReadL(bytes.data(), 1, count, file.get()) : 0);
  return bytes;
}

}  // namespace gsom::io
