#pragma once

#include <string>
#include <vector>

namespace gsom::io {

/// What the readers and writers have to tell the user. Only the command prints.
struct Notes {
  std::vector<std::string> notices;   ///< What was guessed or tidied; --quiet hides these.
  std::vector<std::string> warnings;  ///< What may make the result wrong.
};

}  // namespace gsom::io
