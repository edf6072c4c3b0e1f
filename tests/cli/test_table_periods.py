"""Long and wide tables of periods, and their dates."""

import datetime

import openpyxl
import pytest
from strips import assert_says

DAYS = [datetime.datetime(2020, 12, 25) + datetime.timedelta(weeks=i) for i in range(3)]
ISO = ["2020-12-25", "2021-01-01", "2021-01-08"]


def long_table(labels):
    """The periods come last first; area a has 0, 1, 2 … and b has 10, 11, 12 …"""
    rows = [f'a,"{label}",{i}\nb,"{label}",{10 + i}\n' for i, label in enumerate(labels)]
    return "id,week,cases\n" + "".join(reversed(rows))


def assert_periods(result, labels):
    assert result.report["periods"] == labels
    assert list(result.rows[0])[:3] == ["id", "time", "observed"]
    found = {(row["id"], row["time"]): float(row["observed"]) for row in result.rows}
    for i, label in enumerate(labels):
        assert (found["a", label], found["b", label]) == (i, 10 + i)


@pytest.mark.parametrize(
    "spelling",
    [
        *["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S.000Z"],
        *["%d/%m/%Y", "%m/%d/%Y", "%-m/%-d/%y", "%d.%m.%Y", "%m/%d/%Y 12:00:00 AM"],
        *["%d %b %Y", "%d-%b-%y", "%B %-d, %Y", "%a, %d %b %Y", "%d%b%Y", "%Y年%m月%d日"],
    ],
)
def test_date_spellings(join, spelling):
    table = long_table([day.strftime(spelling) for day in DAYS])
    assert_periods(join(table, "--time", "week", ids="ab"), ISO)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["9", "10", "11"], None),
        (["44190", "44197"], ISO[:2]),
        (["week 9", "week 10"], None),
        (["2020-W53", "2021-W01"], None),
        (["2020-12", "2020-13", "2020-14"], None),
        (["Q4 2020", "Q1 2021"], None),
        (["Dec 2020", "January 2021"], ["2020-12", "2021-01"]),
        (["25 de diciembre de 2020", "1 ene 2021"], ISO[:2]),
        (
            ["2020-01-01 09:00", "2020-01-01 5:00 PM"],
            ["2020-01-01T09:00:00", "2020-01-01T17:00:00"],
        ),
    ],
)
def test_other_periods_are_put_in_order(join, labels, expected):
    assert_periods(join(long_table(labels), "--time", "week", ids="ab"), expected or labels)


def test_day_and_month_must_be_told_apart(join):
    table = long_table(["01/02/2021", "01/03/2021"])
    assert_says(join(table, "--time", "week", ids="ab", code=1), "ambiguous", "--date-order")
    result = join(table, "--time", "week", "--date-order", "mdy", ids="ab")
    assert_periods(result, ["2021-01-02", "2021-01-03"])
    result = join(table + "elsewhere,13/03/2021,0\n", "--time", "week", ids="ab")
    assert_periods(result, ["2021-02-01", "2021-03-01"])


@pytest.mark.parametrize("bad", ["2021-02-30", "soon", ""])
def test_a_bad_date_names_its_line(join, bad):
    assert_says(join(long_table([*ISO, bad]), "--time", "week", code=1), "line 2", f"'{bad}'")


def test_periods_with_no_order_or_with_gaps_draw_warnings(join):
    result = join(long_table(["after", "before"]), "--time", "week", ids="ab")
    assert_says(result.report["warnings"][0], "order of the rows", "'before', 'after'")
    result = join(long_table(["1", "2", "5"]), "--time", "week", ids="ab")
    assert_says(result.report["warnings"][0], "unevenly", "from 2 to 5")


@pytest.mark.parametrize("span", ["12/25/20..1/8/21", "2020-12-25..2021-01-08"])
def test_one_column_a_period(join, span):
    table = "id,12/18/20,12/25/20,1/1/21,1/8/21,total\na,9,0,1,2,12\nb,9,10,11,12,42\n"
    assert_periods(join(table, "--time-columns", span, ids="ab", value=None), ISO)


def test_dates_in_a_workbook(join, tmp_path):
    workbook = openpyxl.Workbook()
    for row in [["id", *DAYS], ["a", 0, 1, 2], ["b", 10, 11, 12]]:
        workbook.active.append(row)
    workbook.save(tmp_path / "t.xlsx")
    flags = ["--time-columns", "2020-12-25..2021-01-08"]
    assert_periods(join(tmp_path / "t.xlsx", *flags, ids="ab", value=None), ISO)


@pytest.mark.parametrize(("prefix", "value"), [("", None), ("RATE_", None), ("RATE_", "rate")])
def test_one_column_an_area(join, prefix, value):
    rows = "".join(f"{day},99,{10 + i},{i}\n" for i, day in enumerate(ISO))
    table = f"week,{prefix}CITY,{prefix}b,{prefix}a\n" + rows
    assert_periods(join(table, "--time", "week", ids="ab", value=value), ISO)


def test_populations_by_area_or_by_period(join):
    flags = ["--time", "year", "--population", "pop", "--per", 100]
    table = "id,year,cases,pop\na,1,5,100\nb,1,5,500\na,2,5,{}\n"
    result = join(table.format(100), *flags, ids="ab")
    assert result["raw_rate"] == [pytest.approx(5), pytest.approx(1), pytest.approx(5), None]
    assert result["filtered"][3] == pytest.approx(25)
    assert join(table.format(250), *flags, ids="ab")["raw_rate"][2] == pytest.approx(2)


def test_a_repeat_within_a_period(join):
    table = long_table(ISO) + "a,2021-01-01 00:00,7\n"
    assert_says(join(table, "--time", "week", code=1), "'a'", "lines 4 and 8")


def test_cumulative(join):
    table = "id,2021-01-01,2021-01-02,2021-01-03,2021-01-04\na,1,3,6,10\nb,5,4,9,9\nc,2,,7,8\n"
    result = join(table, "--time-columns", "2021-01-01..2021-01-04", "--cumulative", value=None)
    assert result["observed"] == [1, 5, 2, 2, None, None, 3, 5, None, 4, 0, 1]
    assert_says(result.said, "1 downward correction", "'b' in 2021-01-02", "missing")
    result = join(table, "--time-columns", "2021-01-03..2021-01-04", "--cumulative", value=None)
    assert result["observed"] == [3, 5, None, 4, 0, 1]


def test_periods_fuse_only_with_beta_time(join):
    table = "id,t,cases\na,1,0\nb,1,0\na,2,1\nb,2,1\n"
    assert join(table, "--time", "t", ids="ab")["filtered"] == pytest.approx([0, 0, 1, 1])
    result = join(table, "--time", "t", "--beta-time", 0.1, ids="ab")
    assert result["filtered"] == pytest.approx([0.1, 0.1, 0.9, 0.9])


def in_file_order(labels, header="week"):
    rows = [f"a,{label},{i}\nb,{label},{10 + i}\n" for i, label in enumerate(labels)]
    return f"id,{header},cases\n" + "".join(rows)


@pytest.mark.parametrize("table_of", [long_table, in_file_order])
@pytest.mark.parametrize(
    "labels",
    [
        ["50", "51", "52", "1", "2", "3"],
        ["week 52", "week 53", "week 1"],
        [str(week % 52 + 1) for week in range(26, 78)],
        ["11", "12", "1", "2"],
        ["Nov", "Dec", "Jan"],
    ],
)
def test_periods_that_run_through_new_year(join, table_of, labels):
    result = join(table_of(labels), "--time", "week", ids="ab")
    assert_periods(result, labels)
    # The values rise with the periods, as running totals would.
    assert [w for w in result.report["warnings"] if "--cumulative" not in w] == []
    assert_says(result.said, "file's order", "New Year")


def test_running_totals_through_new_year(join):
    result = join(in_file_order([51, 52, 1, 2]), "--time", "week", "--cumulative", ids="ab")
    assert result["observed"][::2] == [0, 1, 1, 1]


def test_a_season_that_was_sorted_by_number(join):
    result = join(in_file_order([1, 2, 51, 52]), "--time", "week", ids="ab")
    assert result.report["periods"] == ["51", "52", "1", "2"]
    assert_says(result.report["warnings"][0], "New Year", "--time year+week")


def test_an_absent_row_makes_no_season(join):
    rows = [f"a,{month},5\n" for month in range(2, 13)] + ["b,1,5\n"]
    result = join("id,t,cases\n" + "".join(rows), "--time", "t", ids="ab")
    assert result.report["periods"] == [str(month) for month in range(1, 13)]


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["202052", "202053", "202101"], None),
        (["202151", "202152", "202201"], None),
        (["201452", "201453", "201501"], None),
        (["202011", "202012", "202101"], None),
        (["2020M11", "2020M12", "2021M01"], None),
        (["1608854400", "1609459200", "1610064000"], ISO),
        (["1608854400000", "1609459200000", "1.610064E12"], ISO),
        (["January", "February", "March", "April"], None),
        (["ene", "feb", "mar", "abr"], None),
        (["Dec-19", "Jan-20", "Feb-20"], ["2019-12", "2020-01", "2020-02"]),
        (
            [f"{day} to {datetime.date.fromisoformat(day) + datetime.timedelta(6)}" for day in ISO],
            ISO,
        ),
        (["25/12/2020-31/12/2020", "01/01/2021-07/01/2021", "08/01/2021-14/01/2021"], ISO),
        (["Dec 25 - Dec 31, 2020", "Jan 1-7, 2021", "8–14 January 2021"], ISO),
    ],
)
def test_periods_as_agencies_write_them(join, labels, expected):
    result = join(long_table(labels).replace("week", "when"), "--time", "when", ids="ab")
    assert_periods(result, expected or labels)
    assert result.report["warnings"] == []


@pytest.mark.parametrize(
    ("header", "rows", "expected"),
    [
        ("year,week", ["2020,52", "2020,53", "2021,1"], ["2020-W52", "2020-W53", "2021-W01"]),
        ("week,year", ["52,2021", "1,2022", "2,2022"], ["2021-W52", "2022-W01", "2022-W02"]),
        ("ano,mes", ["2020,12", "2021,1", "2021,2"], ["2020-12", "2021-01", "2021-02"]),
        ("y,when", ["2020,Dec", "2021,Jan", "2021,Feb"], ["2020-12", "2021-01", "2021-02"]),
        ("year,quarter", ["2020,4", "2021,1", "2021,2"], ["2020-Q4", "2021-Q1", "2021-Q2"]),
        ("day,month,year", ["25,12,2020", "1,1,2021", "8,1,2021"], ISO),
    ],
)
def test_a_period_in_several_columns(join, header, rows, expected):
    result = join(in_file_order(rows, header), "--time", header.replace(",", "+"), ids="ab")
    assert_periods(result, expected)
    assert result.report["warnings"] == []


def test_a_missing_week_is_noticed_across_new_year(join):
    result = join(long_table(["202051", "202052", "202101"]), "--time", "week", ids="ab")
    assert_says(result.report["warnings"][0], "unevenly", "202052 to 202101")


def test_weeks_without_their_year(join):
    table = in_file_order(["2020,7", "2021,7"], "year,week")
    assert_says(join(table, "--time", "week", ids="ab", code=1), "--time 'year+week'")


def test_years_as_headers_run_forwards(join):
    table = "id,2021,2020\na,1,0\nb,11,10\n"
    assert_periods(
        join(table, "--time-columns", "2021..2020", ids="ab", value=None), ["2020", "2021"]
    )


def test_a_wrong_time_column_is_refused_before_its_cells_are_made(join):
    ids = [f"a{i}" for i in range(300)]
    table = "id,serial,cases\n" + "".join(f"{ids[i % 300]},{7 * i},1\n" for i in range(5000))
    assert_says(
        join(table, "--time", "serial", ids=ids, code=1), "'serial'", "5000", "name another"
    )


def test_dates_left_out_tell_day_from_month_with_one_column_an_area(join):
    table = "week,N_a,N_b,N_c\n03/14/2020,1,2,3\n01/09/2021,4,5,6\n02/06/2021,7,8,9\n"
    one = join(table, "--time", "week", "--where", "week=2021-01-09", value="N")
    assert (one["observed"], one.report["periods"]) == ([4, 5, 6], ["2021-01-09"])
    two = join(table, "--time", "week", "--where", "week>=2021-01-01", value="N")
    assert two.report["periods"] == ["2021-01-09", "2021-02-06"]
