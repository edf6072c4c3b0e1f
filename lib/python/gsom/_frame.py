"""The GeoDataFrame that `filter_areas` and `estimate_areas` return.

Importing this imports geopandas, so the package does it only once it has been given a frame.
"""

import html
import inspect
from collections.abc import Hashable
from os import PathLike
from typing import Any, NamedTuple, Unpack

from geopandas import GeoDataFrame
from geopandas.plotting import GeoplotAccessor
from pandas import DataFrame

from ._contiguity import Positions
from ._kept import Kept, ViewSettings
from ._page import Page, page_of
from ._plot import plot_map
from ._shown import Shown
from ._tables import Tables
from ._views import summary_of

_PLOT_SETTINGS = {"ax", "figsize", *ViewSettings.__annotations__}
_TABLE_SETTINGS = set(inspect.signature(DataFrame.to_html).parameters)


class _Run(NamedTuple):
    """A result, and how it lies on the frame's rows. `drawn` chooses those that make up the map."""

    kept: Kept
    labels: Any
    area_of_row: Positions
    drawn: Any
    tables: Tables | None = None


class _ResultPlotter(GeoplotAccessor):  # type: ignore[misc]
    def __call__(self, *arguments: Any, **settings: Any) -> Any:
        """Draws the result's map with matplotlib, and returns its Axes.

        It takes `ax`, `figsize` and the settings of `page`. `show` may also be "observed". With a
        column, or any other argument, this is geopandas' own `plot`.
        """
        is_ours = set(settings) <= _PLOT_SETTINGS and not isinstance(settings.get("legend"), bool)
        has_nothing_to_show = self._parent._run is None and set(settings) <= {"ax", "figsize"}
        if arguments or not is_ours or has_nothing_to_show:
            return super().__call__(*arguments, **settings)
        ax, figsize = settings.pop("ax", None), settings.pop("figsize", None)
        return plot_map(self._parent._shown(), ax, figsize, settings)


class ResultFrame(GeoDataFrame):  # type: ignore[misc]
    """A GeoDataFrame that can show the run that made it.

    A frame that is made from it, by `copy`, `merge` or a selection, has no run, and behaves as
    any GeoDataFrame does.
    """

    _run: _Run | None = None

    def summary(self) -> str:
        """What was fitted, what was found, and the warnings."""
        return summary_of(self._own_run().kept)

    def table(self, name: str) -> Any:
        """A further table as a DataFrame: "overall", "groups" or "draws"."""
        return self._tables()[name]

    def posterior(self) -> Any:
        """The draws as an xarray Dataset, by chain, draw, id and any time, which ArviZ takes."""
        return self._tables().posterior()

    @property
    def plot(self) -> _ResultPlotter:
        """`plot()` maps the result. `plot(column)` and `plot.hist()` are geopandas' own."""
        return _ResultPlotter(self)

    def page(self, *, name: Hashable | None = None, **settings: Unpack[ViewSettings]) -> Page:
        """The offline page, which a notebook shows inline.

        Args:
            show: What it opens on: "rate", "risk", "adjusted_risk", "exceedance", "signal",
                "change", "trend", "stratum_1" and so on, "interval" or "residual". A forecast has
                "rate", "forecast" and "surprise", and a search for clusters "cluster" and "risk".
            show_period: The period that it opens on. Unset: the last, or a forecast's first.
            breaks, legend: The edges of that map's colour classes, and its legend's title.
            title, source: A title and a credit line.
            name: The column of the areas' names.
            outline: A column of larger units, such as counties, whose borders are drawn.
        """
        return page_of(self._shown(), name, settings)

    def to_html(self, path: str | PathLike[str] | None = None, **settings: Any) -> str | None:
        """Writes the offline page to `path`, or without one returns it as text.

        It takes the settings of `page`. With an open file, or an argument of pandas' `to_html`
        such as `index`, it makes pandas' table.
        """
        has_nothing_to_show = self._run is None and not settings
        if hasattr(path, "write") or _TABLE_SETTINGS & set(settings) or has_nothing_to_show:
            table: str | None = super().to_html(settings.pop("buf", path), **settings)
            return table
        return self.page(**settings).to_html(path)

    def _repr_html_(self) -> str | None:
        table: str | None = super()._repr_html_()
        if table is None or self._run is None:
            return table
        return f'<pre style="white-space: pre-wrap">{html.escape(self.summary())}</pre>{table}'

    def _own_run(self) -> _Run:
        if self._run is None:
            raise ValueError(
                "This frame was made from a result, by a copy or a selection, and has only its "
                "columns. Use the frame that gsom returned, or plot(column)."
            )
        return self._run

    def _tables(self) -> Tables:
        # A result that an earlier release pickled has none.
        return self._own_run().tables or Tables({}, [], [], "")

    def _shown(self) -> Shown:
        kept, index, area_of_row, drawn, _ = self._own_run()
        if not self.index.equals(index):
            raise ValueError(
                "The frame's rows or index were changed in place, so they no longer match its "
                "result. Make such changes on a copy, or use plot(column)."
            )
        return Shown(kept, self.iloc[drawn], area_of_row[drawn])

    def __reduce__(self) -> tuple[Any, ...]:
        kind = GeoDataFrame if self._run is None else ResultFrame
        run = {} if self._run is None else {"_run": self._run}
        state: Any = self.__getstate__()
        return kind, (), state | run


def result_frame(frame: Any, kept: Kept, area_of_row: Positions, drawn: Any, tables: Tables) -> Any:
    """Makes `frame` a ResultFrame, unless it is of the caller's own subclass."""
    if type(frame) in (GeoDataFrame, ResultFrame):
        frame.__class__ = ResultFrame
        frame._run = _Run(kept, frame.index, area_of_row, drawn, tables)
    return frame
