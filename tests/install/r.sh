#!/usr/bin/env bash
# Lints the R package, installs it from a checkout, a git URL and a tarball, and runs the main job
# with each. Then runs R CMD check's tests, tests/r and the manual's R examples. Arguments go to
# CMake. tests/r compares with the command: GSOM, or else build/bin/gsom.
# shellcheck source=tests/install/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

tools/setup/install.sh library r
publish_source
GSOM=$(realpath "${GSOM:-build/bin/gsom}")
# The release preset's compiler, so that ccache has the libraries already.
export GSOM CMAKE_ARGS="-DCMAKE_CXX_COMPILER=c++ $*"

# into NAME makes an empty library the first that R looks in, and installs to.
into() {
  export R_LIBS=$scratch/$1
  mkdir -p "$R_LIBS"
}

main_job_in_r() {
  Rscript - <<'R'
library(gsom, lib.loc = Sys.getenv("R_LIBS"))
tracts <- sf::st_read(system.file("extdata/NY8_utm18.shp", package = "gsom"), quiet = TRUE)
result <- estimate_areas(Cases ~ PCTAGE65P, tracts, population = POP8)
stopifnot(attr(result, "gsom")$converged, sum(result$rate_lower < result$rate_upper) == 281)
cat("The main job ran with", find.package("gsom"), "\n")
R
}

cd "$scratch/work"
into from-checkout
R CMD INSTALL "$scratch/source/lib/r"
R CMD build "$scratch/source/lib/r"
rm -rf "$scratch/source"
main_job_in_r
refuse_libraries "$R_LIBS/gsom/libs/gsom.so" 'libgdal|libmpi'

# lintr looks the package's functions up in its installed copy.
Rscript - "$checkout" <<'R'
checkout <- commandArgs(TRUE)[1]
options(lintr.linter_file = file.path(checkout, "lib/r/.lintr"))
lints <- c(lintr::lint_package(file.path(checkout, "lib/r")),
           lintr::lint_dir(file.path(checkout, "tests/r")),
           lintr::lint_dir(file.path(checkout, "tests/parity")))
for (lint in lints) print(lint)
quit(status = length(lints) > 0)
R

into from-git
Rscript -e 'remotes::install_git(commandArgs(TRUE), subdir = "lib/r", dependencies = FALSE)' \
  "$git_url"
main_job_in_r

# The check installs the tarball into its own folder. With no repository, it needs no network.
into gsom.Rcheck
mkdir -p "$scratch/repository/src/contrib"
touch "$scratch/repository/src/contrib/PACKAGES"
echo "options(repos = 'file://$scratch/repository')" >"$scratch/profile.R"
R_PROFILE_USER=$scratch/profile.R R CMD check --no-manual --output="$scratch" gsom_*.tar.gz
! grep -E '^Status:.*(ERROR|WARNING)' "$R_LIBS/00check.log" || fail "R CMD check is not clean."
main_job_in_r

Rscript -e 'testthat::test_dir(commandArgs(TRUE), reporter = "check")' "$checkout/tests/r"
/usr/bin/python3 -B -m pytest -q -p no:cacheprovider "$checkout/tests/docs/test_r_examples.py"
/usr/bin/python3 -B -m pytest -q -p no:cacheprovider "$checkout/tests/parity" -k with_r
