#pragma once

#include <cstdint>
#include <string_view>

namespace gsom::io {

/// How many rows a .sas7bdat file still holds that are marked as deleted. It is 0 for a file that
/// is too damaged to say.
std::uint64_t deleted_sas_rows(std::string_view bytes);

}  // namespace gsom::io
