"""Whether one map's intervals cover, and its signals keep to their share, whatever the truth."""

from dataclasses import replace
from itertools import product

import numpy as np

from .command import COUNTS, each
from .ours import Bench
from .page import Page, table
from .problem import Floats
from .recovery import covered, percent, poisson, suppressed
from .truths import Surface, flat, region, rough, sharp, smooth

SURFACES = (flat, smooth, sharp, rough)
CASES = (0.2, 2, 20, 200)
THRESHOLDS = (1, 1.5, 2)
MAPS = 12
# A truth that equals the threshold but for rounding is on neither side of it.
ROUNDING = 1e-9


def false_share(wrong: Floats, listed: Floats) -> str:
    """The mean over maps of the false share of a list, which counts as 0 where it is empty."""
    if not listed.any():
        return "–"
    shares = 100 * wrong / np.maximum(listed, 1)
    return f"{shares.mean():.1f} ± {shares.std(ddof=1) / np.sqrt(len(shares)):.1f}"


def calibration(bench: Bench, page: Page) -> None:
    where = region("ny8")

    def row(setting: tuple[Surface, float, bool]) -> list[str]:
        surface, cases, hidden = setting
        coverage, lists = [], []
        for threshold in THRESHOLDS:
            counts = []
            for seed in range(MAPS):
                random = np.random.default_rng([seed, int(10 * cases), int(10 * threshold), 25])
                sample = (suppressed if hidden else poisson)(where, surface, cases, random)
                flags = (*COUNTS, "--threshold", threshold)
                fit = replace(sample, flags=flags).estimate(bench, where)
                coverage.append(covered(sample.truth, fit["filtered_lower"], fit["filtered_upper"]))
                above = sample.truth / where.people * where.people.sum() / sample.truth.sum()
                above -= threshold
                high, low = (fit.marked("signal", name) for name in ("high", "low"))
                counts.append(
                    [
                        [(high & (above < ROUNDING)).sum(), high.sum()],
                        [(low & (above > -ROUNDING)).sum(), low.sum()],
                    ]
                )
            lists += [false_share(*side) for side in np.transpose(counts, (1, 2, 0))]
        name = f"{surface.__name__.capitalize()}, {cases:g}{', suppressed' if hidden else ''}"
        return [name, percent(float(np.mean(coverage))), *lists]

    sides = [f"{side} at {value:g}" for value in THRESHOLDS for side in ("High", "Low")]
    rows = each(row, product(SURFACES, CASES, (False, True)))
    page.fill("calibration", table(["Truth, cases", "Covered", *sides], rows))
