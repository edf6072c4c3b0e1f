# shellcheck shell=bash
# Sourced by the project's scripts, which then run in the checkout's top folder.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

# Left alone, Ninja runs more compilers than there are cores, and each can take 2 GB.
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
export CTEST_PARALLEL_LEVEL=${CTEST_PARALLEL_LEVEL:-$(nproc)}
# With relative paths, all the build folders share their objects through ccache.
export CCACHE_BASEDIR=${CCACHE_BASEDIR:-$PWD}

# configure PRESET [CMAKE_OPTION...]
configure() {
  local folder=build-$1 fresh=()
  [[ $1 != release ]] || folder=build
  # CMake refuses a cache that was made before the checkout was moved or copied.
  grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$PWD" "$folder/CMakeCache.txt" || fresh=(--fresh)
  cmake "${fresh[@]}" --log-level=WARNING --preset "$@"
}

# timed NAME COMMAND...
timed() {
  local name=$1 start=$SECONDS
  shift
  echo "==> $name"
  "$@"
  echo "==> $name took $((SECONDS - start)) s"
}

# run_stages ALL [CHOSEN...] runs stage_NAME for each chosen name, or else for each word of ALL.
run_stages() {
  local all=$1 stage stages=("${@:2}")
  ((${#stages[@]})) || read -ra stages <<<"$all"
  for stage in "${stages[@]}"; do
    if ! declare -F "stage_$stage" >/dev/null; then
      echo "Usage: $0 [STAGE...]  The stages are: $all" >&2
      exit 2
    fi
  done
  for stage in "${stages[@]}"; do
    timed "$stage" "stage_$stage"
  done
}
