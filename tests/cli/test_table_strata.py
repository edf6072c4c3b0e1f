"""Indirect standardisation."""

import numpy as np
import pytest
from scipy import optimize, stats
from strips import assert_says, read_rows

STRATA = ["--strata", "age", "--population", "pop", "--per", 1000]
CASES = "id,age,cases\na,young,1\na,old,10\nb,young,3\nb,old,30\n"
PEOPLE = "id,age,pop\na,Young,900\na,Old,100\nb,Young,100\nb,Old,400\n"
EXPECTED = [900 * 4 / 1000 + 100 * 40 / 500, 100 * 4 / 1000 + 400 * 40 / 500]


@pytest.fixture
def two_tables(join, tmp_path):
    def run(cases=CASES, people=PEOPLE, *flags, **options):
        (tmp_path / "p.csv").write_text(people)
        return join(cases, "--data", "p.csv", *STRATA, *flags, ids="ab", **options)

    return run


def test_one_table_or_two(join, two_tables):
    table = "id,age,cases,pop\na,young,1,900\na,old,10,100\nb,young,3,100\nb,old,30,400\n"
    assert_says(join(table, "--population", "pop", code=1), "--strata 'age'")
    result = join(table, *STRATA, ids="ab")
    assert result.rows == two_tables().rows
    assert (result["observed"], result.report["warnings"]) == ([11, 33], [])
    assert result["expected"] == pytest.approx(EXPECTED)
    assert result["rate"] == pytest.approx([risk * 44 / 1.5 for risk in result["risk"]])
    assert result["raw_rate"] == pytest.approx([11, 66])
    ready = f"id,cases,e\na,11,{EXPECTED[0]}\nb,33,{EXPECTED[1]}\n"
    assert result["risk"] == pytest.approx(join(ready, "--expected", "e", ids="ab")["risk"])


def test_each_period_has_its_own_rates(two_tables):
    rows = CASES.splitlines()[1:]
    cases = "id,age,cases,t\n" + "".join(f"{row},1\n{row}0,2\n{row[:-1]}0,3\n" for row in rows[::2])
    cases += "".join(f"{row},1\n{row}0,2\n" for row in rows[1::2])
    result = two_tables(cases, PEOPLE, "--time", "t", "--absent", "zero")
    assert result["expected"] == pytest.approx([*EXPECTED, *(10 * e for e in EXPECTED), 0, 0])
    assert result["rate"][4:] == [0, 0]


def test_a_list_of_cases(two_tables):
    rows = [row.split(",") for row in CASES.splitlines()[1:]]
    cases = "id,age\n" + "".join(f"{area},{age}\n" * int(n) for area, age, n in rows)
    assert two_tables(cases, PEOPLE, "--count-rows", value=None).rows == two_tables().rows


def test_a_total_among_the_strata(two_tables):
    result = two_tables(CASES + "a,All ages,11\nb,All ages,33\n", PEOPLE + "a,Total,1000\n")
    assert result.rows == two_tables().rows
    assert_says(result.said, "'All ages' of 'age' is a total", "'Total'")
    message = two_tables(CASES + "a,0+,11\nb,0+,33\n", PEOPLE + "a,0+,1000\nb,0+,500\n", code=1)
    assert_says(message, "twice", "--where 'age!=0+'")


def test_cases_of_unknown_age(two_tables):
    result = two_tables(CASES + "a,Unknown,11\n")
    assert result["observed"] == [22, 33]
    assert result["expected"] == pytest.approx([1.25 * e for e in EXPECTED])
    assert_says(result.report["warnings"][0], "11 case", "'Unknown'", "--where")


def test_strata_that_the_other_table_lacks(two_tables):
    assert_says(two_tables(CASES.replace("old", "65+"), code=1), "'65+'", "'Old'", "no population")
    result = two_tables(CASES, PEOPLE + "a,infant,50\n")
    assert result.rows == two_tables().rows
    assert_says(result.report["warnings"][0], "'infant'", "no row of cases")
    assert_says(two_tables(CASES, "id,pop\na,1\nb,1\n", code=1), "--strata 'age'", "p.csv")


def test_cases_with_no_population(two_tables):
    result = two_tables(CASES, PEOPLE.replace("b,Young,100", "b,Young,0"))
    assert result["observed"] == [11, 33]
    assert_says(result.report["warnings"][0], "population of zero", "'b'")
    result = two_tables(CASES, PEOPLE.replace("b,Young,100\n", ""))
    assert result["observed"] == [11, 30]
    assert_says(result.report["warnings"][0], "3 case(s) are left out", "'b'")


def test_a_stratum_with_no_count_is_in_neither_sum(two_tables):
    result = two_tables(CASES.replace("a,old,10\n", ""))
    assert result["observed"] == [1, 33]
    assert result["expected"] == pytest.approx([3.6, 30.4])
    assert_says(result.report["warnings"][0], "'a'", "--absent zero")


def test_strata_need_populations_and_the_poisson_loss(join):
    assert_says(join(CASES, "--strata", "age", code=2), "--population")
    assert_says(join(CASES, *STRATA, "--loss", "binomial", code=2), "Poisson")


def test_pennsylvania_has_the_published_expected_counts(run, shared):
    folder = shared / "data/penn_lung"
    flags = "--value cases --population population --strata race --strata gender --strata age"
    result = run(folder / "map.gpkg", "--data", folder / "strata.csv", *flags.split(), "--beta", 1)
    published = {row["id"]: float(row["expected"]) for row in read_rows(folder / "areas.csv")}
    assert result["expected"] == pytest.approx([published[one] for one in result.text("id")], 1e-12)
    assert result.report["warnings"] == []


def test_a_table_of_covariates_may_repeat_the_totals(gsom, two_tables, tmp_path):
    right = two_tables()["expected"]
    (tmp_path / "c.csv").write_text("id,cases,pop,smoking\na,11,1000,0.2\nb,33,500,0.3\n")
    tables = "--data t.csv --data p.csv --data c.csv --value cases --covariate smoking".split()
    done = gsom("estimate", "map.geojson", *tables, *STRATA, "-o", "e.csv")
    assert [float(row["expected"]) for row in read_rows(tmp_path / "e.csv")] == right
    assert "No column" not in done.stderr


def test_a_stratums_rate_is_the_likeliest_given_its_hidden_counts(join):
    ranges = {"young": [(0, 0)] * 3 + [(1, 9)] * 3, "old": [(1, 9)] * 2 + [(12, 12)] * 4}
    people = {"young": np.array([900, 100, 500, 700, 800, 300]), "old": np.arange(1, 7) * 40}
    rows = [
        f"{id},{age},{least}-{most},{at_risk}\n"
        for age in ranges
        for id, (least, most), at_risk in zip("abcdef", ranges[age], people[age])
    ]
    flags = ["--population", "pop", "--strata", "age"]
    result = join("id,age,cases,pop\n" + "".join(rows), *flags, ids="abcdef")

    def likeliest_means(age):
        least, most = np.transpose(ranges[age])

        def cost(rate):
            counts = stats.poisson(rate * people[age])
            return -np.log(counts.cdf(most) - counts.cdf(least - 1)).sum()

        bounds = least.sum() / people[age].sum(), most.sum() / people[age].sum()
        best = optimize.minimize_scalar(cost, bounds=bounds, options={"xatol": 1e-12})
        return best.x * people[age]

    assert result["expected"] == pytest.approx(sum(map(likeliest_means, ranges)), rel=1e-6)
