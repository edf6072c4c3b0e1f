"""How gsom's work grows: along a path of β values, and with the number of areas."""

from dataclasses import replace

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

from . import cases, datasets
from .comparisons import MORE_TURNS, SLOW_SECONDS
from .measure import Effort, Timing, quicker
from .ours import Bench
from .page import Page, duration, processor_time, table
from .problem import Floats, Problem
from .results import OUR_ACCURACY

PATH = np.geomspace(20, 0.2, 20)


def follow_path(bench: Bench, problem: Problem, start: str) -> tuple[Timing, Floats]:
    """The time, and the cost at each β."""
    PATH.tofile(bench.scratch / "betas")
    settings = {"order": problem.order, "start": start, "threads": 1}
    timing = bench.run_on("path", problem.data, problem.loss, Effort(), **settings)
    if timing.outcome != "done":
        raise RuntimeError(f"gsom did not solve the {start} path on {problem.data.name}.")
    answers = bench.answer().reshape(len(PATH), -1)
    return timing, np.array([replace(problem, beta=b).cost(x) for b, x in zip(PATH, answers)])


def path(bench: Bench, page: Page) -> None:
    rows = []
    for order in (1, 2):
        for data in cases.maps():
            problem = Problem(data, "gaussian", order, PATH[0])
            cold, cold_costs = follow_path(bench, problem, "cold")
            warm, warm_costs = follow_path(bench, problem, "warm")
            if not np.allclose(warm_costs, cold_costs, rtol=OUR_ACCURACY, atol=0):
                raise RuntimeError(f"Warm and cold solves differ on {data.name} at order {order}.")
            for _ in range(MORE_TURNS):
                cold = quicker(cold, follow_path(bench, problem, "cold")[0])
                warm = quicker(warm, follow_path(bench, problem, "warm")[0])
            times = [processor_time(cold), processor_time(warm)]
            rows.append([data.name, order, *times, f"**{warm.cpu / cold.cpu:.2f}**"])
    page.fill("path", table(["Map", "Order", "Cold", "Warm", "Share"], rows))


def plot(page: Page, areas: list[int], timings: dict[int, list[Timing]]) -> None:
    drawing = Figure(figsize=(8, 3.2), layout="constrained")
    measures = {"cpu": "Seconds on one thread", "megabytes": "Peak memory (MB)"}
    for axes, (measure, label) in zip(drawing.subplots(1, 2), measures.items()):
        for order, series in timings.items():
            values = [getattr(timing, measure) for timing in series]
            (curve,) = axes.loglog(areas, values, "o-", label=f"Order {order}")
            linear = [values[0] * count / areas[0] for count in areas]
            axes.loglog(areas, linear, ":", color=curve.get_color())
        axes.plot([], [], ":", color="grey", label="Linear growth")
        axes.set(xlabel="Areas", ylabel=label)
        axes.legend(frameon=False)
    image = page.path.parent / "images/scaling.svg"
    image.parent.mkdir(exist_ok=True)
    with rc_context({"svg.hashsalt": "gsom", "svg.fonttype": "none"}):
        drawing.savefig(image, metadata={"Date": None})


def scaling(bench: Bench, page: Page) -> None:
    grids = [datasets.grid(round(cases.MILLION_SIDE / 10 ** (step / 2))) for step in (2, 1, 0)]
    timings, rows = {}, []
    for order in 1, 2:
        problems = [Problem(grid, "gaussian", order, cases.BETAS["gaussian"][1]) for grid in grids]
        series = timings[order] = [bench.best_solve(problem, 1) for problem in problems]
        for _ in range(MORE_TURNS):
            for index, problem in enumerate(problems):
                if series[index].cpu < SLOW_SECONDS:
                    series[index] = quicker(series[index], bench.solve(problem, Effort(), 1))
        # The table of the large cases has the last grid's figures.
        for grid, timing in zip(grids[:-1], series):
            rows.append(
                [order, f"{grid.areas:,}", duration(timing.cpu), f"{timing.megabytes:,.0f}"]
            )
    plot(page, [grid.areas for grid in grids], timings)
    image = "![Time and memory against the number of areas](images/scaling.svg)"
    page.fill("scaling", image, table(["Order", "Areas", "Time", "MB"], rows))
