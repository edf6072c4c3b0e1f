"""A rate as the threshold, risks net of covariates, and surveys' standard errors."""

import json

import numpy as np
import pytest
from strips import Run, assert_says, read_rows, write_strip

COUNTS = ("--value", "y", "--population", "n")


@pytest.fixture
def estimate(gsom, tmp_path):
    def run(columns, *flags, code=0):
        rows = zip(*(np.asarray(values).tolist() for values in columns.values()), strict=True)
        write_strip(tmp_path / "map.geojson", [dict(zip(columns, row)) for row in rows])
        outputs = ("-o", "out.csv", "--report", "out.json")
        done = gsom("estimate", "map.geojson", *flags, *outputs, code=code)
        if code:
            return done.stderr
        report = json.loads((tmp_path / "out.json").read_text())
        return Run(read_rows(tmp_path / "out.csv"), report, done.stderr)

    return run


@pytest.mark.parametrize("loss", ["poisson", "binomial"])
def test_a_threshold_rate_is_the_risk_that_gives_it(estimate, loss):
    columns = {"y": [3, 9, 14, 30, 41, 23], "n": [1000] * 6}
    flags = (*COUNTS, "--loss", loss, "--per", 1000)
    by_rate = estimate(columns, *flags, "--threshold-rate", 25)
    assert by_rate["exceedance"] == pytest.approx(
        estimate(columns, *flags, "--threshold", 1.25)["exceedance"]
    )
    assert by_rate.report["model"]["threshold_rate"] == 25
    assert_says(by_rate.said, "against a rate of 25 per 1,000")


def test_a_threshold_rate_needs_rates(estimate):
    columns = {"y": [3, 9, 14], "n": [100] * 3}
    assert_says(
        estimate(columns, *COUNTS, "--threshold-rate", 9, "--threshold", 2, code=2), "not both"
    )
    assert_says(estimate(columns, "--value", "y", "--threshold-rate", 9, code=1), "--population")
    assert_says(
        estimate(
            columns, *COUNTS, "--loss", "binomial", "--per", 100, "--threshold-rate", 100, code=1
        ),
        "--per",
    )


def test_adjusted_risks_leave_out_the_covariate(estimate):
    generator = np.random.default_rng(1)
    covariate, rest = generator.normal(size=80), np.exp(0.4 * np.sin(np.arange(80) / 6))
    explained = np.exp(0.5 * covariate)
    columns = {"y": generator.poisson(60 * explained * rest), "n": [1e4] * 80, "z": covariate}
    result = estimate(columns, *COUNTS, "--covariate", "z")
    slope = result.report["covariates"][0]["estimate"]
    fitted = np.exp(slope * covariate)
    assert result["adjusted_risk"] == pytest.approx(
        result["risk"] / fitted * fitted.mean(), rel=0.01
    )
    truth = rest * explained.sum() / (explained * rest).sum()
    assert (
        np.mean((result["adjusted_risk_lower"] < truth) & (truth < result["adjusted_risk_upper"]))
        > 0.9
    )
    assert "adjusted_risk" not in estimate(columns, *COUNTS).rows[0]


def test_known_errors_tell_rough_values_from_noise(estimate):
    generator = np.random.default_rng(2)
    truth = 50 + 10 * np.sin(np.arange(150) / 9) + generator.normal(0, 4, 150)
    errors = generator.uniform(0.5, 3, 150)
    columns = {"y": generator.normal(truth, errors), "se": errors}
    result = estimate(columns, "--value", "y", "--standard-error", "se")
    lower, upper = np.array([result["filtered_lower"], result["filtered_upper"]])
    assert np.mean((lower < truth) & (truth < upper)) > 0.9
    assert np.all(upper - lower < 1.1 * 2 * 1.96 * errors)
    assert result.report["blend"][-1]["area_effects"] == pytest.approx(4, rel=0.35)
    scaled = estimate(
        {name: values / 100 for name, values in columns.items()},
        "--value",
        "y",
        "--standard-error",
        "se",
    )
    assert scaled["filtered_upper"] == pytest.approx(upper / 100, rel=1e-4)


def test_standard_errors_that_cannot_be_used(estimate):
    flags = ("--value", "y", "--standard-error", "se")
    assert_says(
        estimate({"y": [1.5, 2, 3], "se": [1, 0, 1]}, *flags, code=1), "feature 2", "positive"
    )
    result = estimate({"y": [1.5, 2, 3, 2], "se": [1, None, 1, 2]}, *flags)
    assert result.text("status")[1] == "filled"
    assert_says(result.said, "no standard error")
    columns = {"y": [1, 2], "se": [1, 1], "n": [9, 9]}
    assert_says(estimate(columns, *flags, "--population", "n", code=2), "Gaussian")
    assert_says(estimate(columns, *flags, "--weight", "n", code=2), "not both")


def test_a_group_that_leaves_out_an_area_says_so(estimate, tmp_path):
    (tmp_path / "links.csv").write_text("from,to\na,b\nb,c\n")
    columns = {"id": list("abcd"), "y": [3, 9, 4, None], "n": [100] * 4, "g": list("xxyy")}
    result = estimate(columns, *COUNTS, "--id", "id", "--graph", "links.csv", "--group", "g")
    assert_says(result.said, "leave out 1 area with no estimate", "'d'")
