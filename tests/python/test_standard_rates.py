"""Standards, crosswalks and standard errors as Python gives them."""

import geopandas
import numpy as np
import pandas
import pytest
from shapely.geometry import box

import gsom

pytestmark = pytest.mark.filterwarnings("ignore:The data show no spatial pattern")
COUNTS = {"value": "cases", "population": "people", "id": "name"}
CHAIN = np.array([[0, 1], [1, 2]])


@pytest.fixture
def strip():
    shapes = [box(at, 0, at + 1, 1) for at in range(3)]
    return geopandas.GeoDataFrame({"name": list("abc")}, geometry=shapes, crs=3857)


@pytest.fixture
def rows():
    cells = {"name": list("aabbcc"), "age": ["0-64", "65+"] * 3, "cases": [4, 9, 12, 30, 8, 20]}
    return pandas.DataFrame(cells | {"people": [900, 100, 800, 300, 950, 150]})


def test_a_standard_by_name_or_as_a_table(strip, rows):
    named = gsom.estimate_areas(strip, data=rows, strata="age", standard="esp2013", **COUNTS)
    weights = pandas.DataFrame({"age": ["0-64", "65+"], "weight": [0.805, 0.195]})
    own = gsom.estimate_areas(strip, data=rows, strata="age", standard=weights, **COUNTS)
    assert own["rate"].tolist() == pytest.approx(named["rate"].tolist())
    by_age = own.table("strata").pivot(index="id", columns="age", values="rate")
    assert (by_age @ [0.805, 0.195]).tolist() == pytest.approx(own["rate"].tolist())
    alone = gsom.estimate_areas(strip, data=rows, strata="age", by_stratum=True, **COUNTS)
    assert alone.table("strata").equals(own.table("strata"))
    with pytest.raises(TypeError, match="standard"):
        gsom.filter_areas(strip, data=rows, strata="age", standard="esp2013", **COUNTS)


def test_a_crosswalk(strip):
    old = pandas.DataFrame({"name": ["a", "x"], "cases": [5, 40], "people": [100, 1000]})
    walk = pandas.DataFrame({"from": ["x", "x"], "to": ["b", "c"], "share": [0.75, 0.25]})
    moved = gsom.filter_areas(strip, data=old, crosswalk=walk, beta=1, **COUNTS)
    assert moved["observed"].tolist() == [5, 30, 10]


def test_standard_errors_as_an_array_or_a_column(strip):
    strip["y"], strip["se"] = [1.5, 4.0, 2.5], [0.2, 0.5, 0.1]
    plain = gsom.estimate(strip["y"].to_numpy(), CHAIN, standard_error=strip["se"].to_numpy())
    mapped = gsom.estimate_areas(strip, "y", standard_error="se")
    assert plain.filtered_upper == pytest.approx(mapped["filtered_upper"].to_numpy())
    assert plain.filtered_upper[2] - plain.filtered_lower[2] == pytest.approx(0.39, abs=0.02)
    with pytest.raises(ValueError, match="positive"):
        gsom.estimate([1.5, 2, 3], CHAIN, standard_error=[1, 0, 1])


def test_a_threshold_rate_and_adjusted_risks():
    counts = {"population": [1e3] * 3, "covariates": {"z": [0, 1, 3]}, "per": 1000}
    result = gsom.estimate([50, 100, 400], CHAIN, threshold_rate=200, **counts)
    assert result.signal.tolist() == ["low", "low", "high"]
    assert result.adjusted_risk == pytest.approx(1, abs=0.15)
