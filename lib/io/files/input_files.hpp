#pragma once

#include <string>

namespace gsom::io {

/// Whether writing the file `output` would change what reading `input` gives. An input is more than
/// the file of that name: it may lie in an archive, be a folder of files, or have sidecar files,
/// and links can give each of those another name.
bool would_damage(const std::string& output, const std::string& input);

}  // namespace gsom::io
