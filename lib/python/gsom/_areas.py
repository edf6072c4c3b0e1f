"""The main jobs on a GeoDataFrame."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, Unpack

from . import _core
from ._estimate import either_spelling, facts_of_estimate
from ._settings import EstimateSettings, FilterSettings, RowSettings
from ._study import Columns, Study
from ._trend_filter import facts_of_fit

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


class AreaEstimateSettings(EstimateSettings, RowSettings, total=False):
    """What `estimate_areas` takes besides its named arguments."""


class AreaSettings(FilterSettings, RowSettings, total=False):
    """What `filter_areas` takes besides its named arguments."""


def filter_areas(
    gdf: "GeoDataFrame",
    value: Columns | None = None,
    *,
    population: Columns | None = None,
    expected: Columns | None = None,
    weight: Columns | None = None,
    upper: Columns | None = None,
    id: Hashable | None = None,
    graph: Any = None,
    contiguity: str = "queen",
    snap: float | None = None,
    connect: bool = False,
    nearest: int | None = None,
    within: float | None = None,
    edge_weights: Any = None,
    **settings: Unpack[AreaSettings],
) -> "GeoDataFrame":
    """Filters a column over the areas' neighbour graph, as `gsom filter` does.

    Args:
        gdf: The areas or points. It is not changed.
        value: The signal's column, or a list of them, one for each period.
        population, expected, weight, upper: Columns, with the meanings that `trend_filter` gives.
        id: The column of ids. Rows that share one are the parts of one area. Unset: the index,
            and each row is an area.
        graph: Use this graph, of any kind that `trend_filter` takes, and not the shapes.
        contiguity, snap, connect: As for `gsom.contiguity`.
        nearest, within: Link by distance, as `gsom.proximity` does.
        edge_weights: "border" or "inverse-distance"; or with `graph`, as for `trend_filter`.
        data: A DataFrame, or a list or dict of them, in which columns are looked for before `gdf`.
        key: Their column of ids. Unset: the one that is called as `id` is, or else detected.
        rename: A dict from ids as the tables spell them to ids as the map does.
        crosswalk: A DataFrame of `from`, `to` and `share`, which moves the counts and people of
            `data` from older areas to the map's.
        where, missing, suppressed, repeats, count_rows, absent, strata, time, time_columns,
            cumulative, period, reference, decimal, date_order: As the command's flags.
        **settings: `beta`, `order`, `sparsity`, `loss` and the others of `trend_filter`.

    Returns:
        A copy of `gdf` with the columns `observed`, `filtered`, `residual` and `status`; `region`
        at order 1 or else `kink`; and with an exposure `raw_rate`, `rate` and `risk`. With periods
        each is repeated as NAME_PERIOD, unless `time` is a column of `gdf`, whose rows then each
        get their own period's. `attrs["gsom"]` holds the rest of the `Fit` as a dict, with the
        command's report under "report". The frame has `summary()`, `plot()`, `page()` and
        `to_html()`.
    """
    named = {"value": value, "population": population, "expected": expected, "weight": weight}
    study = Study(gdf, {**named, "upper": upper, "id": id, **settings}, FilterSettings)
    linked = study.link(graph, contiguity, snap, connect, nearest, within, edge_weights)
    result = study.result(_core.trend_filter, linked, facts_of_fit)
    study.notes.warn_caller()
    return result


def estimate_areas(
    gdf: "GeoDataFrame",
    value: Columns | None = None,
    *,
    population: Columns | None = None,
    expected: Columns | None = None,
    weight: Columns | None = None,
    upper: Columns | None = None,
    covariates: Columns | None = None,
    covariate: Columns | None = None,
    group: Hashable | None = None,
    standard: Any = None,
    by_stratum: bool = False,
    standard_error: Columns | None = None,
    id: Hashable | None = None,
    graph: Any = None,
    contiguity: str = "queen",
    snap: float | None = None,
    connect: bool = False,
    nearest: int | None = None,
    within: float | None = None,
    edge_weights: Any = None,
    **settings: Unpack[AreaEstimateSettings],
) -> "GeoDataFrame":
    """Estimates each area's rate or value with an interval, as `gsom estimate` does.

    Args:
        covariates: A column or a list of them. Text and categoricals are categories.
        covariate: The same, by the name of the command's flag.
        group: The column of larger units, such as counties, to give totals for.
        standard: With `strata`, standardises rates directly: "esp2013", "who2000", "us2000", or a
            DataFrame of the strata and their `weight`. `table("strata")` then has each area's rate
            in each stratum.
        by_stratum: Makes that table with no standard too.
        standard_error: The column of each value's known standard error, as from a survey.
        **settings: `level`, `threshold`, `fdr`, `baseline`, `draws` and the others of `estimate`.
        gdf, value, population, id, data, time, strata and the rest: As for `filter_areas`.

    Returns:
        A copy of `gdf` with the columns `observed`, `filtered`, `residual`, `status`, `exceedance`
        and `signal`; with an exposure `raw_rate`, `rate` and `risk`; with periods `change`,
        `rising` and `trend`; and for each estimate its `_lower` and `_upper`. `attrs["gsom"]` holds
        the rest of the `Estimate` as a dict, with the slopes and the blend as the command's report
        has them. The frame has `summary()`, `plot()`, `page()`, `to_html()`, `table()` and
        `posterior()`.
    """
    named = {"value": value, "population": population, "expected": expected, "weight": weight}
    named |= {"group": group, "standard_error": standard_error}
    named |= {"standard": standard, "by_stratum": by_stratum}
    wanted = either_spelling(covariate, covariates)
    named["covariate"] = list(wanted) if isinstance(wanted, tuple) else wanted
    study = Study(gdf, {**named, "upper": upper, "id": id, **settings}, EstimateSettings)
    linked = study.link(graph, contiguity, snap, connect, nearest, within, edge_weights)
    result = study.result(_core.estimate, linked, facts_of_estimate)
    study.notes.warn_caller()
    return result
