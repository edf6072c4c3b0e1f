#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/files/output_file.hpp"

namespace gsom::io {

/// In lower case and with its dot; empty if there is none.
std::string extension_of(const std::string& path);

/// `path` with another extension, such as ".qml".
std::string with_extension(const std::string& path, std::string_view extension);

/// The files that one run writes. They have no name until commit(), so an error, a full disk or a
/// kill leaves the destinations as they were. The path "-" is standard output.
class Outputs {
 public:
  /// No output may replace one of `inputs` or its sidecars. Empty names are ignored.
  explicit Outputs(const std::vector<std::string>& inputs);
  const std::vector<std::string>& inputs() const { return protected_; }

  /// Call before the work starts. Throws InputError if `path` cannot be written, is an input, or
  /// was planned already.
  void plan(const std::string& path);

  /// Starts a file, and plans it if that was not done. The reference lasts as long as this object.
  OutputFile& open(const std::string& path);
  void write(const std::string& path, std::string_view content) { open(path).write(content); }
  /// Has commit() delete `path`, a sidecar that would misdescribe the file written beside it.
  void remove_stale(const std::string& path);

  /// Puts every file in its place, or none.
  void commit();

 private:
  void refuse_input(const std::string& path) const;

  std::vector<std::string> protected_;
  std::vector<std::string> planned_;
  std::vector<std::string> stale_;
  std::vector<std::unique_ptr<OutputFile>> files_;
};

}  // namespace gsom::io
