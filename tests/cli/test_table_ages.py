"""Age bands are intervals, however the cases and the populations spell them."""

import pytest
from strips import assert_says

BANDS = ["0-4", "5-9", "10-14", "15-64", "65+"]
CASES = {"a": [1, 2, 3, 2, 4], "b": [1, 1, 2, 1, 2], "c": [3, 2, 9, 6, 10]}
PEOPLE = {"a": [10, 10, 20, 60, 20], "b": [10, 10, 10, 40, 10], "c": [30, 20, 20, 120, 60]}
RATES = [sum(c[i] for c in CASES.values()) / sum(p[i] for p in PEOPLE.values()) for i in range(5)]
EXPECTED = [sum(n * rate for n, rate in zip(p, RATES, strict=True)) for p in PEOPLE.values()]


def table(header, labels, numbers):
    rows = [f"{a},{x},{n}" for a in numbers for x, n in zip(labels, numbers[a], strict=True)]
    return "\n".join([header, *rows]) + "\n"


@pytest.fixture
def standardise(join, tmp_path):
    def run(cases, people, *flags, **options):
        (tmp_path / "p.csv").write_text(people, encoding="utf-8")
        return join(
            cases, "--data", "p.csv", "--population", "pop", "--strata", "age", *flags, **options
        )

    return run


@pytest.mark.parametrize(
    "labels",
    [
        "00-04|05-09|10-14|15-64|65 and over",
        "<5|5 to 9 years|10 to 14 years|15 to 64 years|>=65",
        "Under 5|5–9|10–14|15–64|>64",
        "Y_LT5|Y5-9|Y10-14|Y15-64|Y_GE65",
        "0_4|5_9|10_14|15_64|65plus",
        "menores de 5|de 5 a 9 años|de 10 a 14 años|de 15 a 64 años|65 y más",
        "unter 5|5 bis unter 10|10 bis unter 15|15 bis unter 65|65 und älter",
        "moins de 5 ans|5 à 9 ans|10 à 14 ans|15 à 64 ans|65 ans ou plus",
        "0～4歳|5～9歳|10～14歳|15～64歳|65歳以上",
        "0-5|5-10|10-15|15-65|65+",
        "0|5|10|15|65",
        "0-4|05-Sep|Oct-14|15-64|65+",
        "0-4|2021-05-09|2014-10-01|15-64|65+",
    ],
)
def test_each_spelling_gives_the_same_expected_counts(standardise, labels):
    run = standardise(
        table("id,age,cases", labels.split("|"), CASES), table("id,age,pop", BANDS, PEOPLE)
    )
    assert run["expected"] == pytest.approx(EXPECTED) and "warning" not in run.said


def test_single_years_are_added_into_bands(standardise):
    widths = [5, 5, 5, 50, 20]
    years = {
        a: [n / w for n, w in zip(p, widths, strict=True) for _ in range(w)] + [0]
        for a, p in PEOPLE.items()
    }
    run = standardise(table("id,age,cases", BANDS, CASES), table("id,age,pop", range(86), years))
    assert run["expected"] == pytest.approx(EXPECTED)


def test_the_ages_in_a_list_go_into_the_populations_bands(standardise):
    ages = [2, 9, 10, 37, 91]
    rows = [
        f"{a},{x}" for a, c in CASES.items() for x, n in zip(ages, c, strict=True) for _ in range(n)
    ]
    people = table("id,age,pop", BANDS, PEOPLE)
    run = standardise("\n".join(["id,age", *rows]), people, "--count-rows", value=None)
    assert run["expected"] == pytest.approx(EXPECTED) and "warning" not in run.said


@pytest.mark.parametrize(
    "people",
    [
        table("id,age_group,pop", BANDS, PEOPLE),
        "\n".join(
            ["id," + ",".join(f"pop_{band}" for band in BANDS)]
            + [",".join(map(str, [a, *p])) for a, p in PEOPLE.items()]
        ),
    ],
)
def test_strata_under_another_name_or_in_columns(standardise, people):
    run = standardise(table("id,age,cases", BANDS, CASES), people)
    assert run["expected"] == pytest.approx(EXPECTED) and "p.csv: took" in run.said


@pytest.mark.parametrize(
    ("labels", "parts"),
    [
        ("0-5|6-9|10-14|15-64|65+", ["'0-5'", "'5-9'", "do not nest"]),
        ("0-2|5-9|10-14|15-64|65+", ["'0-2'", "'0-4'", "ages out"]),
    ],
)
def test_bands_that_do_not_fit_are_named(standardise, labels, parts):
    cases = table("id,age,cases", labels.split("|"), CASES)
    assert_says(standardise(cases, table("id,age,pop", BANDS, PEOPLE), code=1), *parts)


@pytest.mark.parametrize("total", ["0-14", "0+"])
@pytest.mark.parametrize("flags", [("--strata", "age"), ("--repeats", "sum")])
def test_a_band_beside_its_parts_is_refused(join, total, flags):
    rows = [
        f"{a},{band},{n},{p}"
        for a in CASES
        for band, n, p in zip([*BANDS, total], [*CASES[a], 6], [*PEOPLE[a], 40], strict=True)
    ]
    text, flags = "\n".join(["id,age,cases,pop", *rows]), (*flags, "--population", "pop")
    assert_says(join(text, *flags, code=1), f"--where 'age!={total}'")
    assert join(text, *flags, "--where", f"age!={total}")["observed"] == [12, 7, 30]
