#pragma once

#include <string>
#include <string_view>

namespace gsom::io {

/// Whether `path` is "-", a pipe or a device, which are written as the bytes come.
bool is_stream(const std::string& path);

/// A buffered file on its way to `path`; Outputs makes and commits these. Failures throw
/// InputError.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  const std::string& path() const { return path_; }
  void write(std::string_view bytes);

 private:
  friend class Outputs;
  void write_through(std::string_view bytes);
  [[noreturn]] void fail_with_errno() const;
  /// The steps of a commit, each taken for all files before the next.
  void flush();
  void close_under_hidden_name();
  void replace_destination();
  void restore_destination() noexcept;

  std::string path_;
  std::string destination_;  ///< With links followed. Empty for a pipe or a device.
  std::string hidden_;       ///< The name of the new content, or of the old once it is replaced.
  std::string buffer_;
  int descriptor_ = -1;
  bool restorable_ = false;
};

}  // namespace gsom::io
