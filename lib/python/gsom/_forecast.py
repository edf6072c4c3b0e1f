"""Forecasts of counts."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from numpy.typing import ArrayLike

from . import _core
from ._kept import Kept, keep
from ._layout import Layout
from ._notes import Notes
from ._results import Cells
from ._run import Run
from ._settings import RowSettings, checked_settings
from ._study import Columns, Study
from ._tables import Tables
from ._views import Viewable

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


class ForecastSettings(TypedDict, total=False):
    """The flags of `gsom forecast`."""

    ahead: int | None
    season: float | None
    backtest: int | None
    level: float | None
    per: float | None
    quantiles: bool | None
    threads: int | None


class AreaForecastSettings(ForecastSettings, RowSettings, total=False):
    """What `forecast_areas` takes besides its named arguments."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Forecast(Viewable):
    """The result of `forecast`. Its arrays have a row for each area and a column for each horizon.

    Attributes:
        forecast, forecast_median: The count's mean and its median.
        forecast_lower, forecast_upper: The interval of the count itself.
        forecast_rate: The mean per `per` people; NaN without a population.
        columns: Each of the command's output fields, by its name there.
        periods: The labels of the periods that are forecast.
        season: The periods in the cycle that was used, or 0.
        backtest: For each horizon, its scores, and as "baseline" those of repeating the last count.
        tables: DataFrames by name: "rows", the command's CSV file, with the backtest's rows; the
            same for the "overall" total and for "groups"; and "quantiles".
        warnings, notices: What may make the result wrong, and what is only good to know.
        report: The record of the run, as the command's report has it.
    """

    forecast: Cells = field(repr=False)
    forecast_median: Cells = field(repr=False)
    forecast_lower: Cells = field(repr=False)
    forecast_upper: Cells = field(repr=False)
    forecast_rate: Cells = field(repr=False)
    columns: dict[str, Cells] = field(repr=False)
    periods: list[str]
    season: float
    backtest: list[dict[str, Any]]
    tables: Tables = field(repr=False)
    warnings: list[str]
    notices: list[str]
    report: dict[str, Any] = field(repr=False)
    _kept: Kept = field(repr=False)


def forecast(
    y: ArrayLike,
    graph: Any,
    *,
    population: ArrayLike | None = None,
    expected: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    group: ArrayLike | None = None,
    edge_weights: Any = None,
    **settings: Unpack[ForecastSettings],
) -> Forecast:
    """Forecasts counts on any graph, as `gsom forecast` does.

    Args:
        y: The counts, with a row for each area and a column for each period. A DataFrame's
            columns say when the periods were.
        graph, population, expected, upper, group, edge_weights: As for `estimate`.
        ahead: Periods to forecast (4).
        season: Periods in a cycle, or 0 for none. Unset: from the dates, or from the counts.
        backtest: Also forecast each of this many last periods from those before it.
        quantiles: Add the table "quantiles", in the hubverse's layout.
        level, per, threads: As the command's flags.

    Raises:
        ValueError, TypeError: For input that cannot be used.
    """
    chosen = checked_settings(settings, ForecastSettings)
    notes = Notes()
    layout = Layout(y, graph, notes, edge_weights)
    others = {"population": population, "expected": expected, "upper": upper}
    study = layout.study(y, others, groups=layout.groups(group))
    described, said = _core.forecast(layout.graph, study, chosen, layout.names)
    notes.add(said)
    notes.warn_caller()
    run = Run.of(described)
    layout.move_to(run.record["forecast_periods"])
    columns = layout.table(run.columns)
    return Forecast(
        **{name: values for name, values in columns.items() if name != "horizon"},
        **_facts_of_forecast(run, notes),
        columns=columns,
        tables=run.tables(layout.names, layout.graph.nodes),
        _kept=keep(layout.graph, layout.names, layout.value_name, run, notes),
    )


def forecast_areas(
    gdf: "GeoDataFrame",
    value: Columns | None = None,
    *,
    population: Columns | None = None,
    expected: Columns | None = None,
    upper: Columns | None = None,
    group: Hashable | None = None,
    id: Hashable | None = None,
    graph: Any = None,
    contiguity: str = "queen",
    snap: float | None = None,
    connect: bool = False,
    nearest: int | None = None,
    within: float | None = None,
    edge_weights: Any = None,
    **settings: Unpack[AreaForecastSettings],
) -> "GeoDataFrame":
    """Forecasts the counts of a map's areas, as `gsom forecast` does.

    Args:
        **settings: `ahead`, `season`, `backtest`, `quantiles` and the others of `forecast`.
        gdf, value, population, group, id, data, time and the rest: As for `estimate_areas`.

    Returns:
        A copy of `gdf` with `forecast`, `forecast_median`, `forecast_lower`, `forecast_upper`,
        `forecast_rate` and `horizon`, each as NAME_PERIOD. If `gdf` had a row for each period, it
        now has one for each area, less the columns that changed. `attrs["gsom"]` holds the rest of
        the `Forecast`. The frame has `summary()`, `plot()`, `page()`, `to_html()` and `table()`.
    """
    named = {"value": value, "population": population, "expected": expected, "weight": None}
    given = {**named, "upper": upper, "group": group, "id": id, **settings}
    study = Study(gdf, given, ForecastSettings, also=["group"], usual_loss="poisson")
    linked = study.link(graph, contiguity, snap, connect, nearest, within, edge_weights)
    result = study.result(_core.forecast, linked, _facts_of_forecast)
    study.notes.warn_caller()
    return result


def _facts_of_forecast(run: Run, notes: Notes) -> dict[str, Any]:
    record = run.record
    own = {"periods": record["forecast_periods"], "season": record["model"]["season"]}
    return own | {"backtest": record["backtest"]} | run.facts(notes)
