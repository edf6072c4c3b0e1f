"""Regressions with more columns than rows, beside the tools that are made for them."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from .datasets import grid_edges
from .formulations import Program, diagonal, join, zeros
from .measure import Effort, Timing, Work, time_function, time_program
from .ours import Bench
from .page import Page, Row, figure, processor_time, speedup, table
from .problem import PEER_ACCURACY, Floats, Integers, difference_operator, excess
from .solvers import Setting, clarabel_on, piqp_on

GAP = 1e-9
"""gsom's default tolerance, and how near to its cost a peer's lasso must come."""
PEER_SECONDS = 4
NO_EDGES = np.empty((0, 2), np.int32)


@dataclass(frozen=True)
class Regression:
    """½‖Ax − y‖² + β‖Dx‖₁ + α‖x‖₁ for each α in turn, where D has the edges' differences."""

    name: str
    design: Any
    y: Floats
    alphas: Floats
    edges: Integers
    beta: float = 0

    @property
    def columns(self) -> int:
        return int(self.design.shape[1])

    def cost(self, x: Floats, alpha: float) -> float:
        jumps = np.abs(x[self.edges[:, 0]] - x[self.edges[:, 1]]).sum()
        misfit = self.design @ x - self.y
        return float(misfit @ misfit / 2 + self.beta * jumps + alpha * np.abs(x).sum())

    def costs(self, answer: Floats) -> Floats:
        """Of the solutions along the path, for as far as the answer goes."""
        return np.array(list(map(self.cost, answer.reshape(-1, self.columns), self.alphas)))

    def worst_gap(self, answer: Floats) -> float:
        """The lasso's relative duality gap, from the misfit scaled to be feasible."""
        gaps = []
        for x, alpha in zip(answer.reshape(len(self.alphas), -1), self.alphas):
            dual = self.y - self.design @ x
            dual /= max(1, np.abs(self.design.T @ dual).max() / alpha)
            gaps.append(1 - (dual @ self.y - dual @ dual / 2) / self.cost(x, alpha))
        return float(max(gaps))


def noisy(design: Any, truth: Floats, random: np.random.Generator) -> Floats:
    clean = design @ truth
    return np.asarray(clean + clean.std() / 3 * random.standard_normal(len(clean)))


def lassos() -> Iterator[Regression]:
    """α is a share of the least value that gives x = 0."""
    for rows, columns, density in [(100, 2000, 1), (100, 10_000, 1), (2000, 20_000, 0.01)]:
        random = np.random.default_rng(columns)
        design: Any
        if density == 1:
            design = np.asfortranarray(random.standard_normal((rows, columns)))
        else:
            design = sparse.random(
                rows, columns, density, "csc", rng=random, data_rvs=random.standard_normal
            )
        truth = np.zeros(columns)
        truth[random.choice(columns, rows // 10, replace=False)] = random.normal(size=rows // 10)
        y = noisy(design, truth, random)
        largest = np.abs(design.T @ y).max()
        kind = f"{'Dense' if density == 1 else 'Sparse'}, {rows:,} × {columns:,}"
        paths = {f"at {share}": np.array([share]) for share in (0.2, 0.05, 0.01)}
        paths["20 values to 0.01"] = np.geomspace(0.8, 0.01, 20)
        for name, shares in paths.items():
            yield Regression(f"{kind}, {name}", design, y, largest * shares, NO_EDGES)


def fused() -> Iterator[Regression]:
    """The truth is a few flat pieces, and β and α are shares of the lasso's largest α."""
    for name, columns in [("Chain", 2000), ("Chain", 10_000), ("Grid", 2500)]:
        random = np.random.default_rng(columns)
        design = np.asfortranarray(random.standard_normal((100, columns)))
        edges: Integers
        if name == "Chain":
            edges = np.column_stack([np.arange(columns - 1), np.arange(1, columns)])
            truth = np.repeat(random.normal(size=20) * (np.arange(20) % 4 == 1), columns // 20)
        else:
            edges = grid_edges(50)
            truth = np.kron(random.normal(size=(5, 5)) * np.eye(5), np.ones((10, 10))).ravel()
        y = noisy(design, truth, random)
        largest = np.abs(design.T @ y).max()
        for beta, alpha in [(0.2, 0.0), (0.1, 0.01)]:
            label = f"{name}, 100 × {columns:,}, β at {beta}, α at {alpha:g}"
            yield Regression(label, design, y, np.array([alpha * largest]), edges, beta * largest)


def run_ours(bench: Bench, problem: Regression, **settings: object) -> Timing:
    by_rows = sparse.csr_matrix(problem.design) if sparse.issparse(problem.design) else None
    arrays = {
        "edges": problem.edges.astype(np.int32),
        "value": problem.y,
        "alphas": problem.alphas,
        "betas": np.full(len(problem.alphas), problem.beta),
        "entries": problem.design.T if by_rows is None else by_rows.data,
        "starts": NO_EDGES if by_rows is None else by_rows.indptr,
        "columns": NO_EDGES if by_rows is None else by_rows.indices,
    }
    for name, array in arrays.items():
        array.tofile(bench.scratch / name)
    effort = Effort(bench.limit, budget=0.3)
    return bench.run("regression", effort, nodes=problem.columns, threads=1, **settings)


def by_celer(problem: Regression, tolerance: float) -> Floats:
    from celer import celer_path

    alphas = problem.alphas / len(problem.y)
    found = celer_path(
        problem.design, problem.y, "lasso", alphas=alphas, tol=tolerance, prune=True, max_iter=1000
    )
    return np.asarray(found[1].T.ravel())


def by_skglm(problem: Regression, tolerance: float) -> Floats:
    from skglm import Lasso

    model = Lasso(fit_intercept=False, tol=tolerance, warm_start=True, max_iter=1000)
    found = []
    for model.alpha in problem.alphas / len(problem.y):
        found.append(model.fit(problem.design, problem.y).coef_.copy())
    return np.concatenate(found)


def loosest(bench: Bench, run: Callable[[float, Effort], Timing], tolerances: Floats,
            is_close: Callable[[Floats], bool]) -> Timing:  # fmt: skip
    """The time at the first tolerance that gives a close enough answer."""
    for tolerance in tolerances:
        timing = run(tolerance, Effort(PEER_SECONDS, budget=0.1))
        if timing.outcome != "done" or is_close(bench.answer()):
            return timing
    timing.outcome = "inexact"
    return timing


def lasso_peers(bench: Bench, problem: Regression) -> list[Timing]:
    """celer, skglm and glmnet. They follow run_ours(), and read the files that it left."""
    least = problem.costs(bench.answer())

    def in_python(solve: Callable[[Regression, float], Floats]) -> Callable[..., Timing]:
        solve(problem, 1e-2)  # Loads and compiles it, before the process is forked.
        return lambda tolerance, effort: time_function(
            lambda: partial(solve, problem, tolerance), bench.answer_file, effort
        )

    def by_glmnet(tolerance: float, effort: Effort) -> Timing:
        script = Path(__file__).with_name("glmnet.R")
        words = [bench.scratch, problem.columns, tolerance, effort.limit]
        return time_program(["Rscript", script, *words], effort)

    def is_close(answer: Floats) -> bool:
        found = problem.costs(answer)
        return len(found) == len(least) and bool((found <= least * (1 + GAP)).all())

    return [
        loosest(bench, in_python(by_celer), np.logspace(-5, -12, 8), is_close),
        loosest(bench, in_python(by_skglm), np.logspace(-4, -11, 8), is_close),
        loosest(bench, by_glmnet, np.logspace(-10, -16, 4), is_close),
    ]


def row_of(bench: Bench, name: str, ours: Timing, peers: list[Timing]) -> Row:
    times = map(processor_time, [ours, *peers])
    row = [name, bench.route(), *times, f"**{speedup(ours, peers)}**", figure(ours.megabytes)]
    print(*row, sep=" | ", flush=True)
    return row


def lasso(bench: Bench, page: Page) -> None:
    warnings.simplefilter("ignore")  # A peer that stops short is caught by its gap.
    rows = []
    for problem in lassos():
        ours = run_ours(bench, problem)
        if ours.outcome == "done" and problem.worst_gap(bench.answer()) > GAP:
            ours.outcome = "inexact"
        rows.append(row_of(bench, problem.name, ours, lasso_peers(bench, problem)))
    header = ["Lasso", "Route", "gsom", "celer", "skglm", "glmnet", "Ratio", "MB"]
    page.fill("lasso", table(header, rows))


def program_of(problem: Regression, formulation: str) -> Program:
    """Neither forms AᵀA. C is the differences, above the identity if there is an α."""
    rows, columns = problem.design.shape
    design = sparse.csc_matrix(problem.design)
    blocks = [problem.beta * difference_operator(problem.edges, columns, 1)]
    blocks += [alpha * sparse.identity(columns) for alpha in problem.alphas if alpha > 0]
    penalty = sparse.vstack(blocks, format="csc")
    terms = penalty.shape[0]
    if formulation == "dual":  # z is the misfit r and u in [−1, 1], with Aᵀr + Cᵀu = 0.
        bound = np.concatenate([np.full(rows, np.inf), np.ones(terms)])
        c = np.concatenate([problem.y, np.zeros(terms)])
        curvature, equal = diagonal(np.ones(rows), np.zeros(terms)), join(design.T, penalty.T)
        return Program(curvature, c, -bound, bound, lambda _, x: -x, equal, np.zeros(columns))
    # z is x, r = Ax − y, and p ≥ max(Cx, 0).
    c = np.concatenate([-penalty.T @ np.ones(terms), np.zeros(rows), np.full(terms, 2.0)])
    lower = np.concatenate([np.full(columns + rows, -np.inf), np.zeros(terms)])
    curvature = diagonal(np.zeros(columns), np.ones(rows), np.zeros(terms))
    equal = join(design, -sparse.identity(rows), zeros(rows, terms))
    below = join(penalty, zeros(terms, rows), -sparse.identity(terms))
    upper = np.full(len(c), np.inf)
    return Program(curvature, c, lower, upper, lambda z, _: z[:columns], equal, problem.y, below)


def general_peer(
    bench: Bench, problem: Regression, least: float, on: Callable[[Program, Setting], Work],
    variant: str,
) -> Timing:  # fmt: skip
    """The quicker of the two formulations."""

    def run(formulation: str, digits: float, effort: Effort) -> Timing:
        setting = Setting(formulation, variant, int(digits))
        return time_function(
            lambda: on(program_of(problem, formulation), setting), bench.answer_file, effort
        )

    def is_close(x: Floats) -> bool:
        return excess(problem.cost(x, problem.alphas[0]), least) <= PEER_ACCURACY

    digits = np.array([6.0, 7, 9])
    tried = [loosest(bench, partial(run, name), digits, is_close) for name in ("dual", "hinge")]
    return min(tried, key=lambda timing: (timing.outcome not in ("done", "stopped"), timing.cpu))


def fused_regression(bench: Bench, page: Page) -> None:
    rows = []
    for problem in fused():
        ours = run_ours(bench, problem)
        least = problem.cost(bench.answer(), problem.alphas[0])
        peers = [
            general_peer(bench, problem, least, piqp_on, "ldlt"),
            general_peer(bench, problem, least, clarabel_on, "faer"),
        ]
        rows.append(row_of(bench, problem.name, ours, peers))
    header = ["Fused regression", "Route", "gsom", "PIQP", "Clarabel", "Ratio", "MB"]
    page.fill("fused", table(header, rows))
