"""A result's map in matplotlib. The library chooses its classes, colours and words."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _core
from ._shown import Shown

_HATCHES = {
    "suppressed": "....",
    "filled": "////",
    "unknown": "xxxx",
    "uncounted": "----",
    "unreliable": "\\" * 4,
}
_MOST_NUMBERED_PARTS = 6
_INK = "#222222"
_FADED, _FADED_EDGE = "#f7f7f7", "#c8c8c8"  # Without an edge, these areas would vanish on white.
_FIGURE_INCHES = (7.0, 7.0)


def plot_map(
    shown: Shown, ax: Any, figsize: tuple[float, float] | None, given: Mapping[str, Any]
) -> Any:
    try:
        from matplotlib import pyplot
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError("plot needs matplotlib: install gsom[maps].") from error

    settings = shown.kept.settings(given)
    colouring = _core.colouring(shown.kept, settings)
    outline = given.get("outline")
    units = None if outline is None else shown.words("outline", outline, must_agree=True)
    shapes = shown.frame.geometry.reset_index(drop=True)
    drawn = ~(shapes.isna() | shapes.is_empty).to_numpy()
    if not drawn.any():
        raise ValueError("There are no shapes to draw.")
    shapes, area = shapes[drawn], shown.area_of_row[drawn]

    if ax is None:
        _, ax = pyplot.subplots(figsize=figsize or _FIGURE_INCHES, layout="constrained")
    keys = _fill(ax, shapes, area, colouring)
    if units is not None:
        _outline(ax, shapes, np.array(units)[area], color="#555555", linewidth=0.5)
    keys += _mark(ax, shapes, area, colouring)
    _add_colour_bar(ax, colouring)
    if keys:
        ax.legend(handles=keys, fontsize="small", loc="upper left", bbox_to_anchor=(0, 0),
                  frameon=False)  # fmt: skip
    ax.set_title(_title(settings, colouring), parse_math=False, wrap=True)
    if credit := settings.get("source"):
        ax.text(1, 0, credit, transform=ax.transAxes, ha="right", va="top", fontsize="x-small",
                parse_math=False)  # fmt: skip
    ax.set_axis_off()
    return ax


def _title(settings: dict[str, Any], colouring: dict[str, Any]) -> str:
    if "title" in settings:
        return str(settings["title"])
    return ", ".join(filter(None, [colouring["caption"], colouring["period"]]))


def _fill(ax: Any, shapes: Any, area: Any, colouring: dict[str, Any]) -> list[Any]:
    """Colours the areas, and returns keys for the categories and for what is not observed."""
    from matplotlib.patches import Patch

    fills = np.array(colouring["fills"])[area]
    standings = np.array(colouring["standings"])[area]
    # An edge in the fill's colour hides the seams between neighbours. A disc needs a visible one.
    are_points = shapes.geom_type.str.endswith("Point").all()
    for fill in np.unique(fills).tolist():
        edge = _INK if are_points else _FADED_EDGE if fill == _FADED else fill
        shapes[fills == fill].plot(ax=ax, color=fill, edgecolor=edge, linewidth=0.3)
    keys = [
        Patch(facecolor=fill, edgecolor=_INK, linewidth=0.3, label=label)
        for label, fill in colouring["categories"]
    ]
    for standing, label, blank in colouring["looks"]:
        if standing == "observed" or standing not in standings:
            continue
        texture: dict[str, Any] = {
            "hatch": _HATCHES.get(standing),
            "edgecolor": _INK,
            "linewidth": 0,
        }
        if texture["hatch"]:
            shapes[standings == standing].plot(ax=ax, facecolor="none", **texture)
        keys.append(Patch(facecolor=blank, label=label, **texture))
    return keys


def _mark(ax: Any, shapes: Any, area: Any, colouring: dict[str, Any]) -> list[Any]:
    """Outlines the signals or the clusters, and returns their keys."""
    from matplotlib.lines import Line2D

    keys = {}
    for members, label, colour, is_dashed, pointing, number in colouring["outlines"]:
        marked = np.array(members)[area]
        if not marked.any():
            continue
        line = {"color": colour, "linewidth": 1, "linestyle": "--" if is_dashed else "-"}
        _outline(ax, shapes, np.where(marked, label, ""), **line)
        inside = shapes[marked].make_valid().representative_point().get_coordinates().to_numpy()
        if pointing:
            marker = "^" if pointing > 0 else "v"
            ax.plot(*inside.T, linestyle="", marker=marker, markersize=3, color=colour)
            line["marker"] = marker
        if number:
            face, figures = ("white", colour) if is_dashed else (colour, "white")
            badge = {"boxstyle": "circle", "facecolor": face, "edgecolor": figures}
            for middle in _middles_of_parts(shapes[marked].make_valid(), inside):
                ax.annotate(number, middle, (14, 14), textcoords="offset points", color=figures,
                            fontsize="small", ha="center", va="center", bbox=badge,
                            arrowprops={"arrowstyle": "-", "color": colour})  # fmt: skip
        keys[label] = Line2D([], [], label=label, **line)
    return [] if colouring["categories"] else list(keys.values())


def _middles_of_parts(shapes: Any, inside: Any) -> list[Any]:
    """Of the points `inside` the shapes, the most central in each of their largest parts."""
    import shapely

    parts = shapely.get_parts(shapely.union_all(shapes.to_numpy()))
    parts = parts[np.argsort(-shapely.area(parts), kind="stable")]
    held = [inside[shapely.contains_xy(part, *inside.T)] for part in parts if part.area > 0]
    groups = [points for points in held if len(points)][:_MOST_NUMBERED_PARTS] or [inside]
    return [points[np.hypot(*(points - points.mean(axis=0)).T).argmin()] for points in groups]


def _outline(ax: Any, shapes: Any, groups: Any, color: str, **line: Any) -> None:
    """Draws the border of each group of shapes. An empty word is no group."""
    import shapely

    grouped = shapes[groups != ""].make_valid().groupby(groups[groups != ""])
    unions = [shapely.union_all(members.to_numpy()) for _, members in grouped]
    if unions:
        parts = type(shapes)(unions, crs=shapes.crs).explode(index_parts=False)
        # Mending a ring that crosses itself can leave stray lines.
        parts = parts[parts.geom_type != "LineString"]
        parts.plot(ax=ax, facecolor="none", edgecolor=color, **line)


def _add_colour_bar(ax: Any, colouring: dict[str, Any]) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap, Normalize

    if (classes := len(colouring["colours"])) and not colouring["categories"]:
        colours = ScalarMappable(Normalize(0, classes), ListedColormap(colouring["colours"]))
        bar = ax.figure.colorbar(colours, ax=ax, shrink=0.6)
        bar.set_ticks(range(classes + 1), labels=colouring["labels"])
        bar.set_label(colouring["legend"], parse_math=False)
