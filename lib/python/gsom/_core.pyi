from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._graph import Graph, Links
from ._kept import Kept
from ._notes import Names, Said

version: str
model_defaults: dict[str, Any]
solver_defaults: dict[str, Any]
estimate_defaults: dict[str, Any]

def graph(
    nodes: int, edges: NDArray[np.int32], weights: NDArray[np.float64] | None, /
) -> tuple[Links, NDArray[np.int32], object]: ...
def operator(
    graph: Graph, order: int, /
) -> tuple[NDArray[np.float64], NDArray[np.int32], NDArray[np.int32]]: ...
def contiguity(
    areas: int,
    points: NDArray[np.float64],
    ring_of_point: NDArray[np.int64],
    polygon_of_ring: NDArray[np.int64],
    area_of_polygon: NDArray[np.int64],
    settings: dict[str, Any],
    names: Names,
    /,
) -> tuple[Links, Said]: ...
def link_in_space(
    points: NDArray[np.float64], settings: dict[str, Any], names: Names, /
) -> tuple[Links, Said]: ...
def study_of_arrays(
    areas: int,
    ids: list[str],
    periods: list[str],
    columns: dict[str, NDArray[np.float64]],
    covariates: dict[str, NDArray[np.float64] | list[str]],
    /,
    groups: list[str],
) -> object: ...
def study_of_frames(
    frames: dict[str, Any], settings: dict[str, Any], /
) -> tuple[tuple[Any, ...], Said]: ...
def data_settings(for_estimate: bool, /) -> dict[str, str]: ...
def add_empty_areas(study: object, ids: list[str], /) -> None: ...
def trend_filter(
    graph: Graph, study: object, settings: dict[str, Any], names: Names, /
) -> tuple[tuple[Any, ...], Said]: ...
def filter_curve(
    positions: NDArray[np.float64],
    monotone: str,
    study: object,
    settings: dict[str, Any],
    names: Names,
    /,
) -> tuple[tuple[Any, ...], Said]: ...
def trend_filter_path(
    graph: Graph,
    study: object,
    betas: NDArray[np.float64],
    settings: dict[str, Any],
    names: Names,
    /,
) -> tuple[list[tuple[Any, ...]], Said]: ...
def parse_beta_path(text: str, /) -> NDArray[np.float64]: ...
def spectral(
    graph: Graph, study: object, settings: dict[str, Any], names: Names, /
) -> tuple[tuple[Any, ...], Said]: ...
def estimate(
    graph: Graph, study: object, settings: dict[str, Any], names: Names, /
) -> tuple[tuple[Any, ...], Said]: ...
def centres(
    areas: int,
    points: NDArray[np.float64],
    ring_of_point: NDArray[np.int64],
    polygon_of_ring: NDArray[np.int64],
    area_of_polygon: NDArray[np.int64],
    degrees: bool,
    /,
) -> NDArray[np.float64]: ...
def forecast(
    graph: Graph, study: object, settings: dict[str, Any], names: Names, /
) -> tuple[tuple[Any, ...], Said]: ...
def clusters(
    places: NDArray[np.float64],
    degrees: bool,
    graph: Graph,
    study: object,
    settings: dict[str, Any],
    names: Names,
    /,
) -> tuple[tuple[Any, ...], Said]: ...
def choose_loss(name: str, given: list[str], /) -> str: ...
def solve(
    loss: str,
    problem: dict[str, object],
    beta: float,
    sparsity: float,
    settings: dict[str, Any],
    /,
) -> dict[str, Any]: ...
def page(
    kept: Kept,
    points: NDArray[np.float64],
    ring_of_point: NDArray[np.int64],
    polygon_of_ring: NDArray[np.int64],
    area_of_polygon: NDArray[np.int64],
    settings: dict[str, Any],
    /,
) -> str: ...
def colouring(kept: Kept, settings: dict[str, Any], /) -> dict[str, Any]: ...
