"""Runs gsom, and reads back what it measured."""

import csv
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Run:
    status: str
    iterations: int
    objective: float
    gap: float
    seconds: float
    linear_seconds: float
    factorizations: int
    factor_entries: int
    largest_block: int
    costs: list[float]
    times: list[float]
    peak_megabytes: float

    @property
    def system_milliseconds(self) -> float:
        """The mean time to factor and solve one Newton system."""
        return 1000 * self.linear_seconds / max(self.factorizations, 1)

    def errors(self, optimum: float) -> list[float]:
        """The relative excess of the best cost so far, down to what rounding lets one see."""
        best, errors = float("inf"), []
        for cost in self.costs:
            best = min(best, cost)
            errors.append(max((best - optimum) / abs(optimum), 1e-14))
        return errors


@dataclass(frozen=True)
class Lab:
    program: Path
    folder: Path
    docs: Path
    shared: Path
    small: bool

    def run(self, command: str, *more: str | Path, certified: bool = False) -> Run:
        """`command` is split at spaces, and `more` is passed as it is."""
        timer = ["/usr/bin/time", "--quiet", "--format=%M", "--output=peak"]
        records = ["--report", "report.json", "--history", "history.csv"]
        words = [*timer, str(self.program), *command.split(), *map(str, more), *records]
        done = subprocess.run(words, cwd=self.folder, capture_output=True, text=True)
        if done.returncode not in ((0,) if certified else (0, 3)):
            raise SystemExit(f"gsom {command} ended with code {done.returncode}:\n{done.stderr}")
        solver = json.loads((self.folder / "report.json").read_text())["solver"]
        history = list(csv.DictReader((self.folder / "history.csv").read_text().splitlines()))
        return Run(
            **{name: value for name, value in solver.items() if name in Run.__annotations__},
            costs=[float(step["objective"]) for step in history],
            times=[float(step["seconds"]) for step in history],
            peak_megabytes=int((self.folder / "peak").read_text()) * 1024 / 1e6,
        )
