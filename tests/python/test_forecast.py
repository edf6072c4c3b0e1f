"""Forecasts from arrays and from frames."""

import pickle

import numpy as np
import pandas
import pytest

import gsom

WEEKS = pandas.date_range("2021-01-04", periods=30, freq="7D")
NEXT = ["2021-08-02", "2021-08-09"]


@pytest.fixture
def weekly(tracts, rng):
    means = np.outer(tracts["POP8"] / 200, 1.03 ** np.arange(len(WEEKS)))
    return pandas.DataFrame(rng.poisson(means), tracts["AREAKEY"], WEEKS)


def test_a_frame_of_weeks_is_carried_on(weekly, tract_graph):
    group = weekly.index.to_series().str[:5]
    made = gsom.forecast(weekly, tract_graph, ahead=2, backtest=3, group=group, quantiles=True)
    assert made.periods == [*made.forecast.columns] == NEXT
    assert made.forecast[NEXT[0]].sum() == pytest.approx(1.03 * weekly[WEEKS[-1]].sum(), rel=0.04)
    assert len(made.tables["rows"]) == 281 * 2 * (1 + 3)
    groups = made.tables["groups"].query("time == @NEXT[0]").set_index("id")["forecast"]
    assert np.allclose(groups, made.forecast[NEXT[0]].groupby(group).sum())
    medians = made.tables["quantiles"].query("output_type_id == 0.5 and horizon == 1")
    assert [*medians["value"]] == [*made.forecast_median[NEXT[0]]]
    assert made.backtest[0]["log_score"] < made.backtest[0]["baseline"]["log_score"]
    assert "better than repeating" in str(pickle.loads(pickle.dumps(made)).summary())


def test_an_array_gives_the_same_with_numbered_periods(weekly, tracts, tract_graph):
    made = gsom.forecast(weekly.to_numpy(), gsom.contiguity(tracts), ahead=2, season=0)
    assert made.periods == ["30", "31"]
    assert np.allclose(made.forecast, gsom.forecast(weekly, tract_graph, ahead=2).forecast)
    with pytest.raises(ValueError, match="is not later"):
        gsom.forecast(weekly[WEEKS[::-1]], tract_graph)
    with pytest.raises(ValueError, match="many periods"):
        gsom.forecast(weekly[WEEKS[0]], tract_graph)


def test_a_long_frame_comes_back_with_a_row_for_each_area(weekly, tracts):
    rows = weekly.rename_axis(columns="week").stack().rename("count").reset_index()
    areas = tracts[["AREAKEY", "POP8", "geometry"]]
    settings = {"population": "POP8", "id": "AREAKEY", "time": "week", "ahead": 2}
    joined = gsom.forecast_areas(areas, "count", data=rows, **settings)
    long = gsom.forecast_areas(areas.merge(rows), "count", **settings)
    assert [*long.columns] == [*joined.columns]
    assert np.allclose(long[f"forecast_{NEXT[1]}"], joined[f"forecast_{NEXT[1]}"])
    assert NEXT[0] in long.to_html()
    assert long.plot() is not None
