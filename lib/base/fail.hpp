#pragma once

#include <fmt/core.h>

#include <utility>

#include "gsom/error.hpp"

namespace gsom {

/// Throws an InputError with a formatted message.
template <class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> message, Args&&... args) {
  throw InputError(fmt::format(message, std::forward<Args>(args)...));
}

}  // namespace gsom
