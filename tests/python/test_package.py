"""What the installed package ships."""

import ast
import importlib.metadata
import subprocess
import sys
from pathlib import Path

import gsom
from gsom import _core


def test_version_is_the_commands(program):
    printed = subprocess.check_output([program, "--version"], text=True)
    assert printed.split()[1] == gsom.__version__ == importlib.metadata.version("gsom")


def test_types_and_docstrings():
    folder = Path(gsom.__file__).parent
    assert (folder / "py.typed").exists()
    stub = ast.parse((folder / "_core.pyi").read_text()).body
    declared = {node.name for node in stub if isinstance(node, ast.FunctionDef)}
    declared |= {node.target.id for node in stub if isinstance(node, ast.AnnAssign)}
    assert declared == {name for name in dir(_core) if not name.startswith("_")}
    assert all(getattr(gsom, name).__doc__ for name in gsom.__all__)


def test_arrays_need_no_optional_dependency():
    script = """if True:
        import sys, gsom
        gsom.trend_filter([0, 1], [(0, 1)], beta=1)
        assert not {"pandas", "shapely", "geopandas", "libpysal", "networkx"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", script], check=True)
