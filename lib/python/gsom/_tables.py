"""A run's further tables, such as its groups and its draws."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ._arrays import Doubles
from ._table import Column, for_pandas

Described: TypeAlias = tuple[list[str], list[str], list[tuple[Any, ...]]]
"""A table's ids, its periods and its columns."""


@dataclass(frozen=True, eq=False, repr=False)
class Tables(Mapping[str, Any]):
    """DataFrames by name, with the columns of the command's CSV files.

    Each is made when it is asked for, so that a run does not need pandas.
    """

    _described: dict[str, Described]
    _areas: Sequence[Hashable]
    _periods: Sequence[Hashable]
    _drawn_field: str

    def __getitem__(self, name: str) -> Any:
        if name not in self:
            raise KeyError(f"The run has no table {name!r}. Its tables are: {[*self]}.")
        import pandas

        labels, periods, described = self._described[name]
        ids: list[Hashable] = [*(self._areas if name in ("draws", "rows") else labels)]
        keys: dict[str, list[Any]] = {"id": ids * max(len(periods), 1)} if ids else {}
        if periods:
            keys["time"] = [period for period in periods for _ in ids]
        columns = (Column(*column) for column in described)
        return pandas.DataFrame(keys | {one.name: for_pandas(one.values()) for one in columns})

    def __contains__(self, name: object) -> bool:
        return name in self._described

    def __iter__(self) -> Iterator[str]:
        return iter(self._described)

    def __len__(self) -> int:
        return len(self._described)

    def __repr__(self) -> str:
        return f"Tables({[*self]})"

    def draws(self) -> Doubles | None:
        """The draws by chain, draw, area and any period. They are independent: one chain."""
        if "draws" not in self:
            return None
        flat = np.stack([Column(*column).numbers for column in self._described["draws"][2]])
        if not self._periods:
            return flat[np.newaxis]
        return flat.reshape(1, len(flat), len(self._periods), -1).swapaxes(2, 3)

    def posterior(self) -> Any:
        """The same with labels, as an xarray Dataset."""
        if (draws := self.draws()) is None:
            raise ValueError("The run made no draws. Ask for them, as in draws=1000.")
        import pandas
        import xarray

        labels = {"chain": [0], "draw": range(draws.shape[1]), "id": self._areas}
        if self._periods:
            labels["time"] = self._periods
        axes = {name: pandas.Index([*own], tupleize_cols=False) for name, own in labels.items()}
        return xarray.Dataset({self._drawn_field: ([*axes], draws)}, axes)
