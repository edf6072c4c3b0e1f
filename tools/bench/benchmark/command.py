"""Runs `gsom estimate` and `gsom filter` as a user would, and reads what they write."""

import csv
import json
import os
import shlex
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import datasets
from .datasets import numbers, read_rows
from .ours import Bench
from .problem import Dataset, Floats
from .truths import Region

Task = TypeVar("Task")
Answer = TypeVar("Answer")
COUNTS = ("--value", "cases", "--population", "population")
NOT_CONVERGED = 3


@dataclass(frozen=True)
class Result:
    rows: list[dict[str, str]]
    report: dict[str, Any]

    def __getitem__(self, column: str) -> Floats:
        return numbers(self.rows, column)

    @property
    def converged(self) -> bool:
        return bool(self.report["solver"]["status"] == "converged")

    @property
    def signals(self) -> int:
        return sum(bool(row["signal"]) for row in self.rows)

    def marked(self, column: str, word: str) -> NDArray[np.bool_]:
        return np.array([row[column] == word for row in self.rows])

    def matching(self, wanted: Iterable[dict[str, str]]) -> "Result":
        """The rows with the id, and the period if there is one, of each of `wanted`."""
        timed = "time" in self.rows[0]
        found = {(row["id"], timed and row["time"]): row for row in self.rows}
        return Result([found[row["id"], timed and row["period"]] for row in wanted], self.report)


def each(work: Callable[[Task], Answer], tasks: Iterable[Task]) -> list[Answer]:
    """One task on each core at a time."""
    with ThreadPoolExecutor(int(os.environ.get("GSOM_BENCH_JOBS", os.cpu_count() or 1))) as pool:
        return list(pool.map(work, tasks))


def run(bench: Bench, command: str, *flags: object) -> Result:
    """A fit that stops short of convergence is scored like any other, and named."""
    with tempfile.TemporaryDirectory(dir=bench.scratch) as folder:
        fit, report = Path(folder) / "fit.csv", Path(folder) / "fit.json"
        words = [str(word) for word in (bench.program, command, *flags, "--threads", 1)]
        outputs = ["-o", str(fit), "--report", str(report)]
        done = subprocess.run([*words, *outputs], capture_output=True, text=True)
        if done.returncode not in (0, NOT_CONVERGED):
            raise RuntimeError(f"{shlex.join(words)} gave {done.returncode}:\n{done.stderr}")
        if done.returncode:
            print(f"Not converged: {shlex.join(words)}", flush=True)
        return Result(read_rows(fit), json.loads(report.read_text()))


def write_table(bench: Bench, data: Dataset, cases: Sequence[Any], people: Floats) -> Path:
    """A row for each area that has data, period after period."""
    ids = np.array([row["id"] for row in datasets.signal_rows(data.name)])
    ids = ids[data.expected[: data.areas] > 0]
    periods = len(cases) // len(ids)
    period = np.repeat(np.arange(1, periods + 1), len(ids))
    rows = zip(np.tile(ids, periods), period, cases, np.tile(people, periods), strict=True)
    handle, name = tempfile.mkstemp(".csv", dir=bench.scratch)
    with open(handle, "w", newline="") as file:
        csv.writer(file).writerows([("id", "period", "cases", "population"), *rows])
    return Path(name)


def run_on(bench: Bench, command: str, where: Region, table: Path, *flags: object) -> Result:
    """The result's rows are in the table's order."""
    result = run(bench, command, where.layer, "--id", where.key, "--data", table, *flags)
    return result.matching(read_rows(table))


def fit_counts(bench: Bench, command: str, where: Region, data: Dataset, *flags: object) -> Result:
    seen = data.expected > 0
    table = write_table(bench, data, data.cases[seen].tolist(), data.population[seen])
    return run_on(bench, command, where, table, *COUNTS, *flags)


def convergence_note(results: Iterable[Result]) -> str:
    converged = [result.converged for result in results]
    if all(converged):
        return f"All {len(converged)} of gsom's fits converged."
    return (
        f"{converged.count(False)} of gsom's {len(converged)} fits ended with exit code "
        f"{NOT_CONVERGED}, not converged. They are scored with the rest."
    )
