"""mask, validate and methods."""

import geopandas
import numpy as np
import pytest
import shapely

import gsom

CASES = [3, 20, 9, 0, 14, 31]


def test_arrays_are_masked_scored_and_described():
    chain = gsom.Graph([(i, i + 1) for i in range(5)], 6)
    fit = gsom.estimate(CASES, chain, population=[1000] * 6, mask=5, validate=True, methods=True)
    assert np.isnan(fit.observed).tolist() == [True, False, True, False, False, False]
    assert (fit.reliable == (fit.rate_upper - fit.rate_lower < fit.rate)).all()
    assert f"{fit.validation['deviance']:.3f}" in fit.methods
    with pytest.raises(ValueError, match="at least 3"):
        gsom.estimate(CASES, chain, population=[1000] * 6, mask=1)


def test_a_frame_loses_the_columns_that_could_tell_a_count():
    boxes = [shapely.box(i, 0, i + 1, 1) for i in range(6)]
    columns = {"name": list("abcdef"), "ill": CASES, "men": CASES, "pop": 1000}
    areas = geopandas.GeoDataFrame(columns, geometry=boxes, crs=3857)
    result = gsom.estimate_areas(areas, "ill", population="pop", mask=5)
    assert [name for name in columns if name in result] == ["name", "pop"]
    assert result["raw_rate"].isna().sum() == 2 and "ill" in areas
    assert "Small counts" in result.to_html()


def test_the_strata_show_counts_only_if_they_are_asked_for():
    boxes = [shapely.box(i, 0, i + 1, 1) for i in range(6)]
    rows = {"name": list("abcdef") * 2, "age": ["0-64"] * 6 + ["65+"] * 6, "pop": 1000}
    areas = geopandas.GeoDataFrame(rows | {"ill": CASES + [40] * 6}, geometry=boxes * 2, crs=3857)
    given = {"population": "pop", "id": "name", "strata": "age", "standard": "esp2013", "mask": 5}
    for by_stratum, blanks in ((False, 12), (True, 4)):
        result = gsom.estimate_areas(areas, "ill", by_stratum=by_stratum, **given)
        assert result.table("strata")["observed"].isna().sum() == blanks
