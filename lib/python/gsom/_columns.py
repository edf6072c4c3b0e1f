"""The adapter from pandas to the library's tables. Joins, periods and sums all happen there."""

import datetime
import decimal
import numbers
from collections.abc import Hashable
from typing import Any

import numpy as np

_LARGEST_EXACT = 2**53


class Frame:
    """A DataFrame as the bindings read it, one column at a time."""

    def __init__(self, name: str, frame: Any) -> None:
        self.name = name
        self.rows = len(frame)
        self._frame = frame
        self._positions = [at for at, kind in enumerate(frame.dtypes) if kind.name != "geometry"]
        self.columns = [spelled(frame.columns[at]) for at in self._positions]

    def read(self, position: int) -> Any:
        return column_for_library(self._frame.iloc[:, self._positions[position]])


def column_for_library(column: Any) -> Any:
    """An array of doubles, or (each row's code, the labels, whether those are in order)."""
    import pandas

    kind = column.dtype
    if isinstance(kind, pandas.CategoricalDtype):
        return _labels(column.cat.codes, kind.categories, ordered=bool(kind.ordered))
    if isinstance(kind, pandas.PeriodDtype) and column.notna().any():
        every = pandas.period_range(column.min(), column.max()).union(column.dropna().unique())
        return _labels(every.get_indexer(column), every, ordered=True)
    if kind.kind in "biuf":
        doubles = column.to_numpy(np.float64, na_value=np.nan, copy=True)
        # Longer integers are ids, whose last digits a double would lose.
        if kind.kind not in "iu" or not (np.abs(doubles) >= _LARGEST_EXACT).any():
            return doubles
    try:
        codes, values = column.factorize()
    except (TypeError, NotImplementedError):  # Cells such as lists have no hash.
        codes, values = column.map(str).factorize()
    if all(map(_is_exact_number, values)):
        return np.array([*map(float, values), np.nan])[codes]
    return _labels(codes, values, ordered=False)


def _is_exact_number(value: Any) -> bool:
    if isinstance(value, numbers.Integral):
        return abs(int(value)) < _LARGEST_EXACT
    return isinstance(value, numbers.Real | decimal.Decimal | np.bool_)


def _labels(codes: Any, values: Any, *, ordered: bool) -> tuple[Any, list[str], bool]:
    return np.array(codes, np.int32), [_spelled_cell(value) for value in values], ordered


def _spelled_cell(value: Any) -> str:
    if isinstance(value, datetime.datetime):
        # The local day is the one that a case belongs to.
        is_day = value.time() == datetime.time()
        return value.strftime("%Y-%m-%d" if is_day else "%Y-%m-%dT%H:%M:%S")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return spelled(value)


def spelled(value: object) -> str:
    """As text that UTF-8 can hold."""
    text = str(value)
    return text if text.isascii() else text.encode(errors="replace").decode()


def column_of(frame: Any, argument: str, name: Any) -> Any:
    """The column of this name, in any letter case if that is unique."""
    if not isinstance(name, Hashable):
        raise TypeError(f"{argument} must be a column's name, not {type(name).__name__}.")
    labels = frame.columns.tolist()
    found = [at for at, label in enumerate(labels) if label == name] or [
        at for at, label in enumerate(labels) if str(label).casefold() == str(name).casefold()
    ]
    if len(found) != 1:
        raise ValueError(
            f"{argument} is {name!r}, which does not name one of the columns: "
            f"{', '.join(map(str, labels))}."
        )
    return frame.iloc[:, found[0]]
