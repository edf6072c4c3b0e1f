#pragma once

#include <string>

#include "base/notes.hpp"

namespace gsom::io {

/// A text file's bytes as UTF-8. A byte-order mark decides, then valid UTF-8, then `encoding`;
/// with none of them the text, or the stray bytes of what is otherwise UTF-8, is taken for
/// Windows-1252, with a notice. Binary data is an error.
std::string decode_table_text(std::string bytes, const std::string& encoding,
                              const std::string& source, Notes& notes);

}  // namespace gsom::io
