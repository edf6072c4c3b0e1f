#!/usr/bin/env python3
"""Measures --linear-solver petsc on this machine, and rewrites the tables in docs/mpi.md."""

import argparse
import json
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

from real_data import LOUISIANA_TRACTS, SHARED, louisiana_weeks

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs/mpi.md"
ONE_MACHINE = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
}
METHODS = {
    "MUMPS": "",
    "CG, Schwarz on 4 blocks": "-pc_type asm -pc_asm_blocks 4",
    "CG, GAMG": "-pc_type gamg",
    "CG, BoomerAMG": "-pc_type hypre",
}
METHOD_SECONDS = 60
TIMED_OUT = 124  # The exit code of `timeout`.
MODELS = {
    "Gaussian, order 1": "--order 1 --beta 1 --beta-time 1",
    "Gaussian, order 2": "--order 2 --beta 1 --beta-time 1",
    "Poisson, order 2": "--order 2 --beta 0.5 --beta-time 0.5",
}


class Bench:
    def __init__(self, program: Path, folder: Path, weeks: int, iterations: int | None) -> None:
        self.program = str(program.resolve())
        self.folder = folder
        self.weeks = weeks
        self.limit = f"--max-iterations {iterations}" if iterations else ""
        unknowns = LOUISIANA_TRACTS * weeks
        self.size = (
            f"Louisiana's {LOUISIANA_TRACTS:,} tracts × {weeks} weeks = {unknowns:,} unknowns"
        )

    def solve(
        self, model: str, ranks: int | None, options: str = "", seconds: int = 0
    ) -> dict[str, Any]:
        """The report's `solver`, with the whole command's time as `wall`.

        It is empty if the run was stopped after `seconds`, of which 0 is no limit.
        """
        data = louisiana_weeks(self.weeks, poisson=model.startswith("Poisson"))
        flags = f"{MODELS[model]} {self.limit} --quiet -o out.csv --report out.json"
        command = [self.program, "filter", *data, *flags.split()]
        if ranks is not None:
            command = ["mpirun", "-np", str(ranks), *command, "--linear-solver", "petsc"]
        environment = {**ONE_MACHINE, **os.environ, "PETSC_OPTIONS": options}
        start = time.monotonic()
        # subprocess's own limit would kill mpirun and leave its ranks running.
        command = ["timeout", "--foreground", str(seconds), *command]
        done = subprocess.run(command, cwd=self.folder, env=environment, stderr=subprocess.PIPE)
        if done.returncode == TIMED_OUT:
            return {}
        if done.returncode not in (0, 3):
            raise SystemExit(done.stderr.decode())
        solver: dict[str, Any] = json.loads((self.folder / "out.json").read_text())["solver"]
        solver["wall"] = time.monotonic() - start
        print(model, ranks, options, solver, flush=True)
        return solver


def outcome(solver: dict[str, Any]) -> str:
    if not solver:
        return f"over {METHOD_SECONDS} s"
    if solver["status"] == "converged":
        return f"{solver['iterations']} iterations, {solver['seconds']:.1f} s"
    return f"**stops at {solver['gap']:.0e}**, {solver['seconds']:.1f} s"


def compare_methods(bench: Bench) -> tuple[str, list[list[str]]]:
    rows = [["Method", *MODELS]]
    for name, options in METHODS.items():
        runs = (bench.solve(model, 1, options, METHOD_SECONDS) for model in MODELS)
        rows.append([name, *map(outcome, runs)])
    return f"{bench.size}, on one rank", rows


def compare_ranks(bench: Bench) -> tuple[str, list[list[str]]]:
    heads = "Run|Seconds|Iterations|Objective|Factor, million entries|Largest share|Peak MB by rank"
    rows = [heads.split("|")]
    for ranks in (None, 1, 2, 4):
        solver = bench.solve("Gaussian, order 2", ranks)
        entries = solver["rank_factor_entries"]
        converged = solver["status"] == "converged"
        rows.append(
            [
                "No MPI" if ranks is None else f"`-np {ranks}`",
                f"{solver['wall']:.0f}",
                f"{solver['iterations']}{'' if converged else ' (stopped early)'}",
                f"{solver['objective']:.11g}",
                f"{sum(entries) / 1e6:.0f}",
                f"{max(entries) / sum(entries):.2f}",
                ", ".join(f"{peak / 1e6:.0f}" for peak in solver["rank_peak_memory_bytes"]),
            ]
        )
    return f"{bench.size}, Gaussian loss, order 2, β = 1", rows


def rewrite(name: str, caption: str, rows: list[list[str]]) -> None:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    machine = f"{os.cpu_count()} cores" + (f" ({processor[1]})" if processor else "")
    lines = [f"| {' | '.join(row)} |" for row in rows]
    lines.insert(1, "|" + "---|" * len(rows[0]))
    conditions = f"One run each on {machine}."
    table = "\n".join([f"{caption}.", conditions, "", *lines])
    head, rest = PAGE.read_text().split(f"<!-- {name} -->")
    tail = rest[rest.index("<!-- end -->") :]
    PAGE.write_text(f"{head}<!-- {name} -->\n{table}\n{tail}")


def main() -> None:
    tables = {"methods": (compare_methods, 2), "ranks": (compare_ranks, 126)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("--gsom", type=Path, default=ROOT / "build/bin/gsom")
    parser.add_argument("--weeks", type=int, help="how many of the 126")
    parser.add_argument("--iterations", type=int, help="stop early: enough to measure memory")
    arguments = parser.parse_args()
    if not SHARED.is_dir():
        parser.error("this runs on real data. Set GSOM_SHARED to its folder")
    measure, weeks = tables[arguments.table]
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.gsom, Path(folder), arguments.weeks or weeks, arguments.iterations)
        caption, rows = measure(bench)
    rewrite(arguments.table, caption, rows)


if __name__ == "__main__":
    main()
