"""gsom estimate, as a user runs it."""

import csv
import json

import numpy as np
import pytest

COUNTS = ["--value", "Cases", "--population", "POP8"]


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def numbers(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])


def report_of(folder):
    return json.loads((folder / "run.json").read_text())


def check_lists(rows, fdr):
    """Each list keeps to the share by itself, and one more area would break a rule."""
    above = numbers(rows, "exceedance")
    for name, doubt in ("high", 1 - above), ("low", above):
        listed = np.array([row["signal"] == name for row in rows])
        assert listed.any() and doubt[listed].mean() <= fdr and doubt[listed].max() <= 0.2
        next_doubt = doubt[~listed].min()
        assert next_doubt > 0.2 or np.mean([*doubt[listed], next_doubt]) > fdr


def test_the_sample_gets_every_field_and_a_report(gsom, sample, tmp_path):
    done = gsom(
        "estimate",
        sample,
        *COUNTS,
        "--covariate",
        "PEXPOSURE",
        "-o",
        "out.csv",
        "-o",
        "out.gpkg",
        "--report",
        "run.json",
    )
    rows, report = rows_of(tmp_path / "out.csv"), report_of(tmp_path)
    for name in "filtered", "rate", "risk":
        lower, mean, upper = (numbers(rows, name + end) for end in ("_lower", "", "_upper"))
        assert (lower < mean).all() and (mean < upper).all()
    above = numbers(rows, "exceedance")
    assert ((numbers(rows, "risk_lower") > 1) == (above > 0.975)).all()
    check_lists(rows, 0.05)
    assert sum(member["weight"] for member in report["blend"]) == pytest.approx(1)
    assert [slope["name"] for slope in report["covariates"]] == ["PEXPOSURE"]
    assert "Slope of 'PEXPOSURE'" in done.stderr and "spatial confounding" in done.stderr


def test_level_threshold_and_fdr_do_what_they_say(gsom, sample, tmp_path):
    gsom(
        "estimate",
        sample,
        *COUNTS,
        "--level",
        0.8,
        "--threshold",
        1.2,
        "--fdr",
        0.1,
        "-o",
        "out.csv",
    )
    rows = rows_of(tmp_path / "out.csv")
    above = numbers(rows, "exceedance")
    assert ((numbers(rows, "risk_upper") < 1.2) == (above < 0.1)).all()
    check_lists(rows, 0.1)


def test_not_converging_gives_exit_code_3_and_a_marked_file(gsom, sample, tmp_path):
    done = gsom("estimate", sample, *COUNTS, "--max-iterations", 2, "-o", "out.csv", code=3)
    assert "--max-iterations" in done.stderr
    assert rows_of(tmp_path / "out.csv")[0]["converged"] == "0"


@pytest.mark.parametrize(
    "flag, value",
    [
        ("--level", 95),
        ("--fdr", 0),
        ("--threshold", 0),
        ("--dispersion", -1),
        ("--order", 3),
        ("--loss", "cauchy"),
    ],
)
def test_a_setting_out_of_range_is_a_usage_error(gsom, sample, flag, value):
    assert flag in gsom("estimate", sample, *COUNTS, flag, value, "-o", "out.csv", code=2).stderr


@pytest.fixture
def with_covariates(gsom, tmp_path):
    (tmp_path / "edges.csv").write_text(
        "from,to\n" + "".join(f"a{i},a{i + 1}\n" for i in range(11))
    )
    (tmp_path / "cases.csv").write_text(
        "id,cases,pop\n" + "".join(f"a{i},{20 + 25 * (i % 3 == 0)},1000\n" for i in range(12))
    )

    def run(cells, *more, code=0):
        lines = [f"a{i % 12};{cell}\n" for i, cell in enumerate(cells)]
        (tmp_path / "more.csv").write_text("id;x\n" + "".join(lines))
        tables = [
            "--data",
            "cases.csv",
            "--data",
            "more.csv",
            "--value",
            "cases",
            "--population",
            "pop",
        ]
        return gsom(
            "estimate",
            "--graph",
            "edges.csv",
            *tables,
            "--covariate",
            "x",
            "--report",
            "run.json",
            *more,
            code=code,
        ).stderr

    return run


def test_covariates_come_from_any_table_as_numbers_or_categories(with_covariates, tmp_path):
    assert "No column of" not in with_covariates(["1,5", "0,5", "0,5"] * 4)
    [as_number] = report_of(tmp_path)["covariates"]
    with_covariates(["18-24", "None", "None"] * 4)
    [as_category] = report_of(tmp_path)["covariates"]
    assert as_category["name"] == "x=18-24"
    assert as_category["estimate"] == pytest.approx(as_number["estimate"])
    assert as_number["estimate"] == pytest.approx(np.log(45 / 20), abs=0.02)


def test_categories_are_one_whatever_their_case_but_signs_part_them(with_covariates, tmp_path):
    assert "'a+.' as 'A+'" in with_covariates(["a+.", "A-", "A-", *["A+", "A-", "A-"] * 3])
    assert [slope["name"] for slope in report_of(tmp_path)["covariates"]] == ["x=A+"]


def test_a_doubtful_covariate_is_named_with_its_place(with_covariates):
    values = [str(i * i % 7) for i in range(12)]
    assert "line 4, column 'x': 'tbc'" in with_covariates([*values[:2], "tbc", *values[3:]], code=1)
    assert "'x' is missing for 1 area" in with_covariates(
        [*values[:2], "tbc", *values[3:]], "--missing", "tbc"
    )
    assert "looks like a code" in with_covariates(["-999", "-999", *values[2:]], code=1)
    assert "one value for each area" in with_covariates([*values, "9"], code=1)


@pytest.mark.parametrize("order, beta, effects", [(1, 2, 0.1), (2, 3, 0.15)])
def test_the_posterior_agrees_with_hamiltonian_monte_carlo(
    gsom, sample, shared, tmp_path, order, beta, effects
):
    gsom(
        "estimate",
        sample,
        "--id",
        "AREAKEY",
        *COUNTS,
        "--order",
        order,
        "--beta",
        beta,
        "--area-effects",
        effects,
        "-o",
        "out.csv",
    )
    ours, exact = (
        rows_of(tmp_path / "out.csv"),
        rows_of(shared / f"reference/posterior/ny8_order{order}.csv"),
    )
    for name, most in ("risk", 0.04), ("risk_lower", 0.15), ("risk_upper", 0.15):
        misses = (numbers(ours, name) - numbers(exact, name)) / numbers(exact, "sd")
        assert np.sqrt(np.mean(misses**2)) < most


@pytest.mark.parametrize(
    "name, covariate, published",
    [("scotland_lip", "aff10", (0.105, 0.626)), ("penn_lung", "smoking", (-0.076, 2.379))],
)
def test_slopes_agree_with_published_ones(gsom, shared, tmp_path, name, covariate, published):
    folder = shared / "data" / name
    gsom(
        "estimate",
        "--graph",
        folder / "edges.csv",
        "--data",
        folder / "areas.csv",
        "--value",
        "cases",
        "--expected",
        "expected",
        "--covariate",
        covariate,
        "--report",
        "run.json",
    )
    [slope] = report_of(tmp_path)["covariates"]
    assert (slope["lower"], slope["upper"]) == pytest.approx(
        published, abs=(published[1] - published[0]) / 5
    )


def test_periods_predict_held_out_admissions(gsom, shared, tmp_path):
    splits = shared / "reference/period_splits/glasgow_resp.csv"
    gsom(
        "estimate",
        "--graph",
        shared / "data/glasgow_resp/edges.csv",
        "--data",
        splits,
        "--time",
        "period",
        "--value",
        "train",
        "--population",
        "population",
        "-o",
        "out.csv",
    )
    means = {
        (row["id"], row["time"]): float(row["filtered"]) for row in rows_of(tmp_path / "out.csv")
    }
    held_out = rows_of(splits)
    y, mean = (
        numbers(held_out, "test"),
        np.array([means[row["id"], row["period"]] for row in held_out]),
    )
    assert 2 * np.mean(y * np.log(y / mean) - y + mean) < 1.345
