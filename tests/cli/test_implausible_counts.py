"""Tables that can be read, but are probably not what they were given as."""

import pytest
from strips import numbers, read_rows

AREAS = 20
RATES = ["--value", "n", "--population", "pop"]
QUICK = ["--order", "1", "--beta", "1"]


@pytest.fixture
def run(gsom, tmp_path):
    """Runs a command on a chain of areas, with a table of these columns."""

    def run(command, *arguments, code=0, **columns):
        links = "".join(f"a{i},a{i + 1}\n" for i in range(AREAS - 1))
        (tmp_path / "g.csv").write_text("from,to\n" + links)
        columns = {"id": [f"a{i}" for i in range(AREAS)], "pop": [50_000] * AREAS, **columns}
        rows = [columns, *zip(*columns.values())]
        (tmp_path / "t.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        files = ["--graph", "g.csv", "--data", "t.csv", "-o", "out.csv"]
        return gsom(command, *files, *arguments, code=code).stderr

    return run


def counts(**changed):
    return [changed.get(f"a{i}", 200 + 7 * (i % 5)) for i in range(AREAS)]


def test_plain_counts_draw_no_warning(run):
    assert "warning" not in run("filter", *RATES, *QUICK, n=counts(a3=999, a4=800))
    assert "warning" not in run("spectral", *RATES, "--kernel", "heat:1", n=counts())


@pytest.mark.parametrize("command", ["filter", "estimate"])
def test_a_code_of_nines_is_named_with_its_areas(run, command):
    said = run(command, *RATES, *QUICK, n=counts(a3=9999, a8=9999))
    assert "2 areas: 'a3', 'a8'" in said and "--missing=9999" in said
    assert "code" not in run(command, *RATES, *QUICK, "--missing=9999", n=counts(a3=9999, a8=9999))


def test_one_large_count_above_its_population_is_named(run):
    said = run("filter", *RATES, *QUICK, n=counts(), pop=[1] + [50_000] * (AREAS - 1))
    assert "exceeds the population in 1 area: 'a0'" in said


def test_a_population_given_as_expected_counts(run):
    said = run("filter", "--value", "n", "--expected", "pop", *QUICK, n=counts())
    assert "give them as --population" in said


def test_running_totals_taken_as_new_cases(run):
    weeks = {f"w{week}": [week * n for n in counts()] for week in range(1, 5)}
    flags = ["--population", "pop", "--time-columns", "w1..w4", *QUICK]
    assert "If they are running totals, give --cumulative" in run("filter", *flags, **weeks)
    assert "running totals" not in run("filter", *flags, "--cumulative", **weeks)


def test_a_total_among_the_periods_is_refused(run):
    columns = {"w1": counts(), "Total": counts(), "w2": counts()}
    said = run("filter", "--time-columns", "w1..w2", *QUICK, code=1, **columns)
    assert "'Total' lies within --time-columns" in said


def test_limits_allow_for_hidden_counts_where_none_is_known(run, tmp_path):
    hidden = ["0-4", "0-4"] + [0] * (AREAS - 2)
    assert "2 suppressed counts may hide cases" in run("estimate", *RATES, n=hidden)
    upper = numbers(read_rows(tmp_path / "out.csv"), "filtered_upper")
    assert upper[:2] == pytest.approx([4, 4]) and sum(upper[2:]) > 8
    assert "may hide" not in run("estimate", *RATES, "--suppressed=0-4=1-4", n=hidden)
    assert min(numbers(read_rows(tmp_path / "out.csv"), "rate")) > 0


def test_a_ratio_is_given_for_a_step_that_shows(run):
    income = [20_000 + 3000 * (i % 5) for i in range(AREAS)]
    said = run("estimate", *RATES, "--covariate", "income", n=counts(), income=income)
    assert "0,000 units." in said
