"""Clusters of cases, with a test of whether chance explains them."""

import functools
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Doubles, doubles, is_a, is_labelled
from ._contiguity import Positions, flat_shapes
from ._estimate import either_spelling, flat_covariates
from ._kept import Kept, keep
from ._layout import Layout
from ._notes import Notes
from ._results import Cells
from ._run import Run
from ._settings import RowSettings, checked, checked_settings
from ._study import Columns, Study
from ._views import Viewable

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


class ClusterSettings(TypedDict, total=False):
    """The flags of `gsom clusters`."""

    loss: str | None
    replicates: int | None
    largest: float | None
    shape: str | None
    recent: int | None
    low: bool | None
    dispersion: float | None
    threads: int | None
    seed: int | None


class AreaClusterSettings(ClusterSettings, RowSettings, total=False):
    """What `cluster_areas` takes besides its named arguments."""


class Cluster(NamedTuple):
    """A set of areas, by their ids or else their positions, from `first_period` to the last."""

    areas: list[Hashable]
    first_period: Hashable | None
    observed: float
    expected: float
    risk: float
    score: float
    p_value: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Clusters(Viewable):
    """The result of `clusters`.

    Attributes:
        clusters: Strongest first. That one is listed whether or not it is significant, and any
            others have a p-value of at most 0.05.
        cluster: Each cell's cluster, from 1. It is masked, or in pandas null, outside them.
        cluster_risk, cluster_p: That cluster's risk and p-value, or NaN.
        observed, expected: The counts, and those expected with no cluster.
        columns: Each of the command's output fields, by its name there.
        dispersion: The counts' variance over the loss's, as given or as learnt from the past.
        warnings, notices: What may make the result wrong, and what is only good to know.
        report: The record of the run, as the command's report has it.
    """

    clusters: list[Cluster]
    cluster: Cells = field(repr=False)
    cluster_risk: Cells = field(repr=False)
    cluster_p: Cells = field(repr=False)
    observed: Cells = field(repr=False)
    expected: Cells = field(repr=False)
    columns: dict[str, Cells] = field(repr=False)
    dispersion: float
    warnings: list[str]
    notices: list[str]
    report: dict[str, Any] = field(repr=False)
    _kept: Kept = field(repr=False)


def clusters(
    y: ArrayLike,
    graph: Any,
    *,
    points: Any = None,
    degrees: bool = False,
    population: ArrayLike | None = None,
    expected: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    covariate: Any = None,
    covariates: Any = None,
    **settings: Unpack[ClusterSettings],
) -> Clusters:
    """Finds clusters of counts on any graph and tests them, as `gsom clusters` does.

    Args:
        y, graph, population, expected, upper, covariates, covariate: As for `estimate`. If `y` has
            periods, recent clusters are sought against each area's own past.
        points: Where the areas are, for circles and ellipses: a GeoDataFrame or GeoSeries, or an
            array or DataFrame with the two columns x and y. Unset: balls of links stand in.
        degrees: Whether an array holds longitude and latitude.
        replicates: Simulated maps for the test (999).
        largest: The most of all expected cases that a cluster may hold (0.5).
        shape: "any", or "circle" for Kulldorff's scan alone.
        recent: A cluster reaches the last period, and lasts at most this many (4).
        low: Seek low rates.
        dispersion: The counts have this many times the loss's variance (1; with periods, learnt).
        loss, threads, seed: As the command's flags.

    Raises:
        ValueError, TypeError: For input that cannot be used.
    """
    chosen = checked_settings(settings, ClusterSettings)
    notes = Notes()
    layout = Layout(y, graph, notes)
    others = {"population": population, "expected": expected, "upper": upper}
    study = layout.study(y, others, flat_covariates(layout, either_spelling(covariate, covariates)))
    places, degrees = _places_of(points, checked("degrees", degrees, bool), layout, notes)
    described, said = _core.clusters(places, degrees, layout.graph, study, chosen, layout.names)
    notes.add(said)
    notes.warn_caller()
    run = Run.of(described)
    columns = layout.table(run.columns)
    facts = _facts_of_clusters(run, notes)
    facts["clusters"] = _as_tuples(run, layout)
    return Clusters(
        **columns,
        **facts,
        expected=layout.table(run.working)["expected"],
        columns=columns,
        _kept=keep(layout.graph, layout.names, layout.value_name, run, notes),
    )


def cluster_areas(
    gdf: "GeoDataFrame",
    value: Columns | None = None,
    *,
    population: Columns | None = None,
    expected: Columns | None = None,
    upper: Columns | None = None,
    covariates: Columns | None = None,
    covariate: Columns | None = None,
    id: Hashable | None = None,
    graph: Any = None,
    contiguity: str = "queen",
    snap: float | None = None,
    connect: bool = False,
    nearest: int | None = None,
    within: float | None = None,
    **settings: Unpack[AreaClusterSettings],
) -> "GeoDataFrame":
    """Finds clusters of counts on a map and tests them, as `gsom clusters` does.

    Args:
        **settings: `replicates`, `largest`, `shape`, `recent`, `low` and the others of `clusters`.
        gdf, value, population, covariates, id, data, time and the rest: As for `estimate_areas`.

    Returns:
        A copy of `gdf` with the columns `observed`, `cluster`, `cluster_risk` and `cluster_p`.
        `attrs["gsom"]["clusters"]` lists the clusters as the command's report does. The frame has
        `summary()`, `plot()`, `page()` and `to_html()`.
    """
    named = {"value": value, "population": population, "expected": expected, "weight": None}
    wanted = either_spelling(covariate, covariates)
    named["covariate"] = list(wanted) if isinstance(wanted, tuple) else wanted
    given = {**named, "upper": upper, "id": id, **settings}
    study = Study(gdf, given, ClusterSettings, also=["covariate"], usual_loss="poisson")
    linked = study.link(graph, contiguity, snap, connect, nearest, within, None)
    # Linking the shapes has told of any doubt about their CRS.
    places = _centres(*study.shapes(), linked.nodes, Notes() if graph is None else study.notes)
    result = study.result(functools.partial(_core.clusters, *places), linked, _facts_of_clusters)
    study.notes.warn_caller()
    return result


def _facts_of_clusters(run: Run, notes: Notes) -> dict[str, Any]:
    return {name: run.record[name] for name in ("clusters", "dispersion")} | run.facts(notes)


def _as_tuples(run: Run, layout: Layout) -> list[Cluster]:
    """With the caller's own labels, where the record has text."""
    nodes, periods = layout.graph.nodes, layout.names.periods or [None]
    ids = range(nodes) if layout.names.areas is None else layout.names.areas
    numbers = next(one.numbers for one in run.columns if one.name == "cluster").reshape(-1, nodes)
    found = []
    for number, entry in enumerate(run.record["clusters"], 1):
        areas = [ids[area] for area in np.flatnonzero(numbers[-1] == number).tolist()]
        first = periods[int((numbers == number).any(axis=1).argmax())]
        found.append(Cluster(**entry | {"areas": areas, "first_period": first}))
    return found


def _centres(
    shapes: Any, area_of_shape: Positions, areas: int, notes: Notes
) -> tuple[Doubles, bool]:
    """Each area's x and y, and whether they are in degrees."""
    units: dict[str, Any] = {"degrees": False}
    points, nesting = flat_shapes(shapes.geometry, area_of_shape, units, notes)
    return _core.centres(areas, points, *nesting, units["degrees"]).reshape(-1, 2), units["degrees"]


def _places_of(points: Any, degrees: bool, layout: Layout, notes: Notes) -> tuple[Doubles, bool]:
    """In the order of the graph's nodes."""
    if points is None:
        return np.empty((0, 2)), False
    if is_a(points, "geopandas", "GeoDataFrame", "GeoSeries"):
        places, degrees = _centres(points, np.arange(len(points)), len(points), notes)
    elif (places := doubles("points", points)).shape[1:] != (2,):
        raise ValueError(f"points needs the two columns x and y, but has shape {places.shape}.")
    axes: list[Any] = [*places.T]
    if is_labelled(points):
        import pandas

        axes = [pandas.Series(axis, points.index) for axis in axes]
    aligned = [layout.cells("points", axis, per_area_too=True) for axis in axes]
    return np.column_stack(aligned), degrees
