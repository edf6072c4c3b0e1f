"""How well the commands, given no model flags, predict held-out cases."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from . import command, datasets, smoothers
from .command import Result, convergence_note, each
from .datasets import SHARED, by_area, numbers, read_rows
from .ours import Bench
from .page import Page, table
from .peers import PEERS, PeerFit
from .problem import Dataset, Floats, half_deviance
from .truths import Region, region

COMMANDS = ("estimate", "filter")
METHODS = [*(f"`{name}`" for name in COMMANDS), *(peer.name for peer in PEERS)]
METHODS += ["Global EB", "Local EB", "Tuned BYM"]
OTHER_WEEKS = slice(10, None, 20)
# Each set's title and its graph.
PERIOD_SETS = {
    "louisiana": ("COVID-19, Louisiana", "reference/graphs/louisiana.csv"),
    "glasgow_resp": ("Respiratory admissions, Glasgow", "data/glasgow_resp/edges.csv"),
    "flu_bybw": ("Influenza, southern Germany", "data/flu_bybw/edges.csv"),
    "michigan_heart": ("Heart attacks, Michigan", "data/michigan_heart/edges.csv"),
    "measles_weser_ems": ("Measles, Weser-Ems", "data/measles_weser_ems/edges.csv"),
}
# The sets that have no published split: each one's table, and its column of periods.
UNSPLIT_SETS = {
    "michigan_heart": ("years.csv", "year"),
    "measles_weser_ems": ("weeks.csv", "period"),
}

Split = tuple[Dataset, Floats]


def peer_store(bench: Bench) -> Path:
    return Path(os.environ.get("GSOM_BENCH_PEERS", bench.build / "peer-fits")).resolve()


def deviance(counts: Floats, means: Floats) -> float:
    return float(2 * half_deviance(counts, means).mean())


@dataclass(frozen=True)
class Contest:
    """Every method on one set of counts. A peer that is not installed scores NaN."""

    scores: Floats
    ours: list[Result]
    peers: list[PeerFit | None]


def contest(bench: Bench, where: Region, data: Dataset, target: Floats) -> Contest:
    """`target` has a count, or a true mean, for each area with data."""
    seen = data.expected > 0
    ours = [command.fit_counts(bench, name, where, data) for name in COMMANDS]
    peers = [peer.fit(data, peer_store(bench)) for peer in PEERS]
    tuned = smoothers.best_bym(data, lambda means: deviance(target, means[seen]))
    fits = [result["filtered"] for result in ours]
    fits += [fit.mean if fit else np.full(len(target), np.nan) for fit in peers]
    fits += [
        fit[seen] for fit in (smoothers.global_bayes(data), smoothers.local_bayes(data), tuned)
    ]
    return Contest(np.array([deviance(target, fit) for fit in fits]), ours, peers)


def cells(scores: Floats) -> list[str]:
    texts = ["–" if np.isnan(score) else f"{score:.3f}" for score in scores]
    best = texts[np.nanargmin(scores)]
    return [f"**{text}**" if text == best else text for text in texts]


def standings(
    names: Sequence[str],
    scores: Floats,
    methods: Sequence[str] = METHODS,
    margin: Callable[[float, float], str] = lambda ours, theirs: (
        f"{100 * (ours / theirs - 1):.1f} %"
    ),
) -> str:
    """Says where each of the other methods beats the first, to the digits that the table shows."""
    lines = []
    for method, column in zip(methods[1:], scores.T[1:]):
        lost = [
            f"{name} (by {margin(ours, theirs)})"
            for name, ours, theirs in zip(names, scores[:, 0], column)
            if round(ours, 3) > round(theirs, 3)
        ]
        if lost:
            rows = f"{len(lost)} of {len(names)} rows"
            lines.append(f"- {method} beats {methods[0]} in {rows}: {'; '.join(lost)}.")
    return "\n".join(lines) or f"No other method beats {methods[0]} in any row."


def published_splits() -> dict[str, Split]:
    splits = {}
    for path in sorted((SHARED / "reference/splits").glob("*.csv")):
        rows = by_area("louisiana", read_rows(path), "id")
        train = replace(datasets.reference("louisiana"), cases=numbers(rows, "train"))
        train = replace(train, population=numbers(rows, "population"))
        splits[path.stem] = train, numbers(rows, "test")
    return splits


def other_splits() -> dict[str, Split]:
    splits = {}
    for seed, (week, cases) in enumerate(list(datasets.weekly_cases().items())[OTHER_WEEKS]):
        half = np.random.default_rng(seed).binomial(np.nan_to_num(cases).astype(int), 0.5)
        train = np.where(np.isnan(cases), np.nan, half)
        splits[week] = replace(datasets.reference("louisiana"), cases=train), cases - train
    return splits


def score_weeks(bench: Bench, weeks: dict[str, Split]) -> tuple[Floats, list[str]]:
    """The scores, and the paragraphs that show them."""
    state = region("louisiana")

    def held_out(split: Split) -> Contest:
        train, test = split
        return contest(bench, state, train, test[train.expected > 0])

    contests = each(held_out, weeks.values())
    scores = np.array([one.scores for one in contests])
    rows = [[week, *cells(row)] for week, row in zip(weeks, scores)]
    rows.append(["Mean", *cells(scores.mean(axis=0))])
    return scores, [
        table(["Week", *METHODS], rows),
        standings(list(weeks), scores),
        convergence_note(result for one in contests for result in one.ours),
    ]


def splits(bench: Bench, page: Page) -> None:
    scores, paragraphs = score_weeks(bench, published_splits())
    simple = read_rows(SHARED / "reference/accuracy.csv")
    outside = np.column_stack([numbers(simple, name) for name in ("eb", "local_eb", "bym")])
    check = (
        " Independent implementations match the last three columns to within "
        f"{np.abs(scores[:, -3:] - outside).max():.3f} in every week"
    )
    stan = scores[:, len(COMMANDS)]
    if not np.isnan(stan).any():
        outside = numbers(read_rows(SHARED / "reference/stan_bym2.csv"), "deviance")
        check += f", and Stan's to within {np.abs(stan - outside).max():.3f}"
    page.fill("splits", *paragraphs[:-1], f"{paragraphs[-1]}{check}.")


def other_weeks(bench: Bench, page: Page) -> None:
    page.fill("weeks", *score_weeks(bench, other_splits())[1])


def period_split(bench: Bench, name: str) -> Path:
    """A period with no training case is not scored, as in the published splits."""
    if name not in UNSPLIT_SETS:
        return SHARED / f"reference/period_splits/{name}.csv"
    file, time = UNSPLIT_SETS[name]
    rows = read_rows(SHARED / "data" / name / file)
    cases = numbers(rows, "cases").astype(int)
    train = np.random.default_rng(0).binomial(cases, 0.5)
    scored = {row[time] for row, count in zip(rows, train) if count}
    lines = [
        f"{row['id']},{row[time]},{half},{whole - half},{row['population']},{row[time] in scored:d}"
        for row, half, whole in zip(rows, train, cases)
    ]
    path = bench.scratch / f"{name}.csv"
    path.write_text("\n".join(["id,period,train,test,population,scored", *lines]) + "\n")
    return path


def periods(bench: Bench, page: Page) -> None:
    paths = {name: period_split(bench, name) for name in PERIOD_SETS}

    def score(task: tuple[str, str]) -> tuple[float, Result]:
        name, program = task
        flags = ["--graph", SHARED / PERIOD_SETS[name][1], "--data", paths[name], "--key", "id"]
        flags += ["--value", "train", "--population", "population", "--time", "period"]
        scored = [row for row in read_rows(paths[name]) if row["scored"] == "1"]
        result = command.run(bench, program, *flags).matching(scored)
        return deviance(numbers(scored, "test"), result["filtered"]), replace(result, rows=[])

    found, results = zip(*each(score, [(name, one) for name in PERIOD_SETS for one in COMMANDS]))
    rows = [
        [title, f"{result.report['areas']:,}", len(result.report["periods"]), *cells(row)]
        for (title, _), result, row in zip(
            PERIOD_SETS.values(), results[:: len(COMMANDS)], np.reshape(found, (-1, len(COMMANDS)))
        )
    ]
    header = ["Cases", "Areas", "Periods", *METHODS[: len(COMMANDS)]]
    page.fill("periods", table(header, rows), convergence_note(results))
