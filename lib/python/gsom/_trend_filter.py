"""Trend filtering of a signal on any graph."""

import dataclasses
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import doubles, is_labelled
from ._kept import keep
from ._layout import Layout
from ._notes import Notes
from ._results import Candidate, Fit, Iteration
from ._run import Run, with_nan
from ._settings import FilterSettings, checked, checked_settings


def trend_filter(
    y: ArrayLike,
    graph: Any = None,
    *,
    positions: ArrayLike | None = None,
    monotone: str | None = None,
    population: ArrayLike | None = None,
    expected: ArrayLike | None = None,
    weight: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    edge_weights: Any = None,
    **settings: Unpack[FilterSettings],
) -> Fit:
    """Minimises loss(x) + beta·‖Δ^(order) x‖₁ + sparsity·‖x‖₁ over a graph.

    With `beta`, the model is exactly what is given: order 2 and no other term unless set. Without
    it, `beta`, `order` and `area_effects` are chosen from the data unless given. Other threads run
    meanwhile, and Ctrl-C stops the solve.

    Args:
        y: A value for each node, or an array of nodes by periods. NaN is missing. A Series or
            DataFrame is aligned by its index where the graph has ids, and the results are then
            labelled likewise, in the graph's order.
        graph: An edge list, a SciPy sparse adjacency matrix, or a gsom, libpysal, NetworkX or
            PyGSP graph. Directions are ignored, and so are weights, but for a `gsom.Graph`'s.
        positions: In place of `graph`, for a curve: a number or a date for each of y, in any order.
            Dates count in days. The order is then 2 unless given.
        monotone: With `positions`, "up" or "down": the trend never turns back.
        edge_weights: True to use the graph's own weights, or one for each edge of a list.
        population: The population at risk, or the trials under the binomial loss.
        expected: Ready-made expected counts, in place of `population`.
        weight: Weights for the Gaussian loss or Huber's.
        upper: Where this is not NaN, the count is only known to lie in [y, upper].
        loss: "gaussian", "poisson", "binomial", "huber" or "cauchy". Unset: Poisson with
            `population` or `expected`, else Gaussian.
        order: 1 gives regions of one value, 2 a piecewise linear trend, and so on.
        beta: The strength of the smoothing.
        sparsity: Pulls values exactly onto 0, or rates onto the overall rate.
        area_effects: The standard deviation of each area's own departure from the trend.
        beta_time, order_time: The penalty along periods. `beta_time=0` fits each alone.
        scale: The Cauchy loss's a, in log(a + r²), or the residual beyond which Huber's is linear.
        at_least, at_most: Bounds on the trend, `x`.
        per: Rates are per this many people (100000).
        solver, linear_solver, tolerance, max_iterations, threads, seed, gamma, active_set, blocks,
            overlap: As the flags of `gsom filter`.

    Raises:
        ValueError, TypeError: For input that cannot be used. Not converging is no error: it draws
            a `GsomWarning` and shows in `status`.
    """
    others = {"population": population, "expected": expected, "weight": weight, "upper": upper}
    chosen = checked_settings(settings, FilterSettings)
    notes = Notes()
    if graph is not None and positions is not None:
        raise TypeError("Give graph or positions, not both.")
    if positions is None:
        if monotone is not None:
            raise TypeError("monotone goes with positions.")
        layout = Layout(y, graph, notes, edge_weights)
        run, said = _core.trend_filter(layout.graph, layout.study(y, others), chosen, layout.names)
    else:
        if np.ndim(y) != 1 or edge_weights is not None:
            raise ValueError("With positions, y must be a vector, and there are no edge_weights.")
        layout = Layout(y, [], notes)
        way = "none" if monotone is None else checked("monotone", monotone, str)
        along = layout.cells("positions", _in_days(positions))
        run, said = _core.filter_curve(along, way, layout.study(y, others), chosen, layout.names)
    notes.add(said)
    notes.warn_caller()
    return _fit_of(layout, Run.of(run), notes)


def trend_filter_path(
    y: ArrayLike,
    graph: Any,
    beta_path: ArrayLike | str,
    *,
    population: ArrayLike | None = None,
    expected: ArrayLike | None = None,
    weight: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    edge_weights: Any = None,
    **settings: Unpack[FilterSettings],
) -> list[Fit]:
    """Returns `trend_filter` at each β, each started from its neighbour and certified by itself.

    Args:
        beta_path: The values of β, or "FIRST..LAST:N" for N that are even in the logarithm.
        y, graph, population, expected, weight, upper, edge_weights, **settings: As for
            `trend_filter`, without `beta`. An unset `beta_time` is chosen once, at the middle β.
    """
    betas = (
        _core.parse_beta_path(beta_path)
        if isinstance(beta_path, str)
        else doubles("beta_path", beta_path)
    )
    if betas.ndim != 1:
        raise ValueError(f"beta_path must be a list of numbers, but has shape {betas.shape}.")
    chosen = checked_settings(settings, FilterSettings)
    others = {"population": population, "expected": expected, "weight": weight, "upper": upper}
    notes = Notes()
    layout = Layout(y, graph, notes, edge_weights)
    steps, said = _core.trend_filter_path(
        layout.graph, layout.study(y, others), betas, chosen, layout.names
    )
    notes.add(said)
    notes.warn_caller()
    return [_fit_of(layout, Run.of(step), notes) for step in steps]


def _in_days(positions: Any) -> Any:
    """Dates as days since 1970. Numbers stay as they are, and a Series keeps its index."""
    values = np.asarray(positions)
    if values.dtype.kind == "O" and all(hasattr(item, "toordinal") for item in values.flat):
        aware = getattr(values.flat[0], "tzinfo", None) is not None
        seconds = [item.timestamp() for item in values.flat] if aware else None
        values = values.astype("datetime64[us]") if seconds is None else np.array(seconds) / 86400
    if values.dtype.kind == "M":
        values = (values - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")
    return type(positions)(values, positions.index) if is_labelled(positions) else values


def facts_of_fit(run: Run, notes: Notes) -> dict[str, Any]:
    """The attributes of a `Fit` that describe the whole run."""
    record = run.record
    solver, moran = with_nan(record["solver"]), with_nan(record["morans_i"])
    ended = "status objective gap certificate iterations seconds linear_solver"
    terms = "loss order beta sparsity area_effects beta_time"
    return {
        **{name: solver[name] for name in ended.split()},
        **{name: run.model[name] for name in terms.split()},
        "converged": solver["status"] == "converged",
        "selection": (record["selection"] or {}).get("method", ""),
        "degrees_of_freedom": with_nan(record)["degrees_of_freedom"],
        "moran_data": moran["data"],
        "moran_residuals": moran["residuals"],
        **run.facts(notes),
    }


def _fit_of(layout: Layout, run: Run, notes: Notes) -> Fit:
    columns = layout.table(run.columns)
    trend = next(column for column in run.working if column.name == "trend")
    curve = (run.record["selection"] or {}).get("curve", [])
    known = {
        **columns,
        **facts_of_fit(run, notes),
        "x": layout.shaped("x", trend.numbers),
        "area_status": columns["status"],
        "history": [Iteration(*step) for step in run.history],
        "curve": [Candidate(**with_nan(tried)) for tried in curve],
        "columns": columns,
        "_kept": keep(layout.graph, layout.names, layout.value_name, run, notes),
    }
    for column in run.columns:
        if column.name == "region":
            known["region"] = layout.shaped(
                "region", np.nan_to_num(column.numbers).astype(np.int32)
            )
    attributes: dict[str, Any] = {
        field.name: known.get(field.name) for field in dataclasses.fields(Fit)
    }
    return Fit(**attributes)
