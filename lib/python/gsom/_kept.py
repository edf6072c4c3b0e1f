"""What a result keeps of its run, so that it can be summarised and drawn."""

import itertools
import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from typing import Any, TypedDict

import numpy as np

from ._arrays import doubles, some_of
from ._graph import Graph
from ._notes import Names, Notes
from ._run import Run
from ._settings import checked
from ._table import Column

_MOST_BREAKS = 12


class ViewSettings(TypedDict, total=False):
    """What a plot and a page take, by the names of the command's flags."""

    show: str
    show_period: Hashable
    breaks: Sequence[float]
    title: str
    legend: str
    source: str
    outline: Hashable


@dataclass(frozen=True, eq=False)
class Kept:
    """A result table with its graph. The bindings read these attributes by name."""

    graph: Graph
    ids: Sequence[Hashable] | None
    periods: Sequence[Hashable]
    value_name: str
    columns: list[Column]
    working: list[Column]
    background: object
    summary: list[str]
    notes: Notes

    @property
    def id_labels(self) -> list[str]:
        return [str(id) for id in (range(self.graph.nodes) if self.ids is None else self.ids)]

    @property
    def period_labels(self) -> list[str]:
        return [_label(period) for period in self.periods]

    def settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The caller's `ViewSettings` but `outline`, checked, as the bindings take them."""
        known = list(ViewSettings.__annotations__)
        if unknown := [name for name in given if name not in known]:
            raise TypeError(f"{some_of(unknown)} is not one of the settings {', '.join(known)}.")
        settings = {"value_name": self.value_name, "period": self._shown(given.get("show_period"))}
        for name in ("show", "title", "legend", "source"):
            if given.get(name) is not None:
                settings[name] = checked(name, given[name], str)
        if given.get("breaks") is not None:
            settings["breaks"] = _checked_breaks(given["breaks"])
        return settings

    def _usual_period(self) -> int:
        """A forecast's first period, or else the last with data."""
        if any(column.name == "forecast" for column in self.columns):
            return 0
        for column in self.columns:
            if column.name == "status" and len(self.periods) > 1:
                known = np.isin(column.values(), ("observed", "suppressed"))
                return int(np.flatnonzero(known).max(initial=0)) // self.graph.nodes
        return max(len(self.periods) - 1, 0)

    def _shown(self, period: Hashable | None) -> int:
        labels = self.period_labels
        if period is None:
            return self._usual_period()
        if not labels:
            raise ValueError("show_period is given, but the result has no periods.")
        if _label(period) not in labels:
            raise ValueError(
                f"show_period is {period!r}, which is not one of the periods: they run from "
                f"{labels[0]} to {labels[-1]}."
            )
        return labels.index(_label(period))


def keep(graph: Graph, names: Names, value_name: str, run: Run, notes: Notes) -> Kept:
    table = (run.columns, run.working, run.background, run.summary)
    return Kept(graph, names.areas, names.periods or [], value_name, *table, notes)


def _label(period: Hashable) -> str:
    """A date is in ISO 8601, which the views know how to put in words."""
    if isinstance(period, datetime):
        return (period.date() if period.time() == time() else period).isoformat()
    return str(period)


def _checked_breaks(given: Any) -> list[float]:
    breaks: list[float] = doubles("breaks", given).ravel().tolist()
    rising = all(low < high for low, high in itertools.pairwise(breaks))
    if not (rising and all(map(math.isfinite, breaks)) and len(breaks) <= _MOST_BREAKS):
        raise ValueError(f"breaks must be at most {_MOST_BREAKS} rising numbers, not {given!r}.")
    return breaks
