"""The joint posterior on series whose truth is known: its cells, changes, groups and trends."""

import tempfile
from collections.abc import Callable
from itertools import product
from pathlib import Path

import numpy as np

from . import command, datasets
from .accuracy import deviance
from .calibration import ROUNDING, false_share
from .command import COUNTS, Result, each
from .datasets import read_rows
from .ours import Bench
from .page import Page, table
from .problem import Floats, Integers
from .recovery import covered, percent
from .truths import Random, drifting, region, rough, smooth

PERIODS = 12
CASES = (1, 5, 25)
SERIES = 8
GROUP_COLUMNS, GROUP_ROWS = 5, 4


def outbreak(places: Floats, random: Random) -> Floats:
    """A smooth, still map, but for 25 neighbours whose risk triples for three periods."""
    levels = np.tile(smooth(places, random), (PERIODS, 1))
    nearest = np.argsort(np.linalg.norm(places - random.choice(places), axis=1), kind="stable")
    levels[PERIODS // 2 : PERIODS // 2 + 3, nearest[:25]] += np.log(3)
    return levels


TRUTHS: dict[str, Callable[[Floats, Random], Floats]] = {
    "Flat": lambda places, _: np.zeros((PERIODS, len(places))),
    "Still": lambda places, random: np.tile(smooth(places, random), (PERIODS, 1)),
    "Drifting": lambda places, random: drifting(smooth, places, PERIODS, random),
    "Drifting, rough": lambda places, random: drifting(rough, places, PERIODS, random),
    "Outbreak": outbreak,
}


def blocks_of(places: Floats) -> Integers:
    """Groups of about equal size, in columns and rows over the map."""
    group = np.zeros(len(places), int)
    for column, strip in enumerate(np.array_split(np.argsort(places[:, 0]), GROUP_COLUMNS)):
        for row, block in enumerate(
            np.array_split(strip[np.argsort(places[strip, 1])], GROUP_ROWS)
        ):
            group[block] = column * GROUP_ROWS + row
    return group


def coverages(fit: Result, means: Floats) -> list[float]:
    """Of the means, which have a row for each period, and of their changes."""
    later = slice(means.shape[1], None)
    return [
        covered(means.ravel(), fit["filtered_lower"], fit["filtered_upper"]),
        covered(
            (means[1:] / means[:-1]).ravel(), fit["change_lower"][later], fit["change_upper"][later]
        ),
    ]


def false_trends(fit: Result, means: Floats) -> list[int]:
    """How many trends are false, and how many there are."""
    rising, falling = (
        fit.marked("trend", name)[means.shape[1] :] for name in ("rising", "falling")
    )
    change = (means[1:] / means[:-1]).ravel() - 1
    wrong = (rising & (change < ROUNDING)) | (falling & (change > -ROUNDING))
    return [wrong.sum(), (rising | falling).sum()]


def simulated(bench: Bench, page: Page) -> None:
    where = region("ny8")
    group = blocks_of(where.places)
    membership = np.eye(group.max() + 1)[group]
    groups = bench.scratch / "groups.csv"
    ids = [row["id"] for row in datasets.signal_rows("ny8")]
    groups.write_text("id,block\n" + "".join(f"{a},{b}\n" for a, b in zip(ids, group, strict=True)))

    def one_series(truth: str, cases: int, seed: int) -> list[float]:
        random = np.random.default_rng([seed, cases, PERIODS, SERIES])
        means = where.people * np.exp(TRUTHS[truth](where.places, random))
        means *= cases / means.mean()
        counts = command.write_table(
            bench, where.data, random.poisson(means.ravel()).tolist(), where.people
        )
        flags = (*COUNTS, "--time", "period")
        with tempfile.TemporaryDirectory(dir=bench.scratch) as folder:
            output = Path(folder) / "groups.csv"
            grouping = ("--data", groups, "--group", "block", "--group-output", output)
            fit = command.run_on(bench, "estimate", where, counts, *flags, *grouping)
            totals = Result(read_rows(output), fit.report)
        of_risk = command.run_on(bench, "estimate", where, counts, *flags, "--change", "risk")
        return [
            deviance(means.ravel(), fit["filtered"]),
            *coverages(fit, means),
            *coverages(totals, means @ membership),
            *false_trends(fit, means),
            false_trends(of_risk, means / means.sum(axis=1, keepdims=True))[0],
        ]

    def row(setting: tuple[str, int]) -> list[str]:
        error, *shares, wrong, listed, wrong_in_risk = np.transpose(
            [one_series(*setting, seed) for seed in range(SERIES)]
        )
        compared = (PERIODS - 1) * len(group)
        return [
            f"{setting[0]}, {setting[1]}",
            f"{error.mean():.3f}",
            *(percent(share.mean()) for share in shares),
            false_share(wrong, listed),
            *(f"{100 * count.mean() / compared:.2f}" for count in (wrong, wrong_in_risk)),
        ]

    header = ["Truth, cases", "Error", "Cells", "Changes", "Groups", "Their changes"]
    header += ["False, of the trends", "False, of the cells", "The same, of risk"]
    page.fill("series", table(header, each(row, product(TRUTHS, CASES))))
