"""Heavy penalties on curves and on thin graphs: which of the problems each solver solves."""

import json
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from scipy import io, sparse, spatial

from .measure import Effort, time_function
from .ours import Bench
from .page import Page, table
from .problem import Dataset, Floats, Integers, Problem, difference_operator
from .solvers import PREPARE, Setting

SETTINGS = {
    "PIQP": [Setting("dual", "ldlt", 9), Setting("split", "ldlt", 9)],
    "Clarabel": [Setting("dual", "qdldl+refined", 9), Setting("split", "qdldl+refined", 9)],
}
PEER_SECONDS = 4
"""For each setting. A peer is not tried on more values than it could solve in that time."""
MOST_VALUES_FOR_PEERS = 100_000
ACCURACY = 1e-6


@dataclass(frozen=True)
class GivenPenalty(Problem):
    matrix: Any

    @cached_property
    def penalty(self) -> Any:
        return self.matrix


def wavy(along: Floats, random: np.random.Generator) -> Floats:
    return np.sin(4 / (along + 0.15)) + 1.5 + 0.2 * random.standard_normal(len(along))


def problem_of(y: Floats, matrix: Any, order: int, beta: float) -> GivenPenalty:
    data = Dataset("", np.empty((0, 2), np.int32), y, np.ones(len(y)))
    return GivenPenalty(data, "gaussian", order, beta, matrix)


def curves(size: int, shares: list[float]) -> Iterator[GivenPenalty]:
    """β is each of these shares of the least value that gives a polynomial."""
    for order, uneven in product((1, 2, 3, 4), (False, True)):
        random = np.random.default_rng(0)
        t = np.sort(random.uniform(0, size, size)) if uneven else np.arange(size, dtype=float)
        y = wavy(t / size, random)
        matrix = sparse.identity(size, format="csr")
        # Repeated sums of the polynomial's residuals are the multipliers that hold it.
        sums = y - np.polynomial.Legendre.fit(t, y, order - 1)(t)
        for k in range(order):
            spans = (t[k:] - t[:-k]) / k if k else np.ones(size)
            matrix = sparse.csr_matrix(sparse.diags(1 / spans) @ matrix)
            matrix, sums = matrix[1:] - matrix[:-1], np.cumsum(sums * spans)[:-1]
        for share in shares:
            yield problem_of(y, matrix, order, share * float(np.abs(sums).max()))


def strip() -> tuple[Integers, Floats]:
    """Three rows of a thousand nodes, numbered row by row."""
    nodes = np.arange(3000).reshape(3, 1000)
    pairs = [(nodes[:, :-1], nodes[:, 1:]), (nodes[:-1], nodes[1:])]
    edges = np.vstack([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs])
    return edges, nodes.ravel() % 1000 / 1000


def roads() -> tuple[Integers, Floats]:
    """Forty towns, with half of the links of their triangulation, and sixty nodes along each."""
    towns = np.random.default_rng(1).random((40, 2))
    triangles = spatial.Delaunay(towns).simplices
    links = np.unique(np.sort(np.vstack([triangles[:, :2], triangles[:, 1:]])), axis=0)[::2]
    east, edges = list(towns[:, 0]), []
    for start, end in links:
        stops = [start, *range(len(east), len(east) + 60), end]
        east += list(np.linspace(east[start], east[end], 62)[1:-1])
        edges += list(zip(stops, stops[1:]))
    return np.array(edges), np.array(east)


def on_graph(edges: Integers, along: Floats) -> Iterator[GivenPenalty]:
    y = wavy(along, np.random.default_rng(0))
    for order, beta in product((3, 4), (10, 1e3, 1e5, 1e7, 1e9)):
        yield problem_of(y, difference_operator(edges, len(y), order), order, beta)


def solve(bench: Bench, problem: GivenPenalty) -> tuple[Floats, dict[str, Any]]:
    """x, and the report's `solver`."""
    penalty, signal, x, report = (bench.scratch / n for n in ("c.mtx", "y.csv", "x.csv", "r.json"))
    io.mmwrite(penalty, problem.penalty, symmetry="general")
    signal.write_text("\n".join(map(repr, problem.y.tolist())))
    flags = {"penalty": penalty, "signal": signal, "output": x, "report": report, "threads": 1}
    words = [f"--{name}={value}" for name, value in {**flags, "beta": problem.beta}.items()]
    if subprocess.run([bench.program, "solve", "--quiet", *words]).returncode not in (0, 3):
        raise RuntimeError("gsom solve refused the problem.")
    return np.loadtxt(x), json.loads(report.read_text())["solver"]


def peer_solves(bench: Bench, problem: GivenPenalty, peer: str, x: Floats, cost: float) -> str:
    """Returns "solved", "stopped" or "missed".

    At a heavy penalty the rounding of a peer's x would spoil its cost. So it need only come as near
    to gsom's x as any point within ACCURACY of the least cost must.
    """
    outcome = "missed"
    for setting in SETTINGS[peer]:
        timing = time_function(
            lambda setting=setting: PREPARE[peer](problem, setting),  # type: ignore[misc]
            bench.answer_file,
            Effort(PEER_SECONDS, runs=1),
        )
        if timing.outcome == "done" and np.square(bench.answer() - x).sum() / 2 <= ACCURACY * cost:
            return "solved"
        outcome = "stopped" if timing.outcome == "stopped" else outcome
    return outcome


def sweep(bench: Bench, page: Page) -> None:
    shares = [1e-4, 1e-2, 1.0]
    families = {
        **{f"Curves of {size:,}": curves(size, shares) for size in (10**k for k in range(2, 7))},
        "A strip of 3 × 1,000": on_graph(*strip()),
        "Roads": on_graph(*roads()),
    }
    rows = []
    for name, problems in families.items():
        ours = []
        theirs: dict[str, list[str]] = {peer: [] for peer in SETTINGS}
        for problem in problems:
            x, report = solve(bench, problem)
            ours.append(report)
            for peer, outcomes in theirs.items():
                if len(x) <= MOST_VALUES_FOR_PEERS:
                    outcomes.append(peer_solves(bench, problem, peer, x, report["objective"]))
            last = [outcomes[-1:] for outcomes in theirs.values()]
            print(name, problem.order, report["status"], report["seconds"], *last, flush=True)
        solved = sum(report["status"] == "converged" for report in ours)
        counts = [
            f"{found.count('solved')} ({found.count('stopped')} stopped)" if found else "–"
            for found in theirs.values()
        ]
        rows.append([name, len(ours), solved, *(c.removesuffix(" (0 stopped)") for c in counts)])
    header = ["Problems", "Cases", "gsom", *SETTINGS]
    page.fill("curves", table(header, rows))
