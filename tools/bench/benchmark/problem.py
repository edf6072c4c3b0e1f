"""A trend filtering problem, and the one cost function that judges every solver's answer."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special

Floats = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]

PEER_ACCURACY = 1e-6


@dataclass(frozen=True)
class Dataset:
    """Counts on a graph, period after period. NaN is missing."""

    name: str
    edges: Integers
    cases: Floats
    population: Floats

    @property
    def areas(self) -> int:
        return len(self.population)

    @property
    def periods(self) -> int:
        return len(self.cases) // self.areas

    @property
    def time_edges(self) -> Integers:
        """From each area to itself in the next period."""
        earlier = np.arange(len(self.cases) - self.areas)
        return np.column_stack([earlier, earlier + self.areas])

    @cached_property
    def cell_edges(self) -> Integers:
        """The edges within each period, and across them."""
        within = [self.edges + period * self.areas for period in range(self.periods)]
        return np.vstack([*within, self.time_edges])

    @cached_property
    def expected(self) -> Floats:
        """Each cell's count at its period's overall rate; 0 where it has no count or no people."""
        cases = self.cases.reshape(self.periods, self.areas)
        people = np.where(np.isfinite(cases) & (self.population > 0), self.population, 0)
        rate = np.where(people > 0, cases, 0).sum(axis=1) / np.maximum(people.sum(axis=1), 1e-300)
        return np.ravel(people * rate[:, None])


def difference_operator(edges: Integers, nodes: int, order: int) -> Any:
    rows = np.repeat(np.arange(len(edges)), 2)
    signs = np.tile([-1.0, 1.0], len(edges))
    incidence = sparse.csr_matrix((signs, (rows, edges.ravel())), shape=(len(edges), nodes))
    result = incidence
    for step in range(1, order):
        result = (incidence.T if step % 2 else incidence) @ result
    return sparse.csr_matrix(result)


def half_deviance(counts: Floats, means: Floats) -> Floats:
    return np.asarray(special.kl_div(counts, means))


@dataclass(frozen=True)
class Problem:
    data: Dataset
    loss: str
    order: int
    beta: float

    @property
    def name(self) -> str:
        return f"{self.data.name} {self.loss} {self.order} {self.beta:g}"

    @cached_property
    def penalty(self) -> Any:
        """Δ^(order) within each period and first differences across them, without empty rows."""
        data = self.data
        within = difference_operator(data.edges, data.areas, self.order)
        across = difference_operator(data.time_edges, len(data.cases), 1)
        matrix = sparse.vstack([sparse.block_diag([within] * data.periods), across], format="csr")
        matrix.eliminate_zeros()
        return matrix[np.diff(matrix.indptr) > 0]

    @cached_property
    def observed(self) -> NDArray[np.bool_]:
        return self.data.expected > 0 if self.loss == "poisson" else np.isfinite(self.data.cases)

    @cached_property
    def y(self) -> Floats:
        return np.where(self.observed, self.data.cases, 0)

    def cost(self, x: Floats) -> float:
        """f(x) + β‖Cx‖₁. NaN may stand for "no estimate" only in a cell with no data."""
        seen = self.observed
        if np.isnan(x[seen]).any():
            return np.inf
        # A component whose counts are all 0 has log risk −∞, and no differences.
        x = np.nan_to_num(x, nan=0, neginf=-1024, posinf=np.inf)
        with np.errstate(over="ignore", invalid="ignore"):
            if self.loss == "poisson":
                fit = half_deviance(self.y[seen], self.data.expected[seen] * np.exp(x[seen])).sum()
            else:
                fit = np.square(x - self.y)[seen].sum() / 2
            total = float(fit + self.beta * np.abs(self.penalty @ x).sum())
        return np.inf if np.isnan(total) else total


def excess(cost: float, best: float) -> float:
    return (cost - best) / best
