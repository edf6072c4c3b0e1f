#!/usr/bin/env bash
# Runs the linters: all of them, or those named, as in `tools/lint.sh ruff tidy`.
# shellcheck source=tools/setup/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup/common.sh"

venv=$PWD/build-venv

# on_files PATTERN COMMAND... runs the command on the files that match, committed yet or not.
on_files() {
  git ls-files -z --cached --others --exclude-standard --deduplicate |
    grep -zE "$1" | xargs -0 "${@:2}"
}

stage_format() { on_files '\.(cpp|hpp)$' clang-format --dry-run --Werror; }

stage_shellcheck() { on_files '\.(sh|bash)$|^\.ci/run$' shellcheck --external-sources; }

# A Node.js that is not Debian's own does not look in Debian's folder of modules. The usual format
# of messages needs modules that Debian only recommends.
stage_eslint() { NODE_PATH=/usr/share/nodejs on_files '\.js$' eslint --format unix; }

stage_ruff() {
  "$venv/bin/ruff" check .
  "$venv/bin/ruff" format --check .
}

stage_mypy() {
  local sources
  mapfile -t sources < <(git ls-files --cached --others --exclude-standard \
    '*.py' '*.pyi' ':!tests/')
  ((${#sources[@]} == 0)) || "$venv/bin/mypy" "${sources[@]}"
}

# Each unity unit parses Eigen and GDAL once for up to 64 files. Those files count as headers
# there, so it is HeaderFilterRegex in .clang-tidy that lets their findings through.
stage_tidy() {
  configure lint
  run-clang-tidy -p build-lint -quiet -j "$CMAKE_BUILD_PARALLEL_LEVEL" \
    -extra-arg=-Wno-unknown-warning-option '/Unity/'
}

tools/setup/install.sh library command python r petsc test lint
[[ -x $venv/bin/pip ]] || /usr/bin/python3 -m venv "$venv"
"$venv/bin/pip" install --quiet --requirement tools/setup/requirements.txt
run_stages "format shellcheck eslint ruff mypy tidy" "$@"
