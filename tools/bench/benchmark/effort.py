"""The processor time and memory that `gsom estimate` takes."""

import numpy as np

from . import datasets
from .accuracy import COMMANDS, deviance, peer_store, published_splits
from .command import COUNTS
from .datasets import LOUISIANA_MAP, SHARED, WEEKLY_CASES, by_area, numbers, read_rows, weekly_cases
from .measure import Timing, time_command
from .ours import Bench
from .page import Page, duration, figure, table
from .peers import MGCV_HIGH_RANK, PEERS
from .problem import Dataset

WEEK = "2020-07-22"
OUTPUT = "rates.csv"
# Rounds of averaging over neighbours, which turn noise into a regional pattern.
SMOOTHINGS = 30


def whole_command(bench: Bench, program: str, runs: int, *flags: object) -> Timing:
    output = bench.scratch / OUTPUT
    words = [bench.program, program, *flags, "--threads", 1, "--quiet", "-o", output]
    return min((time_command(words, output, 1) for _ in range(runs)), key=lambda run: run.cpu)


def beside_peers(bench: Bench, page: Page) -> None:
    """The peers are run again, so that all are timed under the same load."""
    job = [LOUISIANA_MAP, "--data", SHARED / f"reference/splits/{WEEK}.csv"]
    job += ["--value", "train", "--population", "population"]
    train, test = published_splits()[WEEK]
    runs = {}
    for name in COMMANDS:
        timing = whole_command(bench, name, 3, *job)
        fit = numbers(by_area("louisiana", read_rows(bench.scratch / OUTPUT), "id"), "filtered")
        runs[f"`{name}`"] = timing, fit[train.expected > 0]
    for peer in (*PEERS, MGCV_HIGH_RANK):
        if found := peer.fit(train, peer_store(bench), afresh=True):
            runs[peer.name] = found.timing, found.mean
    ours = runs["`estimate`"][0].cpu
    rows = [
        [
            name,
            duration(timing.cpu),
            figure(timing.cpu / ours),
            f"{timing.megabytes:,.0f}",
            f"{deviance(test[train.expected > 0], means):.3f}",
        ]
        for name, (timing, means) in runs.items()
    ]
    header = ["Method", "Time", "As a multiple of `estimate`'s", "MB", "Held-out deviance"]
    page.fill("time", table(header, rows))


def large_jobs(bench: Bench, page: Page) -> None:
    first, *_, last = (f"{date} 00:00:00" for date in weekly_cases())
    people = SHARED / "data/louisiana/Louisiana_Vaccinations_by_Tract2022-01-29.csv"
    jobs: dict[str, list[object]] = {
        "49,131 US tracts": [
            SHARED / "data/us_tracts/us_tracts.shp.zip",
            *("--data", SHARED / "reference/signals/us_tracts.csv", *COUNTS),
        ],
        "Louisiana, 126 weeks": [
            *(LOUISIANA_MAP, "--data", WEEKLY_CASES, "--where", "Category=Weekly Case Count"),
            *("--data", people, "--population", "Total_2018Pop"),
            *("--time-columns", f"{first}..{last}"),
        ],
    }
    rows = []
    for title, job in jobs.items():
        timings = [whole_command(bench, name, 1, *job) for name in COMMANDS]
        shown = [text for t in timings for text in (duration(t.cpu), f"{t.megabytes:,.0f}")]
        rows.append([title, *shown, f"{timings[0].cpu / timings[1].cpu:.2f}"])
    header = ["Job", "`estimate`", "MB", "`filter`", "MB", "Ratio of times"]
    page.fill("large-time", table(header, rows))


def weekly_job(bench: Bench, data: Dataset, weeks: int) -> list[object]:
    """The flags for simulated weeks, in which each region's risk waxes and wanes in turn."""
    random = np.random.default_rng(weeks)
    phase = random.uniform(-np.pi, np.pi, data.areas)
    for _ in range(SMOOTHINGS):
        ends = data.edges.T
        sums = np.bincount(ends.ravel(), phase[ends[::-1].ravel()], data.areas)
        phase = (phase + sums) / (1 + np.bincount(ends.ravel(), minlength=data.areas))
    waves = np.sin(np.arange(weeks) / 3 + 2 * (phase / phase.std())[:, None])
    counts = random.poisson(np.nan_to_num(data.cases)[:, None] / 2 * np.exp(waves / 2) + 1)
    weekly, links = (bench.scratch / f"{name}.csv" for name in ("weeks", "links"))
    header = ",".join(["id", "people", *map(str, range(1, weeks + 1))])
    rows = np.column_stack([np.arange(data.areas), np.nan_to_num(data.population) + 100, counts])
    np.savetxt(weekly, rows, "%d", ",", header=header, comments="")
    np.savetxt(links, data.edges, "%d", ",", header="from,to", comments="")
    flags = ["--key", "id", "--population", "people", "--time-columns", f"1..{weeks}"]
    return ["--graph", links, "--data", weekly, *flags]


def growing_series(bench: Bench, page: Page) -> None:
    small, large, tracts = datasets.grid(32), datasets.grid(101), datasets.reference("us_tracts")
    output, rows = bench.scratch / OUTPUT, []
    for data, weeks in (small, 5), (small, 52), (small, 520), (large, 52), (tracts, 52):
        words = [bench.program, "estimate", *weekly_job(bench, data, weeks), "--threads", 2]
        timing = time_command([*words, "--quiet", "-o", output], output, 1)
        name = "US tracts" if data is tracts else "Grid"
        rows.append(
            [
                f"{name}, {data.areas:,} × {weeks}",
                duration(timing.wall),
                duration(timing.cpu),
                f"{timing.megabytes:,.0f}",
            ]
        )
    page.fill("series-time", table(["Areas × weeks", "Time", "Processor time", "MB"], rows))
