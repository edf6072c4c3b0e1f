"""Published files, unedited, against results computed outside this project."""

import json

import pytest
from osgeo import ogr
from strips import assert_says, numbers, read_rows

LOUISIANA = [
    "louisiana/cb_2018_22_tract_500k.json",
    *["--data", "louisiana/cases_tests_tracts.csv", "--where", "Category=Weekly Case Count"],
    *["--data", "louisiana/Louisiana_Vaccinations_by_Tract2022-01-29.csv"],
    *["--population", "Total_2018Pop"],
]
ECUADOR = [
    *["ecuador/cantones.geojson", "--data", "ecuador/covid_ec.csv"],
    *["--value", "Casos confirmados", "--population", "poblacion_canton"],
]
COMMANDS = {
    "louisiana": [*LOUISIANA, "--value", "2020-07-22"],
    "nyc": [
        *["nyc/MODZCTA_2010.shp", "--data", "nyc/data-by-modzcta.csv"],
        *["--value", "COVID_DEATH_COUNT", "--population", "POP_DENOMINATOR"],
    ],
    "ecuador": [*ECUADOR, "--where", "infografia=59"],
    "us_counties": [
        "us_counties/geojson-counties-fips.json",
        *["--data", "us_counties/covid_confirmed_usafacts.csv", "--value", "4/15/20"],
        *["--data", "us_counties/usa-populations.csv", "--population", "population"],
    ],
}
QUICK = ["--order", 1, "--beta", 1]


@pytest.fixture
def published(run, shared, tmp_path):
    for folder in (shared / "data").iterdir():
        (tmp_path / folder.name).symlink_to(folder)
    return run


@pytest.mark.parametrize("name", COMMANDS)
def test_observed_equals_the_reference(published, shared, name):
    result = published(*COMMANDS[name], *QUICK, "--per", 1)
    reference = read_rows(shared / f"reference/signals/{name}.csv")
    assert result.text("id") == [row["id"] for row in reference]
    cases, people = numbers(reference, "cases"), numbers(reference, "population")
    assert result["observed"] == cases
    rates = [y / n if y is not None and n else None for y, n in zip(cases, people, strict=True)]
    assert result["raw_rate"] == pytest.approx(rates)


def test_gdal_reads_louisiana_back(gsom, shared, tmp_path):
    signal = shared / "reference/signals/louisiana.csv"
    tracts = shared / "data" / LOUISIANA[0]
    flags = ["--value", "cases", "--order", 2, "--beta", 1, "--report", "r.json"]
    gsom("filter", tracts, "--data", signal, *flags, "-o", "la.geojson")
    assert json.loads((tmp_path / "r.json").read_text())["edges"] == 3470
    dataset = ogr.Open(str(tmp_path / "la.geojson"))
    reference = read_rows(signal)
    found = [(f["GEOID"], f["observed"], f.GetGeometryRef().IsEmpty()) for f in dataset.GetLayer()]
    expected = zip(reference, numbers(reference, "cases"), strict=True)
    assert found == [(row["id"], cases, False) for row, cases in expected]


def test_louisiana_by_week(published, shared):
    result = published(
        *LOUISIANA, "--time-columns", "2020-07-08..2020-07-29", *QUICK, "--beta-time", 1
    )
    week = [row for row in result.rows if row["time"] == "2020-07-22"]
    reference = read_rows(shared / "reference/signals/louisiana.csv")
    assert len(result.rows) == 4 * 1140
    assert numbers(week, "observed") == numbers(reference, "cases")


def test_linked_weeks_at_order_2_do_not_jam_the_path(published):
    """A path that jams starts again, and these three then take about 260 iterations."""
    spring, summer = "2020-03-04..2020-05-20", "2020-07-15..2020-09-30"
    iterations = 0
    for weeks, beta in (spring, 2), (spring, 0.5), (summer, 2):
        model = ["--order", 2, "--beta", beta, "--beta-time", beta]
        solver = published(*LOUISIANA, "--time-columns", weeks, *model).report["solver"]
        assert solver["status"] == "converged"
        iterations += solver["iterations"]
    assert iterations < 190


def test_nyc_has_one_column_an_area(published, shared):
    table = "nyc/caserate-by-modzcta.csv"
    result = published(
        "nyc/MODZCTA_2010.shp", "--data", table, "--time", "week_ending", *QUICK, "--beta-time", 0
    )
    weeks = read_rows(shared / "data" / table)
    assert result.report["periods"][::292] == ["2020-03-07", "2025-10-11"]
    assert result.report["join"]["areas_without_data"] == ["99999"]
    area = [row for row in result.rows if row["id"] == "11697"]
    assert numbers(area, "observed") == numbers(weeks, "CASERATE_11697")


def test_ecuador_is_long_and_cumulative(published):
    flags = [*ECUADOR, "--where", "DPA_PROVIN=17", "--time", "fecha", "--cumulative"]
    result = published(*flags, *QUICK, "--beta-time", 1)
    quito = [row for row in result.rows if row["id"] == "1701"]
    assert (quito[0]["time"], quito[0]["observed"], quito[-1]["time"]) == (
        "2020-03-13",
        "4",
        "2020-04-23",
    )
    assert result.report["areas"] == 8
    assert_says(published(*ECUADOR, "--time", "fecha", code=1), "'0701'", "--repeats")


def test_nyc_has_too_many_cases_to_need_smoothing(published):
    flags = [flag.replace("DEATH", "CASE") for flag in COMMANDS["nyc"]]
    warning = published(*flags).report["warnings"][-1]
    assert_says(warning, "need almost no smoothing", "for 177 values")
