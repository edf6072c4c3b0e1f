"""From a GeoDataFrame to the library's study on a graph, and from a run back to the rows."""

import functools
import itertools
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from . import _core
from ._arrays import is_a, some_of
from ._columns import Frame, column_for_library, spelled
from ._contiguity import Positions, contiguity_settings, link_areas
from ._graph import Graph, as_graph, in_order_of, note_directions, positions_of
from ._kept import keep
from ._notes import Names, Notes
from ._run import Run
from ._settings import EstimateSettings, checked, checked_settings
from ._table import for_pandas

Columns: TypeAlias = Hashable | list[Hashable]


class _Read(NamedTuple):
    """What the library made of the frames. A row that `where` left out has the area −1."""

    study: object
    ids: list[str]
    periods: list[str]
    value_name: str
    id_name: str
    area_of_row: Positions
    period_of_row: Positions


class Study:
    """What the models on a GeoDataFrame share. Call `link`, and then `result`."""

    def __init__(
        self,
        gdf: Any,
        given: Mapping[str, Any],
        schema: type,
        also: Sequence[str] = (),
        usual_loss: str | None = None,
    ) -> None:
        """`given` has the arguments about the data, and the settings that `schema` lists.

        `also` names those of an estimate's settings for the data that this model takes too.
        Without `usual_loss`, the data imply the loss unless it is given.
        """
        if not is_a(gdf, "geopandas", "GeoDataFrame"):
            raise TypeError(f"gdf must be a GeoDataFrame, not {type(gdf).__name__}.")
        rest = dict(given)
        frames = _frames_of(gdf, rest) | _side_tables_of(rest, schema is EstimateSettings)
        request = _request_of(rest, schema is EstimateSettings, also)
        self._settings = checked_settings(rest, schema)
        if frames.get("by_stratum"):
            self._settings["by_stratum"] = True
        if usual_loss is not None:
            request["loss"] = usual_loss
        request |= {name: self._settings[name] for name in {"loss", "mask"} & set(self._settings)}
        read, said = _core.study_of_frames(frames, request)
        self._read = _Read(*read)
        self.notes = Notes()
        self.notes.add(said)

        self._is_kept = self._read.area_of_row >= 0
        self._gdf = gdf if self._is_kept.all() else gdf[self._is_kept]
        self._area_of_row = self._read.area_of_row[self._is_kept].astype(np.int64)
        is_named = given.get("id") is not None
        self._ids = self._own_ids(is_named)
        # Messages and pages go by the column that a join chose, though a graph goes by the index.
        was_chosen = self._read.id_name and not is_named
        self._labels: list[Hashable] = list(self._read.ids if was_chosen else self._ids)

    def _own_ids(self, is_named: bool) -> list[Hashable]:
        """The areas' ids as the frame holds them, which is how a graph will name them."""
        gdf, read = self._gdf, self._read
        if not is_named and len(read.ids) == len(gdf):
            return list(gdf.index if gdf.index.is_unique else range(len(gdf)))
        names = [spelled(label) for label in gdf.columns]
        if read.id_name not in names:
            return list(read.ids)
        first_rows = np.unique(self._area_of_row, return_index=True)[1]
        own = gdf.iloc[first_rows, names.index(read.id_name)].tolist()
        # The library calls an area with a blank id "#ROW".
        return [text if text.startswith("#") else id for id, text in zip(own, read.ids)]

    @functools.cached_property
    def _drawn(self) -> Any:
        """The rows whose shapes make up the map. A long frame repeats them in each period."""
        import pandas

        if self._area_of_row.max() + 1 == len(self._gdf):
            return slice(None)
        shapes = {"area": self._area_of_row, "shape": self._gdf.geometry.to_wkb().to_numpy()}
        return np.flatnonzero(~pandas.DataFrame(shapes).duplicated())

    def shapes(self) -> tuple[Any, Positions]:
        """The rows that make up the map, and each one's area."""
        return self._gdf.iloc[self._drawn], self._area_of_row[self._drawn]

    def link(
        self,
        graph: Any,
        contiguity: str,
        snap: float | None,
        connect: bool,
        nearest: int | None,
        within: float | None,
        edge_weights: Any,
    ) -> Graph:
        if graph is not None and (nearest is not None or within is not None):
            raise TypeError("nearest and within build a graph, so they cannot go with graph.")
        from_shapes = graph is None or (isinstance(edge_weights, str) and edge_weights != "file")
        linking = contiguity_settings(
            contiguity,
            snap,
            connect,
            self._settings.get("threads"),
            edge_weights=edge_weights if from_shapes else None,
            nearest=nearest,
            within=within,
        )
        if graph is not None:
            graph = as_graph(
                graph, len(self._ids), self._ids, None if from_shapes else edge_weights
            )
            note_directions(graph, self.notes)
            if not from_shapes:
                return self._on_own_areas(graph)
            linking["graph"] = in_order_of(graph, self._ids)
        linking["study"] = self._read.study
        return link_areas(*self.shapes(), self._labels, linking, self.notes)

    def _on_own_areas(self, graph: Graph) -> Graph:
        """With the nodes in the areas' order. Any further node becomes an area with no data."""
        if graph.ids is None:
            if graph.nodes != len(self._ids):
                raise ValueError(
                    f"There are {len(self._ids)} areas, but the graph has {graph.nodes} nodes."
                )
            return graph
        nodes, own = positions_of("the graph's ids", graph.ids), set(self._ids)
        if foreign := [id for id in self._ids if id not in nodes]:
            raise ValueError(
                f"The areas {some_of(foreign)} are not among the graph's, {some_of(graph.ids)}."
            )
        if further := [id for id in graph.ids if id not in own]:
            self.notes.warnings.append(f"There is no row for {some_of(further)}: taken as missing.")
            _core.add_empty_areas(self._read.study, [*map(spelled, further)])
            self._ids += further
            self._labels += further
        area_of = positions_of("the areas' ids", self._ids)
        area_of_node = np.array([area_of[id] for id in graph.ids])
        return Graph(area_of_node[graph.edges], graph.nodes, self._ids, graph.weights)

    def result(
        self, model: Any, graph: Graph, facts_of: Callable[[Run, Notes], dict[str, Any]]
    ) -> Any:
        """Runs one of the library's models. Returns a copy of the frame with its columns."""
        from ._frame import result_frame

        names = Names(self._labels, self._read.periods)
        described, said = model(graph, self._read.study, self._settings, names)
        self.notes.add(said)
        run = Run.of(described)
        if (future := run.record.get("forecast_periods")) is not None:
            self._move_to(future)
            names = Names(self._labels, future)
        frame = _with_fields(
            _without_counts(self._gdf, run, self.notes), self._fields(run), self.notes
        )
        frame.attrs["gsom"] = facts_of(run, self.notes)
        kept = keep(graph, names, self._read.value_name, run, self.notes)
        tables = run.tables(names, graph.nodes)
        return result_frame(frame, kept, self._area_of_row, self._drawn, tables)

    def _move_to(self, periods: list[str]) -> None:
        """Other periods have no rows in a long frame, so it is cut down to the map's."""
        if self._read.period_of_row.size > 0:
            attributes = self._gdf.drop(columns=self._gdf.geometry.name).astype(str)
            varies = attributes.groupby(self._area_of_row).nunique().max() > 1
            self._gdf, self._area_of_row = self.shapes()
            self._gdf = self._gdf.drop(columns=attributes.columns[varies.to_numpy()])
            self._drawn = slice(None)
        self._read = self._read._replace(periods=periods, period_of_row=np.empty(0, np.int64))

    def _fields(self, run: Run) -> dict[str, Any]:
        """The output columns, by the command's names, with a value for each row."""
        import pandas

        areas, periods = len(self._ids), self._read.periods
        if self._read.period_of_row.size > 0:
            period = self._read.period_of_row[self._is_kept].astype(np.int64)
            cells = {"": np.where(period < 0, -1, period * areas + self._area_of_row)}
        else:
            endings = [f"_{period}" for period in periods] or [""]
            cells = {ending: at * areas + self._area_of_row for at, ending in enumerate(endings)}
        fields = {}
        for column in run.columns:
            values = pandas.Series(for_pandas(column.values()))
            if column.name == "region":
                values = values.astype(pandas.Int32Dtype())
            for ending, own in cells.items():
                fields[column.name + ending] = values.reindex(own).array
        return fields


def _frames_of(gdf: Any, given: dict[str, Any]) -> dict[str, Any]:
    """What only data frames have, as the bindings take it. It is removed from `given`."""
    import pandas

    index = gdf.index.to_flat_index() if gdf.index.is_unique else pandas.RangeIndex(len(gdf))
    frames: dict[str, Any] = {
        "areas": Frame("the map", gdf),
        "index": column_for_library(index.to_series()),
        "index_name": "index" if index.name is None else spelled(index.name),
        "is_numbered": index.equals(pandas.RangeIndex(len(gdf))),
        "tables": _tables_of(given.pop("data", None)),
        "id": _name_of("id", given.pop("id")),
        "upper": _names_of("upper", given.pop("upper")),
        "rename": _renames_of(given.pop("rename", None)),
        "lists": [],
    }
    for argument in ("value", "population", "expected", "weight", "standard_error"):
        if isinstance(given.get(argument), list):
            names = _names_of(argument, given[argument])
            given[argument] = f"({argument})"
            frames["lists"].append((given[argument], names))
            if argument == "value":
                frames["periods"] = names
    return frames


def _side_tables_of(given: dict[str, Any], for_estimate: bool) -> dict[str, Any]:
    """A crosswalk and a table of standard weights, likewise."""
    frames: dict[str, Any] = {}
    if (crosswalk := given.pop("crosswalk", None)) is not None:
        if not is_a(crosswalk, "pandas", "DataFrame"):
            raise TypeError("crosswalk must be a DataFrame with the columns from, to and share.")
        frames["crosswalk"] = Frame("crosswalk", crosswalk)
    if not for_estimate:
        return frames
    if is_a(given.get("standard"), "pandas", "DataFrame"):
        frames["standard"] = Frame("the table", given.pop("standard"))
    if (by_stratum := given.pop("by_stratum", None)) is not None:
        frames["by_stratum"] = checked("by_stratum", by_stratum, bool)
    return frames


def _request_of(given: dict[str, Any], for_estimate: bool, also: Sequence[str]) -> dict[str, Any]:
    """The data's settings, by the library's own table of them. They are removed from `given`."""
    request: dict[str, Any] = {}
    kinds = _core.data_settings(for_estimate) | {
        one: _core.data_settings(True)[one] for one in also
    }
    for name, kind in kinds.items():
        if (value := given.pop(name, None)) is None:
            continue
        if kind == "flag":
            request[name] = checked(name, value, bool)
        else:
            request[name] = _name_of(name, value) if kind == "text" else _names_of(name, value)
    return request


def _name_of(argument: str, value: Any) -> str:
    if not isinstance(value, Hashable):
        raise TypeError(
            f"{argument} must be a column's name or a word, not {type(value).__name__}."
        )
    return "" if value is None else spelled(value)


def _names_of(argument: str, value: Any) -> list[str]:
    values = [] if value is None else value if isinstance(value, list) else [value]
    return [_name_of(argument, one) for one in values]


def _tables_of(data: Any) -> list[Frame]:
    if isinstance(data, list):
        data = {f"data[{at}]": frame for at, frame in enumerate(data)}
    elif not isinstance(data, dict):
        data = {} if data is None else {"data": data}
    for frame in data.values():
        if not is_a(frame, "pandas", "DataFrame"):
            raise TypeError(f"data must be a DataFrame, or a list or dict of them: {type(frame)}.")
    return [Frame(spelled(name), frame) for name, frame in data.items()]


def _renames_of(rename: Any) -> list[tuple[str, str]]:
    if rename is None:
        return []
    if not isinstance(rename, Mapping):
        raise TypeError("rename must be a dict, from ids as the tables spell them to the map's.")
    return [(spelled(old), spelled(new)) for old, new in rename.items()]


def _without_counts(gdf: Any, run: Run, notes: Notes) -> Any:
    """The frame, less the columns that could give a masked count away."""
    withheld = set(run.record.get("mask", {}).get("columns_left_out", []))
    labels = [label for label in gdf.columns if spelled(label) in withheld]
    if not labels:
        return gdf
    notes.notices.append(
        f"The result lacks the columns that could give a masked count away: {some_of(labels)}."
    )
    return gdf.drop(columns=labels)


def _with_fields(gdf: Any, fields: dict[str, Any], notes: Notes) -> Any:
    import pandas

    taken = {str(label).casefold() for label in [*gdf.columns, *fields]}
    ours = {name.casefold() for name in fields}
    renamed = {}
    for label in gdf.columns:
        if str(label).casefold() in ours:
            numbered = (f"{label}_{number}" for number in itertools.count(1))
            spare = next(name for name in numbered if name.casefold() not in taken)
            taken.add(spare.casefold())
            renamed[label] = spare
            notes.warnings.append(
                f"The column {label!r} is renamed {spare!r}, to make way for the result."
            )
    # One concatenation, since adding hundreds of columns in turn makes pandas slow.
    result = pandas.concat(
        [gdf.rename(columns=renamed), pandas.DataFrame(fields, gdf.index)], axis=1
    )
    result.attrs = dict(gdf.attrs)
    return result
