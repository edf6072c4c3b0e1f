"""gsom filter --positions: tables of a curve, and their figures and pages."""

import datetime
import json
from xml.dom import minidom

import numpy as np
import pytest
from scipy import optimize
from strips import numbers, read_rows

RANDOM = np.random.default_rng(0)
T = np.sort(RANDOM.uniform(0, 50, 60)).round(2)
Y = (np.abs(T - 20) + RANDOM.normal(size=60)).round(3)
DAYS = [datetime.date(2020, 2, 20) + datetime.timedelta(day) for day in range(90)]
MEANS = 60 * np.exp(-np.abs(np.arange(90) - 40) / 9)
CASES = RANDOM.poisson(MEANS)


@pytest.fixture
def curve(gsom, tmp_path):
    def run(lines, flags, code=0):
        (tmp_path / "t.csv").write_text("\n".join(lines) + "\n")
        words = ["filter", "--data", "t.csv", *flags.split(), "-o", "o.csv", "--report", "r.json"]
        done = gsom(*words, code=code)
        return done.stderr if code else read_rows(tmp_path / "o.csv")

    return run


def column(rows, name):
    return np.array(numbers(rows, name), float)


def differences(t, order):
    rows = np.diff(np.eye(len(t)), axis=0)
    for k in range(1, order):
        rows = np.diff(k / (t[k:] - t[:-k])[:, None] * rows, axis=0)
    return rows


@pytest.mark.parametrize("order", [1, 2, 3])
def test_uneven_weighted_rows_in_any_order_solve_the_dual(curve, order):
    weights, shuffled = np.arange(60) % 3 + 1.0, np.random.default_rng(1).permutation(60)
    lines = ["t,y,w", *(f"{T[i]},{Y[i]},{weights[i]}" for i in shuffled)]
    rows = curve(lines, f"--positions t --value y --weight w --order {order} --beta 4")
    c, root = differences(T, order), np.sqrt(weights)
    dual = optimize.lsq_linear(
        c.T / root[:, None], Y * root, (-4, 4), "bvls", 1e-15, max_iter=9999
    ).x
    expected = Y - c.T @ dual / weights
    assert column(rows, "position").tolist() == T[shuffled].tolist()
    assert column(rows, "filtered") == pytest.approx(expected[shuffled], abs=1e-6)
    kinks = (np.abs(c @ expected) > 1e-6).sum()
    assert kinks == (column(rows, "region").max() - 1 if order == 1 else column(rows, "kink").sum())


def test_ties_share_a_value_and_gaps_are_filled(curve):
    lines = ["t;y", "0,5;1", "1;NA", "2;3", "2;5", "3,5;7", "0,5;1"]
    rows = curve(lines, "--positions t --value y --beta 100")
    assert column(rows, "filtered") == pytest.approx([1, 2, 4, 4, 7, 1])
    assert rows[1]["status"] == "filled"


def test_monotone_with_no_penalty_pools_the_violators(curve):
    lines = ["t,y", *(f"{t},{y}" for t, y in enumerate([1, 3, 2, 6, 4, 2, 9]))]
    rows = curve(lines, "--positions t --value y --order 1 --beta 0 --monotone up --at-most 8")
    assert column(rows, "filtered") == pytest.approx([1, 2.5, 2.5, 4, 4, 4, 8], abs=1e-12)


@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "%d/%m/%Y", "%Y%m%d"])
def test_an_epidemic_curve_is_one_command(curve, tmp_path, spelling):
    lines = ["day,cases", *(f"{day:{spelling}},{count}" for day, count in zip(DAYS, CASES))]
    rows = curve(lines, "--positions day --value cases --loss poisson")
    assert [row["position"] for row in rows] == [day.isoformat() for day in DAYS]
    fitted = column(rows, "filtered")
    assert fitted.sum() == pytest.approx(CASES.sum())
    assert np.square(fitted - MEANS) @ (1 / MEANS) < np.square(CASES - MEANS) @ (1 / MEANS) / 3
    report = json.loads((tmp_path / "r.json").read_text())
    assert report["selection"]["method"] == "cross-validation"
    assert report["solver"]["status"] == "converged"


def test_a_list_of_cases_and_running_totals_give_the_curve_of_their_counts(curve):
    first, last = np.flatnonzero(CASES)[[0, -1]]
    days, counts = DAYS[first : last + 1], CASES[first : last + 1]
    assert (counts == 0).any()
    flags = "--positions day --loss poisson --beta 20"
    plain = curve(["day,n", *(f"{d},{n}" for d, n in zip(days, counts))], f"{flags} --value n")
    listed = [f"{day},F" for day, count in zip(days, counts) for _ in range(count)]
    assert curve(["day,sex", *listed], f"{flags} --count-rows") == plain
    totals = ["day,n", *(f"{d},{n}" for d, n in zip(days, counts.cumsum()))]
    assert curve(totals, f"{flags} --value n --cumulative") == plain


def test_months_with_no_case_count_as_zero(curve):
    lines = ["day,sex", "2021-11-01,F", "2021-11-30,M", "2021-12-05,F", "2022-03-31,F"]
    rows = curve(lines, "--positions day --count-rows --period month --order 1 --beta 9")
    assert column(rows, "observed").tolist() == [2, 1, 0, 0, 1]


def test_the_figure_and_the_page_show_data_trend_and_kinks(gsom, tmp_path):
    lines = ["<t>,<b>y", *(f"{t},{abs(t - 4)}" for t in range(10))]
    (tmp_path / "t.csv").write_text("\n".join(lines))
    outputs = [word for kind in ("svg", "png", "pdf", "html") for word in ("-o", f"c.{kind}")]
    gsom("filter", "t.csv", "--positions", "<t>", "--value", "<b>y", "--beta", "0.01", *outputs)
    paths = minidom.parse(str(tmp_path / "c.svg")).getElementsByTagName("path")
    drawn = {path.getAttribute("stroke"): [] for path in paths}
    for path in paths:
        drawn[path.getAttribute("stroke")].append(path.getAttribute("d").count("M"))
    assert (drawn["#777777"][0], drawn["#0050c8"][0], drawn["#d55e00"][0]) == (10, 1, 1)
    page = (tmp_path / "c.html").read_text()
    assert "1 kink" in page and "<td>4</td>" in page
    assert "<b>" not in page and "<t>" not in page and str(tmp_path) not in page
    assert (tmp_path / "c.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "c.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("last", "flags", "code", "message"),
    [
        (",5", "--beta 1", 1, "line 5, column 't': '' is no position"),
        ("Total,9", "--beta 1", 1, "'Total' is no position"),
        ("4,-2", "--loss poisson --beta 1", 1, "line 5"),
        ("4,5", "--order 5 --beta 1", 1, "Lower --order"),
        ("4,NA", "", 1, "Give --beta"),
        ("4,5", "--graph t.csv", 2, "--graph does not go with --positions"),
        ("4,5", "--monotone sideways", 2, "up, down"),
        ("4,5", "--at-least 3 --at-most 2", 2, "no value between"),
        ("4,5", "-o o.gpkg", 2, "a curve is written as"),
    ],
)
def test_refusals(curve, tmp_path, last, flags, code, message):
    lines = ["t,y", "1,2", "2,3", "3,1", last]
    assert message in curve(lines, f"--positions t --value y {flags}", code)
    assert not (tmp_path / "o.csv").exists()
