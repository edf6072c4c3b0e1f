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
    """Order 2 takes minutes here, so it runs at the middle β alone."""
    million = datasets.grid(MILLION_SIDE)
    weeks = [datasets.louisiana_weeks()] if datasets.HAVE_SHARED else []
    first = [
        Problem(data, loss, 1, beta)
        for data in (million, *weeks)
        for loss, betas in BETAS.items()
        for beta in betas
    ]
    second = [Problem(data, loss, 2, betas[1]) for data in weeks for loss, betas in BETAS.items()]
    return [*first, Problem(million, "gaussian", 2, BETAS["gaussian"][1]), *second]
