"""Graph trend filtering of maps, with a second-order solver.

`estimate_areas` takes a GeoDataFrame and returns it with rates, intervals and signals, and
`filter_areas` with the exact fit. `estimate` and `trend_filter` do the same on any graph, such as
that of `contiguity`. `operator` gives the penalty's matrix, and `solve` takes the
general problem. `proximity` links points, `trend_filter_path` fits many values of β, and `spectral`
filters by graph frequency. `sample` loads a map to try them on, and results have `summary`, `plot`,
`page` and `to_html`.
"""

from ._areas import estimate_areas, filter_areas
from ._clusters import Clusters, cluster_areas, clusters
from ._contiguity import contiguity, proximity
from ._core import version as _version
from ._estimate import Estimate, estimate
from ._forecast import Forecast, forecast, forecast_areas
from ._graph import Graph, operator
from ._notes import GsomWarning
from ._results import Fit, Solution
from ._sample import sample
from ._solve import solve
from ._spectral import Spectral, spectral
from ._trend_filter import trend_filter, trend_filter_path

__version__ = _version

__all__ = [
    "Clusters",
    "Estimate",
    "Fit",
    "Forecast",
    "Graph",
    "GsomWarning",
    "Solution",
    "Spectral",
    "cluster_areas",
    "clusters",
    "contiguity",
    "estimate",
    "estimate_areas",
    "filter_areas",
    "forecast",
    "forecast_areas",
    "operator",
    "proximity",
    "sample",
    "solve",
    "spectral",
    "trend_filter",
    "trend_filter_path",
]
