"""A program written against what release 0.2.0 added to the package. It must pass unchanged."""

import geopandas
import numpy as np
import pandas
import pytest
import shapely

import gsom

FIELDS = """observed filtered filtered_lower filtered_upper residual exceedance signal raw_rate rate
    rate_lower rate_upper risk risk_lower risk_upper""".split()
ESTIMATE = {
    **{"loss": "poisson", "level": 0.9, "threshold": 1, "fdr": 0.05, "dispersion": 1, "order": 1},
    **{"beta": 1, "area_effects": 0, "per": 1000, "max_iterations": 400, "threads": 1, "seed": 0},
}


@pytest.fixture
def strip():
    columns = {"code": list("abcdef"), "cases": [10, 14, 90, 120, 15, 100], "people": 1000}
    squares = [shapely.box(x, 0, x + 1, 2) for x in range(6)]
    return geopandas.GeoDataFrame(columns | {"kind": list("aabbaa")}, geometry=squares, crs=32618)


def test_weights_and_points(strip):
    assert len(gsom.sample()) == 281
    assert gsom.contiguity(strip, edge_weights="border").weights == pytest.approx([2] * 5, abs=0.05)
    options = {"connect": False, "edge_weights": "inverse-distance", "degrees": False, "threads": 1}
    near = gsom.proximity(np.array([[0, 0], [2, 0], [9, 0]]), nearest=None, within=3, **options)
    assert near.weights.tolist() == [0.5]
    chain = gsom.Graph([(0, 1), (1, 2)], weights=[3, 0.5])
    assert gsom.operator(chain.to_sparse(), 2, edge_weights=True)[1, 1] == 3.5


def test_path():
    for betas in "0.1..10:3", [0.1, 1, 10]:
        fits = gsom.trend_filter_path([0, 4], [(0, 1)], betas, order=1)
        assert [fit.filtered[0] for fit in fits] == pytest.approx([0.1, 1, 2])


def test_estimates(strip):
    graph, kind = gsom.contiguity(strip), strip[["kind"]]
    found = gsom.estimate(strip.cases, graph, population=strip.people, covariates=kind, **ESTIMATE)
    assert isinstance(found, gsom.Estimate) and (found.status, found.converged) == (
        "converged",
        True,
    )
    assert (found.loss, found.level, found.threshold, found.fdr, found.dispersion) == (
        "poisson",
        0.9,
        1,
        0.05,
        1,
    )
    assert all(len(getattr(found, name)) == 6 for name in [*FIELDS, "area_status"])
    assert found.signal[3] == "high" and not found.unstructured_share > 0
    name, slope, lower, upper = found.covariates[0]
    assert name == "kind=b" and lower < slope < upper
    assert tuple(found.blend[0]) == ("posterior", 1, 1, pytest.approx(1), 0)

    rates = gsom.estimate_areas(
        strip, "cases", population="people", covariates=["kind"], id="code", **ESTIMATE
    )
    assert {*FIELDS, "status"} <= set(rates) and rates.attrs["gsom"]["covariates"]
    assert rates["rate"].tolist() == pytest.approx(list(found.rate))


def test_long_tables(strip):
    rows = [
        (code, day, n) for code in "abcdef" for day, n in [("2021-01-04", 2), ("2021-01-11", 5)]
    ]
    table = pandas.DataFrame(rows, columns=["area", "day", "total"])
    result = gsom.filter_areas(
        strip,
        "total",
        **{"id": "code", "nearest": 1, "order": 1, "beta": 1, "beta_time": 0},
        **{"data": table, "key": "area", "time": "day", "period": "week", "cumulative": True},
        **{"strata": None, "repeats": "last", "count_rows": False, "absent": "missing"},
    )
    assert result["observed_2021-01-11"].tolist() == [3] * 6


def test_spectral():
    options = {"laplacian": "combinatorial", "tolerance": 1e-12, "threads": 1}
    found = gsom.spectral([2, 0], [(0, 1)], "tikhonov:2", wavelets=2, modes=2, **options)
    assert isinstance(found, gsom.Spectral) and found.error_bound < 1e-9 and found.lambda_bound >= 2
    assert found.filtered == pytest.approx([1.2, 0.8]) and found.residual == pytest.approx(
        [0.8, -0.8]
    )
    assert sum(found.bands) == pytest.approx([2, 0]) and found.eigenvalues == pytest.approx([0, 2])
    assert found.modes @ found.coefficients == pytest.approx([2, 0])
    assert gsom.spectral([2, 0], [(0, 1)], lambda lam: lam).filtered == pytest.approx([2, -2])


def test_views(strip, tmp_path):
    rates = gsom.filter_areas(strip, "cases", population="people", order=1, beta=1)
    fit = gsom.trend_filter(strip.cases, gsom.contiguity(strip), population=strip.people, beta=1)
    view = {"show": "risk", "breaks": [0.5, 2], "title": "Title", "legend": "Risk", "source": "Us"}
    assert "order 1" in rates.summary() and "order 2" in fit.summary()
    assert rates.plot(outline="kind", figsize=(4, 3), **view).figure and fit.plot(strip).figure
    rates.to_html(tmp_path / "map.html", name="code", **view)
    assert "Title" in (tmp_path / "map.html").read_text() and "<html" in fit.to_html(strip)
    assert rates.page()._repr_html_() and fit.page(strip)._repr_html_()
