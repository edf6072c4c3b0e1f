"""Direct standardisation, a fixed reference, and rates by stratum."""

import json
import random

import numpy as np
import pytest
from scipy import stats
from strips import Run, assert_says, numbers, read_rows, write_strip

BANDS = ["35-44", "45-64", "65+"]
EUROPEAN = np.array([14000, 26500, 19500]) / 60000
IDS = list("abcdef")
COUNTS = ["--value", "cases", "--population", "pop"]


def ages(years=1, bands=BANDS, seed=1):
    """Cases and people, by year, band and area."""
    generator = np.random.default_rng(seed)
    people = generator.integers(500, 4000, (years, len(bands), len(IDS)))
    rates = 0.002 * np.geomspace(1, 9, len(bands))[:, None] * np.linspace(0.6, 1.6, len(IDS))
    return generator.poisson(people * rates), people


def rows_of(cases, people, bands=BANDS):
    return [
        f"{IDS[area]},{2001 + year},{bands[band]},{cases[year, band, area]},{count}"
        for (year, band, area), count in np.ndenumerate(people)
    ]


@pytest.fixture
def estimate(gsom, tmp_path):
    write_strip(tmp_path / "map.geojson", [{"id": id, "side": "we"[id > "c"]} for id in IDS])

    def run(rows, *flags, code=0, header="id,year,age,cases,pop"):
        (tmp_path / "t.csv").write_text("\n".join([header, *rows]))
        words = ["map.geojson", "--data", "t.csv", *COUNTS, "--strata", "age", *flags]
        done = gsom("estimate", *words, "-o", "out.csv", "--report", "out.json", code=code)
        if code:
            return done.stderr
        report = json.loads((tmp_path / "out.json").read_text())
        return Run(read_rows(tmp_path / "out.csv"), report, done.stderr)

    return run


def weights_of(result):
    return [stratum["weight"] for stratum in result.report["standard"]["strata"]]


def test_raw_rates_have_tiwaris_interval(estimate):
    cases, people = ages()
    cases[0, :, 0] = 0
    result = estimate(rows_of(cases, people), "--standard", "esp2013")
    steps = 1e5 * EUROPEAN[:, None] / people[0]
    rate, variance = (steps * cases[0]).sum(0), (steps**2 * cases[0]).sum(0)

    def quantile(share, mean, variance):
        return stats.gamma.ppf(share, mean**2 / variance, scale=variance / mean)

    assert result["raw_rate"] == pytest.approx(rate)
    assert result["raw_rate_lower"] == pytest.approx([0, *quantile(0.025, rate[1:], variance[1:])])
    upper = quantile(0.975, rate + steps.mean(0), variance + (steps**2).mean(0))
    assert result["raw_rate_upper"] == pytest.approx(upper)
    assert result["observed"] == list(cases[0].sum(0))
    assert_says(result.said, "European Standard Population of 2013", "ages 35+", "60 %")


def test_groups_draws_changes_and_signals_agree_with_the_strata(estimate, tmp_path):
    cases, people = ages(3)
    result = estimate(
        rows_of(cases, people),
        *("--time", "year", "--standard", "esp2013", "--strata-output", "strata.csv"),
        *("--group", "side", "--group-output", "sides.csv", "--threshold-rate", 800),
        *("--draws", 1000, "--draws-output", "draws.csv"),
    )
    strata = read_rows(tmp_path / "strata.csv")
    assert [row["age"] for row in strata[:18:6]] == BANDS
    assert numbers(strata, "observed") == list(cases.ravel())
    rates = np.reshape(numbers(strata, "rate"), people.shape)
    rate = EUROPEAN @ rates
    assert result["rate"] == pytest.approx(rate.ravel())
    assert result["filtered"] == pytest.approx((rates * people).sum(1).ravel() / 1e5)
    assert result["change"][6:] == pytest.approx((rate[1:] / rate[:-1]).ravel())

    def pooled(areas, values=rates * people):
        return (values[..., areas].sum(2) / people[..., areas].sum(2)) @ EUROPEAN

    whole = pooled(slice(None))
    assert [entry["rate"] for entry in result.report["overall"]] == pytest.approx(whole)
    assert result["risk"] == pytest.approx((rate / whole[:, None]).ravel())
    west = [row for row in read_rows(tmp_path / "sides.csv") if row["id"] == "w"]
    assert numbers(west, "rate") == pytest.approx(pooled(slice(3)))
    assert numbers(west, "raw_rate") == pytest.approx(pooled(slice(3), 1e5 * cases))

    draws = np.array([[*row.values()][2:] for row in read_rows(tmp_path / "draws.csv")], float)
    assert draws.mean(1) == pytest.approx(result["rate"], rel=0.02)
    for name, share in ("rate_lower", 0.025), ("rate_upper", 0.975):
        assert np.quantile(draws, share, axis=1) == pytest.approx(result[name], rel=0.06)
    assert (draws > 800).mean(1) == pytest.approx(result["exceedance"], abs=0.07)
    assert (draws[6:] > draws[:-6]).mean(1) == pytest.approx(result["rising"][6:], abs=0.07)
    assert result.text("signal")[:6:5] == ["low", "high"]


def test_order_of_rows_and_threads_change_nothing(estimate):
    rows, flags = rows_of(*ages(2)), ("--time", "year", "--standard", "who2000")
    first = estimate(rows, *flags, "--threads", 1)
    random.Random(1).shuffle(rows)
    second = estimate(rows, *flags, "--threads", 2)
    assert second["expected"] == pytest.approx(first["expected"], rel=1e-12)
    for field in first.rows[0].keys() - {"expected"}:
        assert second.text(field) == first.text(field)


def test_rates_by_stratum_alone_leave_the_map_as_it_was(estimate, tmp_path):
    rows = rows_of(*ages(bands=["lung", "colon"]), ["lung", "colon"])
    assert estimate(rows, "--strata-output", "s.csv").rows == estimate(rows).rows
    assert [row["age"] for row in read_rows(tmp_path / "s.csv")] == ["colon"] * 6 + ["lung"] * 6


@pytest.mark.parametrize(
    ("name", "people"),
    [
        ("esp2013", [5000, 11000, 64500, 17000, 2500]),
        ("who2000", [88569, 172840, 656269, 75974, 6348]),
        ("us2000", [18986520, 39976619, 180961023, 30450307, 4259173]),
    ],
)
def test_published_standards_are_merged_to_the_bands(estimate, name, people):
    bands = ["0-4", "5-14", "15-64", "65-84", "85+"]
    result = estimate(rows_of(*ages(bands=bands), bands), "--standard", name)
    assert weights_of(result) == pytest.approx(np.divide(people, sum(people)))
    assert "only a part" not in result.said


def test_finer_bands_are_added_and_others_refused(estimate):
    bands = ["0", "1-4", "5+"]
    cases, people = ages()
    result = estimate(rows_of(cases, people, bands), "--standard", "who2000")
    assert weights_of(result) == pytest.approx([0.088569, 0.911431])
    assert result["observed"] == list(cases[0].sum(0))
    for bands, named in (
        (["0-17", "18-64", "65+"], "'0-17'"),
        (["18-19", "20-64", "65+"], "'18-19'"),
    ):
        said = estimate(rows_of(cases, people, bands), "--standard", "us2000", code=1)
        assert_says(said, named, "across")
        assert "'65+'" not in said


def test_a_table_of_weights(estimate, tmp_path):
    rows = rows_of(*ages())

    def with_table(text, code=0):
        (tmp_path / "w.csv").write_text(text)
        return estimate(rows, "--standard", "w.csv", code=code)

    own = with_table("Age,Weight\n65 and over,195\n35-44,140\n45-54,140\n55-64,125\nTotal,600\n")
    assert own["rate"] == pytest.approx(estimate(rows, "--standard", "esp2013")["rate"])
    assert_says(with_table("age,weight\n35-44,1\n45-64,2\n", 1), "no weight", "'65+'")
    assert_says(with_table("age,n\n35-44,1\n", 1), "w.csv", "'weight'")
    assert_says(with_table("age,weight\n35-44,1\n45-64,\n65+,1\n", 1), "line 3")
    assert_says(with_table("age,weight\n35-44,1\n35-44,2\n", 1), "line 3", "already")
    assert_says(estimate(rows, "--standard", "w.csv", "--strata-output", "w.csv", code=1), "input")
    assert_says(estimate(rows, "--standard", "esp", code=1), "esp2013, who2000, us2000")


def test_other_strata_share_an_ages_weight_as_they_share_its_people(estimate):
    cases, people = ages()
    rows = [f"{row},F" for row in rows_of(cases, 3 * people)]
    rows += [f"{row},M" for row in rows_of(cases, people)]
    flags = ("--strata", "sex", "--standard", "esp2013")
    result = estimate(rows, *flags, header="id,year,age,cases,pop,sex")
    assert weights_of(result) == pytest.approx(np.outer(EUROPEAN, [0.75, 0.25]).ravel())


def test_gaps_in_the_strata(estimate):
    cases, people = ages()
    cases[0, 0] = cases[0, 2, 0] = people[0, 2, 0] = 0
    cases = cases.astype(object)
    cases[0, 1, 1], cases[0, 1, 2] = "<5", ""
    rows = [row for row in rows_of(cases, people) if not row.startswith("d")]
    result = estimate([*rows, "e,2001,unknown,4,"], "--standard", "esp2013")
    assert result.text("status") == "observed suppressed observed filled observed observed".split()
    assert [rate is None for rate in result["raw_rate"]] == [False, True, True, True, False, False]
    assert np.all(
        np.diff([result[name] for name in ("rate_lower", "rate", "rate_upper")], axis=0) > 0
    )
    assert result["observed"][4] == cases[0, :, 4].sum()
    assert_says(result.said, "4 case(s) in strata that are unknown", "left out")


def test_no_case_at_all_and_one_band(estimate):
    cases, people = ages()
    none = estimate(rows_of(0 * cases, people), "--standard", "esp2013")
    assert none["rate"] == none["raw_rate"] == [0] * 6
    assert min(none["rate_upper"]) > 0
    one = estimate(rows_of(cases, people), "--standard", "esp2013", "--where", "age=65+")
    assert one["raw_rate"] == pytest.approx(1e5 * cases[0, 2] / people[0, 2])


@pytest.mark.parametrize("standard", [(), ("--standard", "esp2013")])
def test_a_fixed_reference_shows_change_that_is_not_ageing(estimate, standard):
    people = np.array([[9, 5, 1], [5, 5, 5], [2, 5, 8]])[..., None] * np.full(6, 100_000)
    rates = np.outer([1, 1, 1.5], [0.001, 0.004, 0.02])[..., None]
    rows = rows_of((people * rates).round().astype(int), people)
    result = estimate(rows, "--time", "year", "--reference", "2001..2001", *standard)
    assert result["expected"] == pytest.approx((people * rates[0]).sum(1).ravel())
    assert result["risk"] == pytest.approx(np.repeat([1, 1, 1.5], 6), rel=0.02)
    assert result["change"][6:] == pytest.approx(np.repeat([1, 1.5], 6), rel=0.02)
    assert result["rate"] == pytest.approx(
        np.multiply(result["risk"], result.report["reference_rate"])
    )
    assert_says(
        estimate(rows, "--time", "year", "--reference", "1999..2001", code=1), "'1999'", "2003"
    )
    assert_says(estimate(rows, "--reference", "2001..2001", code=2), "--reference needs")


def test_a_groups_cases_are_its_areas_under_indirect_standardisation(estimate, tmp_path):
    cases, people = ages()
    result = estimate(rows_of(cases, people), "--group", "side", "--group-output", "sides.csv")
    west = read_rows(tmp_path / "sides.csv")[1]
    assert float(west["filtered"]) == pytest.approx(sum(result["filtered"][:3]))
    assert float(west["raw_rate"]) == pytest.approx(
        1e5 * cases[..., :3].sum() / people[..., :3].sum()
    )
