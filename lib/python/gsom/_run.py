"""What the library returns from any model."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from ._notes import Names, Notes
from ._table import Column
from ._tables import Described, Tables


class Run(NamedTuple):
    """One run's result tables and its record.

    Attributes:
        columns, working, background: The main table: its fields, and what only views need.
        record: The command's report, but for the notices.
        model: The filter's settings as fitted, also those that the record leaves out as idle.
        further: For each further table, its ids, its periods and its columns.
    """

    columns: list[Column]
    working: list[Column]
    background: object
    summary: list[str]
    record: dict[str, Any]
    model: dict[str, Any]
    history: list[tuple[Any, ...]]
    further: dict[str, Described]

    @classmethod
    def of(cls, described: tuple[Any, ...]) -> "Run":
        columns, working, *rest = described
        return cls([Column(*one) for one in columns], [Column(*one) for one in working], *rest)

    def facts(self, notes: Notes) -> dict[str, Any]:
        """The attributes that every result has."""
        said = {"notices": notes.notices, "warnings": notes.warnings}
        return said | {"report": self.record | said}

    def tables(self, names: Names, areas: int) -> Tables:
        drawn = "rate" if any(column.name == "rate" for column in self.columns) else "filtered"
        ids = range(areas) if names.areas is None else names.areas
        return Tables(self.further, ids, names.periods or [], drawn)


def with_nan(entry: Mapping[str, Any]) -> dict[str, Any]:
    """A part of the record, with NaN for each null."""
    return {name: math.nan if value is None else value for name, value in entry.items()}
