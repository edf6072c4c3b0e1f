"""`gsom forecast`: its periods, its files and its messages."""

import csv
import json
from datetime import date, timedelta
from random import Random

import pytest
from osgeo import ogr
from small_maps import write_row

AREAS = 4
FLAGS = "row.geojson --id code --data t.csv --time when --value cases -o o.csv".split()
HUB_LEVELS = [0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99]


def days(count, step=7, first=date(2021, 9, 4)):
    return [str(first + timedelta(step * at)) for at in range(count)]


def steady(area, period):
    mean = 20 + 15 * area
    return round(Random(AREAS * period + area).gauss(mean, mean**0.5))


@pytest.fixture
def forecast(gsom, tmp_path):
    """Returns what was printed."""
    areas = [{"code": f"A{at}", "pop": 1000, "half": "WE"[at // 2]} for at in range(AREAS)]
    write_row(tmp_path / "row.geojson", areas)

    def run(periods, *flags, count=steady, code=0):
        cells = ((area, at, when) for at, when in enumerate(periods) for area in range(AREAS))
        lines = [f"A{area},{when},{count(area, at)}" for area, at, when in cells]
        (tmp_path / "t.csv").write_text("\n".join(["code,when,cases", *lines]))
        return gsom("forecast", *FLAGS, *flags, code=code).stderr

    return run


@pytest.fixture
def rows(tmp_path):
    def read(name="o.csv"):
        with open(tmp_path / name, encoding="utf-8") as file:
            return list(csv.DictReader(file))

    return read


@pytest.mark.parametrize(
    ("periods", "coming", "last_day"),
    [
        (days(17), ["2022-01-01", "2022-01-08"], "2022-01-01"),
        (days(10, 1, date(2024, 2, 19)), ["2024-02-29", "2024-03-01"], "2024-02-29"),
        ([f"2020-W{week}" for week in range(40, 53)], ["2020-W53", "2021-W01"], "2021-01-03"),
        ([f"2021{week}" for week in range(40, 52)], ["202152", "202201"], "2022-01-02"),
        ([f"2021-{month:02}" for month in range(1, 12)], ["2021-12", "2022-01"], "2021-12-31"),
        (
            [str(date(2021, month, 1) - timedelta(1)) for month in range(2, 13)]
            + ["2021-12-31", "2022-01-31"],
            ["2022-02-28", "2022-03-31"],
            "2022-02-28",
        ),
        (
            [f"Q{at % 4 + 1} {2019 + at // 4}" for at in range(11)],
            ["Q4 2021", "Q1 2022"],
            "2021-12-31",
        ),
        (range(2010, 2021), ["2021", "2022"], "2021-12-31"),
        (range(5, 60, 5), ["60", "65"], "60"),
        ([f"wave {at}" for at in range(1, 10)], ["wave 10", "wave 11"], "wave 10"),
    ],
)
def test_future_periods_are_spelled_as_the_past_ones(forecast, rows, periods, coming, last_day):
    forecast(periods, "--ahead", 2, "--quantiles", "q.csv")
    assert [row["time"] for row in rows()[::AREAS]] == coming
    assert rows("q.csv")[0]["target_end_date"] == last_day


def test_the_backtest_is_scored_from_its_own_rows(forecast, rows, tmp_path):
    flags = "--population pop --ahead 2 --backtest 6 --report r.json --level 0.5 -o o.shp"
    said = forecast(days(30), *flags.split(), "--group", "half", "--group-output", "g.csv")
    assert "warning" not in said and "Backtest, 1 ahead: better than repeating" in said
    fields = "forecast forecast_median forecast_lower forecast_upper forecast_rate".split()
    assert [*rows()[0]] == ["id", "time", "horizon", *fields, "observed", "surprise"]
    assert len(rows()) == 2 * len(rows("g.csv")) == AREAS * 2 * (1 + 6)
    for entry in json.loads((tmp_path / "r.json").read_text())["backtest"]:
        step = entry["horizon"]
        own = [row for row in rows() if row["observed"] and row["horizon"] == str(step)]
        counts = [[float(row[name]) for name in ("observed", *fields[1:4])] for row in own]
        misses = [max(lower - y, y - upper, 0) for y, _, lower, upper in counts]
        widths = [upper - lower for *_, lower, upper in counts]
        changes = [steady(a, t) - steady(a, t - step) for a in range(AREAS) for t in range(24, 30)]
        assert entry["absolute_error"] == pytest.approx(sum(abs(y - m) for y, m, *_ in counts) / 24)
        assert entry["coverage"] == pytest.approx(misses.count(0) / 24)
        assert entry["interval_score"] == pytest.approx((sum(widths) + 4 * sum(misses)) / 24)
        assert entry["baseline"]["absolute_error"] == pytest.approx(sum(map(abs, changes)) / 24)
    layers = ogr.Open(str(tmp_path / "o.shp"))
    uppers = [feature["fc_up_2"] for feature in layers.GetLayer(0)]
    assert uppers == [float(row["forecast_upper"]) for row in rows()[AREAS : 2 * AREAS]]


def test_quantiles_are_in_the_hubverses_layout(forecast, rows):
    forecast(days(30), "--quantiles", "q.csv")
    quantiles = rows("q.csv")
    tasks = ["reference_date", "target", "horizon", "location", "target_end_date"]
    assert [*quantiles[0]] == [*tasks, "output_type", "output_type_id", "value"]
    assert len(quantiles) == 23 * len(rows())
    for row in rows():
        own = [q for q in quantiles if (q["location"], q["horizon"]) == (row["id"], row["horizon"])]
        assert [float(q["output_type_id"]) for q in own] == HUB_LEVELS
        values = [int(q["value"]) for q in own]
        assert values == sorted(values) and values[1] == int(row["forecast_lower"])
        (task,) = {(q["reference_date"], q["target_end_date"], q["output_type"]) for q in own}
        assert task == (days(30)[-1], row["time"], "quantile")


def test_gaps_blanks_and_suppressed_counts_are_bridged(forecast, rows):
    def count(area, period):
        return "" if (area + period) % 9 == 0 or area == 3 else "<5" if area == 0 else 40

    said = forecast([day for at, day in enumerate(days(30)) if at != 20], count=count)
    assert f"lacks 1 period: '{days(30)[20]}'" in said and "no count in any period" in said
    small, middle, _, silent = rows()[:AREAS]
    assert 0.5 < float(small["forecast"]) < 5
    assert float(middle["forecast"]) == pytest.approx(40, rel=0.1)
    assert silent["forecast"] == middle["forecast_rate"] == ""


@pytest.mark.parametrize(
    ("last", "words"),
    [
        (lambda area: 5 + area, "about 1"),
        (lambda area: "" if area else 20, "3 of the 4 areas"),
        (lambda area: "", "no count after"),
    ],
)
def test_an_incomplete_last_period_draws_a_warning(forecast, last, words):
    said = forecast(days(30), count=lambda area, at: last(area) if at == 29 else steady(area, at))
    assert "looks incomplete" in said and words in said


@pytest.mark.parametrize(
    ("periods", "flags", "code", "words"),
    [
        (days(7), [], 1, "needs at least 10. Give a longer series, or --ahead 1."),
        (days(20), ["--backtest", 12], 1, "The longest possible is --backtest 11."),
        ([*days(15), "2021-12-14"], [], 1, "'2021-12-14' comes 3 days after '2021-12-11'"),
        ([*days(15), "2031-12-13"], [], 1, "at most half"),
        (days(20), ["--ahead", 31], 2, "at most 30"),
        (days(20), ["--season", 1], 2, "2 periods or more"),
        (days(20), ["--quantiles", "t.csv"], 1, "t.csv"),
    ],
)
def test_what_cannot_be_forecast_is_refused(forecast, tmp_path, periods, flags, code, words):
    assert words in forecast(periods, *flags, code=code)
    assert not (tmp_path / "o.csv").exists()


def test_a_bad_count_after_a_gap_is_placed_in_its_own_period(forecast):
    periods = [day for at, day in enumerate(days(20)) if at != 3]
    said = forecast(periods, count=lambda area, at: 1e200 if (area, at) == (1, 9) else 9, code=1)
    assert periods[9] in said and "A1" in said
