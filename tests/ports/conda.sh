#!/usr/bin/env bash
# Runs the README's two commands in the environment of environment.yml, which it keeps in
# build-conda. Needs micromamba. Arguments go to CMake.
# shellcheck source=tests/install/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../install/common.sh"

prefix=$checkout/build-conda
action=create
[[ ! -d $prefix ]] || action=install
micromamba "$action" --yes --quiet --prefix "$prefix" --file environment.yml
inside=(micromamba run --prefix "$prefix")

cd "$scratch/source"
"${inside[@]}" tools/demo.sh "$@"
# Every library but the C library's own must come from the environment.
! ldd build/bin/gsom | grep '=>' | grep -vF "=> $prefix/" |
  grep -vE 'lib(c|m|dl|rt|util|pthread|resolv)\.so|ld-linux' || fail "Those are the system's."
"${inside[@]}" ogr2ogr "$scratch/map.parquet" data/NY8_utm18.shp
"${inside[@]}" build/bin/gsom filter "$scratch/map.parquet" --value Cases --beta 1 -o "$scratch/fit.csv"
"${inside[@]}" tools/test.sh "$@"
