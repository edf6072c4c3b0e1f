#include "io/files/outputs.hpp"

#include <unistd.h>

#include <algorithm>

#include <filesystem>

#include "base/fail.hpp"
#include "base/words.hpp"
#include "io/files/deferred_signals.hpp"
#include "io/files/input_files.hpp"

namespace gsom::io {
namespace {

namespace fs = std::filesystem;

fs::path resolved_path(const std::string& path) {
  std::error_code error;
  const fs::path resolved = fs::weakly_canonical(fs::absolute(path), error);
  return error ? fs::absolute(path) : resolved;
}

}  // namespace

std::string extension_of(const std::string& path) {
  return words::lower(fs::path(path).extension().string());
}

std::string with_extension(const std::string& path, std::string_view extension) {
  return fs::path(path).replace_extension(extension);
}

Outputs::Outputs(const std::vector<std::string>& inputs) : protected_(inputs) {
  std::erase(protected_, "");
}

void Outputs::refuse_input(const std::string& path) const {
  for (const std::string& input : protected_) {
    if (would_damage(path, input)) {
      fail("Writing {} would overwrite the input {}. Choose another name.", path, input);
    }
  }
}

void Outputs::plan(const std::string& path) {
  if (path.empty()) fail("The name of an output is empty.");
  if (path != "-" && is_stream(path)) return;
  const std::string resolved = path == "-" ? path : resolved_path(path).string();
  if (std::ranges::count(planned_, resolved) > 0) fail("{} is named twice as an output.", path);
  planned_.push_back(resolved);
  if (path == "-") return;

  refuse_input(path);
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) fail("Cannot write {}: it is a folder.", path);
  if (!fs::is_directory(fs::path(resolved).parent_path(), ignored)) {
    fail("Cannot write {}: its folder does not exist.", path);
  }
  if (fs::exists(path, ignored) && ::access(path.c_str(), W_OK) != 0) {
    fail("Cannot write {}: it is read-only.", path);
  }
  const OutputFile trial(path);
}

OutputFile& Outputs::open(const std::string& path) {
  const auto is_this = [&](const auto& file) { return file->path() == path; };
  const bool again = std::ranges::any_of(files_, is_this);
  if (again ||
      std::ranges::count(planned_, path == "-" ? path : resolved_path(path).string()) == 0) {
    plan(path);
  }
  return *files_.emplace_back(std::make_unique<OutputFile>(path));
}

void Outputs::remove_stale(const std::string& path) {
  refuse_input(path);
  stale_.push_back(path);
}

void Outputs::commit() {
  for (const auto& file : files_) file->flush();
  const DeferredSignals deferred;
  try {
    for (const auto& file : files_) file->close_under_hidden_name();
    for (const auto& file : files_) file->replace_destination();
  } catch (...) {
    for (const auto& file : files_) file->restore_destination();
    files_.clear();
    throw;
  }
  for (const std::string& path : stale_) ::unlink(path.c_str());
  files_.clear();
}

}  // namespace gsom::io
