#!/usr/bin/env bash
# Measures gsom beside its peers, and writes the results into docs/. --help lists the options.
caller=$PWD
# shellcheck source=tools/setup/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../setup/common.sh"

root=$PWD
venv=${GSOM_BENCH_VENV:-$root/build-bench}

tools/setup/install.sh library command python bench
[[ -x $venv/bin/pip ]] || /usr/bin/python3 -m venv "$venv"
if ! cmp -s tools/bench/requirements.txt "$venv/requirements.txt"; then
  "$venv/bin/pip" install --quiet --requirement tools/bench/requirements.txt
  cp tools/bench/requirements.txt "$venv/requirements.txt"
fi

cd "$caller"
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 RAYON_NUM_THREADS=1
PYTHONPATH=$root/tools/bench exec "$venv/bin/python" -B -m benchmark "$@"
