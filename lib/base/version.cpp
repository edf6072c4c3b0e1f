#include "gsom/version.hpp"

namespace gsom {

std::string_view version() { return GSOM_VERSION; }

}  // namespace gsom
