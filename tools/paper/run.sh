#!/usr/bin/env bash
# Reruns the paper's experiments: all of them, or those named. See --help.
set -euo pipefail
# Debian's own Python is the one that sees python3-gdal.
PYTHONPATH=$(dirname "${BASH_SOURCE[0]}")/.. exec /usr/bin/python3 -B -m paper "$@"
