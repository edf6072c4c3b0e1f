"""Rates with intervals, on any graph."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Doubles, is_a
from ._kept import Kept, keep
from ._layout import Layout
from ._notes import Notes
from ._results import Cells
from ._run import Run, with_nan
from ._settings import EstimateSettings, checked_settings
from ._tables import Tables
from ._views import Viewable


class Slope(NamedTuple):
    """A covariate's effect on the log risk, the log odds or the value, for one of its units."""

    name: str
    estimate: float
    lower: float
    upper: float


class BlendMember(NamedTuple):
    """One of the fits that are averaged: a "posterior", a "joint" one, or the filter's "mode"."""

    member: str
    weight: float
    order: int
    beta: float
    area_effects: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimate(Viewable):
    """The result of `estimate`. Undefined values are NaN; fields that do not apply are None.

    Attributes:
        observed, filtered, residual, area_status, raw_rate, rate, risk: As in `Fit`. The estimates
            are means.
        filtered_lower, filtered_upper, rate_lower, rate_upper, risk_lower, risk_upper: The
            interval of the area's underlying mean, not of a new count.
        exceedance: The probability that the risk is above the threshold.
        signal: "high", "low" or None.
        change, change_lower, change_upper: With periods, the ratio to the baseline; under the
            Gaussian loss, the difference.
        rising: The probability that `change` is above `change_threshold`.
        trend: "rising", "falling" or None.
        adjusted_risk, adjusted_risk_lower, adjusted_risk_upper: With covariates, the risk that they
            leave unexplained.
        reliable: With `mask`, whether the interval is narrower than the estimate.
        validation, methods: If they were asked for, the held-out scores as a dict, and the
            paragraph in Markdown.
        draws: Joint draws of `rate`, or without one of `filtered`. The shape is ArviZ's: one
            chain, then the draws, then the signal's shape.
        columns: Each of the command's output fields, by its name there.
        covariates: Their slopes, with intervals.
        blend: The fits that were averaged, and their weights.
        unstructured_share: Of the variation between areas, the share with no spatial pattern.
        noise: The Gaussian noise's standard deviation at weight 1.
        status, converged, iterations, seconds: How the sweeps ended.
        loss, level, threshold, fdr, dispersion: As used. The threshold is NaN where each period
            is compared with its own mean.
        warnings, notices: What may make the result wrong, and what is only good to know.
        report: The record of the run, as the command's report has it.
        tables: DataFrames by name: "overall", the whole map's course over the periods; "groups";
            and "draws".
    """

    observed: Cells = field(repr=False)
    filtered: Cells = field(repr=False)
    filtered_lower: Cells = field(repr=False)
    filtered_upper: Cells = field(repr=False)
    residual: Cells = field(repr=False)
    area_status: Cells = field(repr=False)
    exceedance: Cells = field(repr=False)
    signal: Cells = field(repr=False)
    raw_rate: Cells | None = field(repr=False)
    rate: Cells | None = field(repr=False)
    rate_lower: Cells | None = field(repr=False)
    rate_upper: Cells | None = field(repr=False)
    risk: Cells | None = field(repr=False)
    risk_lower: Cells | None = field(repr=False)
    risk_upper: Cells | None = field(repr=False)
    change: Cells | None = field(repr=False, default=None)
    change_lower: Cells | None = field(repr=False, default=None)
    change_upper: Cells | None = field(repr=False, default=None)
    rising: Cells | None = field(repr=False, default=None)
    trend: Cells | None = field(repr=False, default=None)
    adjusted_risk: Cells | None = field(repr=False, default=None)
    adjusted_risk_lower: Cells | None = field(repr=False, default=None)
    adjusted_risk_upper: Cells | None = field(repr=False, default=None)
    reliable: Cells | None = field(repr=False, default=None)
    validation: dict[str, Any] | None = field(repr=False, default=None)
    methods: str | None = field(repr=False, default=None)
    draws: Doubles | None = field(repr=False, default=None)
    columns: dict[str, Cells] = field(repr=False)

    covariates: list[Slope]
    blend: list[BlendMember]
    unstructured_share: float
    noise: float
    status: str
    converged: bool
    iterations: int
    seconds: float
    loss: str
    level: float
    threshold: float
    fdr: float
    dispersion: float
    warnings: list[str]
    notices: list[str]
    report: dict[str, Any] = field(repr=False)
    tables: Tables = field(repr=False)
    _kept: Kept = field(repr=False)

    def posterior(self) -> Any:
        """The draws as an xarray Dataset, by chain, draw, id and any time, which ArviZ takes."""
        return self.tables.posterior()


def estimate(
    y: ArrayLike,
    graph: Any,
    *,
    population: ArrayLike | None = None,
    expected: ArrayLike | None = None,
    weight: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    covariate: Any = None,
    covariates: Any = None,
    group: ArrayLike | None = None,
    standard_error: ArrayLike | None = None,
    edge_weights: Any = None,
    **settings: Unpack[EstimateSettings],
) -> Estimate:
    """Estimates each area's rate or value with an interval, as `gsom estimate` does.

    Args:
        y, graph, population, expected, weight, upper, edge_weights: As for `trend_filter`.
        covariates: A dict or DataFrame of columns, or one column, or an array of areas by columns.
            Text and pandas categoricals are categories, each compared with the commonest. In a
            dict, a covariate may also be shaped like `y`, to change with the periods.
        covariate: The same, by the name of the command's flag.
        group: For each area, the label of a larger unit to give totals for. None or NaN is none.
        standard_error: Each value's known standard error, as from a survey, in place of `weight`.
        level: Of the intervals (0.95).
        threshold: The risk that `exceedance` and `signal` refer to (1); under the Gaussian loss, a
            value (each period's mean).
        threshold_rate: In its place, a rate per `per`, such as an alert level.
        fdr: The expected share of false signals (0.05).
        dispersion: The data have this many times the loss's variance (1).
        baseline: What `change` compares with: the mean of this many periods before (1), or of the
            periods "FIRST..LAST".
        change: "rate" asks whether it is rising here; "risk", whether it gains on the whole map.
        change_threshold: The ratio that `rising` and `trend` refer to (1); under the Gaussian loss,
            a difference (0).
        draws: How many joint draws to make.
        mask: Show no count from 1 to one less than this, nor any that would give one away.
        validate: Score the model on held-out cases, beside three simpler ones.
        methods: Write a paragraph on the methods, for a paper.
        order, beta, area_effects: With `beta`, the posterior of exactly that model.
        loss, per, max_iterations, threads, seed: As the command's flags.

    Raises:
        ValueError, TypeError: For input that cannot be used. Not converging is no error: it draws
            a `GsomWarning` and shows in `status`.
    """
    others = {"population": population, "expected": expected, "weight": weight, "upper": upper}
    others["standard_error"] = standard_error
    chosen = checked_settings(settings, EstimateSettings)
    notes = Notes()
    layout = Layout(y, graph, notes, edge_weights)
    flat = flat_covariates(layout, either_spelling(covariate, covariates))
    study = layout.study(y, others, flat, layout.groups(group))
    run, said = _core.estimate(layout.graph, study, chosen, layout.names)
    notes.add(said)
    notes.warn_caller()
    return _estimate_of(layout, Run.of(run), notes)


def either_spelling(covariate: Any, covariates: Any) -> Any:
    if covariate is not None and covariates is not None:
        raise TypeError("Give covariate or covariates, not both.")
    return covariate if covariates is None else covariates


def flat_covariates(layout: Layout, covariates: Any) -> dict[str, Any]:
    named = _by_name(covariates)
    return {name: _flat_covariate(layout, name, values) for name, values in named.items()}


def facts_of_estimate(run: Run, notes: Notes) -> dict[str, Any]:
    """The attributes of an `Estimate` that describe the whole run, with dicts for its tuples."""
    record = with_nan(run.record)
    solver, model = record["solver"], with_nan(record["model"])
    return {
        **{name: [*map(with_nan, record[name])] for name in ("covariates", "blend")},
        **{name: record[name] for name in ("unstructured_share", "noise")},
        **{name: solver[name] for name in ("status", "iterations", "seconds")},
        **{name: model[name] for name in ("loss", "level", "threshold", "fdr", "dispersion")},
        **{name: run.record[name] for name in ("validation", "methods") if name in record},
        "converged": solver["status"] == "converged",
        **run.facts(notes),
    }


def _estimate_of(layout: Layout, run: Run, notes: Notes) -> Estimate:
    columns, facts = layout.table(run.columns), facts_of_estimate(run, notes)
    tables = run.tables(layout.names, layout.graph.nodes)

    def as_tuples(kind: Any, entries: list[dict[str, Any]]) -> list[Any]:
        return [kind(*(entry[name] for name in kind._fields)) for entry in entries]

    known = {
        **columns,
        **facts,
        "area_status": columns["status"],
        "covariates": as_tuples(Slope, facts["covariates"]),
        "blend": as_tuples(BlendMember, facts["blend"]),
        "columns": columns,
        "tables": tables,
        "draws": tables.draws(),
        "_kept": keep(layout.graph, layout.names, layout.value_name, run, notes),
    }
    attributes: dict[str, Any] = {
        own.name: known.get(own.name) for own in dataclasses.fields(Estimate)
    }
    return Estimate(**attributes)


def _by_name(covariates: Any) -> dict[str, Any]:
    if covariates is None:
        return {}
    if isinstance(covariates, str):
        raise TypeError(
            "covariates must hold values. It is estimate_areas that takes columns' names."
        )
    if isinstance(covariates, Mapping) or is_a(covariates, "pandas", "DataFrame"):
        named = {str(name): values for name, values in covariates.items()}
        if len(named) != len(covariates.keys()):
            raise ValueError("Two covariates have the same name.")
        return named
    if np.ndim(covariates) == 2:
        return {f"x{at + 1}": column for at, column in enumerate(np.asarray(covariates).T)}
    name = getattr(covariates, "name", None)
    return {"x1" if name is None else str(name): covariates}


def _flat_covariate(layout: Layout, name: str, values: Any) -> Doubles | list[str]:
    cells = np.array(values, dtype=object)
    is_categorical = "category" in str(getattr(values, "dtypes", ""))
    if not is_categorical and not any(isinstance(cell, str) for cell in cells.flat):
        return layout.cells(f"The covariate {name!r}", values, per_area_too=True)
    return layout.words(f"The covariate {name!r}", values)
