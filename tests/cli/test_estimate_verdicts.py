"""What gsom estimate asserts of weak, awkward or reordered data."""

import json

import numpy as np
import pytest
from strips import read_rows

SIDE = 8
AREAS = SIDE * SIDE
IDS = [f"a{area}" for area in range(AREAS)]
MODELS = [(), ("--beta", 2)]


def field(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])


@pytest.fixture
def estimate(gsom, tmp_path):
    """Runs on a grid, given the table's columns. Returns the rows, by id and time, and the text."""

    def run(*flags, code=0, order=None, **columns):
        links = [(a, b) for a in range(AREAS) for b in (a + 1, a + SIDE) if b < AREAS]
        edges = [f"a{a},a{b}" for a, b in links if b - a == SIDE or b % SIDE]
        size = len(columns["cases"])
        columns = {"id": np.resize(IDS, size), "pop": [5000] * size, **columns}
        lines = [",".join(map(str, row)) for row in zip(*columns.values(), strict=True)]
        if order is not None:
            edges, lines = order.permutation(edges), order.permutation(lines)
        (tmp_path / "edges.csv").write_text("\n".join(["from,to", *edges]) + "\n")
        (tmp_path / "t.csv").write_text("\n".join([",".join(columns), *lines]) + "\n")
        done = gsom(
            *("estimate", "--graph", "edges.csv", "--data", "t.csv", "--value", "cases"),
            *("--population", "pop", "-o", "out.csv", "--report", "run.json", *flags),
            code=code,
        )
        if code:
            assert not (tmp_path / "out.csv").exists()
            return None, done.stderr
        rows = read_rows(tmp_path / "out.csv")
        return sorted(rows, key=lambda row: (row.get("time"), int(row["id"][1:]))), done.stderr

    return run


def check_sound(rows):
    for name in "filtered", "rate", "risk":
        lower, mean, upper = (field(rows, name + end) for end in ("_lower", "", "_upper"))
        assert np.isfinite(upper).all() and (lower < upper).all()
        assert (lower <= mean).all() and (mean <= upper).all()


@pytest.mark.parametrize("model", MODELS)
def test_a_category_with_no_case_keeps_an_upper_limit(estimate, model):
    rural = np.arange(AREAS) % 8 == 3
    people = np.where(rural, 300, 5000)
    cases = np.where(rural, 0, np.random.default_rng(1).poisson(people / 1000))
    kind = np.where(rural, "rural", "town")
    rows, _ = estimate("--covariate", "kind", *model, cases=cases, pop=people, kind=kind)
    check_sound(rows)
    expected = people[rural].sum() * cases.sum() / people.sum()
    assert field(rows, "risk_upper")[rural].min() > 3 / expected / 3


@pytest.mark.parametrize("has_count", [False, True])
def test_a_covariate_far_from_the_others_is_named(estimate, has_count):
    random = np.random.default_rng(2)
    poverty = random.uniform(7, 14, AREAS).round(1)
    cases = random.poisson(3 * np.exp(0.15 * poverty)).astype(object)
    poverty[27] = 300
    cases[27] = 12 if has_count else ""
    rows, said = estimate("--covariate", "poverty", cases=cases, poverty=poverty)
    assert "'poverty' is far outside the others' range in 1 area" in said and "'a27'" in said
    check_sound(rows)
    assert field(rows, "rate")[27] < 2 * np.nanmax(field(rows, "raw_rate"))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(3))
def test_one_case_in_the_whole_map_makes_no_signal(estimate, model, seed):
    random = np.random.default_rng(seed)
    cases = (np.arange(AREAS) == random.integers(AREAS)).astype(int)
    rows, _ = estimate("--covariate", "z", *model, cases=cases, z=random.normal(size=AREAS))
    check_sound(rows)
    assert sum(row["signal"] == "high" for row in rows) == 0


@pytest.mark.parametrize("flags", [(), ("--level", 0.2), ("--time", "week")])
def test_the_mean_lies_in_its_interval_when_one_area_has_all_the_cases(estimate, flags):
    weeks = 5 if "--time" in flags else 1
    cases = np.zeros(AREAS * weeks, int)
    cases[-20] = 30
    rows, _ = estimate(*flags, cases=cases, week=np.repeat(np.arange(1, weeks + 1), AREAS))
    check_sound(rows)
    assert rows[-20]["signal"] == "high"
    assert field(rows, "filtered").sum() == pytest.approx(30, rel=0.2)


def test_counts_that_add_up_to_less_than_a_case_are_refused(estimate):
    _, said = estimate(cases=np.random.default_rng(3).poisson(3, AREAS) * 1e-6, code=1)
    assert "column 'cases'" in said and "less than one case" in said


@pytest.mark.parametrize(
    ("unit", "step"), [(1e-4, "0.0001 units"), (1, "one unit"), (1e4, "10,000 units")]
)
def test_a_risk_ratio_is_for_a_step_that_suits_the_column(estimate, unit, step):
    random = np.random.default_rng(4)
    score = random.uniform(1, 9, AREAS)
    _, said = estimate("--covariate", "x", cases=random.poisson(40 * 1.14**score), x=unit * score)
    ratio, words = said.split("a risk ratio of ")[1].split(" for ", 1)
    assert float(ratio) == pytest.approx(1.14, abs=0.02) and words.startswith(step)


def test_flat_maps_with_small_counts_hidden_have_next_to_no_signals(estimate):
    signals = []
    for seed in range(12):
        cases = np.random.default_rng(seed).poisson(1.2, AREAS)
        rows, _ = estimate(cases=["<5" if 0 < count < 5 else count for count in cases])
        signals += [bool(row["signal"]) for row in rows]
        assert field(rows, "filtered").sum() == pytest.approx(cases.sum(), rel=0.3)
    assert np.mean(signals) <= 0.02


def test_many_signals_bring_a_threshold_that_says_more(estimate):
    cases = np.random.default_rng(6).poisson(300 * np.exp(np.arange(AREAS) % SIDE / 4))
    _, said = estimate(cases=cases)
    threshold = said.split("try --threshold ")[1].split(",")[0]
    rows, said = estimate("--threshold", threshold, cases=cases)
    assert 0 < (field(rows, "risk_lower") > float(threshold)).sum() <= AREAS / 8


@pytest.mark.parametrize("weeks", [1, 4])
def test_no_order_of_rows_or_edges_and_no_seed_changes_a_field(estimate, weeks):
    random = np.random.default_rng(7)
    risk = np.tile(np.where(np.arange(AREAS) < 20, 1.6, 1), weeks)
    table = {"cases": random.poisson(20 * risk), "week": np.repeat(np.arange(weeks) + 1, AREAS)}
    flags = ("--time", "week") if weeks > 1 else ()
    rows, _ = estimate(*flags, **table)
    assert any(row["signal"] for row in rows)
    assert estimate(*flags, "--seed", 1, order=random, **table)[0] == rows


def test_a_rise_is_found_where_it_is_and_adds_up(estimate, tmp_path):
    weeks, corner = 8, (np.arange(AREAS) < 3 * SIDE) & (np.arange(AREAS) % SIDE < 3)
    means = np.full((weeks, AREAS), 20.0)
    means[-1, corner] *= 3
    table = {"cases": np.random.default_rng(8).poisson(means).ravel()}
    table["week"] = np.repeat(np.arange(weeks) + 1, AREAS)
    table["county"] = np.tile(["", *np.where(corner, "Corner", "Rest")[1:]], weeks)
    rows, said = estimate(
        *("--time", "week", "--baseline", 4, "--change-threshold", 1.3),
        *("--group", "county", "--group-output", "counties.csv"),
        **table,
    )
    assert [*rows[0]][-5:] == ["change", "change_lower", "change_upper", "rising", "trend"]
    assert np.isnan(field(rows, "change")[: 4 * AREAS]).all()
    assert [row["trend"] == "rising" for row in rows[-AREAS:]] == list(corner)
    assert "no group for 1 area: 'a0'" in said
    last = read_rows(tmp_path / "counties.csv")[-2]
    assert (last["id"], last["trend"]) == ("Corner", "rising")
    assert float(last["change_lower"]) < 3 < float(last["change_upper"])
    report = json.loads((tmp_path / "run.json").read_text())
    assert report["blend"][-1]["member"] == "joint"
    assert report["trends"] == {"rising": 9, "falling": 0}
    assert report["overall"][-1]["filtered"] == pytest.approx(
        field(rows, "filtered")[-AREAS:].sum()
    )


def test_a_group_that_varies_within_an_area_is_refused(estimate):
    table = {"cases": [5] * 2 * AREAS, "week": np.repeat([1, 2], AREAS)}
    county = ["East"] * (2 * AREAS - 1) + ["West"]
    _, said = estimate(
        "--time",
        "week",
        "--group",
        "county",
        "--group-output",
        "g.csv",
        code=1,
        county=county,
        **table,
    )
    assert "'a63'" in said and "'West'" in said


def test_a_series_that_will_not_fit_is_refused_with_its_size(estimate, monkeypatch):
    monkeypatch.setenv("GSOM_MEMORY_GB", "0.002")
    table = {"cases": [5] * 30 * AREAS, "week": np.repeat(np.arange(30) + 1, AREAS)}
    _, said = estimate("--time", "week", code=1, **table)
    assert "64 areas and 30 periods would need" in said and "fewer periods" in said
