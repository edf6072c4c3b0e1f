"""gsom info, and the words on a command that does not exist."""

import gzip
import json
import os
import re
import subprocess
import zipfile
from pathlib import Path

import openpyxl
import pytest
from layers import gdal, read_layer, row_of_boxes
from strips import assert_says


def line_of(text, column):
    """The cells of a column's line."""
    line = next(line for line in text.splitlines() if line.startswith(f"  {column}  "))
    return re.split(r"  +", line.strip())[1:]


@pytest.fixture
def follow(gsom, program, tmp_path):
    """Runs `gsom info` with a map of three areas, and then in a shell the command that it gives."""

    def run(*arguments, **tables):
        row_of_boxes(tmp_path / "m.gpkg", name=["A1", "A2", "A3"], pop=[100, 200, 300])
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text)
        said = gsom("info", "m.gpkg", *(f"{name}.csv" for name in tables), *arguments).stdout
        command = re.search(r"^  (gsom (filter|estimate) .*)", said, re.M)[1]
        assert ("gsom estimate" in command) == bool(re.search("--population|--expected", command))
        path = f"{Path(program).parent}:{os.environ['PATH']}"
        subprocess.run(
            ["bash", "-c", command], cwd=tmp_path, env={**os.environ, "PATH": path}, check=True
        )
        return said, command, read_layer(tmp_path / "filtered.gpkg")

    return run


def test_each_columns_kind_range_blanks_and_samples(gsom, tmp_path):
    rows = [
        "fips;cases;share;day;note;none",
        "01;12;0,5;13/01/2020;x;",
        "02;<5;1,25;02/02/2020;x;",
        "03;;2;01/03/2020;y;NA",
    ]
    (tmp_path / "t.csv").write_text("\n".join(rows))
    said = gsom("info", "t.csv").stdout
    assert "3 rows and 6 columns, separated by ';'" in said
    assert line_of(said, "fips") == ["codes", "3", "0", "'01', '02', '03'"]
    assert line_of(said, "cases")[:4] == ["whole numbers, 1 suppressed", "2", "1", "12 to 12"]
    assert line_of(said, "share")[3] == "0.5 to 2"
    assert line_of(said, "day")[3] == "2020-01-13 to 2020-03-01"
    assert line_of(said, "note")[:2] == ["text", "2"]
    assert line_of(said, "none") == ["empty", "0", "3"]


def test_every_layer_sheet_and_zipped_file(gsom, tmp_path):
    row_of_boxes(tmp_path / "m.gpkg")
    for name, shapes in (("second", "PROMOTE_TO_MULTI"), ("plain", "NONE")):
        source = str(row_of_boxes(tmp_path / f"{name}.shp"))
        gdal.VectorTranslate(
            str(tmp_path / "m.gpkg"), source, accessMode="update", geometryType=shapes
        )
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Later")):
        sheet.append(["id", "cases"])
        sheet.append(["a", 1])
    book.save(tmp_path / "t.xlsx")
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        for name in ("one.csv", "two.csv"):
            archive.writestr(name, "id,deaths\na,1\n")
    gsom("graph", "second.shp", "-o", "g.gal")
    said = gsom("info", "m.gpkg", "t.xlsx", "t.zip", "g.gal").stdout
    assert_says(said, "layer 'm'", "layer 'second'", "'plain': a table", "EPSG:32631", "metre")
    assert_says(said, "sheet 'Sheet'", "sheet 'Later'", "t.zip/one.csv", "t.zip/two.csv", "2 edges")


def test_the_join_and_a_command_that_runs(follow):
    said, command, rows = follow(t="rank,code,cases\n1,A3,30\n2,A1,10\n3,Z9,5\n")
    assert_says(
        said,
        "'code' of t.csv matches 'name' of m.gpkg, for 2 of 3",
        "no row: 'A2'",
        "no area: 'Z9'",
    )
    assert "--value cases --population pop" in command
    assert [row["observed"] for row in rows] == [10, None, 30]


def long_table(header, *groups):
    return header + "".join(f"\nA{i},{group},{i + 3}" for i in (1, 2, 3) for group in groups)


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        (
            long_table(
                "code,2020-01-01,2020-01-02,2020-01-03,2020-01-04,2020-01-05,2020-01-06",
                "0,1,2,2,3",
            ),
            "--cumulative",
        ),
        (long_table("code,date,cases", "2020-01-06", "2020-01-13"), "--time date"),
        (long_table("code,year,week,cases", "2020,53", "2021,1"), "--time year+week"),
        (long_table("code,age,population,cases", "young,50", "old,70"), "--strata age"),
        (long_table("code,2020-01-06,2020-01-13", "4"), "--time-columns 2020-01-06..2020-01-13"),
        ("week,A1,A2,A3\n2020-01-06,1,2,3\n2020-01-13,4,5,7\n", "--time week"),
    ],
)
def test_periods_and_strata_are_found(follow, table, flags):
    assert flags in follow(t=table)[1]


def with_areas(header, *rows):
    return header + "".join(f"\nA{i},{row.format(i=i)}" for i in (1, 2, 3) for row in rows)


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        (
            with_areas("code,NEG,POS", "9{i},{i}"),
            "--value POS --population POS+NEG --loss binomial",
        ),
        (with_areas("code,national_cases,case_rate,cases", "60,0.{i},{i}"), "--value cases "),
        (with_areas("code,Jan,Feb,Mar,Total", "{i},5,2,9"), "--time-columns Jan..Mar"),
        (with_areas("code,wk1,wk2,wk3", "{i},5,2"), "--time-columns wk1..wk3"),
        (with_areas("code,2019,2020", "{i},5"), "--time-columns 2019..2020"),
        (with_areas("code,sex,cases", "F,{i}", "M,1", "Total,1{i}"), "--where 'sex=Total'"),
        (with_areas("code,measure,value", "tests,9{i}", "cases,{i}"), "--where 'measure=cases'"),
        ("code,cases\nA1,*\nA2,5\nA3,0\n", "--suppressed '*=1-4'"),
        ("code,cases\nA1,-999\nA2,1\nA3,0\n", "--missing=-999"),
        ("code,result\nA1,x\nA1,x\nA3,y\n", "--count-rows"),
    ],
)
def test_the_values_are_told_from_their_look_alikes(follow, table, flags):
    assert flags in follow(t=table)[1]


def test_readings_that_are_nearly_as_likely_are_offered(follow):
    said, command, _ = follow(t=with_areas("code,deaths,cases", "{i},1{i}"))
    assert "--value cases" in command
    assert_says(said, "If you want 'deaths' of t.csv", "--value deaths")


def test_flags_that_were_needed_are_carried_over(follow):
    assert "--separator :" in follow("--separator", ":", t="code:cases\nA1:1\nA2:2\nA3:9\n")[1]


@pytest.mark.parametrize(
    "name", ["cases'; touch ran; '", "-cases $(touch ran)", "cases\n\x1b[2J`touch ran`"]
)
def test_a_columns_name_stays_text(follow, tmp_path, name):
    said, _, rows = follow(t=f'code,"{name}"\nA1,1\nA2,2\nA3,9\n')
    assert [row["observed"] for row in rows] == [1, 2, 9]
    assert not (tmp_path / "ran").exists() and "\x1b" not in said


def test_no_value_of_a_list_of_people_is_shown(follow):
    people = [
        "Quill,1951-04-05,A1",
        "Ibsen,1987-06-07,A1",
        "Zhou,1990-08-09,A3",
        "Okoro,1962-10-11,Z9",
    ]
    said, command, rows = follow(t="\n".join(["patient,date of birth,code", *people]))
    assert "--count-rows" in command and [row["observed"] for row in rows] == [2, 0, 1]
    assert not re.search("Quill|Okoro|1951|1990", said)


def test_a_long_file_is_described_by_its_start(gsom, tmp_path):
    rows = gzip.compress(b"A1,a remark of some length to fill the file\n" * 200_000)
    (tmp_path / "t.csv.gz").write_bytes(gzip.compress(b"code,remark\n") + rows * 200)
    assert "a long table, here its first" in gsom("info", "t.csv.gz").stdout


def test_what_would_stop_the_command_is_said(gsom, tmp_path):
    row_of_boxes(tmp_path / "m.gpkg")
    (tmp_path / "t.csv").write_text("code,cases\nx,1\ny,2\n")
    assert_says(gsom("info", "m.gpkg", "t.csv").stdout, "it stops", "'x'", "'a'")
    assert "absent.csv" in gsom("info", "absent.csv", code=1).stderr
    gsom("info", code=2)


@pytest.mark.parametrize(
    ("words", "parts"),
    [
        ("fitler m.shp --value y", ["no command 'fitler'", "Did you mean 'filter'?"]),
        ("est", ["Did you mean 'estimate'?"]),
        ("image denoize a.png", ["gsom image has no command", "Did you mean 'denoise'?"]),
        ("tracts.shp", ["no command 'tracts.shp'. Its commands", "'info'"]),
    ],
)
def test_an_unknown_command_is_named_with_the_nearest(gsom, words, parts):
    assert_says(gsom(*words.split(), code=2).stderr, *parts)


def test_a_table_named_as_it_is_to_info_is_sent_to_its_flag(gsom, sample, tmp_path):
    (tmp_path / "t.csv").write_text("id,cases\n1,2\n")
    said = gsom("estimate", sample, "t.csv", "--value", "cases", "-o", "o.csv", code=2).stderr
    assert "put --data before it" in said


def test_an_esri_answer_with_no_shapes_is_a_table(gsom, tmp_path):
    row_of_boxes(tmp_path / "m.gpkg")
    fields = [
        {"name": "code", "type": "esriFieldTypeString"},
        {"name": "cases", "type": "esriFieldTypeInteger"},
    ]
    rows = [{"attributes": {"code": code, "cases": n}} for code, n in zip("abc", (4, 9, 2))]
    answer = {"geometryType": "esriGeometryPolygon", "fields": fields, "features": rows}
    (tmp_path / "t.json").write_text(json.dumps(answer))
    assert_says(gsom("info", "m.gpkg", "t.json").stdout, "for 3 of 3", "--value cases")


def test_a_band_that_holds_others_is_left_out(follow):
    table = with_areas("code,age,pop,cases", "0-4,50,{i}", "5-9,50,2", "0-9,100,9", "10+,99,1")
    _, command, rows = follow(t=table)
    assert "--where 'age!=0-9'" in command and [row["observed"] for row in rows] == [4, 5, 6]


def test_a_table_of_respellings_and_one_with_no_header(follow):
    weeks = "week,x,y,z\n2020-01-06,1,2,3\n2020-01-13,4,5,7\n"
    assert "--rename names.csv" in follow(t=weeks, names="old,new\nx,A1\ny,A2\nz,A3\n")[1]
    _, command, rows = follow(t="code,cases\nA1,1\nA2,2\nA3,9\n", pop="A1,10\nA2,20\nA3,90\n")
    assert "--population column_2" in command and [row["raw_rate"] for row in rows] == [1e4] * 3


def test_a_sheet_for_each_area_is_one_table(gsom, tmp_path):
    row_of_boxes(tmp_path / "m.gpkg")
    book = openpyxl.Workbook()
    book.remove(book.active)
    for count, name in enumerate("abc"):
        sheet = book.create_sheet(name)
        for row in (["week", "cases"], ["2020-01-06", 7], ["2020-01-13", count]):
            sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    said = gsom("info", "m.gpkg", "t.xlsx").stdout
    assert_says(said, "for 3 of 3", "--data t.xlsx --value cases --time week")


def test_a_fault_in_the_periods_is_the_one_that_is_named(gsom, tmp_path):
    row_of_boxes(tmp_path / "m.gpkg", name=["A1", "A2", "A3"])
    weeks = ("2020,52,{i}", "2021,53,4", "2021,1,2", "2021,2,1")
    (tmp_path / "t.csv").write_text(with_areas("code,year,week,cases", *weeks))
    assert_says(gsom("info", "m.gpkg", "t.csv").stdout, "--time year+week", "no week 53")


def test_a_short_rise_is_taken_for_totals_and_offered_as_new_cases(follow):
    # The correction draws a warning from the first reading, which must not make it the second.
    days = [f"2020-01-0{day},{{i}}{day}" for day in range(1, 7)]
    table = with_areas("code,date,cases", *days).replace("2020-01-06,36", "2020-01-06,34")
    said, command, _ = follow(t=table)
    assert "--cumulative" in command and "as each period's own cases:" in said
