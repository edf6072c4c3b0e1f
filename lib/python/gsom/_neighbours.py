"""Links between points in any number of dimensions, by SciPy's k-d tree."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from ._arrays import Doubles
from ._graph import Graph

_TIE = 1 + 1e-9
"""Distances in this ratio are equal but for rounding."""
_MOST_LINKS, _MOST_LINKS_PER_POINT = 10_000_000, 20


def link_in_space(
    places: Doubles, ids: Sequence[Hashable] | None, settings: dict[str, Any]
) -> Graph:
    """As on a map, ties all count, a link that one end asks for is mutual, and NaN is no place."""
    nearest, within = settings.get("nearest"), settings.get("within", 0)
    if nearest is not None and "within" in settings:
        raise ValueError("Give either nearest or within.")
    if (nearest is not None and nearest < 1) or not 0 <= within < np.inf:
        raise ValueError("nearest must be 1 or more, and within finite and not negative.")
    if settings.get("edge_weights") not in (None, "inverse-distance"):
        raise ValueError("Between points, edge_weights can only be 'inverse-distance'.")
    placed = np.flatnonzero(np.isfinite(places).all(axis=1))
    if not places.shape[1] or not len(placed):
        raise ValueError("No point has all of its coordinates.")

    points, workers = places[placed], settings.get("threads") or -1
    tree, most = KDTree(points), _MOST_LINKS + _MOST_LINKS_PER_POINT * len(points)
    too_many = f"The points would have more than {most} links. Link fewer or nearer points."
    if nearest is not None:
        count = min(nearest + 1, len(points))
        if count * len(points) > 2 * most:
            raise ValueError(too_many)
        within = tree.query(points, [count], workers=workers)[0][:, 0]
    lengths = tree.query_ball_point(points, within * _TIE, workers=workers, return_length=True)
    if lengths.sum() > 2 * most:
        raise ValueError(too_many)
    found = tree.query_ball_point(points, within * _TIE, workers=workers)
    ends = np.column_stack([np.repeat(placed, lengths), placed[np.concatenate(found)]])
    graph = Graph(ends, len(places), ids)
    if "edge_weights" not in settings:
        return graph
    distances = np.linalg.norm(places[graph.edges[:, 0]] - places[graph.edges[:, 1]], axis=1)
    shortest = distances[distances > 0].min() if distances.any() else 1
    return Graph(graph.edges, len(places), ids, 1 / np.maximum(distances, shortest))
