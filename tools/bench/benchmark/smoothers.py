"""The smoothers that epidemiologists use. Each gives a mean count for each area."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize, sparse
from scipy.sparse.linalg import splu

from .problem import Dataset, Floats, difference_operator


def counts_and_people(data: Dataset) -> tuple[Floats, Floats]:
    seen = data.expected > 0
    return np.where(seen, data.cases, 0), np.where(seen, data.population, 0)


def laplacian(data: Dataset) -> Any:
    return difference_operator(data.edges, data.areas, 2)


def quotient(top: Floats, bottom: Floats) -> Floats:
    return np.asarray(np.divide(top, bottom, out=np.zeros(np.shape(top)), where=bottom > 0))


def shrunk(counts: Floats, people: Floats, mean: Floats, spread: Floats, size: Floats) -> Floats:
    """By moments, from a pool's mean rate, the spread of its rates and its mean population."""
    variance = np.maximum(spread - quotient(mean, size), 0)
    weight = quotient(variance * people, variance * people + mean)
    return weight * counts + (1 - weight) * mean * people


def global_bayes(data: Dataset) -> Floats:
    counts, people = counts_and_people(data)
    mean = counts.sum() / people.sum()
    spread = np.average((quotient(counts, people) - mean) ** 2, weights=people)
    return shrunk(counts, people, mean, spread, people[people > 0].mean())


def local_bayes(data: Dataset) -> Floats:
    """Each area's pool is itself and its neighbours. Risks are kept above 0.01."""
    counts, people = counts_and_people(data)
    pool = (abs(laplacian(data)) + sparse.identity(data.areas)).sign()
    rate, pooled = quotient(counts, people), pool @ people
    mean = quotient(pool @ counts, pooled)
    spread = quotient(pool @ (people * rate**2), pooled) - mean**2
    fit = shrunk(counts, people, mean, spread, quotient(pooled, pool @ (people > 0)))
    return np.maximum(fit, 0.01 * data.expected)


def bym_mode(data: Dataset, precision: float, deviation: float) -> Floats:
    """Log risk is u + v, at the cost ½·precision·uᵀLu + ‖v‖²/(2·deviation²), by Newton's method."""
    counts, _ = counts_and_people(data)
    # The ridge gives an answer to a component with no data.
    prior = precision * laplacian(data) + 1e-8 * sparse.identity(data.areas)
    u, v, ridge = np.zeros(data.areas), np.zeros(data.areas), deviation**-2
    for _ in range(100):
        mean: Floats = data.expected * np.exp(u + v)
        slope_u, slope_v = mean - counts + prior @ u, mean - counts + ridge * v
        if max(np.abs(slope_u).max(), np.abs(slope_v).max()) < 1e-4:
            return mean
        share = mean / (mean + ridge)
        matrix = (prior + sparse.diags(share * ridge)).tocsc()
        factor = splu(matrix, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        step_u = factor.solve(share * slope_v - slope_u)
        step_v = -slope_v / (mean + ridge) - share * step_u
        length = 1 / max(1, (step_u + step_v).max())
        u, v = u + length * step_u, v + length * step_v
    raise RuntimeError("The BYM model's Newton iteration did not converge.")


def best_bym(data: Dataset, error: Callable[[Floats], float]) -> Floats:
    """The mode whose two parameters give the least error, which no user could pick."""
    found = optimize.minimize(
        lambda logs: error(bym_mode(data, *np.exp(logs))),
        [1, -2],
        method="Nelder-Mead",
        bounds=[(-4, 9), (-6, 1)],
        options={"initial_simplex": [[1, -2], [2, -2], [1, -1]], "xatol": 0.2, "fatol": 1e-4},
    )
    return bym_mode(data, *np.exp(found.x))
