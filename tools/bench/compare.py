#!/usr/bin/env python3
"""Times this build of the command beside another, at default settings, and prints a table.

The two take turns, so that both meet the machine in the same state. It should be idle.
"""

import argparse
import csv
import json
import os
import random
import subprocess
import tempfile
import time
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from real_data import SHARED, louisiana_weeks

ROOT = Path(__file__).resolve().parents[2]
TRACT_LINKS = SHARED / "reference/graphs/us_tracts.csv"
CASES = ["--data", str(SHARED / "reference/signals/us_tracts.csv"), "--value", "cases"]
POISSON = ["--population", "population"]
HUB_NEIGHBOURS = 3000
# Runs are repeated up to this often, until they have taken this many seconds.
TURNS, PATIENCE = 3, 20


@dataclass
class Case:
    name: str
    arguments: list[str]
    solver_only: bool = False
    """Whether to time the solve alone, as the report gives it, or the whole command."""
    output: str = "out.csv"


def timed(command: list[str]) -> tuple[float, float]:
    """Seconds elapsed, and peak megabytes."""
    start = time.perf_counter()
    words = ["/usr/bin/time", "-o", "usage", "-f", "%M", *command]
    done = subprocess.run(words, stderr=subprocess.PIPE, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr}")
    return seconds, int(Path("usage").read_text()) * 1024 / 1e6


def measure(program: Path, case: Case) -> tuple[float, float]:
    Path(case.output).unlink(missing_ok=True)
    outputs = ["--quiet", "-o", case.output, "--report", "out.json"]
    seconds, megabytes = timed([str(program), "filter", *case.arguments, *outputs])
    if case.solver_only:
        seconds = json.loads(Path("out.json").read_text())["solver"]["seconds"]
    return seconds, megabytes


def nodes_of(links: Path) -> list[str]:
    with links.open(newline="") as file:
        return sorted({row[end] for row in csv.DictReader(file) for end in ("from", "to")})


def tract_map() -> str:
    zipfile.ZipFile(SHARED / "data/us_tracts/us_tracts.shp.zip").extractall()
    return "us_tracts.shp"


def solves() -> Iterator[Case]:
    losses = {"Gaussian": ([], ["0.2", "2", "20"]), "Poisson": (POISSON, ["0.05", "0.5", "5"])}
    shapes = tract_map()
    for order in "2", "3":
        for loss, (exposure, betas) in losses.items():
            for beta in betas:
                model = [*exposure, "--order", order, "--beta", beta]
                name = f"us_tracts, {loss}, order {order}, β = {beta}"
                yield Case(name, [shapes, *CASES, *model], solver_only=True)


def weeks() -> Iterator[Case]:
    for loss, beta in ("Gaussian", "2"), ("Poisson", "0.5"):
        model = ["--order", "2", "--beta", beta, "--beta-time", beta]
        arguments = [*louisiana_weeks(126, poisson=loss == "Poisson"), *model]
        yield Case(f"louisiana_weeks, {loss}, order 2", arguments, solver_only=True)


def choice() -> Iterator[Case]:
    yield Case("Automatic choice, us_tracts", [tract_map(), *CASES, *POISSON])


def hub() -> Iterator[Case]:
    centre, *others = nodes_of(TRACT_LINKS)
    spokes = [f"{centre},{other},1\n" for other in random.Random(0).sample(others, HUB_NEIGHBOURS)]
    Path("hub.csv").write_text(TRACT_LINKS.read_text() + "".join(spokes))
    with_hub = f"with an area of {HUB_NEIGHBOURS:,} neighbours"
    for name, links in ("from its graph", str(TRACT_LINKS)), (with_hub, "hub.csv"):
        yield Case(f"Automatic choice, us_tracts {name}", ["--graph", links, *CASES, *POISSON])


def job() -> Iterator[Case]:
    shapes = tract_map()
    seconds, _ = timed(["ogr2ogr", "-f", "GeoJSON", "-lco", "RFC7946=YES", "copy.geojson", shapes])
    arguments = [shapes, *CASES, "--order", "2", "--beta", "2"]
    name = f"The whole job, us_tracts (`ogr2ogr` takes {seconds:.3g} s)"
    yield Case(name, arguments, output="out.geojson")


def compare(programs: list[Path], case: Case) -> str:
    turns: list[list[tuple[float, float]]] = []
    start = time.monotonic()
    while len(turns) < TURNS and time.monotonic() - start < PATIENCE:
        turns.append([measure(program, case) for program in programs])
    (theirs, their_memory), (ours, our_memory) = (min(runs) for runs in zip(*turns))
    times = f"{theirs:.3g} s | {ours:.3g} s | {theirs / ours:.2f}×"
    return f"| {case.name} | {times} | {their_memory:,.0f} | {our_memory:,.0f} |"


def main() -> None:
    groups = {group.__name__: group for group in (solves, choice, job, hub, weeks)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the other build's gsom")
    parser.add_argument("groups", nargs="*", help=f"any of: {', '.join(groups)} (all)")
    parser.add_argument("--gsom", type=Path, default=ROOT / "build/bin/gsom")
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - set(groups):
        parser.error(f"there is no group {min(unknown)}")
    if not TRACT_LINKS.exists():
        parser.error("this runs on real data. Set GSOM_SHARED to its folder")
    programs = [arguments.other.resolve(), arguments.gsom.resolve()]
    print("| Work | The other | This build | Ratio | The other's MB | This build's MB |")
    print("|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in arguments.groups or groups:
            for case in groups[name]():
                print(compare(programs, case), flush=True)


if __name__ == "__main__":
    main()
