"""Puts into an unpacked wheel the licences of all that auditwheel and the compiler put there."""

import importlib.metadata
import json
import re
import subprocess
import sys
from pathlib import Path

HEADER_PACKAGES = [
    "libarmadillo-dev",
    "libboost-dev",
    "libeigen3-dev",
    "libjs-leaflet",
    "nlohmann-json3-dev",
]
"""Compiled into the module, where auditwheel cannot see them."""

WHOLE_LICENCE = "GPL-3.0-or-later"
NOTICE = """\
gsom's own code is under the MIT licence. This wheel also holds the libraries below. One of them,
CHOLMOD, has modules under the GNU GPL, version 2 or later, and others are under the Apache licence
2.0, which is compatible with version 3 but not 2. So the wheel as a whole is under the GNU GPL,
version 3 or later.

Each line is a Debian package, whose terms are in the file of its name, and the command that fetches
its source on Debian. The licences that those files refer to are in the folder `common`.

"""


def bundled_packages(info: Path) -> list[str]:
    """From auditwheel's record, which must account for every library."""
    record = json.loads((info / "sboms/auditwheel.cdx.json").read_text())
    packages = [part["name"] for part in record["components"] if part["name"] != "gsom"]
    if len(packages) != len(list((info.parent / "gsom.libs").iterdir())):
        sys.exit("A bundled library comes from no Debian package, so its licence is unknown.")
    return packages


def source_of(package: str) -> str:
    query = ["dpkg-query", "--show", "--showformat=${source:Package}=${source:Version}", package]
    return subprocess.check_output(query, text=True)


def nanobind_licences() -> dict[str, bytes]:
    """nanobind compiles in robin_map, whose notice it ships only at the head of a header."""
    nanobind = importlib.metadata.distribution("nanobind")
    own = nanobind.read_text("licenses/LICENSE")
    header = nanobind.locate_file("nanobind/ext/robin_map/include/tsl/robin_map.h").read_text()
    comment = header.partition("*/")[0]
    if own is None or "Permission is hereby granted" not in comment:
        sys.exit("nanobind's package lacks its own licence, or robin_map's.")
    notice = re.sub(r"(?m)^[/ ]\*+ ?", "", comment).strip()
    return {"nanobind": own.encode(), "robin_map": f"{notice}\n".encode()}


def licence_files(packages: list[str]) -> dict[str, bytes]:
    files = {name: Path("/usr/share/doc", name, "copyright").read_bytes() for name in packages}
    cited = re.findall(rb"/usr/share/common-licenses/([\w.-]*\w)", b"\n".join(files.values()))
    for name in sorted({"GPL-3", "MPL-2.0", "Apache-2.0", *(name.decode() for name in cited)}):
        if (text := Path("/usr/share/common-licenses", name)).exists():
            files[f"common/{name}"] = text.read_bytes()
    files |= nanobind_licences()
    sources = "".join(f"{name}: apt-get source {source_of(name)}\n" for name in packages)
    from_pypi = "nanobind comes from PyPI, and holds robin_map."
    files["README"] = f"{NOTICE}{sources}\n{from_pypi}\n".encode()
    return files


def main(folder: Path) -> None:
    (info,) = folder.glob("*.dist-info")
    files = licence_files(sorted({*bundled_packages(info), *HEADER_PACKAGES}))
    for name, text in files.items():
        path = info / "licenses/bundled" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text)

    fields = [f"License-Expression: {WHOLE_LICENCE}"]
    fields += [f"License-File: bundled/{name}" for name in files]
    metadata = (info / "METADATA").read_text(encoding="utf-8")
    metadata = metadata.replace("License-Expression: MIT", "\n".join(fields), 1)
    (info / "METADATA").write_text(metadata, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
