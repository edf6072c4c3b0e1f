"""An estimate's changes over the periods, its groups' totals and its draws."""

import json
import pickle
import re
import subprocess
import sys

import arviz
import geopandas
import numpy as np
import pandas
import pytest
from shapely import box

import gsom

WEEKS = ["w1", "w2", "w3", "w4"]
COUNTIES = ["West"] * 4 + ["East"] * 4


@pytest.fixture
def row():
    """Eight squares, whose eastern half trebles in the last week."""
    cases = np.array([[100 + 3 * ((area + week) % 3) for week in range(4)] for area in range(8)])
    cases[4:, 3] *= 3
    fields = {"code": [*"abcdefgh"], "county": COUNTIES, "people": 1e4, **dict(zip(WEEKS, cases.T))}
    shapes = [box(1000 * at, 0, 1000 * at + 1000, 1000) for at in range(8)]
    return geopandas.GeoDataFrame(fields, geometry=shapes, crs=32631).set_index("code")


def of_arrays(row, **settings):
    return gsom.estimate(row[WEEKS], gsom.contiguity(row), population=row["people"], **settings)


def of_frame(row, **settings):
    return gsom.estimate_areas(row, WEEKS, population="people", **settings)


def test_changes_are_shaped_like_the_signal(row):
    found = of_arrays(row)
    assert found.change["w1"].isna().all() and found.trend["w1"].isna().all()
    assert (found.trend["w4"] == "rising").tolist() == [False] * 4 + [True] * 4
    east = [field.loc["g", "w4"] for field in (found.change_lower, found.change_upper)]
    assert east[0] < row.loc["g", "w4"] / row.loc["g", "w3"] < east[1]
    assert found.rising.loc["g", "w4"] > 0.999
    assert of_frame(row)["change_w4"].tolist() == pytest.approx(found.change["w4"].tolist())


def test_one_period_has_no_changes_and_no_tables(row):
    found = gsom.estimate(row["w1"], gsom.contiguity(row), population=row["people"])
    assert found.change is found.trend is found.draws is None
    assert not found.tables
    with pytest.raises(ValueError, match="draws=1000"):
        found.posterior()


def test_a_baseline_is_a_number_or_a_range(row):
    by_number, by_range = (of_arrays(row, baseline=one).change for one in (3, "w1..w3"))
    assert by_number["w3"].isna().all()
    assert by_number["w4"].tolist() == pytest.approx(by_range["w4"].tolist(), rel=0.01)
    with pytest.raises(ValueError, match="no period 'w9'"):
        of_arrays(row, baseline="w1..w9")
    with pytest.raises(TypeError, match="baseline must be"):
        of_arrays(row, baseline=1.5)


def test_groups_and_the_whole_map_add_up(row):
    frame = of_frame(row, group="county")
    groups = frame.table("groups").pivot(index="id", columns="time", values="filtered")
    sums = frame.groupby("county")[[f"filtered_{week}" for week in WEEKS]].sum()
    assert groups.to_numpy() == pytest.approx(sums.to_numpy(), rel=1e-3)
    overall = frame.table("overall")
    assert overall["time"].tolist() == WEEKS
    assert overall["observed"].tolist() == pytest.approx(row[WEEKS].sum().tolist())

    # Labels are matched to the areas by their index, as numbers are.
    found = of_arrays(row, group=row["county"][::-1])
    pandas.testing.assert_frame_equal(found.tables["groups"], frame.table("groups"))


def test_codes_with_a_gap_keep_their_spelling(row):
    with pytest.warns(gsom.GsomWarning, match="no group for 1 area: 'h'"):
        found = of_arrays(row, group=[7] * 4 + [12.0] * 3 + [np.nan])
    assert found.tables["groups"]["id"].unique().tolist() == ["7", "12"]
    for wrong in (COUNTIES[1:], [WEEKS] * 8, "county"):
        with pytest.raises(ValueError, match="group"):
            of_arrays(row, group=wrong)


def test_arviz_takes_the_draws(row):
    found = of_arrays(row, draws=400)
    assert found.draws.shape == (1, 400, 8, 4)
    assert found.draws[0].mean(axis=0) == pytest.approx(found.rate.to_numpy(), rel=0.02)
    for posterior in (found.posterior(), of_frame(row, draws=400).posterior()):
        summary = arviz.summary(posterior, kind="stats")
        assert summary.loc["rate[g, w4]", "mean"] == pytest.approx(found.rate["w4"]["g"], rel=0.02)
    table = found.tables["draws"].set_index(["id", "time"])
    assert table.loc["g", "w4"].tolist() == found.draws[0, :, 6, 3].tolist()


def test_the_gaussian_loss_compares_each_period_with_its_own_mean(row):
    found = gsom.estimate(row[WEEKS].astype(float), gsom.contiguity(row), draws=5)
    assert np.isnan(found.threshold)
    assert found.change.loc["g", "w4"] == pytest.approx(200, rel=0.2)
    assert [*found.posterior()] == ["filtered"]
    assert "above the period's mean" in found.to_html(row)


def test_a_pickled_result_still_shows_its_groups_and_course(row):
    frame = pickle.loads(pickle.dumps(of_frame(row, group="county")))
    data = re.search(r'id="data">(.*?)</script>', frame.to_html(show="change"))[1]
    result = json.loads(data)["result"]
    assert result["groups"]["ids"] == ["East", "West"]
    assert result["groups"]["placeOfArea"] == [1] * 4 + [0] * 4
    assert result["overall"]["columns"][0]["numbers"] == row[WEEKS].sum().tolist()
    assert result["change"]["baseline"] == "the period before"
    keys = frame.plot(show="change").get_legend().get_texts()
    assert [key.get_text() for key in keys] == ["Trend: rising"]


def test_draws_need_no_optional_dependency():
    script = """if True:
        import sys, gsom
        cases = [[5, 9], [7, 8], [4, 12]]
        found = gsom.estimate(cases, [(0, 1), (1, 2)], expected=[6] * 3, group=[*"aab"], draws=3)
        assert found.draws.shape == (1, 3, 3, 2)
        assert not {"pandas", "xarray", "arviz"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", script], check=True)
