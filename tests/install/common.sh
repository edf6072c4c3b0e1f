# shellcheck shell=bash
# Sourced by the checks that install gsom. Each builds a copy of the checkout in $scratch/source,
# and deletes it before using what it installed.
# shellcheck source=tools/setup/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../tools/setup/common.sh"

checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CCACHE_BASEDIR=$scratch

mkdir "$scratch/source" "$scratch/work"
git ls-files -z --cached --others --exclude-standard |
  tar --create --null --ignore-failed-read --files-from - | tar --extract -C "$scratch/source"
cp data/NY8_utm18.* "$scratch/work"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# Makes the copy into a repository, at $git_url.
git_url=file://$scratch/gsom.git
publish_source() {
  git init --quiet --bare --initial-branch=main "${git_url#file://}"
  local git=(git -C "$scratch/source" --git-dir="${git_url#file://}" --work-tree=.)
  "${git[@]}" add --all
  "${git[@]}" -c user.name=test -c user.email=test -c commit.gpgsign=false commit --quiet -m test
}

# refuse_libraries FILE PATTERN
refuse_libraries() {
  local libraries
  libraries=$(ldd "$1")
  ! grep -E "$2|not found" <<<"$libraries" || fail "$1 must not need the libraries above."
}

# main_job PROGRAM
main_job() (
  cd "$scratch/work"
  "$1" filter NY8_utm18.shp --value Cases --order 2 --beta 1 --sparsity 0.1 \
    -o filtered.geojson -o map.html -o map.png --report report.json
  grep -q '"converged"' report.json || fail "The main job did not converge."
  [[ $(grep -o '"filtered": *[0-9-]' filtered.geojson | wc -l) == 281 ]] || fail "Areas are missing."
  [[ -s map.html && -s map.png ]] || fail "The page or the figure is missing."
)

# example PAGE LANGUAGE NUMBER prints one of the manual's code blocks.
example() { /usr/bin/python3 -B "$checkout/tests/docs/blocks.py" "$checkout/$1" "$2" "$3"; }
