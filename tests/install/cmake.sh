#!/usr/bin/env bash
# Checks `cmake --install`, then builds the program in docs/cpp.md by find_package and by
# FetchContent, with GDAL hidden. Arguments go to CMake.
# shellcheck source=tests/install/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

tools/setup/install.sh library command
publish_source
cd "$scratch/source"
configure release "$@"
cmake --build build --target gsom
cmake --install build --prefix "$scratch/staged"
cd "$scratch"
rm -rf source
mv staged prefix

main_job "$scratch/prefix/bin/gsom"
for header in prefix/include/gsom/*; do
  c++ -std=c++20 -E -Iprefix/include -I/usr/include/eigen3 -x c++ "$header" -o expanded.ii
  ! grep -m1 -E '^# .*(boost|armadillo|cholmod|gdal|/fmt/)' expanded.ii ||
    fail "$header exposes a private dependency."
done

# consume NAME CMAKE_BLOCK CMAKE_OPTION...
consume() {
  mkdir "$1"
  example docs/cpp.md cpp 1 >"$1/main.cpp"
  example docs/cpp.md cmake "$2" >"$1/CMakeLists.txt"
  cmake -S "$1" -B "$1/build" -G Ninja --no-warn-unused-cli --log-level=WARNING \
    -DCMAKE_DISABLE_FIND_PACKAGE_GDAL=ON "${@:3}"
  cmake --build "$1/build"
  refuse_libraries "$1/build/example" 'libgdal|libmpi'
  diff <(example docs/cpp.md text 1) <("$1/build/example")
}

consume found 1 -DCMAKE_PREFIX_PATH="$scratch/prefix"
rm -rf prefix
consume fetched 2 -DGSOM_URL="$git_url" -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=64
