"""Checks that the installed wheel brings its own libraries, and works beside geopandas' wheels.

Give the module to import first: gsom or pyogrio.
"""

import importlib
import importlib.metadata
import re
import sys
from pathlib import Path

importlib.import_module(sys.argv[1])

import numpy as np  # noqa: E402

import gsom  # noqa: E402

# What manylinux lets a wheel take from the system, and what Python's own modules may take.
SYSTEM = r"ld-linux|lib(c|m|dl|rt|util|pthread|resolv|gcc_s|stdc\+\+|z)[.-]"
PYTHON = r"lib(python|expat|ffi|ssl|crypto|bz2|lzma|uuid|sqlite3|zstd)"

tracts = gsom.sample().to_crs(4326)
rates = gsom.estimate_areas(tracts, "Cases", population="POP8")
assert (rates["rate_lower"] < rates["rate_upper"]).all()
rates.to_file("rates.gpkg")
rates.plot().figure.savefig("rates.png")
rates.to_html("rates.html")
# Our LAPACK and NumPy's, in one process.
graph = gsom.contiguity(tracts)
links = graph.to_sparse().toarray()
ours = gsom.spectral(tracts["Cases"], graph, modes=graph.nodes).eigenvalues
assert np.allclose(ours, np.linalg.eigvalsh(np.diag(links.sum(axis=0)) - links))

mapped = {Path(name) for name in re.findall(r"/.*\.so.*", Path("/proc/self/maps").read_text())}
foreign = [
    path
    for path in mapped
    if not path.is_relative_to(Path(sys.prefix).resolve())
    and not re.match(f"{SYSTEM}|{PYTHON}", path.name)
    and path.parent.name not in ("lib-dynload", "gconv")
]
assert not foreign, f"These came from the system: {foreign}"
bundled = " ".join(path.name for path in mapped if path.parent.name == "gsom.libs")
assert all(name in bundled for name in ("cholmod", "metis", "openblas", "fmt")), bundled

package = importlib.metadata.distribution("gsom")
assert package.metadata["License-Expression"] == "GPL-3.0-or-later"
licences = package.metadata.get_all("License-File")
assert all(package.read_text(f"licenses/{name}") for name in licences)
assert all(name in " ".join(licences) for name in ("cholmod", "metis", "openblas", "fmt", "GPL-3"))
assert "Goetghebuer-Planchon" in package.read_text("licenses/bundled/robin_map")
print("The wheel loaded its own", bundled)
