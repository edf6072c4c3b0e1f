"""The problems on which the solvers are compared."""

from . import datasets
from .problem import Dataset, Problem

BETAS = {"gaussian": (0.2, 2.0, 20.0), "poisson": (0.05, 0.5, 5.0)}
ORDERS = {"gaussian": (1, 2, 3), "poisson": (1, 2)}
MILLION_SIDE = 1000


def maps() -> list[Dataset]:
    """From small to large."""
    if datasets.HAVE_SHARED:
        return [datasets.reference(name) for name in ("louisiana", "us_counties", "us_tracts")]
    return [datasets.sample(), datasets.grid(50)]


def on_maps(loss: str) -> list[Problem]:
    return [
        Problem(data, loss, order, beta)
        for data in maps()
        for order in ORDERS[loss]
        for beta in BETAS[loss]
    ]


def large() -> list[Problem]:
    """Each at the middle β."""
    million = datasets.grid(MILLION_SIDE)
    problems = [Problem(million, "gaussian", order, BETAS["gaussian"][1]) for order in (1, 2)]
    if datasets.HAVE_SHARED:
        weeks = datasets.louisiana_weeks()
        problems += [Problem(weeks, loss, 1, betas[1]) for loss, betas in BETAS.items()]
    return problems
