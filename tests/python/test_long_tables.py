"""Long tables, sums and strata in `filter_areas`."""

import geopandas
import numpy as np
import pandas
import pytest
import shapely

import gsom

MODEL = {"id": "code", "order": 1, "beta": 0.5}
WEEKS = {**MODEL, "beta_time": 0}


@pytest.fixture
def strip():
    boxes = [shapely.box(i, 0, i + 1, 1) for i in range(3)]
    return geopandas.GeoDataFrame({"code": list("abc"), "pop": 100}, geometry=boxes, crs=3857)


def frame(header, *rows):
    return pandas.DataFrame(rows, columns=header.split())


def observed(result):
    return result.filter(like="observed").to_numpy().tolist()


def test_a_long_table_gives_what_columns_do(strip):
    counts = np.random.default_rng(0).poisson(9, (3, 4))
    days = ["2020-12-21", "2020-12-28", "2021-01-04", "2021-01-11"]
    wide = strip.assign(**dict(zip(days, counts.T, strict=True)))
    long = wide.melt("code", days, "day", "n").sample(frac=1, random_state=0)
    right = gsom.filter_areas(wide, days, population="pop", **WEEKS).filter(like="rate_")
    for table in (long, long.assign(day=pandas.to_datetime(long["day"]))):
        result = gsom.filter_areas(strip, "n", data=table, time="day", population="pop", **WEEKS)
        pandas.testing.assert_frame_equal(result.filter(like="rate_"), right)

    merged = strip.merge(long)
    result = gsom.filter_areas(merged, "n", time="day", population="pop", **WEEKS)
    assert result["observed"].tolist() == merged["n"].tolist()
    assert result["rate"][0] == right[f"rate_{merged['day'][0]}"][0]


def test_running_totals_through_new_year(strip):
    table = frame("code week n", *[(c, w, n) for c in "abc" for w, n in [(52, 2), (1, 5), (2, 4)]])
    with pytest.warns(gsom.GsomWarning, match="cumulative=True: 3 downward.*'a' in 2"):
        result = gsom.filter_areas(strip, "n", data=table, time="week", cumulative=True, **WEEKS)
    np.testing.assert_equal(observed(result)[0], [2, 3, np.nan])


def test_running_totals_in_columns(strip):
    wide = strip.assign(may=[1, 2, 3], june=[4, 4, 4])
    result = gsom.filter_areas(wide, ["may", "june"], cumulative=True, population="pop", **WEEKS)
    assert result["observed_june"].tolist() == [3, 2, 1]


def test_sums(strip):
    table = frame("area part n people", ("a", "x", 5, 40), ("a", "y", 7, 60), ("b", "x", 2, 50))
    given = {"data": table, "key": "area", "population": "people", "per": 100, **MODEL}
    with pytest.raises(ValueError, match="'a' is repeated.*repeats=\"sum\""):
        gsom.filter_areas(strip, "n", **given)
    result = gsom.filter_areas(strip[:2], "n", repeats="sum", **given)
    assert result["raw_rate"].tolist() == pytest.approx([12, 4])
    assert observed(gsom.filter_areas(strip[:2], "n", repeats="last", **given)) == [[7], [2]]
    table.loc[1, "part"] = "Total"
    with pytest.raises(ValueError, match="count twice"):
        gsom.filter_areas(strip[:2], "n", repeats="sum", **given)


def test_a_list_of_cases_by_week(strip):
    table = frame("code onset", ("a", "2021-01-03"), ("a", "2021-01-01"), ("c", "2021-01-11"))
    result = gsom.filter_areas(
        strip, data=table, count_rows=True, time="onset", period="week", **WEEKS
    )
    assert observed(result) == [[2, 0, 0], [0, 0, 0], [0, 0, 1]]
    assert "observed_2020-12-28" in result


def test_strata_agree_with_pandas(strip):
    chance = np.random.default_rng(1)
    groups = pandas.MultiIndex.from_product([list("abc"), ["young", "old"], list("FM")])
    table = groups.to_frame(index=False, name=["code", "age", "sex"])
    table = table.assign(n=chance.poisson(20, 12), people=chance.integers(100, 900, 12))
    sums = table.groupby(["age", "sex"])[["n", "people"]].transform("sum")
    expected = (table["people"] * sums["n"] / sums["people"]).groupby(table["code"]).sum()
    for data in (table, [table.drop(columns="people"), table.drop(columns="n")[::-1]]):
        result = gsom.filter_areas(
            strip, "n", data=data, population="people", strata=["age", "sex"], per=1, **MODEL
        )
        assert result["expected"].tolist() == pytest.approx(expected.tolist())
        overall = table["n"].sum() / table["people"].sum()
        assert result["rate"].tolist() == pytest.approx((result["risk"] * overall).tolist())


def test_ids_that_do_not_match(strip):
    with pytest.warns(gsom.GsomWarning) as said:
        gsom.filter_areas(strip, "n", data=frame("code n", ("a", 4), ("b", 2), ("z", 3)), **MODEL)
    assert "'z'" in str(said[0].message) and "'c'" in str(said[1].message)
    with pytest.raises(ValueError, match="under half"):
        gsom.filter_areas(strip, "n", data=frame("code n", ("x", 1), ("y", 2)), **MODEL)
    padded = strip.assign(code=["01", "02", "03"])
    table = frame("code n", (3, 30), (1, 10), (2, 20))
    assert observed(gsom.filter_areas(padded, "n", data=table, **MODEL)) == [[10], [20], [30]]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"cumulative": True}, "needs periods"),
        ({"strata": "code"}, "needs population"),
        ({"count_rows": True}, "takes the place of"),
        ({"repeats": "mean"}, "last, sum"),
        ({"data": "cases.csv"}, "DataFrame"),
    ],
)
def test_rules_that_make_no_sense(strip, given, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        gsom.filter_areas(strip, "pop", **given, **MODEL)


def test_zeros_whose_population_is_absent_too_draw_a_warning(strip):
    table = frame("code n people", ("a", 5, 10), ("c", 7, 10))
    with pytest.warns(gsom.GsomWarning) as caught:
        gsom.filter_areas(strip, "n", data=table, population="people", absent="zero", **MODEL)
    assert any("cannot use the zeros of 1 area" in str(one.message) for one in caught)


def test_a_total_among_arrow_strings_is_refused(strip):
    table = frame("code part n", *[(c, p, n) for c in "abc" for p, n in [("x", 2), ("Total", 2)]])
    with pytest.raises(ValueError, match="count twice"):
        arrow = table.convert_dtypes(dtype_backend="pyarrow")
        gsom.filter_areas(strip, "n", data=arrow, repeats="sum", **MODEL)


def test_a_period_goes_where_most_of_its_days_are(strip):
    weeks = pandas.period_range("2021-03-01", periods=9, freq="W")
    table = frame("code week n", *[(c, week, 1) for c in "abc" for week in weeks])
    result = gsom.filter_areas(strip, "n", data=table, time="week", period="month", **WEEKS)
    assert observed(result) == [[4, 5]] * 3
    assert f"observed_{weeks[0]}" in gsom.filter_areas(strip, "n", data=table, time="week", **WEEKS)
    table["week"] = table["week"].dt.asfreq("Y")
    with pytest.raises(ValueError, match="shorter than the table's own"):
        gsom.filter_areas(
            strip, "n", data=table, time="week", period="month", repeats="sum", **WEEKS
        )


@pytest.mark.parametrize("typed", [str, pandas.Timestamp])
def test_each_time_keeps_its_local_day(strip, typed):
    times = ["2021-03-22T00:30:00+01:00", "2021-03-29T00:30:00+02:00"]
    table = frame("code onset", *[(c, typed(time)) for c in "abc" for time in times])
    result = gsom.filter_areas(
        strip, data=table, count_rows=True, time="onset", period="week", **WEEKS
    )
    assert result.attrs["gsom"]["report"]["periods"] == ["2021-03-22", "2021-03-29"]


def test_typed_columns_are_not_guessed_at(strip):
    long_ids = [2**60, 2**60 + 1, 2**60 + 2]
    seasons = pandas.Categorical(["b", "a"] * 3, ["b", "a"], ordered=True)
    table = pandas.DataFrame(
        {
            "code": np.repeat(long_ids[::-1], 2),
            "season": seasons,
            "n": [1.234, 7, 2.345, 8, None, 9],
        }
    )
    result = gsom.filter_areas(strip.assign(code=long_ids), "n", data=table, time="season", **WEEKS)
    np.testing.assert_equal(observed(result), [[np.nan, 9], [2.345, 8], [1.234, 7]])


def test_a_key_may_name_the_index(strip):
    table = frame("position n", (2, 30), (0, 10), (1, 20))
    result = gsom.filter_areas(strip, "n", data=table, key="position", order=1, beta=0.5)
    assert observed(result) == [[10], [20], [30]]


def test_lists_of_columns_keep_their_order_and_their_gaps(strip):
    wide = strip.assign(b=[1, 2, 3], a=[4, 5, 6], p=[10, 10, None], q=10, u=[3, None, None], v=None)
    result = gsom.filter_areas(
        wide, ["b", "a"], population=["p", "q"], upper=["u", "v"], per=1, **WEEKS
    )
    assert result["status_b"].tolist() == ["suppressed", "observed", "filled"]
    assert result["raw_rate_a"].tolist() == pytest.approx([0.4, 0.5, 0.6])


def test_a_graph_may_have_more_areas_than_the_frame(strip):
    graph = gsom.Graph([(0, 1), (1, 3), (3, 2)], ids="azcb")
    with pytest.warns(gsom.GsomWarning, match="no row for 'z'"):
        result = gsom.filter_areas(strip.assign(n=[0, 4, 4]), "n", graph=graph, **MODEL)
    assert result["filtered"].tolist() == pytest.approx([0.5, 3.75, 3.75])


def test_the_hints_have_each_of_the_librarys_data_settings():
    named = {"value", "population", "expected", "weight"}
    hinted = set(gsom._settings.RowSettings.__annotations__) - {"data", "rename", "crosswalk"}
    assert hinted == set(gsom._core.data_settings(False)) - named
