"""The graph type, and the other libraries' graphs that convert to it."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from . import _core
from ._arrays import Doubles, doubles, is_a, some_of, sparse_rows
from ._notes import Notes
from ._settings import checked

Links: TypeAlias = tuple[NDArray[np.int32], Doubles | None]
"""The ends of the edges, flat, and their weights."""


class Graph:
    """An undirected graph on the nodes 0 to `nodes` − 1, as `gsom.contiguity` returns.

    Args:
        edges: Pairs of node numbers. Self-loops and repeats are dropped.
        nodes: How many nodes there are. Unset: one for each id, or else as many as the edges need.
        ids: A label for each node, by which pandas objects are aligned.
        weights: One for each edge: finite, and 0 or more. 0 is no edge. Unset: each weighs 1.

    Attributes:
        edges: An array of shape (m, 2), with each edge once, the lower node first, sorted.
        weights: One for each of `edges`, or None.
        component: Each node's connected component, numbered from 0.
    """

    weights: Doubles | None = None
    _built: object = None
    _one_way = 0
    """How many links of the directed graph that this was made from had no link back."""

    def __init__(
        self,
        edges: Any,
        nodes: int | None = None,
        ids: Iterable[Hashable] | None = None,
        weights: Any = None,
    ) -> None:
        pairs = _node_numbers(_pairs(edges))
        self.ids: tuple[Hashable, ...] | None = None if ids is None else tuple(ids)
        if nodes is None:
            nodes = int(pairs.max(initial=-1)) + 1 if self.ids is None else len(self.ids)
        self.nodes: int = checked("nodes", nodes, int)
        if self.ids is not None:
            if len(self.ids) != nodes:
                raise ValueError(f"There are {len(self.ids)} ids for {nodes} nodes.")
            positions_of("ids", self.ids)
        if weights is not None:
            weights = doubles("weights", weights)
            if weights.shape != (len(pairs),):
                raise ValueError(
                    f"weights has shape {weights.shape}, but there are {len(pairs)} edges."
                )
        (ends, self.weights), component, self._built = _core.graph(self.nodes, pairs, weights)
        self.edges: NDArray[np.int32] = ends.reshape(-1, 2)
        self.component: NDArray[np.int32] = component

    @property
    def components(self) -> int:
        """The number of connected components."""
        return int(self.component.max(initial=-1)) + 1

    @property
    def islands(self) -> list[Hashable]:
        """The ids, or else the numbers, of the nodes that have no neighbour."""
        labels = labels_of(self)
        degree = np.bincount(self.edges.ravel(), minlength=self.nodes)
        return [labels[node] for node in np.flatnonzero(degree == 0).tolist()]

    def to_dict(self) -> dict[Hashable, list[Hashable]]:
        """Each node's neighbours, by id, as `libpysal.weights.W` and `networkx.Graph` take them."""
        labels = labels_of(self)
        neighbours: dict[Hashable, list[Hashable]] = {label: [] for label in labels}
        for low, high in self.edges.tolist():
            neighbours[labels[low]].append(labels[high])
            neighbours[labels[high]].append(labels[low])
        return neighbours

    def to_sparse(self) -> Any:
        """The symmetric adjacency matrix, as a `scipy.sparse.csr_array` of the weights."""
        entries = (
            np.ones(len(self.edges)) if self.weights is None else self.weights,
            tuple(self.edges.T),
        )
        upper = sparse.csr_array(entries, shape=(self.nodes, self.nodes))
        return upper + upper.T

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_built"}

    def __repr__(self) -> str:
        kind = "edges" if self.weights is None else "weighted edges"
        return f"<gsom.Graph: {self.nodes} nodes, {len(self.edges)} {kind}>"


def operator(
    graph: Any, order: int = 2, *, nodes: int | None = None, edge_weights: Any = None
) -> Any:
    """Returns the difference operator Δ^(order) as a `scipy.sparse.csr_array`.

    With D the incidence matrix and W the edges' weights, order 1 is WD, order 2 the Laplacian
    L = DᵀWD, order 3 is WDL, and so on. Odd orders have a row for each edge, sorted as
    `Graph.edges`; even orders have one for each node. A directed graph is made symmetric, with a
    warning.

    Args:
        graph, edge_weights: As for `trend_filter`.
        order: From 1 to 8.
        nodes: The number of nodes, for an edge list whose last nodes are islands.
    """
    own = as_graph(graph, nodes, edge_weights=edge_weights)
    if nodes not in (None, own.nodes):
        raise ValueError(f"nodes is {nodes}, but the graph has {own.nodes}.")
    data, columns, starts = _core.operator(own, checked("order", order, int))
    notes = Notes()
    note_directions(own, notes)
    # A matrix has no notices to look at.
    Notes(warnings=notes.notices).warn_caller()
    return sparse.csr_array((data, columns, starts), shape=(len(starts) - 1, own.nodes))


def labels_of(graph: Graph) -> Sequence[Hashable]:
    return range(graph.nodes) if graph.ids is None else graph.ids


def positions_of(name: str, labels: Sequence[Hashable]) -> dict[Hashable, int]:
    positions = {label: position for position, label in enumerate(labels)}
    if len(positions) < len(labels):
        repeated = dict.fromkeys(label for at, label in enumerate(labels) if positions[label] != at)
        raise ValueError(f"In {name}, {some_of(list(repeated))} came more than once.")
    return positions


def as_graph(
    graph: Any, nodes: int | None, index: Sequence[Hashable] | None = None, edge_weights: Any = None
) -> Graph:
    """Converts any kind of graph. An edge list takes its nodes from `nodes` or `index`."""
    own = _asks_for_own_weights(edge_weights)
    listed = None if isinstance(edge_weights, bool | str) else edge_weights
    if isinstance(graph, Graph):
        if own and graph.weights is None and len(graph.edges):
            raise ValueError("edge_weights asks for the graph's own weights, but it has none.")
        return graph if listed is None else Graph(graph.edges, graph.nodes, graph.ids, listed)
    if adjacency := adjacency_of(graph):
        if listed is not None:
            raise ValueError("An adjacency matrix holds its own weights. Pass edge_weights=True.")
        return _from_adjacency(*adjacency, weighted=own)
    if is_a(graph, "networkx", "Graph"):
        # NetworkX keeps nodes in the order that it met them, but node i is meant to be y[i].
        numbered = set(graph) == set(range(len(graph)))
        weights = [weight for *_, weight in graph.edges(data="weight")] if own else listed
        if own and None in (weights or ()):
            raise ValueError("edge_weights needs the attribute 'weight' on every edge.")
        made = _from_labels(graph.edges(), range(len(graph)) if numbered else list(graph), weights)
        if graph.is_directed():
            made._one_way = sum(not graph.has_edge(b, a) for a, b in set(graph.edges()))
        return made
    if own:
        raise ValueError("An edge list holds no weights. Pass one for each edge as edge_weights.")
    pairs = _pairs(graph)
    if index is not None and _names_labels(pairs, index):
        return _from_labels(pairs.tolist(), index, listed)
    return Graph(pairs, nodes, weights=listed)


def note_directions(graph: Graph, notes: Notes) -> None:
    if graph._one_way:
        notes.notices.append(
            f"The graph is directed, and gsom's graphs are not. Made {graph._one_way} one-way "
            "link(s) mutual: two nodes are neighbours if either points to the other."
        )


def in_order_of(graph: Graph, ids: Sequence[Hashable]) -> Graph:
    """The same links, with the nodes numbered as `ids` are. A graph without ids is so already."""
    if graph.ids is None:
        return graph
    return _from_labels([(graph.ids[a], graph.ids[b]) for a, b in graph.edges.tolist()], ids, None)


def _asks_for_own_weights(edge_weights: Any) -> bool:
    """Whether it is True, or "file" as the command spells that."""
    if isinstance(edge_weights, str) and edge_weights != "file":
        raise ValueError(
            f"edge_weights is {edge_weights!r}, but must be True or one weight for each edge. "
            "gsom.contiguity and gsom.proximity measure 'border' and 'inverse-distance' on shapes."
        )
    return edge_weights is True or isinstance(edge_weights, str)


def adjacency_of(graph: Any) -> tuple[Any, Iterable[Hashable] | None] | None:
    """The matrix and the ids, for the kinds of graph that are one."""
    if sparse.issparse(graph):
        return graph, None
    if is_a(graph, "libpysal.weights", "W", "WSP"):
        return graph.sparse, graph.id_order
    if is_a(graph, "libpysal.graph", "Graph"):
        return graph.sparse, graph.unique_ids
    if is_a(graph, "pygsp.graphs", "Graph"):
        return graph.W, None
    return None


def _from_adjacency(matrix: Any, ids: Iterable[Hashable] | None, weighted: bool) -> Graph:
    rows = sparse_rows("graph", matrix)
    if rows.shape[0] != rows.shape[1]:
        raise ValueError(f"An adjacency matrix must be square, but graph has shape {rows.shape}.")
    starts = np.repeat(np.arange(rows.shape[0], dtype=np.int32), np.diff(rows.indptr))
    weights = rows.data if weighted else None
    made = Graph(np.column_stack([starts, rows.indices]), rows.shape[0], ids, weights)
    made._one_way = 2 * len(made.edges) - int(np.count_nonzero(starts != rows.indices))
    return made


def _from_labels(
    edges: Iterable[Sequence[Hashable]], ids: Sequence[Hashable], weights: Any
) -> Graph:
    position = positions_of("the index", ids)
    try:
        return Graph([(position[a], position[b]) for a, b in edges], ids=ids, weights=weights)
    except KeyError as error:
        raise ValueError(f"The edge list names {error}, which is not in the index.") from None


def _names_labels(pairs: NDArray[Any], index: Sequence[Hashable]) -> bool:
    """Whether an edge list holds labels of `index`, and not positions in it."""
    if list(index) == list(range(len(index))):
        return False
    named = set(pairs.ravel().tolist())
    if not all(isinstance(name, numbers.Real) for name in named):
        return True
    if not named or not named <= set(index):
        return False
    if named <= set(range(len(index))) and any(index[int(name)] != name for name in named):
        raise ValueError(
            "The edge list could hold positions or labels of the index. Pass "
            "gsom.Graph(edges, nodes) for positions, or networkx.Graph(edges) for labels."
        )
    return True


def _pairs(edges: Any) -> NDArray[Any]:
    if isinstance(edges, str | bytes | Mapping) or not isinstance(edges, Iterable):
        raise TypeError(
            "graph must be an edge list, a SciPy sparse matrix, or a gsom, libpysal or NetworkX "
            f"graph, not {type(edges).__name__}."
        )
    # As objects, so that NumPy does not turn the numbers among mixed labels into text.
    pairs = np.asarray(edges) if hasattr(edges, "shape") else np.array(list(edges), dtype=object)
    if pairs.shape == (0,):
        return np.empty((0, 2), np.int32)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(
            f"An edge list has shape (m, 2), not {pairs.shape}. "
            "Pass an adjacency matrix as scipy.sparse.csr_array(matrix)."
        )
    return pairs


def _node_numbers(pairs: NDArray[Any]) -> NDArray[np.int32]:
    if pairs.dtype.kind == "O":
        pairs = np.array(pairs.tolist()).reshape(-1, 2)
    if pairs.dtype.kind not in "iuf":
        raise TypeError(
            f"An edge list holds node numbers, not {some_of(pairs.ravel()[:2].tolist())}. "
            "It may hold labels when the signal is a pandas object with them as its index."
        )
    wrong = (pairs < 0) | (pairs >= 2**31 - 1)
    if pairs.dtype.kind == "f":
        wrong |= pairs != np.floor(pairs)
    if wrong.any():
        raise ValueError(f"The edge list has {pairs[wrong][0]}, which is not a node's number.")
    return np.ascontiguousarray(pairs, np.int32)
