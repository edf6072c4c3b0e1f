"""Trend filtering of a signal on any graph."""

from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._layout import Layout
from ._results import Candidate, Fit, Iteration, convergence_notes, warn_caller
from ._settings import FilterSettings, checked_settings


def trend_filter(
    y: ArrayLike,
    graph: Any,
    *,
    population: ArrayLike | None = None,
    expected: ArrayLike | None = None,
    weight: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    **settings: Unpack[FilterSettings],
) -> Fit:
    """Minimises loss(x) + beta·‖Δ^(order) x‖₁ + sparsity·‖x‖₁ over a graph.

    With `beta`, the model is exactly what is given: order 2 and no other term unless set. Without
    it, `beta`, `order` and `area_effects` are chosen from the data unless given; with `sparsity`,
    no area effects are chosen. Other threads run meanwhile, and Ctrl-C stops the solve.

    Args:
        y: A value for each node, or an array of nodes by periods. NaN is missing. A Series or
            DataFrame is aligned by its index where the graph has ids, and the results are then
            labelled likewise, in the graph's order.
        graph: An edge list, a SciPy sparse adjacency matrix, or a gsom, libpysal or NetworkX
            graph. Directions and weights are ignored.
        population: The population at risk, or the trials under the binomial loss.
        expected: Ready-made expected counts, in place of `population`.
        weight: Weights for the Gaussian loss.
        upper: Where this is not NaN, the count is only known to lie in [y, upper].
        loss: "gaussian", "poisson", "binomial" or "cauchy". Unset: Poisson with `population` or
            `expected`, else Gaussian.
        order: 1 gives regions of one value, 2 a piecewise linear trend, and so on.
        beta: The strength of the smoothing.
        sparsity: Pulls values exactly onto 0, or rates onto the overall rate.
        area_effects: The standard deviation of each area's own departure from the trend.
        beta_time, order_time: The penalty along periods. `beta_time=0` fits each alone.
        scale: The Cauchy loss's a, in log(a + r²).
        per: Rates are per this many people (100000).
        solver, linear_solver, tolerance, max_iterations, threads, seed, gamma, active_set, blocks,
            overlap: As the flags of `gsom filter`.

    Raises:
        ValueError, TypeError: For input that cannot be used. Not converging is no error: it draws
            a `GsomWarning` and shows in `status`.
    """
    columns = {"population": population, "expected": expected, "weight": weight, "upper": upper}
    fit = fit_signal(y, graph, columns, checked_settings(settings, FilterSettings), [])
    warn_caller(fit.warnings)
    return fit


def fit_signal(
    y: Any, graph: Any, others: Mapping[str, Any], settings: dict[str, Any], notes: list[str]
) -> Fit:
    layout = Layout(y, graph, notes)
    columns = {"y": layout.cells("y", y)}
    for name, values in others.items():
        if values is not None:
            columns[name] = layout.cells(name, values, per_area_too=name != "upper")

    cells, run = _core.trend_filter(
        layout.graph.nodes, layout.graph.edges, layout.periods, columns, settings, layout.name_cell
    )

    cells["area_status"] = np.array(_core.area_statuses)[cells["area_status"]]
    cells["kink"] = cells["kink"].astype(bool)
    for name, values in cells.items():
        run[name] = layout.shaped(name, values) if values.size else None
    run["history"] = [Iteration(*step) for step in run["history"]]
    run["curve"] = [Candidate(*tried) for tried in run["curve"]]
    run["warnings"] = notes + run["warnings"] + convergence_notes(run["status"], run["gap"])
    return Fit(**run)
