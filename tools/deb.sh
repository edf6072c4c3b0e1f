#!/usr/bin/env bash
# Installs what is missing and builds build-deb/gsom_VERSION_ARCHITECTURE.deb.
# Arguments go to CMake.
# shellcheck source=tools/setup/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup/common.sh"

tools/setup/install.sh library command package
configure deb "$@"
cmake --build --preset deb
rm -f build-deb/*.deb
cpack --config build-deb/CPackConfig.cmake -B build-deb
