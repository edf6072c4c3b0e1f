"""`gsom forecast` on real series, by its own backtest, beside hhh4 and the Forecast Hub."""

import csv
import json
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import pandas

from . import datasets
from .datasets import SHARED
from .ours import Bench
from .page import Page, duration, figure, table

REPEATS = 5


@dataclass(frozen=True)
class Series:
    """`counts` has a row for each area, by id, and a column for each period."""

    counts: pandas.DataFrame
    people: pandas.Series
    edges: Path
    group_of: Callable[[str], str]
    tested: int
    season: int | None = 0
    """The one that hhh4 is given. None: it is not run."""
    flags: tuple[str, ...] = ()

    def links(self) -> pandas.DataFrame:
        links = pandas.read_csv(self.edges, dtype=str)[["from", "to"]]
        return links[links.isin(set(self.counts.index)).all(axis=1)]


def read(path: str, key: str = "id") -> pandas.DataFrame:
    return pandas.read_csv(SHARED / path, dtype={key: str})


def louisiana() -> Series:
    areas = read("reference/signals/louisiana.csv").set_index("id")
    counts = pandas.DataFrame(datasets.weekly_cases(), areas.index)
    edges = SHARED / "reference/graphs/louisiana.csv"
    return Series(counts, areas["population"], edges, lambda id: id[:5], 52)


def german(folder: str, tested: int) -> Series:
    """Its weeks go by their numbers alone, so gsom has to find the season."""
    rows = read(f"data/{folder}/weeks.csv")
    counts = rows.pivot_table(index="id", columns="period", values="cases")
    people = rows.groupby("id")["population"].first()
    edges = SHARED / f"data/{folder}/edges.csv"
    return Series(counts, people, edges, lambda id: id[:-2], tested, 52)


def hub() -> Series:
    rows = read("data/forecast_hub/weeks.csv.gz")
    counts = rows.pivot_table(index="id", columns="week", values="cases")
    people = read("data/forecast_hub/areas.csv").set_index("id")["population"]
    edges = SHARED / "reference/graphs/us_counties.csv"
    return Series(counts, people, edges, lambda id: id[:2], 33, None)


def new_york() -> Series:
    """The file has rates, which are turned back into counts. Small ones were left blank."""
    areas = read("data/nyc/data-by-modzcta.csv", "MODIFIED_ZCTA").set_index("MODIFIED_ZCTA")
    rates = read("data/nyc/caserate-by-modzcta.csv", "week_ending").set_index("week_ending").T
    rates.index = rates.index.str.removeprefix("CASERATE_")
    rates.columns = pandas.to_datetime(rates.columns).strftime("%Y-%m-%d")
    people = areas["POP_DENOMINATOR"]
    counts = rates.loc[areas.index].mul(people / 100_000, axis=0).round()
    edges = SHARED / "reference/graphs/nyc.csv"
    borough_of = areas["BOROUGH_GROUP"].__getitem__
    return Series(counts, people, edges, borough_of, 104, None, ("--suppressed", "blank=0-4"))


SERIES: dict[str, Callable[[], Series]] = {
    "Louisiana, COVID-19": louisiana,
    "Southern Germany, influenza": lambda: german("flu_bybw", 104),
    "US counties, COVID-19": hub,
    "Weser-Ems, measles (held out)": lambda: german("measles_weser_ems", 52),
    "New York City, COVID-19 (held out)": new_york,
}


def command_for(series: Series, program: Path, folder: Path) -> list[str]:
    """Writes the series into the folder."""
    ids, periods = series.counts.index, series.counts.columns
    areas = {"group": [*map(series.group_of, ids)], "population": series.people.reindex(ids)}
    series.counts.assign(**areas).to_csv(folder / "series.csv", index_label="id")
    # A link from an area to itself names an island.
    links = [("from", "to"), *series.links().to_numpy(), *zip(ids, ids, strict=True)]
    with (folder / "links.csv").open("w", newline="") as file:
        csv.writer(file).writerows(links)
    return [
        *(str(program), "forecast", "--graph", str(folder / "links.csv"), "--key", "id"),
        *("--data", str(folder / "series.csv"), "--population", "population", "--quiet"),
        f"--time-columns={periods[0]}..{periods[-1]}",
        *series.flags,
    ]


@cache
def backtest(name: str, program: Path, folder: Path) -> list[dict[str, Any]]:
    series, report = SERIES[name](), folder / "forecast.json"
    flags = ["--backtest", str(series.tested), "--group", "group", "--report", str(report)]
    subprocess.run([*command_for(series, program, folder), *flags], check=True)
    return list(json.loads(report.read_text())["backtest"])


def hhh4(series: Series, folder: Path) -> tuple[float, float]:
    """The seconds that its fit took, and its log score, on the areas that have counts."""
    counts = series.counts[series.people.reindex(series.counts.index) > 0].dropna()
    place = pandas.Series(range(1, len(counts) + 1), counts.index)
    links = series.links().apply(lambda ids: ids.map(place)).dropna()
    paths = [folder / name for name in ("counts.csv", "people.csv", "edges.csv")]
    for path, values in zip(paths, (counts.T, series.people[counts.index], links), strict=True):
        np.savetxt(path, values, "%d", ",")
    words = [Path(__file__).with_name("hhh4.R"), *paths, series.tested, series.season]
    seconds, score = subprocess.check_output(["Rscript", *map(str, words)], text=True).split()
    return float(seconds), float(score)


def scores(bench: Bench, page: Page) -> None:
    rows = []
    for name, make in SERIES.items():
        series, ours = make(), backtest(name, bench.program, bench.scratch)[0]
        peer = "–" if series.season is None else f"{hhh4(series, bench.scratch)[1]:.3f}"
        logs = [f"{one['log_score']:.3f}" for one in (ours, ours["baseline"])]
        errors = [figure(one["absolute_error"]) for one in (ours, ours["baseline"])]
        rows.append([name, series.tested, logs[0], peer, logs[1], *errors])
    header = ["Series", "Weeks", "Log score", "hhh4", "Repeating", "Error", "Repeating"]

    teams = read("data/forecast_hub/forecasts.csv.gz").merge(read("data/forecast_hub/weeks.csv.gz"))
    baseline, ensemble, best = (
        (teams[team] - teams["cases"]).abs().mean() for team in ("baseline", "ensemble", "lnq")
    )
    beside = (
        f"On the same counties and weeks, the Forecast Hub's baseline had an error of "
        f"{baseline:.1f}, its ensemble {ensemble:.1f} and its best team {best:.1f}."
    )
    page.fill("forecast-scores", table(header, rows), beside)


def coverage(bench: Bench, page: Page) -> None:
    rows = []
    for name in SERIES:
        horizons = backtest(name, bench.program, bench.scratch)
        tiers = [horizons, *([one[tier] for one in horizons] for tier in ("groups", "overall"))]
        rows.append([name, *(", ".join(map(per_cent_covered, tier)) for tier in tiers)])
    page.fill("forecast-coverage", table(["Series", "Areas", "Groups", "Whole map"], rows))


def per_cent_covered(scored: dict[str, Any]) -> str:
    return "–" if scored["coverage"] is None else f"{100 * scored['coverage']:.1f}"


def timing(bench: Bench, page: Page) -> None:
    series = louisiana()
    words = [*command_for(series, bench.program, bench.scratch), "-o", f"{bench.scratch}/next.csv"]

    def seconds(*flags: str) -> float:
        start = time.perf_counter()
        subprocess.run([*words, *flags], check=True, capture_output=True)
        return time.perf_counter() - start

    jobs = {
        "`gsom forecast --ahead 1`": ("--ahead", "1"),
        "`gsom forecast`, four weeks ahead": (),
        "The same with `--backtest 52`": ("--backtest", "52"),
    }
    times = {name: median(seconds(*flags) for _ in range(REPEATS)) for name, flags in jobs.items()}
    times["hhh4's fit to the first 74 weeks"] = hhh4(series, bench.scratch)[0]
    page.fill("forecast-time", table(["Job", "Time"], [(n, duration(t)) for n, t in times.items()]))


SECTIONS = {"forecast-scores": scores, "forecast-coverage": coverage, "forecast-time": timing}
