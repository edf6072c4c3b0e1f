"""Lines up the caller's arrays with the graph's nodes, and labels the results."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Doubles, doubles, is_labelled, some_of
from ._columns import spelled
from ._graph import as_graph, note_directions, positions_of
from ._notes import Names, Notes
from ._table import Column, for_pandas


class Layout:
    """The areas and periods of one problem, as the signal and the graph settle them."""

    def __init__(self, y: Any, graph: Any, notes: Notes, edge_weights: Any = None) -> None:
        shape = doubles("y", y).shape
        if len(shape) > 2 or 0 in shape:
            raise ValueError(f"y must have shape (areas,) or (areas, periods), not {shape}.")
        self._notes = notes
        self._labelled = y if is_labelled(y) else None
        name = getattr(y, "name", None) if len(shape) == 1 else None
        self.value_name = name if isinstance(name, str) else ""
        self._period_shape = shape[1:]
        self.has_periods = len(shape) == 2
        self.periods = shape[1] if self._period_shape else 1

        index = y.index.tolist() if is_labelled(y) else None
        self.graph = as_graph(graph, shape[0], index, edge_weights)
        note_directions(self.graph, notes)
        self._ids: Sequence[Hashable] | None = index if self.graph.ids is None else self.graph.ids
        self._columns = y.columns.tolist() if is_labelled(y) and y.ndim == 2 else None
        if self._ids is not None and len(self._ids) != self.graph.nodes:
            raise ValueError(f"y has {shape[0]} areas, but the graph has {self.graph.nodes} nodes.")
        self._reordered = index is not None and index != list(self._ids or ())
        numbered = range(self.periods) if self._period_shape else None
        self.names = Names(self._ids, numbered if self._columns is None else self._columns)

    def cells(self, name: str, values: Any, *, per_area_too: bool = False) -> Doubles:
        """Returns `values` flat, with the cell of an area in a period at period·areas + area."""
        array = doubles(name, values)
        if is_labelled(values) and self._ids is not None:
            array = self._aligned(name, array, values.index.tolist(), self._ids)
            if values.ndim == 2 and self._columns is not None:
                array = self._aligned(name, array.T, values.columns.tolist(), self._columns).T
        elif self._reordered:
            raise ValueError(
                f"y's index is not in the graph's order, so the order of {name} is unclear. "
                "Give it an index too."
            )
        areas = self.graph.nodes
        shape = (areas, *self._period_shape)
        if array.shape != shape and not (per_area_too and array.shape == (areas,)):
            raise ValueError(
                f"{name} has shape {array.shape}, but a graph of {areas} nodes needs {shape}."
            )
        return array.ravel(order="F")

    def groups(self, labels: Any) -> list[str]:
        """Each area's group as text, which is empty where it has none."""
        if labels is None:
            return []
        if np.ndim(labels) != 1:
            raise ValueError(f"group needs one label for each area, not shape {np.shape(labels)}.")
        # One missing code turns a column of integers into reals.
        return self.words("group", labels, lambda code: str(code).removesuffix(".0"))

    def words(self, name: str, values: Any, spell: Callable[[Any], str] = str) -> list[str]:
        """As `cells`, for labels. Null is empty text, and `spell` words what is not text."""
        cells = np.array(values, dtype=object)
        # They travel as numbers, so that they are aligned as numbers are.
        words, codes = np.unique([_word(cell, spell) for cell in cells.flat], return_inverse=True)
        coded: Any = codes.reshape(cells.shape).astype(float)
        if is_labelled(values):
            coded = type(values)(coded, *values.axes)
        flat = self.cells(name, coded, per_area_too=True)
        return ["" if np.isnan(code) else str(words[int(code)]) for code in flat]

    def study(
        self,
        y: Any,
        others: Mapping[str, Any],
        covariates: dict[str, Any] | None = None,
        groups: Sequence[str] = (),
    ) -> object:
        """The library's study of a signal (if there is one), its companions and flat covariates."""
        columns = {} if y is None else {"y": self.cells("y", y)}
        for name, values in others.items():
            if values is not None:
                columns[name] = self.cells(name, values, per_area_too=name != "upper")
        nodes = self.graph.nodes
        is_numbered = self._ids is None or list(self._ids) == list(range(nodes))
        ids = [] if is_numbered else [spelled(id) for id in self._ids or ()]
        periods = [spelled(period) for period in self.names.periods or ()]
        return _core.study_of_arrays(nodes, ids, periods, columns, covariates or {}, [*groups])

    def move_to(self, periods: list[str]) -> None:
        """Results will be for these periods, which are not the signal's."""
        self.periods, self._period_shape = len(periods), (len(periods),)
        self.names = Names(self._ids, periods)
        if self._labelled is not None:
            self._labelled = self._labelled.iloc[:, :0].reindex(columns=periods)

    def table(self, columns: Iterable[Column]) -> dict[str, Any]:
        """Each column of a result table, shaped like the signal."""
        return {column.name: self.shaped(column.name, column.values()) for column in columns}

    def shaped(self, name: str, cells: NDArray[Any]) -> Any:
        """The reverse of `cells`, in the graph's order, with labels if the signal had them."""
        array = cells.reshape((self.graph.nodes, *self._period_shape), order="F")
        if self._labelled is None:
            return array
        import pandas

        index = self._labelled.index
        if self._reordered:
            index = pandas.Index(self._ids, name=index.name)
        if array.ndim == 1:
            return pandas.Series(for_pandas(array), index, name=name)
        if not np.ma.isMaskedArray(array):
            return pandas.DataFrame(array, index, self._labelled.columns)
        frame = pandas.DataFrame(dict(enumerate(map(for_pandas, array.T))), index)
        return frame.set_axis(self._labelled.columns, axis=1)

    def _aligned(
        self, name: str, array: Doubles, labels: list[Hashable], wanted: Sequence[Hashable]
    ) -> Doubles:
        if labels == list(wanted):
            return array
        row_of = positions_of(f"the labels of {name}", labels)
        known = positions_of("the labels of y", wanted)
        if foreign := [label for label in labels if label not in known]:
            raise ValueError(
                f"{name} has the labels {some_of(foreign)}, which are not among "
                f"{some_of(wanted)}. Drop or rename them, or pass {name}.to_numpy() to go by "
                "position."
            )
        if absent := [label for label in wanted if label not in row_of]:
            self._notes.warnings.append(
                f"{name} has nothing for {some_of(absent)}: taken as missing."
            )
        aligned = np.full((len(wanted), *array.shape[1:]), np.nan)
        aligned[[known[label] for label in labels]] = array
        return aligned


def _word(cell: Any, spell: Callable[[Any], str]) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if cell is None or str(cell) in ("nan", "<NA>", "NaT"):
        return ""
    return spell(cell)
