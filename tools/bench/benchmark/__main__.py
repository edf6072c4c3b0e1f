"""Measures gsom beside its peers, and writes each section's results into docs/ as it ends."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from . import (
    accuracy,
    agreement,
    atlases,
    calibration,
    cases,
    clusters,
    comparisons,
    curves,
    effort,
    forecasts,
    growth,
    maps,
    recovery,
    regressions,
    series,
    shapes,
    spectra,
    tuning,
)
from .datasets import HAVE_SHARED, ROOT
from .ours import Bench
from .page import Page

Section = Callable[[Bench, Page], None]
SHAPES: dict[str, Section] = {
    "lasso": regressions.lasso,
    "fused": regressions.fused_regression,
    "chains": shapes.chains,
    "graphs": shapes.dense_graphs,
    "hubs": shapes.hubs,
    "deblurring": shapes.deblurring,
    "reading": shapes.reading,
}
SPEED: dict[str, Section] = {
    "gaussian": comparisons.gaussian,
    "poisson": comparisons.poisson,
    "contiguity": maps.contiguity,
    "job": maps.whole_job,
    "counts": maps.counts,
    "path": growth.path,
    "scaling": growth.scaling,
    "curves": curves.sweep,
    "large": comparisons.large,
    **SHAPES,
}
SPECTRA: dict[str, Section] = {"pygsp": spectra.beside_pygsp, "million": spectra.million_nodes}
ACCURACY: dict[str, Section] = {
    "splits": accuracy.splits,
    "weeks": accuracy.other_weeks,
    "periods": accuracy.periods,
    "simulation": recovery.beside_peers,
    "errors": recovery.beside_filter,
    "coverage": recovery.coverage,
    "calibration": calibration.calibration,
    "series": series.simulated,
    "strata-splits": atlases.held_out,
    "strata-coverage": atlases.coverage,
    "surveys": atlases.surveys,
    "signals": recovery.false_signals,
    "posterior": agreement.posterior,
    "slopes": agreement.slopes,
    "seeds": agreement.seeds,
    "time": effort.beside_peers,
    "large-time": effort.large_jobs,
    "series-time": effort.growing_series,
    "strata-time": atlases.times,
}
# The large cases and the sweep of curves take longer than all the rest, so they run only by name.
GROUPS = {
    "speed": [name for name in SPEED if name not in ("large", "curves", *SHAPES)],
    "shapes": list(SHAPES),
    "accuracy": list(ACCURACY),
}
# These write to their own commands' pages.
SURVEILLANCE = clusters.SECTIONS | forecasts.SECTIONS


def parse_arguments() -> argparse.Namespace:
    names = [*GROUPS, *SPEED, *SPECTRA, *ACCURACY, *SURVEILLANCE, "tune"]
    parser = argparse.ArgumentParser(prog="tools/bench/run.sh", description=__doc__)
    add = parser.add_argument
    add("sections", nargs="*", default=["speed"], help=f"any of: {', '.join(names)} (speed)")
    add("--build", type=Path, help="a configured build folder (build, with the release preset)")
    add("--no-compile", action="store_true", help="take the folder's programs as they are")
    add("--docs", type=Path, default=ROOT / "docs", help="the folder to write the pages to")
    add("--limit", type=float, default=60, help="seconds for a peer, except in large (60)")
    add("--margin", type=float, default=1.5, help="or this many times the fastest peer's (1.5)")
    add("--only", default="", metavar="REGEX", help="tune these, as in 'louisiana gaussian 2'")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(names):
        parser.error(f"there is no section {', '.join(unknown)}. They are: {', '.join(names)}")
    if arguments.limit <= 0 or arguments.margin < 1:
        parser.error("--limit must be positive, and --margin at least 1")
    arguments.sections = [s for name in arguments.sections for s in GROUPS.get(name, [name])]
    if not HAVE_SHARED and (ACCURACY | SURVEILLANCE).keys() & arguments.sections:
        parser.error("accuracy is measured on Louisiana's files. Set GSOM_SHARED to their folder")
    return arguments


def output_of(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, capture_output=True, text=True).stdout.strip() or "unknown"


def cmake_setting(build: Path, name: str) -> str:
    found = re.search(rf"^{name}:\w+=(.*)", (build / "CMakeCache.txt").read_text(), re.M)
    return found[1] if found else ""


def hardware(build: Path) -> str:
    compiler = output_of(cmake_setting(build, "CMAKE_CXX_COMPILER"), "-dumpfullversion")
    flags = cmake_setting(build, "CMAKE_CXX_FLAGS_RELEASE")
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 1e9
    processor = model[1] if model else os.uname().machine
    return f"{processor}, {os.cpu_count()} cores, {memory:.0f} GB; compiler {compiler}, `{flags}`."


def peer_versions() -> str:
    names = ["PIQP", "Clarabel", "OSQP", "pycut-pursuit", "libpysal", "pygeoda", "NumPy", "SciPy"]
    names += ["celer", "skglm", "TVDCondat2013"]
    glmnet = output_of("Rscript", "-e", 'cat(format(packageVersion("glmnet")))')
    spdep = output_of("Rscript", "-e", 'cat(format(packageVersion("spdep")))')
    gdal = output_of("ogr2ogr", "--version").split(",")[0]
    in_python = ", ".join(f"{name} {version(name)}" for name in names)
    return f"{in_python}, glmnet {glmnet}, spdep {spdep}, {gdal}."


def run_section(section: str, bench: Bench, docs: Path) -> None:
    name = "performance.md" if section in SPEED else "accuracy.md"
    if section in SPECTRA:
        name = "spectral.md"
    if section in SURVEILLANCE:
        name = "clusters.md" if section in clusters.SECTIONS else "forecast.md"
    page = Page(docs / name)
    if not page.path.exists():
        docs.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / "docs" / name, page.path)
    (SPEED | SPECTRA | ACCURACY | SURVEILLANCE)[section](bench, page)
    if section in (*SPEED, "time", "large-time", "series-time", "strata-time"):
        page.fill("hardware", hardware(bench.build))
    if section in SPEED:
        page.fill("versions", peer_versions())


def main() -> int:
    arguments = parse_arguments()
    build = (arguments.build or ROOT / "build").resolve()
    if not arguments.no_compile:
        if not arguments.build:
            subprocess.run(["cmake", "--preset", "release"], cwd=ROOT, check=True)
        subprocess.run(["cmake", "--build", build, "--target", "gsom", "gsom_bench"], check=True)

    failed = []
    with tempfile.TemporaryDirectory(prefix="gsom-bench-") as scratch:
        bench = Bench(build, Path(scratch), arguments.limit, arguments.margin)
        for section in arguments.sections:
            print(f"==> {section}", flush=True)
            try:
                if section != "tune":
                    run_section(section, bench, arguments.docs)
                    continue
                for problem in (p for loss in cases.BETAS for p in cases.on_maps(loss)):
                    if re.search(arguments.only, problem.name):
                        tuning.tune(bench, problem)
            except Exception:  # The other sections are still worth their time.
                traceback.print_exc()
                failed.append(section)
    if failed:
        print(f"These sections failed: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
