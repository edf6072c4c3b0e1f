#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace gsom::io {

/// The moment `days` after `origin` in ISO 8601, with the time only if it is not midnight. Nothing
/// if that is not in the years 1 to 9999.
std::optional<std::string> date_text(std::chrono::year_month_day origin, double days);

}  // namespace gsom::io
