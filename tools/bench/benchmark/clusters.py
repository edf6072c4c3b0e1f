"""`gsom clusters`: its power, its false alarms and its time. The results go to docs/clusters.md."""

import csv
import gzip
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import command
from .command import COUNTS, each
from .datasets import LOUISIANA_MAP, SHARED, WEEKLY_CASES, numbers, read_rows, weekly_cases
from .measure import time_command
from .ours import Bench
from .page import Page, duration, table
from .problem import Floats, Integers
from .recovery import percent
from .truths import Random, region

NORTHEAST = SHARED / "data/northeast"
LEVEL = 0.05
REPLICATES = 29_999
OUTLINED_ONE_IN = 20
Members = NDArray[np.bool_]


@dataclass(frozen=True)
class Ground:
    edges: Integers
    people: Floats
    places: Floats
    """With no rows for a bare graph."""
    degrees: bool = False


def judge_maps(
    bench: Bench, ground: Ground, maps: Integers, circles: bool = False, outline: bool = False
) -> tuple[Members, dict[int, list[int]]]:
    """Whether each map is rejected, and for some of them the strongest cluster's areas."""
    wanted = outline & (np.arange(len(maps)) % OUTLINED_ONE_IN == 0)
    sizes = [len(ground.people), len(ground.edges), len(maps), REPLICATES]
    switches = [int(circles), int(len(ground.places) > 0), int(ground.degrees)]
    parts: list[ArrayLike] = [sizes + switches, ground.edges, ground.places, ground.people]
    parts.append(np.column_stack([wanted, maps]))
    text = "\n".join(" ".join(map(str, np.ravel(part).tolist())) for part in parts)
    program = bench.build / "bin/gsom_bench_clusters"
    printed = subprocess.run(program, input=text, capture_output=True, text=True, check=True).stdout
    lines = [line.split() for line in printed.splitlines()]
    rejected = np.array([float(line[0]) <= LEVEL for line in lines])
    return rejected, {int(at): [*map(int, lines[at][1:])] for at in np.flatnonzero(wanted)}


def searches(ground: Ground) -> dict[str, tuple[Ground, bool]]:
    return {
        "Any shape": (ground, False),
        "Any shape, from the links alone": (replace(ground, places=np.empty((0, 2))), False),
        "`--shape circle`": (ground, True),
    }


def powers(
    bench: Bench,
    search: tuple[Ground, bool],
    maps: Integers,
    truths: Members,
    kinds: Sequence[Members],
) -> list[str]:
    """For each kind of map, the share that is rejected, and the overlap with any true cluster."""
    ground, circles = search
    rejected, outlines = judge_maps(bench, ground, maps, circles, outline=True)

    def overlap(at: int) -> float:
        found = np.isin(np.arange(len(ground.people)), outlines[at])
        return float(ground.people @ (found & truths[at]) / (ground.people @ (found | truths[at])))

    cells = []
    for kind in kinds:
        cells.append(f"{rejected[kind].mean():.3f}")
        if truths[kind].any():
            cells[-1] += f"; {np.mean([overlap(at) for at in outlines if kind[at]]):.2f}"
    return cells


@cache
def northeast() -> tuple[dict[str, int], Ground, Ground]:
    """With the published links and coordinates, and with those that gsom takes from the map."""
    import geopandas
    import shapely

    areas = read_rows(NORTHEAST / "areas.csv")
    number = {row["id"]: at for at, row in enumerate(areas)}
    links = [(number[row["from"]], number[row["to"]]) for row in read_rows(NORTHEAST / "edges.csv")]
    places = np.column_stack([numbers(areas, "x"), numbers(areas, "y")])
    published = Ground(np.array(links), numbers(areas, "population"), places)
    shapes = geopandas.read_file(NORTHEAST / "map.gpkg").set_index("id").geometry[[*number]]
    touching = shapes.sindex.query(shapes, predicate="intersects").T
    centres = shapely.get_coordinates(shapely.centroid(shapes.to_numpy()))
    return number, published, Ground(touching, published.people, centres, degrees=True)


def power(bench: Bench, page: Page) -> None:
    number, published, of_map = northeast()
    with gzip.open(NORTHEAST / "maps.csv.gz", "rt") as file:
        rows = list(csv.DictReader(file))
    maps = np.array([[int(row[id]) for id in number] for row in rows])
    scenario = np.array([row["scenario"] for row in rows])
    truths = np.zeros(maps.shape, bool)
    for row in read_rows(NORTHEAST / "clusters.csv"):
        truths[scenario == row["scenario"], number[row["id"]]] = True
    null, irregular = scenario == "null", np.char.str_len(scenario) == 1
    kinds = [~null & ~irregular, irregular, null]
    tried = searches(published) | {"Any shape, from the map's own shapes": (of_map, False)}
    cells = each(lambda search: powers(bench, search, maps, truths, kinds), tried.values())
    header = ["Search", "35 round scenarios", "11 irregular ones", "No cluster"]
    page.fill("cluster-power", table(header, ([a, *b] for a, b in zip(tried, cells, strict=True))))


def new_york() -> Ground:
    where = region("ny8")
    return Ground(where.data.edges, where.people, where.places)


def nearest(places: Floats, count: int, random: Random) -> Integers:
    return np.argsort(np.linalg.norm(places - random.choice(places), axis=1), kind="stable")[:count]


def wandering(ground: Ground, count: int, random: Random) -> Integers:
    """The first so many areas that a random walk along the links meets."""
    both_ways = np.vstack([ground.edges, ground.edges[:, ::-1]])
    here = random.integers(len(ground.people))
    met = {here}
    while len(met) < count:
        here = random.choice(both_ways[both_ways[:, 0] == here, 1])
        met.add(here)
    return np.array([*met])


def held_out(bench: Bench, page: Page) -> None:
    """Each cluster's count is as far out as in the benchmark above: 4.7 standard deviations."""
    ground, random, each_kind, deviations = new_york(), np.random.default_rng(1), 1000, 4.7
    truths = np.zeros((2 * each_kind, len(ground.people)), bool)
    is_round = np.arange(len(truths)) < each_kind
    for truth, compact in zip(truths, is_round, strict=True):
        count = int(random.integers(5, 40))
        areas = (
            nearest(ground.places, count, random) if compact else wandering(ground, count, random)
        )
        truth[areas] = True
    rows = []
    for cases in (1, 25):
        total, share = cases * len(ground.people), truths @ ground.people / ground.people.sum()
        raised = share + deviations * np.sqrt(share * (1 - share) / total)
        risks = np.where(truths, (raised / share)[:, None], ((1 - raised) / (1 - share))[:, None])
        maps = random.multinomial(total, risks * ground.people / ground.people.sum())
        for name, search in searches(ground).items():
            rows.append([name, cases, *powers(bench, search, maps, truths, [is_round, ~is_round])])
    page.fill("cluster-held-out", table(["Search", "Cases an area", "Round", "Wandering"], rows))


def size(bench: Bench, page: Page) -> None:
    ground, all_cases, maps = northeast()[1], (0.2, 2, 20, 200), 10_000

    def rejected(cases: float) -> list[str]:
        total, random = round(cases * len(ground.people)), np.random.default_rng(int(10 * cases))
        counts = random.multinomial(total, ground.people / ground.people.sum(), maps)
        return [percent(judge_maps(bench, ground, counts, one)[0].mean()) for one in (False, True)]

    rows = ([cases, *row] for cases, row in zip(all_cases, each(rejected, all_cases), strict=True))
    page.fill("cluster-size", table(["Cases an area", "Any shape", "`--shape circle`"], rows))


WEEKS, SERIES, OUTBREAKS, OUTBREAK_AREAS = 30, 200, 50, 15


def regional_swings(places: Floats, random: Random) -> Floats:
    """Each area shares its swings with about 20 others, and 70 % of a swing lasts a week."""
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    kernels = np.exp(-((distances / np.sort(distances)[:, 20:21]) ** 2))
    swings = random.normal(size=(WEEKS, len(places))) @ kernels.T / np.linalg.norm(kernels, axis=1)
    for week in range(1, WEEKS):
        swings[week] = 0.7 * swings[week - 1] + np.sqrt(1 - 0.7**2) * swings[week]
    return np.asarray(np.exp(0.2 * swings - 0.2**2 / 2))


Noise = Callable[[Floats, Floats, Random], Floats]
NOISES: dict[str, Noise] = {
    "Poisson": lambda means, _, __: means,
    "Negative binomial, size 5": lambda means, _, random: random.gamma(5, means / 5),
    "Batches: twice the variance": lambda means, _, random: random.gamma(means),
    "Log-normal rates, σ = 0.5": lambda means, _, random: (
        means * random.lognormal(-(0.5**2) / 2, 0.5, means.shape)
    ),
    "Size 5, and lasting regional swings": lambda means, places, random: random.gamma(
        5, means * regional_swings(places, random) / 5
    ),
}


def weeks(bench: Bench, page: Page) -> None:
    where = region("ny8")
    season = 1 + 0.3 * np.sin(2 * np.pi * (np.arange(WEEKS)[:, None] - WEEKS + 2) / 26)

    def alarm(noise: str, outbreak: bool, seed: int) -> bool:
        random = np.random.default_rng([seed, outbreak, [*NOISES].index(noise)])
        means = season * 2 * where.people / where.people.mean()
        areas = nearest(where.places, OUTBREAK_AREAS, random)
        if outbreak:
            means[:, areas] *= 2 / means[-2:, areas].mean()
            means[-2:, areas] *= 2
        counts = random.poisson(NOISES[noise](means, where.places, random))
        rows = command.write_table(bench, where.data, counts.ravel().tolist(), where.people)
        flags = ("--time", "period", "--replicates", 159 if outbreak else 59, "--seed", seed)
        found = command.run_on(bench, "clusters", where, rows, *COUNTS, *flags)
        significant = found["cluster_p"].reshape(WEEKS, -1)[-1] <= LEVEL
        return bool((significant[areas] if outbreak else significant).any())

    def share(noise: str, outbreak: bool, series: int) -> str:
        return percent(sum(each(lambda seed: alarm(noise, outbreak, seed), range(series))) / series)

    rows = [[noise, share(noise, False, SERIES), share(noise, True, OUTBREAKS)] for noise in NOISES]
    page.fill("cluster-weeks", table(["Counts", "False alarms", "Outbreaks found"], rows))


def time(bench: Bench, page: Page) -> None:
    first, *_, last = (f"{date} 00:00:00" for date in weekly_cases())
    signals = SHARED / "reference/signals"
    jobs: dict[str, list[object]] = {
        "245 counties": [NORTHEAST / "map.gpkg", "--data", NORTHEAST / "areas.csv", *COUNTS],
        "1,140 tracts": [LOUISIANA_MAP, "--data", signals / "louisiana.csv", *COUNTS],
        "The same, the last 4 of 126 weeks": [
            *(LOUISIANA_MAP, "--data", WEEKLY_CASES, "--where", "Category=Weekly Case Count"),
            *("--time-columns", f"{first}..{last}"),
        ],
        "49,131 tracts": [
            SHARED / "data/us_tracts/us_tracts.shp.zip",
            *("--data", signals / "us_tracts.csv", *COUNTS),
        ],
    }
    output, rows = bench.scratch / "clusters.csv", []
    for title, job in jobs.items():
        words = [bench.program, "clusters", *job, "--threads", 2, "--quiet", "-o", output]
        timing = time_command(words, output, 1)
        rows.append(
            [title, duration(timing.wall), duration(timing.cpu), f"{timing.megabytes:,.0f}"]
        )
    page.fill("cluster-time", table(["Map", "Elapsed", "Processor time", "MB"], rows))


SECTIONS = {
    "cluster-power": power,
    "cluster-held-out": held_out,
    "cluster-size": size,
    "cluster-weeks": weeks,
    "cluster-time": time,
}
