"""Neighbour graphs from shapely's polygons and points."""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Doubles, doubles, is_a, is_labelled
from ._graph import Graph
from ._notes import Names, Notes
from ._settings import checked

Positions = NDArray[np.int64]

_DEGREE_BOUNDS = (360.001, 90.001)


def contiguity(
    shapes: Any,
    contiguity: str = "queen",
    *,
    snap: float | None = None,
    connect: bool = False,
    edge_weights: str | None = None,
    threads: int | None = None,
) -> Graph:
    """Links the areas that touch or overlap, whether or not they share a vertex.

    Args:
        shapes: A GeoDataFrame or GeoSeries, whose index gives the graph's ids if it is unique; or
            a sequence of shapely polygons. A missing shape is an island. Without a CRS,
            coordinates that fit longitude and latitude are taken for them, and others for metres.
        contiguity: "queen" links areas that meet at a point; "rook" needs a stretch of border.
        snap: Areas this close, in metres, count as touching (0.01).
        connect: Join each island or stray component to its nearest area.
        edge_weights: "border" weighs each link by the metres of border shared, and drops corners;
            "inverse-distance" by 1/metres between the centroids. Unset: each weighs 1.
        threads: Unset: one for each core.
    """
    notes = Notes()
    settings = contiguity_settings(contiguity, snap, connect, threads, edge_weights=edge_weights)
    graph = link_areas(shapes, None, _ids_of(shapes), settings, notes, tell_misses=True)
    notes.warn_caller()
    return graph


def proximity(
    points: Any,
    *,
    nearest: int | None = None,
    within: float | None = None,
    connect: bool = False,
    edge_weights: str | None = None,
    degrees: bool = False,
    threads: int | None = None,
) -> Graph:
    """Links points by distance. Links are mutual, and do not depend on the order of the rows.

    Args:
        points: Points or polygons, of the kinds that `contiguity` takes, with centroids standing
            for polygons; or an array or DataFrame with the two columns x and y. With any other
            number of columns, distances are Euclidean, in the columns' own unit.
        nearest: Link each point to this many others, and to all that tie with the last of them.
        within: Or link the points that are at most this many metres apart.
        connect: Join each island or stray component to its nearest point.
        edge_weights: "inverse-distance" weighs each link by 1/metres. Unset: each weighs 1.
        degrees: Whether an array holds longitude and latitude, and not metres.
        threads: Unset: one for each core.
    """
    if nearest is None and within is None:
        raise TypeError("Give nearest or within.")
    notes = Notes()
    settings = contiguity_settings(
        "queen", None, connect, threads, edge_weights=edge_weights, nearest=nearest, within=within
    )
    if is_a(points, "geopandas", "GeoDataFrame") or np.ndim(points) != 2:
        graph = link_areas(points, None, _ids_of(points), settings, notes)
    else:
        places, ids = np.ascontiguousarray(doubles("points", points)), _ids_of(points)
        if places.shape[1] == 2:
            settings["degrees"] = checked("degrees", degrees, bool)
            each = np.arange(len(places))
            graph = _link(len(places), places, (each, each, each), ids, settings, notes)
        elif degrees:
            raise ValueError(
                f"degrees needs the two columns x and y, but points has shape {places.shape}."
            )
        else:
            links, said = _core.link_in_space(np.asfortranarray(places), settings, Names(ids))
            notes.add(said)
            graph = Graph(links[0].reshape(-1, 2), len(places), ids, links[1])
    notes.warn_caller()
    return graph


def _ids_of(shapes: Any) -> list[Hashable] | None:
    return shapes.index.tolist() if is_labelled(shapes) and shapes.index.is_unique else None


def contiguity_settings(
    rule: str,
    snap: float | None,
    connect: bool,
    threads: int | None,
    *,
    edge_weights: str | None = None,
    nearest: int | None = None,
    within: float | None = None,
) -> dict[str, Any]:
    if checked("contiguity", rule, str) not in ("queen", "rook"):
        raise ValueError(f"contiguity is {rule!r}, but must be 'queen' or 'rook'.")
    settings = {"rook": rule == "rook", "connect": checked("connect", connect, bool)}
    for name, value, kind in [
        ("snap", snap, float),
        ("threads", threads, int),
        ("edge_weights", edge_weights, str),
        ("nearest", nearest, int),
        ("within", within, float),
    ]:
        if value is not None:
            settings[name] = checked(name, value, kind)
    if edge_weights == "file":
        raise ValueError("edge_weights='file' needs a graph to take the weights from.")
    return settings


def link_areas(
    shapes: Any,
    area_of_shape: Positions | None,
    ids: Sequence[Hashable] | None,
    settings: dict[str, Any],
    notes: Notes,
    tell_misses: bool = False,
) -> Graph:
    """`area_of_shape` makes one area of several shapes. None: each shape is an area."""
    if is_a(shapes, "geopandas", "GeoDataFrame"):
        shapes = shapes.geometry
    if area_of_shape is None:
        area_of_shape = np.arange(len(_geometries(shapes)))
    points, nesting = flat_shapes(shapes, area_of_shape, settings, notes)
    crs = getattr(shapes, "crs", None)
    if crs is not None and crs.is_projected:
        settings["to_degrees"] = _to_degrees(crs)
    return _link(int(area_of_shape.max()) + 1, points, nesting, ids, settings, notes, tell_misses)


def flat_shapes(
    shapes: Any, area_of_shape: Positions, settings: dict[str, Any], notes: Notes
) -> tuple[Doubles, tuple[Positions, Positions, Positions]]:
    """The points and their nesting, as the bindings take them. Their unit goes in `settings`."""
    import shapely

    parts, shape_of_part = _parts(_geometries(shapes))
    if isinstance(parts[0], shapely.Point):
        rings, part_of_ring = parts, np.arange(len(parts))
    else:
        rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    points, ring_of_point = shapely.get_coordinates(rings, return_index=True)
    points *= _units(getattr(shapes, "crs", None), points, settings, notes)
    return points, (ring_of_point, part_of_ring, area_of_shape[shape_of_part])


def _link(
    areas: int,
    points: Doubles,
    nesting: tuple[Positions, Positions, Positions],
    ids: Sequence[Hashable] | None,
    settings: dict[str, Any],
    notes: Notes,
    tell_misses: bool = False,
) -> Graph:
    """`nesting` gives each point's ring, each ring's part, and each part's area."""
    (ends, weights), said = _core.contiguity(areas, points, *nesting, settings, Names(ids))
    # A Graph has no notices to look at, and a near miss may well be a missing link.
    notes.add(
        (code, warns or (code == "near_misses" and tell_misses), text) for code, warns, text in said
    )
    return Graph(ends.reshape(-1, 2), areas, ids, weights)


def _to_degrees(crs: Any) -> Callable[[Doubles], Doubles]:
    def convert(flat: Doubles) -> Doubles:
        import pyproj

        transformer = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
        points = np.column_stack(transformer.transform(flat[0::2], flat[1::2]))
        return np.where(np.isfinite(points), points, np.nan)

    return convert


def _geometries(shapes: Any) -> NDArray[Any]:
    import shapely

    geometries = np.array(shapes, dtype=object)
    if geometries.ndim != 1 or not shapely.is_valid_input(geometries).all():
        raise TypeError(
            "The shapes must be a GeoDataFrame, a GeoSeries or a sequence of shapely geometries."
        )
    return geometries


def _parts(geometries: NDArray[Any]) -> tuple[NDArray[Any], Positions]:
    """Every polygon, or failing those every point, and the position of the shape that held it."""
    import shapely

    owner = np.arange(len(geometries))
    while (shapely.get_type_id(geometries) > shapely.GeometryType.POLYGON).any():
        geometries, parent = shapely.get_parts(geometries, return_index=True)
        owner = owner[parent]
    for kind in (shapely.GeometryType.POLYGON, shapely.GeometryType.POINT):
        kept = (shapely.get_type_id(geometries) == kind) & ~shapely.is_empty(geometries)
        if kept.any():
            return geometries[kept], owner[kept]
    raise ValueError("The shapes hold no polygon and no point. For lines, pass your own graph.")


def _units(crs: Any, points: Doubles, settings: dict[str, Any], notes: Notes) -> float:
    """Puts the coordinates' unit in `settings`, and returns the factor that they need first."""
    known = crs is not None and bool(crs.axis_info)
    if known and not crs.is_geographic:
        settings["metres_per_unit"] = crs.axis_info[0].unit_conversion_factor
        return 1
    to_degrees = round(math.degrees(crs.axis_info[0].unit_conversion_factor), 12) if known else 1
    settings["degrees"] = bool((np.abs(points).max(axis=0) * to_degrees <= _DEGREE_BOUNDS).all())
    if not known:
        unit = "longitude and latitude" if settings["degrees"] else "metres"
        notes.warnings.append(
            f"The shapes have no CRS, so they are taken as {unit}. set_crs settles it."
        )
    elif not settings["degrees"]:
        notes.warnings.append(
            "The CRS is in degrees but the coordinates cannot be, so they are taken as metres. "
            "set_crs with allow_override=True settles it."
        )
    return to_degrees if settings["degrees"] else 1
