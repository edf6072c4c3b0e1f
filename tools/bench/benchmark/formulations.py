"""The ways of stating a trend filter to a general solver."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from .problem import Floats, Problem


@dataclass
class Program:
    """Minimise ½zᵀPz + cᵀz, with Az = b, Gz ≤ 0 and lower ≤ z ≤ upper.

    Each three rows of Kz + k lie in the exponential cone {(r, s, t): s·exp(r/s) ≤ t}.
    """

    P: Any
    c: Floats
    lower: Floats
    upper: Floats
    trend: Callable[[Floats, Floats], Floats]
    """From z and the multipliers of Az = b."""
    A: Any = None
    b: Floats | None = None
    G: Any = None
    K: Any = None
    k: Floats | None = None


def join(*blocks: Any) -> Any:
    return sparse.hstack(blocks, format="csc")


def zeros(rows: int, columns: int) -> Any:
    return sparse.csc_matrix((rows, columns))


def diagonal(*parts: Floats) -> Any:
    matrix = sparse.diags(np.concatenate(parts), format="csc")
    matrix.eliminate_zeros()
    return matrix


def interleave(*blocks: Any) -> Any:
    """The first row of each block, then the second of each, and so on."""
    rows = np.arange(3 * blocks[0].shape[0]).reshape(3, -1).T.ravel()
    return sparse.vstack(blocks, format="csr")[rows].tocsc()


def primal(problem: Problem, kind: str) -> Program:
    """z is x, then the penalty's own variables, then a bound on exp(x) for each count."""
    penalty, beta, seen = problem.penalty, problem.beta, problem.observed
    rows, cells = penalty.shape
    identity = sparse.identity(rows)
    linear, equal, below = -problem.y, None, None
    if kind == "split":  # Cx = p − q, with p, q ≥ 0.
        equal, price, floor = join(penalty, -identity, identity), np.full(2 * rows, beta), 0.0
    elif kind == "epigraph":  # −t ≤ Cx ≤ t.
        below = sparse.bmat([[penalty, -identity], [-penalty, -identity]], format="csc")
        price, floor = np.full(rows, beta), -np.inf
    else:  # |Cx| = 2p − Cx, with p ≥ Cx and p ≥ 0.
        below, price, floor = join(penalty, -identity), np.full(rows, 2 * beta), 0.0
        linear = linear - beta * (penalty.T @ np.ones(rows))

    poisson = problem.loss == "poisson"
    counts = int(seen.sum()) if poisson else 0
    expected = problem.data.expected[seen] if poisson else np.empty(0)
    c = np.concatenate([linear, price, expected])
    lower = np.full(len(c), -np.inf)
    lower[cells : cells + len(price)] = floor
    curvature = diagonal(np.where(seen, float(not poisson), 0.0), np.zeros(len(c) - cells))
    program = Program(curvature, c, lower, np.full(len(c), np.inf), lambda z, _: z[:cells])
    if equal is not None:
        program.A, program.b = join(equal, zeros(rows, counts)), np.zeros(rows)
    if below is not None:
        program.G = join(below, zeros(below.shape[0], counts))
    if poisson:
        pick = sparse.identity(len(c), format="csr")
        program.K = interleave(pick[np.flatnonzero(seen)], zeros(counts, len(c)), pick[-counts:])
        program.k = np.tile([0.0, 1.0, 0.0], counts)
    return program


def dual(problem: Problem) -> Program:
    """z is u in [−β, β], then the fitted values y − Cᵀu. x comes back as their multipliers."""
    seen, y = problem.observed, problem.y
    rows, cells = problem.penalty.shape
    counts = int(seen.sum())
    spread = sparse.identity(cells, format="csc")[:, np.flatnonzero(seen)]
    if problem.loss == "gaussian":  # With z holding −Cᵀu, the dual's cost is the primal's, negated.
        curvature = diagonal(np.zeros(rows), np.ones(counts))
        c, b = np.concatenate([np.zeros(rows), y[seen]]), np.zeros(cells)
        equal = join(problem.penalty.T, spread)
    else:  # Then comes t ≥ μ·log(μ/E), for each fitted value μ.
        curvature = zeros(rows + 2 * counts, rows + 2 * counts)
        c, b = np.concatenate([np.zeros(rows), -np.ones(counts), np.ones(counts)]), y
        equal = join(problem.penalty.T, spread, zeros(cells, counts))
    bound = np.concatenate([np.full(rows, problem.beta), np.full(len(c) - rows, np.inf)])
    program = Program(curvature, c, -bound, bound, lambda _, multipliers: -multipliers, equal, b)
    if problem.loss == "poisson":
        pick = sparse.identity(len(c), format="csr")
        program.K = interleave(-pick[-counts:], pick[rows:-counts], zeros(counts, len(c)))
        program.k = np.outer(problem.data.expected[seen], [0.0, 0.0, 1.0]).ravel()
    return program


def gram_dual(problem: Problem) -> Program:
    """The Gaussian dual in u alone: ½‖Cᵀu‖² − yᵀCᵀu, with Cᵀu = 0 where y is missing."""
    seen, y, transposed = problem.observed, problem.y, problem.penalty.T.tocsr()
    linked = ~seen & (np.diff(transposed.indptr) > 0)

    def trend(u: Floats, multipliers: Floats) -> Floats:
        x: Floats = y - transposed @ u
        x[linked] = -multipliers
        return x

    bound = np.full(transposed.shape[1], problem.beta)
    gram = sparse.triu(transposed[seen].T @ transposed[seen], format="csc")
    program = Program(gram, -(problem.penalty @ y), -bound, bound, trend)
    if linked.any():
        program.A, program.b = transposed[linked].tocsc(), np.zeros(linked.sum())
    return program


def formulate(problem: Problem, name: str) -> Program:
    if name in ("split", "epigraph", "hinge"):
        return primal(problem, name)
    return {"dual": dual, "gram": gram_dual}[name](problem)
