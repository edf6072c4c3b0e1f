"""Turns what callers pass into arrays of doubles."""

import decimal
import numbers
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Doubles = NDArray[np.float64]


def is_a(value: object, module: str, *classes: str) -> bool:
    """isinstance for an optional dependency: a caller who has not imported it has no instance."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, c) for c in classes))


def is_labelled(value: object) -> bool:
    return is_a(value, "pandas", "Series", "DataFrame")


def some_of(items: Sequence[object]) -> str:
    """The first few items, for a message."""
    shown = ", ".join(repr(i.item() if isinstance(i, np.generic) else i) for i in items[:5])
    return shown + (f" and {len(items) - 5} more" if len(items) > 5 else "")


def doubles(name: str, values: Any) -> Doubles:
    """Converts numbers of any type. None, pandas.NA and masked entries become NaN."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths.") from None
    if array.ndim == 0:
        raise TypeError(f"{name} must be an array of numbers, not {type(values).__name__}.")
    if array.dtype.kind == "O":
        array = np.array([_number(name, item) for item in array.flat]).reshape(array.shape)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}.")
    converted = array.astype(np.float64)
    if np.ma.isMaskedArray(values):
        converted[np.ma.getmaskarray(values)] = np.nan
    return converted


def _number(name: str, item: object) -> float:
    if item is None or item is getattr(sys.modules.get("pandas"), "NA", None):
        return np.nan
    if not isinstance(item, numbers.Real | decimal.Decimal | np.bool_):
        raise TypeError(
            f"{name} must hold numbers, but has {item!r}. pandas.to_numeric converts text."
        )
    try:
        return float(item)
    except OverflowError:
        raise ValueError(f"{name} has a number that is too large.") from None


def sparse_rows(name: str, matrix: Any) -> Any:
    """A checked copy in canonical CSR form, of a sparse or dense matrix."""
    if not sparse.issparse(matrix):
        matrix = doubles(name, matrix)
    if matrix.ndim != 2:
        raise ValueError(f"{name} must be a matrix, but has shape {matrix.shape}.")
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {matrix.dtype}.")
    if max(*matrix.shape, matrix.size) >= 2**31:
        raise ValueError(f"{name} is too large: its shape is {matrix.shape}.")
    matrix = matrix.copy()
    if hasattr(matrix, "check_format"):
        # SciPy's constructors trust the indices, and its conversions crash on bad ones.
        matrix.check_format(full_check=True)
    rows = sparse.csr_array(matrix, dtype=np.float64)
    rows.sum_duplicates()
    rows.eliminate_zeros()
    if not np.isfinite(rows.data).all():
        at = int(np.flatnonzero(~np.isfinite(rows.data))[0])
        row = np.searchsorted(rows.indptr, at, side="right") - 1
        raise ValueError(
            f"{name} has an entry that is NaN or infinite, at [{row}, {rows.indices[at]}]."
        )
    return rows
