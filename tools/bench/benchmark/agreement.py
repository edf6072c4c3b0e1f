"""How near `gsom estimate` comes to an exact posterior, to published slopes, and to itself."""

import numpy as np

from . import command
from .accuracy import published_splits
from .command import COUNTS, Result, each
from .datasets import SHARED, numbers, read_rows
from .ours import Bench
from .page import Page, table
from .problem import Floats
from .truths import region

# The order, β and area effects of each sampled posterior.
SAMPLED_MODELS = ((1, 2, 0.1), (2, 3, 0.15))
# Each study's title and flags, and for each covariate the slope and 95 % interval published for it.
PUBLISHED_SLOPES = {
    "scotland_lip": (
        "Lip cancer, Scotland",
        ("areas.csv", "--value", "cases"),
        {"aff10": (0.371, 0.105, 0.626)},
    ),
    "penn_lung": (
        "Lung cancer, Pennsylvania",
        ("areas.csv", "--value", "cases"),
        {"smoking": (1.155, -0.076, 2.379)},
    ),
    "glasgow_resp": (
        "Respiratory admissions, Glasgow",
        ("years.csv", "--value", "observed", "--time", "year"),
        {
            "jsa": (0.067, 0.057, 0.077),
            "price": (-0.194, -0.236, -0.154),
            "pm10": (0.033, 0.022, 0.045),
        },
    ),
}


def root_mean_square(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def posterior(bench: Bench, page: Page) -> None:
    ny8, rows = region("ny8"), []
    for order, beta, effects in SAMPLED_MODELS:
        model = ("--order", order, "--beta", beta, "--area-effects", effects)
        exact = read_rows(SHARED / f"reference/posterior/ny8_order{order}.csv")
        ours = command.run_on(
            bench, "estimate", ny8, SHARED / "reference/signals/ny8.csv", *COUNTS, *model
        )
        ours = ours.matching(exact)
        gaps = [
            root_mean_square((ours[column] - numbers(exact, column)) / numbers(exact, "sd"))
            for column in ("risk", "risk_lower", "risk_upper")
        ]
        gaps.append(np.abs(ours["exceedance"] - numbers(exact, "exceedance")).max())
        rows.append([f"`{' '.join(map(str, model))}`", *(f"{gap:.3f}" for gap in gaps)])
    header = ["Model", "Mean", "Lower end", "Upper end", "Largest error in `exceedance`"]
    page.fill("posterior", table(header, rows))


def slopes(bench: Bench, page: Page) -> None:
    rows = []
    for name, (title, (file, *reading), covariates) in PUBLISHED_SLOPES.items():
        folder = SHARED / "data" / name
        flags = ["--graph", folder / "edges.csv", "--data", folder / file, "--key", "id", *reading]
        flags += ["--expected", "expected", *(f"--covariate={column}" for column in covariates)]
        for slope in command.run(bench, "estimate", *flags).report["covariates"]:
            ours = [slope[field] for field in ("estimate", "lower", "upper")]
            published = covariates[slope["name"]]
            apart = np.abs(np.subtract(ours, published))[1:].max() / (published[2] - published[1])
            texts = [
                "{:.3f} ({:.3f}, {:.3f})".format(*row).replace("-", "−")
                for row in (ours, published)
            ]
            rows.append([title, f"`{slope['name']}`", *texts, f"{apart:.2f}"])
    page.fill("slopes", table(["Study", "Covariate", "`estimate`", "Published", "Gap"], rows))


def seeds(bench: Bench, page: Page) -> None:
    state, weeks = region("louisiana"), published_splits()

    def moves(week: str) -> list[str]:
        def two_fits(program: str) -> list[Result]:
            train, _ = weeks[week]
            return [command.fit_counts(bench, program, state, train, "--seed", k) for k in (0, 1)]

        def change(fits: list[Result]) -> str:
            moved = 100 * np.abs(fits[1]["filtered"] / fits[0]["filtered"] - 1)
            return f"{root_mean_square(moved):.1f} % ({moved.max():.1f} %)"

        first, second = estimates = two_fits("estimate")
        changed = sum(a["signal"] != b["signal"] for a, b in zip(first.rows, second.rows))
        return [
            week,
            change(estimates),
            f"{changed} of {first.signals}",
            change(two_fits("filter")),
        ]

    header = ["Week", "`estimate`", "Signals that change", "`filter`"]
    page.fill("seeds", table(header, each(moves, weeks)))
