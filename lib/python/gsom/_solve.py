"""The general problem, with any sparse penalty."""

from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from . import _core
from ._arrays import Doubles, doubles, sparse_rows
from ._notes import Notes
from ._results import Iteration, Solution
from ._settings import SolverSettings, checked, checked_settings


def solve(
    y: ArrayLike,
    penalty: Any,
    *,
    beta: float,
    sparsity: float = 0,
    loss: str | None = None,
    matrix: Any = None,
    weight: ArrayLike | None = None,
    expected: ArrayLike | None = None,
    population: ArrayLike | None = None,
    scale: float | None = None,
    at_least: ArrayLike | None = None,
    at_most: ArrayLike | None = None,
    start: Solution | None = None,
    **settings: Unpack[SolverSettings],
) -> Solution:
    """Minimises f(x) + beta·‖penalty @ x‖₁ + sparsity·‖x‖₁, as `gsom solve` does.

    Args:
        y: The data, by position. NaN is missing, except with a `matrix`.
        penalty: A sparse or dense matrix, of any rank, with a column for each unknown.
        loss: f. Unset: "poisson" with `expected`, "least-squares" with a `matrix`, else "gaussian".
            "gaussian": ½ Σ weight·(x − y)².
            "poisson": half the deviance, with means expected·exp(x).
            "binomial": half the deviance of y positives in `population` trials, with log odds x.
            "huber": Σ weight·h(x − y), with h quadratic up to `scale` and linear beyond.
            "cauchy": Σ log(scale + (x − y)²), which is not convex.
            "least-squares": ½‖matrix @ x − y‖², with `weight` if given.
            "quadratic": ½ xᵀ matrix x − yᵀx, for a symmetric positive definite matrix.
        matrix: Dense, sparse or a SciPy `LinearOperator`. Under the Gaussian, Poisson, binomial and
            Huber losses, matrix @ x takes the place of x.
        weight, expected, scale: 1 unless given. So is `population`, with a `matrix`.
        at_least, at_most: Bounds on x: a number, or one for each unknown, which may be infinite.
        start: The solution of a nearby problem, such as that for the last beta of a path.
        **settings: `solver`, `tolerance` and the other solver flags of the command.

    Raises:
        ValueError, TypeError: For input that cannot be used. Not converging is no error: it draws
            a `GsomWarning` and shows in `status`.
    """
    given = dict(
        matrix=matrix, weight=weight, expected=expected, population=population, scale=scale
    )
    passed = [name for name, value in given.items() if value is not None]
    loss = _core.choose_loss("" if loss is None else checked("loss", loss, str), passed)

    signal = doubles("y", y)
    if signal.ndim != 1 or not signal.size:
        raise ValueError(f"y must be a vector, but has shape {signal.shape}.")
    design, unknowns = _design(matrix, len(signal), loss)
    rows = sparse_rows("penalty", penalty)
    if rows.shape[1] != unknowns:
        raise ValueError(f"penalty has {rows.shape[1]} columns, but there are {unknowns} unknowns.")
    if start is not None and not isinstance(start, Solution):
        raise TypeError(f"start must be a result of solve, not {type(start).__name__}.")

    problem = {
        "signal": signal,
        "column": _column(signal, weight=weight, expected=expected, population=population),
        "scale": None if scale is None else checked("scale", scale, float),
        "matrix": design,
        "penalty": _parts(rows),
        "at_least": _bound("at_least", at_least, unknowns),
        "at_most": _bound("at_most", at_most, unknowns),
    }
    for name in ("x", "multipliers", "sparsity_multipliers"):
        problem[name] = np.empty(0) if start is None else getattr(start, name)
    strengths = checked("beta", beta, float), checked("sparsity", sparsity, float)
    run = _core.solve(loss, problem, *strengths, checked_settings(settings, SolverSettings))
    run["history"] = [Iteration(*step) for step in run["history"]]
    notes = Notes()
    notes.add(run.pop("said"))
    notes.warn_caller()
    return Solution(**run)


class _Products:
    """A `LinearOperator` as the bindings call it."""

    def __init__(self, operator: Any) -> None:
        self.operator, self.shape = operator, operator.shape

    def times(self, x: Doubles) -> Doubles:
        return doubles("matvec's result", self.operator.matvec(x)).ravel()

    def transposed_times(self, r: Doubles) -> Doubles:
        try:
            return doubles("rmatvec's result", self.operator.rmatvec(r)).ravel()
        except NotImplementedError:
            raise TypeError("matrix needs rmatvec, the product with its transpose.") from None


def _design(matrix: Any, values: int, loss: str) -> tuple[object, int]:
    """The matrix as the bindings take it, and the number of unknowns."""
    design: object
    if matrix is None:
        return None, values
    if isinstance(matrix, LinearOperator):
        design = _Products(matrix)
    elif sparse.issparse(matrix) or loss == "quadratic":
        matrix = sparse_rows("matrix", matrix)
        design = _parts(matrix)
    else:
        design = matrix = np.asfortranarray(doubles("matrix", matrix))
    if len(matrix.shape) != 2 or matrix.shape[0] != values:
        raise ValueError(f"matrix has shape {matrix.shape}, but needs y's {values} rows.")
    return design, matrix.shape[1]


def _column(y: Doubles, **columns: ArrayLike | None) -> Doubles:
    """The one that was given, or an empty array."""
    for name, values in columns.items():
        if values is not None:
            vector = doubles(name, values)
            if vector.shape != y.shape:
                raise ValueError(f"{name} has shape {vector.shape}, but y has {y.shape}.")
            return vector
    return np.empty(0)


def _bound(name: str, bound: ArrayLike | None, unknowns: int) -> Doubles:
    if bound is None:
        return np.empty(0)
    vector = doubles(name, np.full(unknowns, bound) if np.ndim(bound) == 0 else bound)
    if vector.shape != (unknowns,):
        raise ValueError(f"{name} has shape {vector.shape}, but there are {unknowns} unknowns.")
    return vector


def _parts(rows: Any) -> tuple[object, ...]:
    return rows.shape[1], rows.data, rows.indices.astype(np.int32), rows.indptr.astype(np.int32)
