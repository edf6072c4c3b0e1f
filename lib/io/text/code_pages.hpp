#pragma once

#include <string>

#include "base/notes.hpp"
#include "io/tables/table_options.hpp"

namespace gsom::io {

/// What is known of the encoding of a layer's text. Any of these may be empty.
struct EncodingHints {
  std::string given;          ///< --encoding.
  std::string declared;       ///< A .cpg file's text.
  std::string language_byte;  ///< The encoding that a DBF header implies.
};

/// Makes the names and cells UTF-8. Text that is valid UTF-8 stays as it is; else the
/// hints are tried in order, and then Windows-1252 with a notice.
void recode_attributes(Table& table, const EncodingHints& hints, Notes& notes);

}  // namespace gsom::io
