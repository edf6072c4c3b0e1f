"""Directly standardised rates and surveys: their accuracy, their coverage and their time."""

import csv
import gzip
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

from . import command, datasets
from .accuracy import deviance
from .calibration import ROUNDING, false_share
from .command import COUNTS, Result, convergence_note, each
from .datasets import SHARED, numbers, read_rows
from .measure import time_command
from .ours import Bench
from .page import Page, duration, table
from .problem import Floats
from .recovery import covered, percent
from .series import blocks_of
from .truths import Random, Region, drifting, region, rough, smooth

MICHIGAN = SHARED / "data/michigan_heart"
BY_AGE = (*COUNTS, "--strata", "age")
SPLITS = 5
BANDS = ("35-44", "45-54", "55-64", "65-74", "75-84", "85+")
# The European standard's people in those bands.
STANDARD = np.array([14000, 14000, 12500, 10500, 6500, 2500]) / 60000
YEARS = 5
MAPS = 4


def write_rows(bench: Bench, header: Sequence[str], rows: Iterable[Sequence[object]]) -> Path:
    handle, name = tempfile.mkstemp(".csv", dir=bench.scratch)
    with open(handle, "w", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    return Path(name)


def held_out(bench: Bench, page: Page) -> None:
    """Each of Michigan's deaths goes to the fitted half or to the scored one, by a coin's toss."""
    with gzip.open(MICHIGAN / "strata.csv.gz", "rt") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: (row["year"], row["age"], row["id"]))
    shape = (-1, len(BANDS), len({row["id"] for row in rows}))
    cases, people = (numbers(rows, name).reshape(shape) for name in ("cases", "population"))

    def scores(seed: int) -> list[float]:
        fitted = np.random.default_rng(seed).binomial(cases.astype(int), 0.5)
        half = [{**row, "cases": count} for row, count in zip(rows, fitted.ravel(), strict=True)]
        data = write_rows(bench, [*rows[0]], ([*row.values()] for row in half))
        flags = (MICHIGAN / "map.gpkg", "--data", data, *BY_AGE, "--time", "year")
        output = data.with_suffix(".strata.csv")
        one_risk = command.run(bench, "estimate", *flags, "--strata-output", output)
        by_area = sorted(one_risk.rows, key=lambda row: (row["time"], row["id"]))
        by_cell = sorted(read_rows(output), key=lambda row: (row["time"], row["age"], row["id"]))
        flat = people * fitted.sum(axis=2, keepdims=True) / people.sum(axis=2, keepdims=True)
        risk = numbers(by_area, "filtered") / numbers(by_area, "expected")
        means = (numbers(by_cell, "filtered"), flat * risk.reshape(len(flat), 1, -1), flat)
        return [deviance((cases - fitted).ravel(), mean.ravel()) for mean in means]

    found = np.array(each(scores, range(SPLITS)))
    names = ["A rate for each age", "One risk for all ages", "The state's rate for each age"]
    lines = [
        [name, f"{own.mean():.3f}", f"{own.min():.3f} to {own.max():.3f}"]
        for name, own in zip(names, found.T, strict=True)
    ]
    page.fill("strata-splits", table(["Model", "Deviance", f"Over {SPLITS} splits"], lines))


@dataclass(frozen=True)
class Ages:
    """People and true rates, by year, band and area."""

    people: Floats
    rates: Floats

    @classmethod
    def drawn(cls, where: Region, truth: str, years: int, cases: float, random: Random) -> "Ages":
        """Areas differ in how old they are, and the rate doubles from each band to the next."""
        places, band = where.places, np.arange(len(BANDS))[:, None]
        shares = STANDARD[:, None] * np.exp((band - 2.5) * rough(places, random) / 2)
        people = np.ceil(where.people * shares / shares.sum(axis=0)) * np.ones((years, 1, 1))
        log_risk = np.zeros(people.shape)
        if truth != "Flat":
            log_risk += drifting(rough if truth == "Rough" else smooth, places, years, random)[
                :, None
            ]
        if truth in ("By age", "Rough"):
            log_risk *= 1.5 - band / 5
            log_risk += drifting(rough, places, len(BANDS), random) / 2
        rates = 2.0**band * np.exp(log_risk)
        return cls(people, rates * cases / (people * rates).sum(axis=1).mean())

    def standardised(self, membership: Floats) -> Floats:
        """By year and unit. `membership` has a row for each area, and a column for each unit."""
        pooled = (self.people * self.rates) @ membership / (self.people @ membership)
        return np.asarray(1e5 * STANDARD @ pooled)


def coverage(bench: Bench, page: Page) -> None:
    where = region("ny8")
    ids = [row["id"] for row in datasets.signal_rows("ny8")]
    group = blocks_of(where.places)
    groups = write_rows(bench, ["id", "block"], zip(ids, group, strict=True))
    results: list[Result] = []

    def one_map(truth: str, years: int, cases: int, seed: int) -> list[float]:
        random = np.random.default_rng([seed, years, cases, len(truth)])
        ages = Ages.drawn(where, truth, years, cases, random)
        counts = random.poisson(ages.people * ages.rates)
        cells = zip(product(range(years), BANDS, ids), counts.flat, ages.people.flat, strict=True)
        data = write_rows(
            bench,
            ["year", "age", "id", "cases", "population"],
            ([*keys, count, people] for keys, count, people in cells),
        )
        totals, strata = data.with_suffix(".groups.csv"), data.with_suffix(".strata.csv")
        fit = command.run(
            *(bench, "estimate", where.layer, "--id", where.key, "--data", data, *BY_AGE),
            *(("--time", "year") if years > 1 else ()),
            *("--standard", "esp2013", "--strata-output", strata),
            *("--data", groups, "--group", "block", "--group-output", totals),
        )
        results.append(Result([], fit.report))
        rates = ages.standardised(np.eye(len(ids)))
        risks = (rates / ages.standardised(np.ones((len(ids), 1)))).ravel() - 1
        by_group = Result(read_rows(totals), {})
        of_groups = ages.standardised(np.eye(group.max() + 1)[group])
        names = [int(row["id"]) for row in by_group.rows[: of_groups.shape[1]]]
        by_cell, later = Result(read_rows(strata), {}), slice(len(ids), None)
        high, low = fit.marked("signal", "high"), fit.marked("signal", "low")
        changes = (rates[1:] / rates[:-1]).ravel()
        return [
            *(
                np.sqrt(np.mean((fit[name] / rates.ravel() - 1) ** 2))
                for name in ("rate", "raw_rate")
            ),
            covered(rates.ravel(), fit["rate_lower"], fit["rate_upper"]),
            covered(rates.ravel(), fit["raw_rate_lower"], fit["raw_rate_upper"]),
            covered(1e5 * ages.rates.ravel(), by_cell["rate_lower"], by_cell["rate_upper"]),
            covered(of_groups[:, names].ravel(), by_group["rate_lower"], by_group["rate_upper"]),
            covered(changes, fit["change_lower"][later], fit["change_upper"][later])
            if years > 1
            else np.nan,
            ((high & (risks < ROUNDING)) | (low & (risks > -ROUNDING))).sum(),
            (high | low).sum(),
        ]

    def row(setting: tuple[str, int, int]) -> list[str]:
        maps = MAPS if setting[1] > 1 else 2 * MAPS
        ours, raw, *shares, wrong, listed = np.transpose(
            [one_map(*setting, k) for k in range(maps)]
        )
        errors = [f"{100 * error.mean():.0f}" for error in (ours, raw)]
        name = ", ".join(map(str, setting))
        return [
            name,
            *errors,
            *(percent(share.mean()) for share in shares),
            false_share(wrong, listed),
        ]

    header = ["Truth, years, cases", "Error", "Unsmoothed", "Covered", "Tiwari's", "Strata"]
    rows = each(row, product(("Flat", "Smooth", "By age", "Rough"), (1, YEARS), (3, 30)))
    page.fill(
        "strata-coverage",
        table([*header, "Groups", "Changes", "False signals"], rows),
        convergence_note(results),
    )


def surveys(bench: Bench, page: Page) -> None:
    """Gaussian values, with errors that are about those of the log of a count, and are given."""
    levels = (1, 4, 15, 60)

    def one_map(name: str, periods: int, rough_map: bool, cases: int, seed: int) -> float:
        where, random = region(name), np.random.default_rng([seed, cases, periods])
        truth = drifting(rough if rough_map else smooth, where.places, periods, random).ravel()
        errors = cases**-0.5 * random.lognormal(0, 0.3, len(truth))
        ids = np.array([row["id"] for row in datasets.signal_rows(name)])[where.data.expected > 0]
        cells = zip(product(range(periods), ids), random.normal(truth, errors), errors, strict=True)
        data = write_rows(
            bench, ["period", "id", "value", "error"], ([*keys, *rest] for keys, *rest in cells)
        )
        flags = ("--value", "value", "--standard-error", "error")
        fit = command.run_on(
            bench, "estimate", where, data, *flags, *(("--time", "period") if periods > 1 else ())
        )
        return covered(truth, fit["filtered_lower"], fit["filtered_upper"])

    def row(setting: tuple[str, int, int]) -> list[str]:
        name, periods, maps = setting
        shares = [
            np.mean([one_map(name, periods, rough_map, cases, seed) for seed in range(maps)])
            for rough_map, cases in product((False, True), levels)
        ]
        return [f"{region(name).title}, {periods}", *(percent(float(share)) for share in shares)]

    columns = [f"{kind}, {cases**-0.5:.2f}" for kind, cases in product(("Smooth", "Rough"), levels)]
    rows = each(row, [("louisiana", 1, 4), ("ny8", 1, 12), ("ny8", YEARS, 4)])
    page.fill("surveys", table(["Map, periods", *columns], rows))


def counties_by_age(bench: Bench) -> list[object]:
    """The flags for 3,025 areas in 18 bands and 10 years, with sizes as unequal as US counties'."""
    side, bands, years = 55, 18, 10
    random = np.random.default_rng(side)
    places = np.asarray(20e3 * np.indices((side, side)).reshape(2, -1).T, float)
    band = np.arange(bands)[:, None]
    people = np.ceil(random.lognormal(10.2, 1.5, len(places)) * (20 - band) / 207)
    log_risk = drifting(rough, places, years, random)[:, None] * (1 - band / 30)
    counts = random.poisson(people * 1e-4 * np.exp(0.4 * band + log_risk))
    labels = [*(f"{5 * at}-{5 * at + 4}" for at in range(bands - 1)), "85+"]
    keys = product(range(2001, 2001 + years), labels, range(len(places)))
    cells = zip(keys, counts.flat, np.tile(people.astype(int).ravel(), years), strict=True)
    data = write_rows(
        bench, ["year", "age", "id", "cases", "population"], ([*key, *rest] for key, *rest in cells)
    )
    links = write_rows(bench, ["from", "to"], datasets.grid_edges(side).tolist())
    return ["--graph", links, "--data", data, "--key", "id"]


def times(bench: Bench, page: Page) -> None:
    jobs: dict[str, list[object]] = {
        "Michigan, 83 × 6 × 10": [MICHIGAN / "map.gpkg", "--data", MICHIGAN / "strata.csv.gz"],
        "Grid, 3,025 × 18 × 10": counties_by_age(bench),
    }
    output, rows = bench.scratch / "atlas.csv", []
    for name, job in jobs.items():
        flags = [*job, *BY_AGE, "--time", "year", "--standard", "us2000", "--threads", 2]
        timing = time_command(
            [bench.program, "estimate", *flags, "--quiet", "-o", output], output, 1
        )
        rows.append([name, duration(timing.wall), duration(timing.cpu), f"{timing.megabytes:,.0f}"])
    page.fill("strata-time", table(["Areas × bands × years", "Time", "Processor time", "MB"], rows))
