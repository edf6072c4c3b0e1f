"""Spectral filters, wavelet bands and Fourier modes."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Doubles, doubles, is_a
from ._graph import adjacency_of, as_graph
from ._kept import keep
from ._layout import Layout
from ._notes import Notes
from ._results import Cells
from ._run import Run
from ._settings import checked
from ._views import Viewable

_Kernel = str | Callable[[Any], Any]


class Accuracy(NamedTuple):
    """How one part of a result was found.

    Attributes:
        status: "converged", unless the error bound missed the tolerance.
        method: "chebyshev", "rational", "cholesky", "cg", "dense" or "lanczos".
        order: Of the series, or 0.
        error_bound: On ‖error‖/‖y‖. For modes, on ‖Lv − λv‖/lambda_bound.
        edge_blur: 0, unless a band's edges were blurred over this distance in λ.
    """

    status: str
    method: str
    order: int
    error_bound: float
    edge_blur: float


def _array_in(record: dict[str, Any], name: str) -> Doubles | None:
    """The record has a list for each period, where an array has a column."""
    return np.array(record[name], float).T if name in record else None


class Spectral(Viewable):
    """The result of `spectral`. What was not asked for is None.

    Attributes:
        eigenvalues: Of the modes, in increasing order.
        coefficients: The signal's in the modes, with a column for each period if it has periods.
        accuracy: An `Accuracy` for each of "kernel", "wavelets" and "modes" that was asked for.
        error_bound: The largest of their bounds.
        exact: Whether all of them converged, with no blurred edge.
        lambda_bound: No eigenvalue is above it. It sets the scale of the wavelets.
        warnings, notices: What may make the result wrong, and what is only good to know.
        report: The record of the run, as the command's report has it.
    """

    def __init__(self, layout: Layout, run: Run, notes: Notes) -> None:
        self._layout = layout
        self._kept = keep(layout.graph, layout.names, layout.value_name, run, notes)
        self._table = {column.name: column for column in run.columns}
        self.report: dict[str, Any] = run.facts(notes)["report"]
        self.eigenvalues = _array_in(run.record, "eigenvalues")
        self.coefficients = _array_in(run.record, "coefficients")
        self.accuracy = {
            name: Accuracy(*(part.get(field, 0.0) for field in Accuracy._fields))
            for name, part in run.record.items()
            if name.partition("_")[0] in ("kernel", "wavelets", "modes")
        }
        parts = self.accuracy.values()
        self.error_bound = max(part.error_bound for part in parts)
        self.exact = all(part.status == "converged" and not part.edge_blur for part in parts)
        self.lambda_bound: float = run.record["lambda_bound"]
        self.warnings, self.notices = notes.warnings, notes.notices

    @property
    def filtered(self) -> Cells | None:
        """The kernel's output, shaped like the signal."""
        return self._column("filtered")

    @property
    def residual(self) -> Cells | None:
        """The signal, less `filtered`."""
        return self._column("residual")

    @property
    def rate(self) -> Cells | None:
        """With an exposure, the filtered rate."""
        return self._column("rate")

    @property
    def area_status(self) -> Cells | None:
        """The command's `status` field: "observed", "filled" or "unknown"."""
        return self._column("status")

    @property
    def bands(self) -> list[Cells] | None:
        """The wavelet bands, from broad to fine, each shaped like the signal."""
        return [self._column(name) for name in self._table if name.startswith("band_")] or None

    @functools.cached_property
    def modes(self) -> Doubles | None:
        """The eigenvectors as columns, so that `modes @ coefficients` is the inverse transform."""
        nodes = self._layout.graph.nodes
        vectors = [c.numbers[:nodes] for name, c in self._table.items() if name.startswith("mode_")]
        return np.column_stack(vectors) if vectors else None

    @functools.cached_property
    def columns(self) -> dict[str, Cells]:
        """Each of the command's output fields, by its name there."""
        return self._layout.table(self._table.values())

    def _column(self, name: str) -> Cells | None:
        column = self._table.get(name)
        return None if column is None else self._layout.shaped(name, column.values())

    def __repr__(self) -> str:
        return f"<gsom.Spectral: {', '.join(self.accuracy)}; error bound {self.error_bound:.2g}>"


def spectral(
    y: ArrayLike | None,
    graph: Any,
    kernel: _Kernel | Sequence[_Kernel] | None = None,
    *,
    wavelets: int | None = None,
    modes: int | None = None,
    laplacian: str = "combinatorial",
    edge_weights: Any = None,
    population: ArrayLike | None = None,
    expected: ArrayLike | None = None,
    per: float | None = None,
    tolerance: float | None = None,
    threads: int | None = None,
) -> Spectral:
    """Filters by graph frequency, splits into bands, or finds modes, as `gsom spectral` does.

    λ is an eigenvalue of the Laplacian, unscaled. Other threads run meanwhile, and Ctrl-C stops it.

    Args:
        y: As for `trend_filter`, or None for modes alone. Only the Tikhonov kernel takes NaN.
        graph, edge_weights: As for `trend_filter`. A `gsom.Graph` needs no conversion at each call.
        kernel: "heat:T", "tikhonov:G", "low-pass:A", "high-pass:A" or "band-pass:A:B"; or any
            function of λ, which is given arrays if it can take them. A list of kernels is applied
            in one pass, and `columns` then has "filtered_2" and so on for those after the first.
        wavelets: The number of bands of a tight frame, whose parts add up to the signal.
        modes: The number of lowest eigenvectors to find.
        laplacian: "combinatorial" or "normalized".
        population, expected, per: With an exposure, the signal is the rate.
        tolerance: On the error, as a share of the signal's length (1e-12).
        threads: Periods are shared among them. Unset: one for each core.
    """
    if kernel is None and wavelets is None and modes is None:
        raise TypeError("Give kernel, wavelets or modes.")
    if y is None and (kernel is not None or wavelets is not None):
        raise TypeError("A kernel and wavelets need a signal, but y is None.")
    settings = {
        name: checked(name, value, kind)
        for name, value, kind in [
            ("wavelets", wavelets, int),
            ("modes", modes, int),
            ("laplacian", laplacian, str),
            ("per", per, float),
            ("tolerance", tolerance, float),
            ("threads", threads, int),
        ]
        if value is not None
    }
    kernels = kernel if isinstance(kernel, list | tuple) else [] if kernel is None else [kernel]
    if kernel is not None and not kernels:
        raise ValueError("kernel is an empty list.")
    settings["kernels"] = [
        _on_arrays(each) if callable(each) else checked("kernel", each, str) for each in kernels
    ]
    notes = Notes()
    if y is None:
        own = as_graph(graph, None, edge_weights=edge_weights)
        layout = Layout(np.zeros(own.nodes), own, notes)
        study = layout.study(None, {})
    else:
        layout = Layout(y, graph, notes, edge_weights)
        study = layout.study(y, {"population": population, "expected": expected})
    if edge_weights is None and _has_weights(graph):
        notes.warnings.append(
            "The graph's weights are ignored. edge_weights=True uses them, and False says not to."
        )
    run, said = _core.spectral(layout.graph, study, settings, layout.names)
    notes.add(said)
    notes.warn_caller()
    return Spectral(layout, Run.of(run), notes)


def _has_weights(graph: Any) -> bool:
    """Whether another library's graph has weights other than 1."""
    if adjacency := adjacency_of(graph):
        weights = adjacency[0].tocsr().data
        return bool(((weights != 0) & (weights != 1)).any())
    return is_a(graph, "networkx", "Graph") and any(
        weight != 1 for *_, weight in graph.edges(data="weight", default=1)
    )


def _on_arrays(function: Callable[[Any], Any]) -> Callable[[Doubles], Doubles]:
    def gains(lambdas: Doubles) -> Doubles:
        try:
            found = function(lambdas.copy())
        except (TypeError, ValueError):  # As from math.exp, or from `if λ < 1`.
            found = None
        if np.shape(found) != lambdas.shape:
            found = [function(value) for value in lambdas.tolist()]
        return doubles("The kernel's result", found).ravel()

    return gains
