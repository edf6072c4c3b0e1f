#pragma once

#include <string_view>

/// The text of assets/ and of Leaflet, which embed.cmake compiles in.
namespace gsom::view::assets {

extern const std::string_view body, style, script, leaflet_style, leaflet_script, leaflet_licence;

}  // namespace gsom::view::assets
