"""Tables that are packed, or in JSON, GIS layers and statistics packages' files."""

import bz2
import gzip
import io
import json
import lzma
import random
import sqlite3
import struct
import subprocess
import zipfile
from contextlib import closing

import openpyxl
import pytest
from layers import gdal, row_of_boxes
from strips import assert_says, write_strip

CSV = b"id,cases\nc,3\na,1\nb,2\n"
RECORDS = [{"id": "c", "cases": 3}, {"id": "a", "cases": 1}, {"cases": 2, "id": "b"}]


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in (["id", "cases"], ["a", 1], ["b", 2], ["c", 3]):
        book.active.append(row)
    book.save(buffer)
    return buffer.getvalue()


def as_json(value):
    return json.dumps(value, indent=1).encode()


ROWS = [["c", 3], ["a", 1], ["b", 2]]
CONTAINERS = {
    "gzip": gzip.compress(CSV),
    "gzip in two members": gzip.compress(CSV[:13]) + gzip.compress(CSV[13:]) + bytes(9),
    "gzipped UTF-16": gzip.compress(CSV.decode().encode("utf-16")),
    "zip": zipped(
        {"data/t.csv": CSV, "__MACOSX/data/._t.csv": b"\0", "README.txt": "id,cases\n1,1"}
    ),
    "zip with notes": zipped({"t.csv": CSV, "about.csv": "name,size\ncases,4\n", "n.txt": 'a "b'}),
    "zipped gzip": zipped({"t.csv.gz": gzip.compress(CSV)}),
    "workbook": workbook(),
    "zipped workbook": zipped({"t.xlsx": workbook()}),
    "gzipped workbook": gzip.compress(workbook()),
    "records": as_json(RECORDS),
    "records in UTF-16": json.dumps(RECORDS).encode("utf-16"),
    "lines": "\n".join(map(json.dumps, RECORDS)).encode(),
    "gzipped lines": gzip.compress("\r\n".join(map(json.dumps, RECORDS)).encode()),
    "wrapped": as_json({"ok": True, "result": {"links": [{"n": 1}], "records": RECORDS}}),
    "esri": as_json({"fields": [{"name": "id"}], "features": [{"attributes": r} for r in RECORDS]}),
    "rows under a header": as_json([["id", "cases"], *ROWS]),
    "split": as_json({"columns": ["id", "cases"], "index": [0, 1, 2], "data": ROWS}),
    "lists by column": as_json({"id": ["a", "b", "c"], "cases": [1, 2, 3]}),
    "objects by column": as_json({"cases": {"c": 3, "b": 2, "a": 1}, "x": {"a": float("nan")}}),
    "objects by id": as_json({row["id"]: {"cases": row["cases"]} for row in RECORDS}),
}


@pytest.mark.parametrize("kind", CONTAINERS)
def test_content_tells_the_format_whatever_the_name(join, kind):
    result = join(CONTAINERS[kind])
    assert result["observed"] == [1, 2, 3] and result.report["warnings"] == []


@pytest.mark.parametrize("kind", ["gzip", "zip", "workbook", "lines"])
def test_any_of_them_may_come_through_a_pipe(program, tmp_path, kind):
    write_strip(tmp_path / "m.geojson", [{"id": i} for i in "abc"])
    flags = "filter m.geojson --data /dev/stdin --value cases --beta 0 -o out.csv"
    subprocess.run([program, *flags.split()], input=CONTAINERS[kind], cwd=tmp_path, check=True)
    assert "b,2,2," in (tmp_path / "out.csv").read_text()


def test_files_of_an_archive_that_both_fit_need_a_choice(join, tmp_path):
    (tmp_path / "t.zip").write_bytes(
        zipped({"2020.csv": CSV, "new/2021.csv": CSV.replace(b"3", b"9")})
    )
    assert_says(join(tmp_path / "t.zip", code=1), "'2020.csv'", "'new/2021.csv'", "--data")
    assert join(tmp_path / "t.zip/new/2021.csv")["observed"] == [1, 2, 9]
    assert_says(join(tmp_path / "t.zip/none.csv", code=1), "no 'none.csv'", "'2020.csv'")


def with_byte_changed(content, at):
    return content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]


STORED_GZIP = gzip.compress(CSV, compresslevel=0)
STORED_ZIP = zipped({"t.csv": CSV}, zipfile.ZIP_STORED)


@pytest.mark.parametrize(
    ("content", "parts"),
    [
        (STORED_GZIP[:-12], ["cut short"]),
        (with_byte_changed(STORED_GZIP, STORED_GZIP.index(b"3\na")), ["damaged"]),
        (STORED_ZIP[:-30], ["cut short"]),
        (as_json(RECORDS)[:-9], ["cut short"]),
        (b'[{"id": "a", "cases": 1},\n{"id": "b" "cases": 2}]', ["line 2", "JSON"]),
        (b"[" * 5000 + b"]" * 5000, ["nested"]),
        (as_json([["id", "cases"], ["a", 1], ["b"]]), ["record 2", "1 cells"]),
    ],
    ids=range(7),
)
def test_damage_is_refused(join, content, parts):
    assert_says(join(content, code=1), "t.csv", *parts)


def test_the_size_limit_applies_after_unpacking(join):
    assert_says(join(gzip.compress(b"a,1\n" * 2_500_000) * 101, code=1), "limit", "unpacked")
    # Newer GDALs refuse by themselves a size that so few packed bytes could not hold.
    stated = bytearray(zipped({"t.csv": random.Random(0).randbytes(3_000_000).hex().encode()}))
    struct.pack_into("<I", stated, stated.rindex(b"PK\1\2") + 24, 2_000_000_000)
    struct.pack_into("<I", stated, 22, 2_000_000_000)
    assert_says(join(bytes(stated), code=1), "limit")


FOREIGN = {
    "xz": lzma.compress(CSV),
    "bzip2": bz2.compress(CSV),
    "RDS": gzip.compress(b"X\n\0\0\0\3\0\4\2\2"),
    "PDF": b"%PDF-1.7\n",
    "HTML": b"\n<!DOCTYPE html>\n<html><body>Not found</body></html>",
    ".xlsb": zipped({"xl/workbook.bin": b"\0"}),
    "JSON-stat": as_json({"dimension": {"geo": {}}, "value": [1, 2]}),
    "Git LFS": b"version https://git-lfs.github.com/spec/v1\n",
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_format_that_is_not_read_is_named(join, name):
    message = join(FOREIGN[name], code=1)
    assert name in message and "damaged" not in message


def test_parquet_is_read_or_named(gsom, join, tmp_path):
    if gdal.GetDriverByName("Parquet"):
        row_of_boxes(tmp_path / "in.gpkg", cases=[1, 2, 3])
        gdal.VectorTranslate(str(tmp_path / "t.parquet"), str(tmp_path / "in.gpkg"))
        assert join(tmp_path / "t.parquet")["observed"] == [1, 2, 3]
    else:
        assert_says(join(b"PAR1\x15\x04\0PAR1", code=1), "Parquet", "read_parquet")
        assert_says(gsom("graph", "t.csv", "-o", "g.gal", code=1).stderr, "Parquet", "geopandas")


def test_json_keeps_types_digits_and_nested_names(join):
    ids = [str(12345678901234567890123 + i) for i in range(3)]
    values = ["1.234", '"0,5"', "null"]
    lines = [f'{{"k": {k}, "n": {{"cases": {v}}}}}\n' for k, v in zip(ids, values, strict=True)]
    assert join("".join(lines), ids=ids, value="n.cases")["observed"] == [1.234, 0.5, None]


def test_json_as_people_type_it(join, tmp_path):
    text = (
        '// From the county\n[{"id": "a", "cases": 1,}, // "first"\n{"id": "b//", "cases": NaN},\n]'
    )
    (tmp_path / "t.json").write_text(text)
    assert join(tmp_path / "t.json", ids=["a", "b//"])["observed"] == [1, None]
    (tmp_path / "t.json").write_text(text.replace("NaN", "Infinity"))
    assert_says(join(tmp_path / "t.json", ids=["a", "b//"], code=1), "record 2", "'inf'")


def test_one_page_of_a_web_service_draws_a_warning(join):
    page = {"exceededTransferLimit": True, "features": [{"attributes": r} for r in RECORDS]}
    assert_says(join(as_json(page)).said, "3 records", "one page")


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".fgb", ".geojson", ".gml", ".gdb", ".tab"])
def test_a_layer_is_a_table(join, tmp_path, suffix):
    path = row_of_boxes(tmp_path / f"t{suffix}", name=list("cab"), cases=[3.5, 1.234, 0.0])
    result = join(path)
    assert result["observed"] == [1.234, 0, 3.5] and result.report["warnings"] == []


def test_a_geopackage_of_several_tables_with_text_among_numbers(join, tmp_path):
    path = row_of_boxes(tmp_path / "t.gpkg")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE TABLE counts (fid INTEGER PRIMARY KEY, cases INTEGER)")
        database.executemany("INSERT INTO counts VALUES (?, ?)", [(11, 7), (12, "<5"), (13, 2.5)])
    result = join(path, ids=["11", "12", "13"])
    assert result["observed"] == [7, None, 2.5] and result.text("status")[1] == "suppressed"
    assert_says(join(path, "--sheet", "none", code=1), "layers", "'counts'")


HAVEN = """
library(haven)
data <- data.frame(
  name = rep(c("Do\\u00f1a", "b", "c"), 2),
  week = rep(as.Date(c("2020-10-01", "2020-10-08")), each = 3),
  cases = c(1.234, 2, NA, 4, 5, 6))
write_xpt(data, "t.xpt")
write_sas(data, "t.sas7bdat")
data$name <- labelled(rep(c(3L, 1L, 2L), 2), setNames(c(3L, 1L, 2L), data$name[1:3]))
data$cases[3] <- tagged_na("a")
for (version in c(8, 12, 14)) write_dta(data, paste0("t", version, ".dta"), version = version)
data$cases <- labelled_spss(c(1.234, 2, -9, 4, 5, 6), c(unknown = -9), na_values = -9)
write_sav(data, "t.sav")
write_sav(data, "t.zsav", compress = "zsav")
"""
STATISTICS_FILES = ["t8.dta", "t12.dta", "t14.dta", "t.sav", "t.zsav", "t.sas7bdat", "t.xpt"]


@pytest.fixture(scope="module")
def statistics_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("haven")
    subprocess.run(["Rscript", "-"], input=HAVEN, text=True, cwd=folder, check=True)
    return folder


@pytest.mark.parametrize("name", STATISTICS_FILES)
def test_statistics_files_with_labels_dates_and_missing_values(join, statistics_files, name):
    result = join((statistics_files / name).read_bytes(), "--time", "week", ids=["Doña", "b", "c"])
    cells = sorted(zip(result.text("time"), result.text("id"), result["observed"], strict=True))
    assert [value for _, _, value in cells] == [1.234, 2, None, 4, 5, 6]
    assert (cells[0][0], cells[-1][0]) == ("2020-10-01", "2020-10-08")
    assert result.report["warnings"] == []


@pytest.mark.parametrize("name", ["t14.dta", "t.sav", "t.sas7bdat"])
def test_a_statistics_file_that_is_cut_short(join, statistics_files, name):
    assert_says(join((statistics_files / name).read_bytes()[:-40], code=1), "Cannot read t.csv")


AWKWARD_HAVEN = """
library(haven)
areas <- function(...) data.frame(id = c("a", "b", "c"), ...)
formatted <- function(x, kind, format) `attr<-`(x, paste0("format.", kind), format)
write_xpt(areas(cases = 1:3, day = formatted(rep(1930435200, 3), "sas", "MDYAMPM")), "day.xpt")
write_dta(areas(cases = 1:3, day = formatted(rep(3173, 3), "stata", "%tw")), "week.dta")
write_dta(areas(cases = labelled(0:2, c(None = 0L, `1` = 1L, `2` = 2L))), "labels.dta")
"""


def test_statistics_files_are_read_by_their_own_rules(join, tmp_path):
    subprocess.run(["Rscript", "-"], input=AWKWARD_HAVEN, text=True, cwd=tmp_path, check=True)
    assert "2021-03-04" in join(tmp_path / "day.xpt", "--time", "day").rows[0].values()
    assert "2021-01-08" in join(tmp_path / "week.dta", "--time", "day").rows[0].values()
    assert join(tmp_path / "labels.dta")["observed"] == [0, 1, 2]
    whole = (tmp_path / "day.xpt").read_bytes()
    assert "cut short" in join(whole[:-50], code=1)
    assert "several data sets" in join(whole + whole[240:], code=1)


RARE_HAVEN = """
library(haven)
data <- data.frame(id = c("a", "b", "c"), n = c(7, 3, 5))
write_sas(data, "t.sas7bdat")
write_sav(data, "t.sav", compress = "none")
write_dta(data, "t.dta", version = 14, strl_threshold = 0)
write_dta(data, "wide.dta", version = 15, strl_threshold = 0)
"""


@pytest.fixture(scope="module")
def rare_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rare")
    subprocess.run(["Rscript", "-"], input=RARE_HAVEN, text=True, cwd=folder, check=True)
    return lambda name: bytearray((folder / name).read_bytes())


def test_rows_that_sas_marks_as_deleted_are_refused(join, rare_files):
    table = rare_files("t.sas7bdat")
    assert join(bytes(table), value="n")["observed"] == [7, 3, 5]
    # Their count is the eighth word of the subheader with this signature.
    word = 8 if table[32:33] == b"3" else 4
    table[table.index(b"\xf7" * 4) + 7 * word] = 1
    assert_says(join(bytes(table), value="n", code=1), "1 row", "deleted", "set old")


def test_the_weight_of_an_spss_file_is_named(join, rare_files):
    table = rare_files("t.sav")
    table[76] = 2  # The header's place for the number of the variable of WEIGHT BY.
    said = join(bytes(table), "--count-rows", value=None).said
    assert_says(said, "weighs its rows by 'n'", "--value n --repeats sum")


def test_long_strings_in_stata_files(join, rare_files):
    assert b"GSO" in rare_files("t.dta")
    assert join(bytes(rare_files("t.dta")), value="n")["observed"] == [7, 3, 5]
    # Format 119 gives a reference's variable three bytes, where format 118 gives it two.
    table = bytes(rare_files("wide.dta"))
    for row in (1, 2, 3):
        table = table.replace(*(struct.pack("<Q", 1 + (row << bits)) for bits in (16, 24)))
    assert_says(join(table, value="n", code=1), "format 119", "strL")
