"""Published tables that can be read, but may not mean what they seem to."""

import datetime
import json
import struct
import zipfile

import openpyxl
import pytest
from strips import assert_says

WEEKS = ("--time", "date", "--period", "week")
LIST = {"value": None}


def daily(days, first="2021-03-01", skip=()):
    start = datetime.date.fromisoformat(first)
    rows = [
        f"{area},{start + datetime.timedelta(day)},1"
        for day in days
        for area in "abc"
        if (area, day) not in skip
    ]
    return "\n".join(["id,date,cases", *rows]) + "\n"


def by_period(header, *labels):
    return "\n".join([header, *(f"{area},{label},2" for label in labels for area in "abc")])


def test_incomplete_periods_are_named_wherever_they_lie(join):
    table = daily([*range(10), *range(14, 30)])
    parts = "2021-03-08 has 3 days of 7", "2021-03-29 has 2 days of 7", "--where 'date<2021-03-29'"
    assert_says(join(table, *WEEKS, "--quiet").said, *parts)
    assert "2021-03 has 26 days of 31" in join(table, "--time", "date", "--period", "month").said
    assert "warning" not in join(table, *WEEKS, "--absent", "zero").said


@pytest.mark.parametrize(
    "days", [range(21), [day for day in range(21) if day % 7 < 5], range(0, 70, 7), range(0, 70, 2)]
)
def test_whole_periods_draw_no_warning(join, days):
    assert "warning" not in join(daily(days), *WEEKS).said


def test_an_area_that_lacks_some_dates_is_named(join):
    table = daily(range(21), skip={("c", day) for day in range(16, 21)})
    assert_says(join(table, *WEEKS).said, "'c' in 2021-03-15, with 2 dates of 7")


def test_weeks_from_sunday(join):
    table = daily(range(21), first="2021-03-07")
    assert "--week-start sunday" in join(table, *WEEKS).said
    run = join(table, *WEEKS, "--week-start", "sunday")
    assert run["observed"] == [7] * 9 and "2021-03-07" in run.rows[0].values()


@pytest.mark.parametrize(
    ("labels", "code", "part"),
    [
        ("2020,52 2021,53 2021,1 2021,2", 1, "2021 has no week 53"),
        ("2021,51 2021,52 2021,53 2022,1", 0, "2021 has no week 53"),
        ("2019,51 2019,52 2019,1 2020,1", 0, "may be 2020-W01"),
    ],
)
def test_weeks_around_new_year(join, labels, code, part):
    run = join(by_period("id,year,week,cases", *labels.split()), "--time", "year+week", code=code)
    assert part in (run if code else run.said)


def test_a_stray_date_is_refused_with_its_line(join):
    assert_says(
        join(daily(range(28)) + "a,1900-01-01,1\n", *WEEKS, code=1), "line 86", "1900-01-01"
    )


@pytest.mark.parametrize("code", ["1900-01-01", "9999-99-99"])
def test_a_missing_code_among_dates(join, code):
    table = f"id,date\na,2021-03-01\nb,2021-03-02\nb,2021-03-03\nc,{code}\n"
    run = join(table, *WEEKS, "--count-rows", f"--missing={code}", **LIST)
    assert run["observed"] == [1, 2, 0] and "left out 1 row" in run.said


def test_a_blank_last_period_is_named_and_not_shown(join, tmp_path):
    table = by_period("id,date,cases", "2021-03-15", "2021-03-22") + "\na,2021-03-29,\n"
    flags = "--time", "date", "--beta-time", 1, "-o", "f.svg"
    assert_says(join(table, *flags).said, "last period, 2021-03-29")
    assert "22 March 2021" in (tmp_path / "f.svg").read_text()


@pytest.mark.parametrize(
    ("people", "rates", "said"),
    [
        ("id,year,pop\n" + "".join(f"{a},2019,100\n{a},2020,200\n" for a in "abc"), 1000, "'2021'"),
        ("id,pop_2019,pop_2020,pop_2021\n" + "".join(f"{a},100,200,400\n" for a in "abc"), 500, ""),
    ],
)
def test_populations_by_year(join, tmp_path, people, rates, said):
    (tmp_path / "p.csv").write_text(people)
    table = by_period("id,year,cases", 2019, 2020, 2021)
    run = join(table, "--time", "year", "--data", "p.csv", "--population", "pop")
    assert sorted(set(run["raw_rate"])) == sorted({2000, 1000, rates}) and said in run.said


def test_a_week_with_no_cases_is_observed(join):
    areas = [{"id": area, "pop": 100} for area in "abc"]
    flags = "--count-rows", "--population", "pop", "--beta-time", 1
    run = join(
        "id,date\na,2021-03-01\nb,2021-03-02\nc,2021-03-15\n", *WEEKS, *flags, ids=areas, **LIST
    )
    assert set(run.text("status")) == {"observed"}


def test_running_totals_under_the_gaussian_loss(join):
    rows = [f"{area},{day},{3 * day}" for day in range(1, 9) for area in "abc"]
    assert "--cumulative" in join("\n".join(["id,day,cases", *rows]), "--time", "day").said


@pytest.mark.parametrize("clock", ["04MAR2021:00:00:00", "04MAR21:00:00:00"])
def test_sas_datetimes_as_text(join, clock):
    run = join(by_period("id,day,cases", clock, clock.replace("04", "11")), "--time", "day")
    assert "2021-03-04" in run.rows[0].values()


def test_doubts_of_a_list_quote_no_cell(join):
    said = join("case_id,area\nK71,a\nK72,b\nK73,c\nK71,a\n", "--count-rows", **LIST).said
    assert "1 row with the 'case_id'" in said and "K71" not in said
    said = join("area,cases\na,1\nb,4\nc,1\n", "--count-rows", **LIST).said
    assert "--value cases --repeats sum" in said
    assert "warning" not in join("area,sex\na,F\na,F\nb,M\nc,F\n", "--count-rows", **LIST).said


def test_only_the_list_is_confidential(join, tmp_path):
    (tmp_path / "p.csv").write_text("name,pop\nAlder,10\nBirch,20\nDamsen,30\n")
    flags = "--count-rows", "--data", "p.csv", "--population", "pop"
    run = join("name\nAlder\nBirch\n", *flags, ids=["Alder", "Birch", "Damson"], **LIST)
    assert "'Damsen' may be 'Damson'" in run.said


def test_where_takes_other_gaps_and_warns_of_slips(join):
    rows = ["a,Lab confirmed"] * 3 + ["b,lab-confirmed", "b,Lab  confirmed", "c,Lab unconfirmed"]
    flags = "--count-rows", "--where", "status=Lab confirmed"
    run = join("\n".join(["area,status", *rows]), *flags, **LIST)
    assert run["observed"] == [3, 2, 0] and "warning" not in run.said
    said = join("\n".join(["area,status", *rows, "c,Lab confrimed"]), *flags, **LIST).said
    assert "line 8" in said and "confrimed" not in said


@pytest.mark.parametrize(
    ("areas", "names"),
    [
        ("Alder and Ash|St. Anne's|D'Elm", "Alder & Ash|St Annes|Dʼelm"),
        ("Vandœuvre|Œuilly|Næstved", "VANDOEUVRE|OEUILLY|NAESTVED"),
        (
            "Gifu|Mie|Nara|Oita|Kyoto|Tokyo|Hokkaido",
            "Gifu Ken|Mie Ken|Nara Ken|Oita Ken|Kyoto Fu|Tokyo To|Hokkai Do",
        ),
    ],
)
def test_names_that_are_spelled_otherwise(join, areas, names):
    rows = [f"{name},{i}" for i, name in enumerate(names.split("|"))]
    run = join("\n".join(["name,cases", *rows]), ids=areas.split("|"))
    assert run["observed"] == list(range(len(rows)))


def test_a_code_beats_a_name_that_repeats(join):
    names = ["Lake", *(f"Town {letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUV"), "Lake"]
    areas = [{"name": name, "dico": f"{4200 + i}"} for i, name in enumerate(names)]
    rows = [f"{name},{4200 + i},{i}" for i, name in enumerate(names)]
    table = "\n".join(["name,ine,cases", *rows])
    assert join(table, "--repeats", "sum", ids=areas)["observed"] == list(range(24))
    assert "--repeats" not in join(table, "--key", "name", "--id", "name", ids=areas, code=1)


def test_trials_are_the_sum_of_two_columns(join):
    flags = "--population", "POS+NEG", "--loss", "binomial", "--per", 100
    run = join("id,NEG,POS\na,9,1\nb,8,2\nc,15,5\n", *flags, value="POS")
    assert run["raw_rate"] == [10, 20, 25]


@pytest.mark.parametrize("flags", [(), ("--header-row", 0)])
def test_a_table_of_populations_with_no_header(join, tmp_path, flags):
    (tmp_path / "p.csv").write_text("a,100\nb,200\nc,400\n")
    run = join("id,cases\na,1\nb,1\nc,1\n", "--data", "p.csv", "--population", "column_2", *flags)
    assert run["raw_rate"] == [1000, 500, 250]


def test_areas_in_renamed_headers_or_in_sheets(join, tmp_path):
    (tmp_path / "names.csv").write_text("X,a\nY,b\nZ,c\n")
    run = join("week,X,Y,Z\n1,1,2,3\n", "--time", "week", "--rename", "names.csv", value=None)
    assert run["observed"] == [1, 2, 3]
    book = openpyxl.Workbook()
    for count, area in enumerate("abc"):
        sheet = book.create_sheet(area)
        sheet.append(["week", "cases"])
        sheet.append([1, count])
    book.save(tmp_path / "t.xlsx")
    assert join(tmp_path / "t.xlsx", "--time", "week")["observed"] == [0, 1, 2]


RECORDS = [{"id": area, "cases": 2, "total": 99} for area in "abc"]


@pytest.mark.parametrize(
    ("answer", "paged"),
    [
        ({"result": {"records": RECORDS, "limit": 3, "total": 6}}, True),
        ({"result": {"records": RECORDS, "limit": 3, "total": 3, "_links": {"next": "/x"}}}, False),
        ({"value": RECORDS, "@odata.nextLink": "next"}, True),
        ({"a": "x" * 5000, "exceededTransferLimit": True, "rows": RECORDS, "z": "x" * 5000}, True),
        ({"rows": RECORDS, "total": 6}, False),
    ],
)
def test_one_page_of_an_answer(join, answer, paged):
    assert ("not one page" in join(json.dumps(answer)).said) == paged


def test_json_stat_of_version_1_is_named(join):
    assert "JSON-stat" in join(json.dumps({"dataset": {"dimension": {}, "value": [1]}}), code=1)


def test_what_is_wrong_with_a_zipped_table(join, tmp_path):
    def packed(method):
        with zipfile.ZipFile(tmp_path / "t.zip", "w", method) as archive:
            archive.writestr("t.csv", "id,cases\na,12\nb,7\nc,30\n")
        return (tmp_path / "t.zip").read_bytes()

    assert "bzip2" in join(packed(zipfile.ZIP_BZIP2), code=1)
    stored = bytearray(packed(zipfile.ZIP_STORED))
    assert join(bytes(stored))["observed"] == [12, 7, 30]
    assert "damaged" in join(bytes(stored).replace(b"c,30", b"c,80"), code=1)
    struct.pack_into("<H", stored, stored.rfind(b"PK\x01\x02") + 8, 1)
    assert "has a password" in join(bytes(stored), code=1)
