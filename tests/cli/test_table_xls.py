"""Workbooks of Excel 97 to 2003."""

import struct
from datetime import date

import pytest
import xlwt
from strips import assert_says

DAY = xlwt.easyxf(num_format_str="yyyy-mm-dd")
AMOUNT = xlwt.easyxf(num_format_str='0.0 "days";[Red]-0.0')


def saved(kind, code=0):
    """A formula's result that is not a number: 0 is text, 1 a truth value and 2 an error."""
    return struct.pack("<BxBxxxH", kind, code, 0xFFFF)


class Formula:
    """xlwt saves no results, so this writes the records of a formula as Excel does."""

    def __init__(self, result):
        self.result = result

    def put(self, sheet, row, column, style):
        self.place = (row, column, sheet.get_parent().add_style(style))
        sheet.write(row, column, None, style)
        sheet.row(row).insert_cell(column, self)

    def get_biff_data(self):
        result, after = self.result, b""
        if isinstance(result, str):
            text = struct.pack("<HB", len(result), 1) + result.encode("utf-16-le")
            result, after = saved(0), struct.pack("<HH", 0x207, len(text)) + text
        elif not isinstance(result, bytes):
            result = struct.pack("<d", result)
        body = struct.pack("<3H8s6xHBH", *self.place, result, 3, 0x1E, 1)
        return struct.pack("<HH", 6, len(body)) + body + after


@pytest.fixture
def xls(tmp_path):
    def write(from_1904=False, **sheets):
        workbook = xlwt.Workbook()
        workbook.dates_1904 = from_1904
        for name, rows in sheets.items():
            sheet = workbook.add_sheet(name, cell_overwrite_ok=True)
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    value, style = cell if isinstance(cell, tuple) else (cell, xlwt.XFStyle())
                    if isinstance(value, Formula):
                        value.put(sheet, i, j, style)
                    elif value == "#DIV/0!":
                        sheet.row(i).set_cell_error(j, value)
                    elif value is not None:
                        sheet.write(i, j, value, style)
        workbook.save(tmp_path / "t.xls")
        return tmp_path / "t.xls"

    return write


def test_titles_ids_and_every_digit(join, xls):
    rows = [["id", "cases"], ["Москва", 1 / 3], [1001020100, -3], ["Doña", None]]
    path = xls(Empty=[], Data=[["Cases by area"], [], *([None, *row] for row in rows)])
    result = join(path, ids=["Doña", "Москва", "01001020100"])
    assert result["observed"] == [None, 1 / 3, -3]
    assert result.report["warnings"] == []


def test_formulas_give_their_saved_values(join, xls):
    head = ["id", "cases"]
    old = [head, ["a", Formula(9)], ["b", 9], ["c", 9]]
    new = [
        head,
        ["a", (Formula(0.1 + 0.2), AMOUNT)],
        [Formula("Тверь"), 2],
        ["c", Formula(saved(3))],
    ]
    path = xls(Empty=[], Old=old, Año=[[], *new])
    assert join(path, "--sheet", "Año", ids=["a", "Тверь", "c"])["observed"] == [0.1 + 0.2, 2, None]
    assert join(path, "--sheet", "Old")["observed"] == [9, 9, 9]


@pytest.mark.parametrize("cell", ["#DIV/0!", Formula(saved(2, 7))])
def test_an_error_cell_is_not_a_number(join, xls, cell):
    path = xls(Data=[["id", "cases"], ["a", 5], ["b", cell], ["c", 7]])
    assert_says(join(path, code=1), "row 3", "'#DIV/0!'")


@pytest.mark.parametrize("origin", [date(1899, 12, 30), date(1904, 1, 1)])
def test_dates_typed_or_computed(join, xls, origin):
    later = (date(2020, 3, 8) - origin).days
    rows = [[area, (date(2020, 3, 1), DAY), 1] for area in "abc"]
    rows += [[area, (Formula(later), DAY), 2] for area in "abc"]
    path = xls(origin.year == 1904, Data=[["id", "week", "cases"], *rows])
    result = join(path, "--time", "week")
    found = set(zip(result.text("time"), result["observed"], strict=True))
    assert found == {("2020-03-01", 1), ("2020-03-08", 2)}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_text_that_is_only_called_xls(join, tmp_path, encoding):
    path = tmp_path / "t.xls"
    path.write_text("id\tcases\na\t1\nb\t2\nc\t3\n", encoding=encoding)
    assert join(path)["observed"] == [1, 2, 3]
    path.write_text("<table><tr><td>id</td></tr></table>", encoding=encoding)
    assert_says(join(path, code=1), "t.xls", "as CSV")


def test_a_workbook_cut_short_is_refused(join, xls):
    path = xls(Data=[["id", "cases"], ["a", Formula(1)], ["b", 2]])
    path.write_bytes(path.read_bytes()[:3000])
    assert_says(join(path, code=1), "t.xls", "damaged")
