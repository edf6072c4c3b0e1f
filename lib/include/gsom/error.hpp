#pragma once

#include <stdexcept>

namespace gsom {

/// Input that cannot be used. The message gives the place, the cause and the cure.
/// A numerical outcome is never an error: see Status.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace gsom
