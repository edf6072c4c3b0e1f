"""The real data under GSOM_SHARED, and the sample and generated maps that need no such folder."""

import csv
import os
from functools import cache
from pathlib import Path

import numpy as np

from .problem import Dataset, Floats, Integers

ROOT = Path(__file__).resolve().parents[3]
SHARED = Path(os.environ.get("GSOM_SHARED", ROOT.parent / "shared"))
HAVE_SHARED = (SHARED / "reference/signals").is_dir()
LOUISIANA_MAP = SHARED / "data/louisiana/cb_2018_22_tract_500k.json"
WEEKLY_CASES = SHARED / "data/louisiana/cases_tests_tracts.csv"
SAMPLE = ROOT / "data/NY8_utm18.shp"


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def numbers(rows: list[dict[str, str]], column: str) -> Floats:
    return np.array([float(row.get(column) or "nan") for row in rows])


@cache
def signal_rows(name: str) -> list[dict[str, str]]:
    return read_rows(SHARED / f"reference/signals/{name}.csv")


def by_area(name: str, rows: list[dict[str, str]], key: str) -> list[dict[str, str]]:
    """The rows in the map's order, with an empty one for each area that has none."""
    found = {row[key]: row for row in rows}
    return [found.get(area["id"], {}) for area in signal_rows(name)]


@cache
def reference(name: str) -> Dataset:
    rows = signal_rows(name)
    index = {row["id"]: number for number, row in enumerate(rows)}
    links = read_rows(SHARED / f"reference/graphs/{name}.csv")
    edges = np.sort([(index[link["from"]], index[link["to"]]) for link in links])
    cases, population = numbers(rows, "cases"), numbers(rows, "population")
    return Dataset(name, np.unique(edges, axis=0), cases, population)


@cache
def known_optima() -> dict[str, float]:
    """Optimal costs that were computed outside the project, by the problem's name."""
    rows = read_rows(SHARED / "reference/optima.csv") if HAVE_SHARED else []
    return {
        f"{row['map']} {row['loss']} {row['order']} {float(row['beta']):g}": float(row["objective"])
        for row in rows
        if float(row["sparsity"]) == 0
    }


@cache
def weekly_cases() -> dict[str, Floats]:
    """Louisiana's cases, by the week's date."""
    rows = read_rows(WEEKLY_CASES)
    dates = [column for column in rows[0] if column[:1].isdigit()]
    counts = by_area(
        "louisiana", [r for r in rows if r["Category"] == "Weekly Case Count"], "Tract"
    )
    return {date[:10]: numbers(counts, date) for date in dates}


def louisiana_weeks() -> Dataset:
    state = reference("louisiana")
    cases = np.concatenate(list(weekly_cases().values()))
    return Dataset("louisiana_weeks", state.edges, cases, state.population)


@cache
def sample() -> Dataset:
    import geopandas

    tracts = geopandas.read_file(SAMPLE)
    pairs = tracts.sindex.query(tracts.geometry, predicate="intersects").T
    edges = np.unique(pairs[pairs[:, 0] < pairs[:, 1]], axis=0)
    return Dataset("sample", edges, *(tracts[name].to_numpy(float) for name in ("Cases", "POP8")))


def grid_edges(side: int) -> Integers:
    cells = np.arange(side * side).reshape(side, side)
    across = np.column_stack([cells[:, :-1].ravel(), cells[:, 1:].ravel()])
    down = np.column_stack([cells[:-1].ravel(), cells[1:].ravel()])
    edges = np.vstack([across, down])
    return edges[np.lexsort(edges.T[::-1])]


@cache
def grid(side: int) -> Dataset:
    """Counts around a wave with round outbreaks, whose sizes do not depend on the grid's."""
    random = np.random.default_rng(side)
    row, column = np.indices((side, side))
    wave = 0.4 * np.sin(row / 11) * np.cos(column / 14)
    outbreak = np.hypot(row % 50 - 20, column % 50 - 30) < 9
    population = random.integers(2000, 6000, side * side).astype(float)
    cases = random.poisson(0.003 * population * np.exp(wave + outbreak).ravel()).astype(float)
    return Dataset(f"grid_{side}", grid_edges(side), cases, population)
