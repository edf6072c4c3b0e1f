#!/usr/bin/env bash
# Installs the Python package from a checkout, a git URL and the bundled wheel, and runs the main job
# with each. Then runs tests/python and the manual's Python examples on the wheel.
# Arguments go to CMake.
# The tests compare with the command: GSOM, or else build/bin/gsom.
# shellcheck source=tests/install/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

tools/setup/install.sh library python
publish_source
/usr/bin/python3 -m venv "$scratch/venv"
python=$scratch/venv/bin/python
pip=("$python" -m pip --quiet --disable-pip-version-check)

# The compiler, flags and folder of the release preset, so that ccache has the libraries already.
export CXX=c++ CMAKE_ARGS="$*" SKBUILD_BUILD_DIR=build TMPDIR=$scratch
# The three builds then share nanobind's own objects too.
export CMAKE_CXX_COMPILER_LAUNCHER=ccache

main_job_in_python() {
  "$python" -W error::UserWarning -W "ignore:Found invalid rings" - <<'PYTHON'
import geopandas, gsom
tracts = geopandas.read_file("NY8_utm18.shp")
result = gsom.filter_areas(tracts, value="Cases", order=2, beta=1, sparsity=0.1)
assert result.attrs["gsom"]["status"] == "converged" and result["filtered"].count() == 281
print("The main job ran with", gsom.__file__)
PYTHON
}

cd "$scratch/work"
"${pip[@]}" install "$scratch/source[test]"
"$scratch/source/tools/wheel.sh"
mv "$scratch/source/dist" "$scratch"
rm -rf "$scratch/source"
main_job_in_python

# The first is the manual's form for a repository on this machine.
for origin in "gsom[maps] @ git+file://localhost${git_url#file://}" "$scratch"/dist/gsom-*.whl; do
  "${pip[@]}" uninstall --yes gsom
  "${pip[@]}" install "$origin"
  main_job_in_python
done
refuse_libraries "$scratch"/venv/lib/python3*/site-packages/gsom/_core.*.so 'libgdal|libmpi'
for first in gsom pyogrio; do
  "$python" -B -W "ignore:Found invalid rings" "$checkout/tests/install/bundled_libraries.py" "$first"
done

"$python" -B -m pytest -q -rs -p no:cacheprovider \
  "$checkout/tests/python" "$checkout/tests/docs/test_python_examples.py"
"$python" -B -m pytest -q -p no:cacheprovider "$checkout/tests/parity" -k with_python
