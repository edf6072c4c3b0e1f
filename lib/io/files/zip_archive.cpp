#include "io/files/zip_archive.hpp"

#include <cpl_string.h>
#include <cpl_vsi.h>

#include <algorithm>
#include <limits>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/gdal/gdal_support.hpp"

namespace gsom::io {

ZipArchive::ZipArchive(InputStream& file, std::int64_t limit)
    : file_(file), path_(file.as_file(limit)), root_("/vsizip/{" + path_ + "}") {
  const GdalMessages silence;
  members_ = read_zip_directory(path_);
  const CPLStringList listed(VSIReadDirRecursive(root_.c_str()));
  for (int i = 0; i < listed.size(); ++i) {
    if (!std::string_view(listed[i]).ends_with('/')) names_.emplace_back(listed[i]);
  }
  if (names_.empty()) fail("{} is empty, damaged or cut short. Fetch it again.", file.source());
  std::ranges::sort(names_);
  for (const std::string& name : names_) by_lower_name_.emplace(words::lower(name), name);
}

bool ZipArchive::has(const std::string& name) const {
  return by_lower_name_.contains(words::lower(name));
}

InputStream ZipArchive::open(const std::string& name, std::string source) const {
  if (!has(name)) {
    fail("{} has no {}. It holds {}.", file_.source(), words::shown(name), words::listed(names_));
  }
  const bool exact = std::ranges::binary_search(names_, name);
  const std::string& own = exact ? name : by_lower_name_.at(words::lower(name));
  std::optional<std::uint32_t> checksum;
  if (const auto member = members_.find(own); member != members_.end()) {
    refuse_unreadable_member(member->second, source);
    // GDAL checks only what it inflates.
    if (member->second.method == 0) checksum = member->second.checksum;
  }
  return {root_ + "/" + own, std::move(source), &file_, checksum};
}

std::int64_t ZipArchive::unpacked_size() const {
  constexpr std::int64_t cap = std::numeric_limits<std::int64_t>::max() / 2;  // Sums stay in range.
  std::int64_t bytes = 0;
  for (const std::string& name : names_) {
    VSIStatBufL status{};
    if (VSIStatL(fmt::format("{}/{}", root_, name).c_str(), &status) != 0) continue;
    bytes = std::min(cap, bytes + std::clamp<std::int64_t>(status.st_size, 0, cap));
  }
  return bytes;
}

}  // namespace gsom::io
