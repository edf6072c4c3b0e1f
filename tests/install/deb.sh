#!/usr/bin/env bash
# Builds the .deb, installs it on this machine, runs the main job with it, and removes it.
# Needs root. Arguments go to CMake.
# shellcheck source=tests/install/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

[[ ! -e /usr/bin/gsom ]] || fail "gsom is installed, and this check would remove it."
"$scratch/source/tools/deb.sh" "$@"
mv "$scratch"/source/build-deb/gsom_*.deb "$scratch/gsom.deb"
rm -rf "$scratch/source"

# Container images tell dpkg to drop man pages, so those are looked for in the archive.
dpkg-deb --extract "$scratch/gsom.deb" "$scratch/contents"
zgrep -q 'GSOM FILTER' "$scratch/contents/usr/share/man/man1/gsom.1.gz" || fail "No man page."

trap 'dpkg --purge gsom; rm -rf "$scratch"' EXIT
dpkg --install "$scratch/gsom.deb"
[[ -s /usr/share/bash-completion/completions/gsom ]] || fail "No completion."

depends=$(dpkg-deb --field "$scratch/gsom.deb" Depends)
echo "Depends: $depends"
[[ $depends == *libgdal* && $depends == *libcholmod* ]] || fail "Dependencies are missing."
[[ ! $depends =~ mpi|petsc|-dev ]] || fail "The package depends on more than it needs."
refuse_libraries /usr/bin/gsom 'libmpi|libpetsc'
main_job /usr/bin/gsom
