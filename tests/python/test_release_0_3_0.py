"""A program written against what release 0.3.0 added to the package. It must pass unchanged."""

import geopandas
import numpy as np
import pandas
import pytest
import shapely

import gsom
from gsom.sklearn import GeneralizedLasso, GeneralizedLassoClassifier, GeneralizedLassoCV

CASES = [10, 12, 100, 110, 11, 9]
CHAIN = [(area, area + 1) for area in range(5)]
FORECAST = "forecast forecast_median forecast_lower forecast_upper forecast_rate".split()


@pytest.fixture
def strip():
    columns = {"code": list("abcdef"), "cases": CASES, "people": 1000, "county": list("xxxyyy")}
    squares = [shapely.box(x, 0, x + 1, 2) for x in range(6)]
    return geopandas.GeoDataFrame(columns, geometry=squares, crs=32618)


def weeks(count, growth=1):
    days = pandas.date_range("2021-01-04", periods=count, freq="7D").strftime("%Y-%m-%d")
    rows = [
        (code, day, cases * growth**week)
        for week, day in enumerate(days)
        for code, cases in zip("abcdef", CASES)
    ]
    table = pandas.DataFrame(rows, columns=["area", "day", "total"])
    return {"data": table, "key": "area", "time": "day", "id": "code", "population": "people"}


def test_changes(strip):
    settings = {"baseline": 1, "change": "rate", "change_threshold": 1, "order": 1, "beta": 1}
    found = gsom.estimate_areas(strip, "total", group="county", **weeks(2, 3), **settings)
    assert found["change_2021-01-11"][2] == pytest.approx(3, rel=0.1)
    assert found["rising_2021-01-11"][2] > 0.99 and found["trend_2021-01-11"][2] == "rising"


def test_forecasts(strip):
    settings = {"ahead": 2, "backtest": 3, "season": 0, "level": 0.9, "per": 1000}
    found = gsom.forecast(np.tile(CASES, (14, 1)).T, CHAIN, population=[1000] * 6, **settings)
    assert isinstance(found, gsom.Forecast) and len(found.periods) == len(found.backtest) == 2
    assert all(np.shape(getattr(found, name)) == (6, 2) for name in FORECAST)
    assert found.season == 0 and "rows" in found.tables and found.report and found.columns
    areas = gsom.forecast_areas(strip, "total", group="county", **weeks(14), **settings)
    assert areas["forecast_lower_2021-04-12"][2] < 100 < areas["forecast_upper_2021-04-12"][2]


def test_clusters(strip):
    settings = {"replicates": 99, "largest": 0.5, "shape": "any", "low": False, "seed": 0}
    found = gsom.clusters(CASES, CHAIN, population=[1000] * 6, **settings)
    assert isinstance(found, gsom.Clusters) and len(found.clusters) == found.dispersion == 1
    assert (found.cluster[2], found.observed[2]) == (1, 100)
    assert (found.cluster_risk[2], found.cluster_p[2], found.expected[2]) == pytest.approx(
        (2.5, 0.01, 42)
    )
    areas = gsom.cluster_areas(strip, "cases", population="people", **settings)
    assert areas["cluster"].notna().tolist() == [False, False, True, True, False, False]


def test_curves_and_regressions():
    fit = gsom.trend_filter([0, 4], positions=[0, 1], order=1, beta=0.5, loss="huber", at_most=3)
    assert fit.filtered == pytest.approx([0.5, 3])
    design = np.random.default_rng(0).normal(size=(40, 3))
    y = design.sum(axis=1)
    assert GeneralizedLasso(alpha=0.01).fit(design, y).coef_ == pytest.approx([1] * 3, abs=0.1)
    assert GeneralizedLassoCV().fit(design, y).score(design, y) > 0.9
    assert GeneralizedLassoClassifier(alpha=0.01).fit(design, y > design[::-1, 0]).coef_.size == 3
