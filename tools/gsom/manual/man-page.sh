#!/usr/bin/env bash
# Prints the man page of the given gsom program, made from the --help of each of its commands.
set -euo pipefail
program=$1
version=$("$program" --version)

# describe [COMMAND...] prints that command's section, then those of the commands below it.
describe() {
  local help below
  help=$("$program" "$@" --help)
  awk -v command="$*" -f "$(dirname "${BASH_SOURCE[0]}")/help-to-roff.awk" <<<"$help"
  for below in $(sed -n '/^Subcommands:/,/^$/s/^  \([a-z][a-z-]*\).*/\1/p' <<<"$help" | xargs); do
    describe "$@" "$below"
  done
}

cat <<ROFF
.\" -*- coding: UTF-8 -*-
.TH GSOM 1 "" "$version" "User Commands"
.nh
.ad l
.SH NAME
gsom \- graph trend filtering of maps
ROFF
describe
cat <<'ROFF'
.SH EXIT STATUS
.TP
0
Done.
.TP
1
Bad input, or a file could not be read or written.
.TP
2
Wrong usage.
.TP
3
The solver did not converge. The best point is written, and marked so.
.SH SEE ALSO
The full manual is in
.I share/doc/gsom
under the installation's prefix.
ROFF
