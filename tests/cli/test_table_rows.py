"""Adding rows up: parts of areas, lists of cases, absent rows and longer periods."""

import collections
import datetime
import gzip
import random

import pytest
from strips import assert_says

SUM = ["--repeats", "sum"]
RATES = ["--population", "pop", "--per", 100]


def test_parts_are_added(join):
    table = "id,part,cases\na,north,5\na,south,7\nb,,7\nc,,<5\nc,x,10\n"
    assert_says(join(table, code=1), "'part'", "--repeats sum")
    result = join(table, *SUM, "--loss", "poisson")
    assert result["observed"] == [12, 7, None]
    assert result.rows == join("id,cases\na,12\nb,7\nc,10-14\n", "--loss", "poisson").rows


def test_only_tables_of_one_shape_are_added(join, tmp_path):
    table = "id,part,cases\na,north,5\nb,south,7\n"
    (tmp_path / "more.csv").write_text(table)
    assert join(table, *SUM, "--data", "more.csv")["observed"] == [10, 14, None]
    (tmp_path / "more.csv").write_text("id,cases,smoking\na,5,0.2\nb,7,0.3\n")
    assert_says(join(table, *SUM, "--data", "more.csv", code=1), "more.csv", "FILE:COLUMN")


def test_a_sum_with_a_blank_is_missing(join):
    table = "id,cases\na,5\na,\nb,1\nb,2\n"
    result = join(table, *SUM, ids="ab")
    assert result["observed"] == [None, 3]
    assert_says(result.report["warnings"][0], "1 sum", "'a'", "--suppressed")
    assert join(table, *SUM, "--suppressed=blank=0-0", ids="ab")["observed"] == [5, 3]


def test_codes_do_not_vanish_into_sums(join):
    table = "id,cases\na,5000\na,{}\nb,1\n"
    assert_says(join(table.format(-999), *SUM, "--loss", "poisson", code=1), "line 3", "--missing")
    result = join(table.format(-1), *SUM, "--loss", "poisson", ids="ab")
    assert result["observed"] == [4999, 1]
    assert_says(result.report["warnings"][0], "line 3", "corrections")


def test_totals_are_not_added_to_their_parts(join):
    table = "id,sex,cases\na,F,1\na,M,2\na,Total,3\nb,F,4\nb,M,5\nb,Total,9\n"
    assert_says(join(table, *SUM, code=1), "twice", "--where 'sex!=Total'")
    assert join(table, *SUM, "--where", "sex!=Total")["observed"] == [3, 9, None]


@pytest.mark.parametrize(
    ("people", "rates", "note"),
    [
        ([100, 100, 200, 200, 50, 50], [4, 2, 8], "taken once"),
        ([40, 60, 100, 100, 20, 30], [4, 2, 8], "is added"),
        ([40, 60, 200, 200, 50, 50], [4, 2, 8], "added where it differs: 'a'"),
    ],
)
def test_a_population_is_taken_once_or_added(join, people, rates, note):
    rows = [f"{area},2,{pop}\n" for area, pop in zip("aabbcc", people, strict=True)]
    result = join("id,cases,pop\n" + "".join(rows), *SUM, *RATES)
    assert result["raw_rate"] == pytest.approx(rates)
    assert_says(result.said, note)


def test_a_list_of_cases(join, tmp_path):
    table = "case_no,id,onset\np0,a,2021-03-01\np1,a,2021-03-02\np2,c,2021-03-03\n"
    result = join(table, "--count-rows", value=None)
    assert (result["observed"], result.report["warnings"]) == ([2, 0, 1], [])
    assert join(table, "--count-rows", "--absent", "missing", value=None)["observed"] == [
        2,
        None,
        1,
    ]
    (tmp_path / "more.csv").write_text("case_no,id,onset\np3,b,2021-03-01\n")
    (tmp_path / "people.csv").write_text("id,pop\na,100\nb,100\nc,50\n")
    flags = ["--data", "more.csv", "--data", "people.csv", *RATES]
    assert join(table, "--count-rows", *flags, value=None)["raw_rate"] == pytest.approx([2, 1, 2])
    assert_says(join(table, "--count-rows", code=2), "--value")


@pytest.mark.parametrize(
    ("flags", "code"),
    [
        ([], 0),
        (["--key", "name"], 1),
        (["--where", "name=Nobody"], 1),
        (["--where", "name!=Nobody"], 0),
        (["--time", "name"], 1),
        (["--time", "born"], 1),
        (["--time", "onset", "--period", "month"], 1),
    ],
)
def test_no_message_tells_of_one_case(join, flags, code):
    table = "name,born,id,onset\nZelda,01/02/1950,a,2021-03-01\nYorick,03/04/1960,b,2021-03-02\n"
    table += "Xavier,05/06/1970,c,Xavier is ill\nWanda,07/08/1980,12 Wanda Street,2021-03-02\n"
    result = join(table, "--count-rows", *flags, value=None, code=code)
    told = result if code else result.said + str(result.report)
    assert not any(word in told for word in ["Zelda", "Yorick", "Xavier", "Wanda", "1950"]), told


def test_absent_rows(join):
    table = "id,week,cases\na,1,4\na,3,2\nb,1,1\nb,2,3\nc,2,5\n"
    (warning,) = join(table, "--time", "week").report["warnings"]
    assert_says(warning, "4 rows", "--absent zero")
    result = join(table, "--time", "week", "--absent", "zero")
    assert (result["observed"], result.report["warnings"]) == ([4, 1, 0, 0, 3, 5, 2, 0, 0], [])
    assert join(table + "c,1,0\n", "--time", "week").report["warnings"] == []
    assert_says(join("id,cases\na,1\nb,2\n").said, "'c'", "--absent zero")


def test_an_absent_row_keeps_its_population_and_its_running_total(join):
    table = "id,t,cases,pop\na,1,4,100\na,3,6,200\nb,2,3,100\nb,3,3,100\n"
    result = join(table, "--time", "t", "--absent", "zero", "--cumulative", *RATES, ids="ab")
    assert result["observed"] == [4, 0, 0, 3, 2, 0]
    assert result["raw_rate"] == pytest.approx([4, 0, 0, 3, 1, 0])


@pytest.mark.parametrize(
    ("unit", "labels", "counts"),
    [
        ("week", ["2020-12-21", "2020-12-28", "2021-01-04", "2021-01-11"], [1, 6, None, 8]),
        ("month", ["2020-12", "2021-01"], [3, 12]),
        ("quarter", ["2020-Q4", "2021-Q1"], [3, 12]),
        ("year", ["2020", "2021"], [3, 12]),
    ],
)
def test_dates_are_added_into_periods(join, unit, labels, counts):
    days = ["2020-12-27", "2020-12-28", "2021-01-03", "2021-01-11"]
    table = "id,day,cases\n" + "".join(f"a,{day},{2**i}\n" for i, day in enumerate(days))
    result = join(table, "--time", "day", "--period", unit, ids="a")
    assert (result.report["periods"], result["observed"]) == (labels, counts)
    wide = f"id,{','.join(days)}\na,1,3,7,15\n"
    flags = ["--time-columns", f"{days[0]}..{days[3]}", "--cumulative", "--absent", "zero"]
    result = join(wide, *flags, "--period", unit, ids="a", value=None)
    assert result["observed"] == [count or 0 for count in counts]


def test_what_cannot_be_added_into_periods(join):
    flags = ["--time", "t", "--period", "week"]
    assert_says(join("id,t,cases\na,1,1\nb,2,1\n", *flags, code=1), "needs dates")
    assert_says(join("id,t,cases\na,2020-01,1\nb,2020-02,1\n", *flags, code=1), "shorter")
    assert_says(join("id,cases\na,1\n", "--period", "week", code=2), "--time")


def test_people_are_not_added_over_days_but_tests_are(join):
    flags = ["--time", "day", "--period", "week", *RATES]
    table = "id,day,cases,pop\na,2020-12-31,1,{}\na,2021-01-01,3,{}\n"
    assert join(table.format(99, 101), *flags, ids="a")["raw_rate"] == pytest.approx([4])
    assert join(table.format(10, 30), *flags, ids="a")["raw_rate"] == pytest.approx([10])
    result = join(table.format(99, 101), *flags, "--loss", "binomial", ids="a")
    assert result["raw_rate"] == pytest.approx([2])


def test_populations_by_year_serve_weeks(join, tmp_path):
    (tmp_path / "p.csv").write_text("id,year,pop\na,2020,100\na,2021,200\na,2022,1\n")
    table = "id,week,cases\na,2020-W53,4\na,2021-W01,4\n"
    result = join(table, "--data", "p.csv", "--time", "week", *RATES, ids="a")
    assert result["raw_rate"] == pytest.approx([4, 2])


@pytest.fixture(scope="module")
def long_list():
    """More cases than one piece of a stream holds, with line ends inside their cells."""
    chance = random.Random(1)
    first = datetime.date(2021, 1, 1)
    return [
        (
            i,
            chance.choice("abcz"),
            first + datetime.timedelta(i // 500),
            chance.randrange(100),
            chance.randrange(9),
        )
        for i in range(60_000)
    ]


@pytest.mark.parametrize(
    ("spelling", "pack", "weighted"),
    [
        ("%Y-%m-%d", bytes, False),
        ("%d/%m/%Y 10:30", gzip.compress, False),
        ("%m/%d/%y", bytes, True),
    ],
)
def test_a_long_list_is_streamed(join, long_list, spelling, pack, weighted):
    lines = [
        f'{i},"a remark, which\r\nhas two lines {"." * 30}",{area},{day:{spelling}},{age},{n}\r\n'
        for i, area, day, age, n in long_list
    ]
    table = pack(("Cases so far\r\nid,remark,lives,day,age,cases\r\n" + "".join(lines)).encode())
    flags = [
        "--time",
        "day",
        "--period",
        "month",
        "--where",
        "age>=65",
        "--where",
        "day>2021-01-09",
    ]
    flags += SUM if weighted else ["--count-rows"]
    result = join(table, *flags, value="cases" if weighted else None)
    right = collections.Counter()
    for _, area, day, age, n in long_list:
        if age >= 65 and day > datetime.date(2021, 1, 9):
            right[area, f"{day:%Y-%m}"] += n if weighted else 1
    assert result["observed"] == [right[row["id"], row["time"]] for row in result.rows]
    assert len(result.rows) == 12
    dropped = sum(count for (area, _), count in right.items() if area == "z")
    assert result.report["join"]["share_dropped"] == pytest.approx(dropped / right.total())


def test_a_bad_line_far_down_a_long_list_is_named(join):
    table = "id,remark\n" + f"a,{'.' * 60}\n" * 50_000
    assert_says(
        join(table + "b,x,y\n", "--count-rows", value=None, code=1), "line 50002", "3 cells"
    )
    assert_says(join(table + 'b,"x\n', "--count-rows", value=None, code=1), "line 50002", "quote")


STATES = [{"GEOID": area, "STATE": state} for area, state in zip("abc", ["22", "22", "28"])]


def test_where_can_be_aimed_at_one_file(join, tmp_path):
    table = "id,State,cases\na,LA,1\nb,LA,2\nc,MS,3\n"
    for either in "STATE=22", "State=LA":
        assert_says(join(table, "--where", either, ids=STATES, code=1), "FILE:COLUMN=VALUE")
    assert join(table, "--where", "map.geojson:STATE=22", ids=STATES)["observed"] == [1, 2]
    assert join(table, "--where", "t.csv:State!=LA", ids=STATES)["observed"] == [None, None, 3]
    both = ["--where", "map.geojson:STATE<28", "--where", "t.csv:State=LA"]
    assert join(tmp_path / "t.csv", *both, ids=STATES).report["warnings"] == []
    said = join(table, "--where", "t.csv:Stat=LA", ids=STATES, code=1)
    assert_says(said, "no column 'Stat' in t.csv.", "'State'")


@pytest.mark.parametrize("flag", ["--population", "--expected"])
def test_zeros_whose_population_is_absent_too_draw_a_warning(join, tmp_path, flag):
    table = "id,cases,pop\na,5,10\nc,7,10\n"
    result = join(table, flag, "pop", "--absent", "zero")
    assert_says(result.report["warnings"][-1], "cannot use the zeros of 1 area", "'b'")
    assert "cannot use" not in join(table, flag, "pop", "--absent", "zero", "--drop", "b").said
    (tmp_path / "census.csv").write_text("id,people\na,10\nb,10\nc,10\n")
    result = join(table, "--data", "census.csv", flag, "people", "--absent", "zero")
    assert result.text("status") == ["observed"] * 3 and "cannot use" not in result.said


@pytest.mark.parametrize("days", [10, 40_000], ids=["read whole", "tallied"])
def test_adding_up_running_totals_draws_a_warning(join, days):
    draw = random.Random(0)
    dates = [datetime.date(1900, 1, 1) + datetime.timedelta(day) for day in range(days)]

    def warned(count, *flags):
        rows = (
            f"{date},{a},{count(day)},weekly\n" for day, date in enumerate(dates) for a in "abc"
        )
        said = join("date,id,cases,kind\n" + "".join(rows), *SUM, *flags).said
        return "--time 'date' --cumulative" in said

    assert warned(lambda day: day) and warned(lambda day: days - day)
    assert not warned(lambda day: day, "--where", "date=1900-01-05")
    assert not warned(lambda day: draw.randrange(9))


def test_counts_beside_expected_counts_draw_a_note(join):
    assert_says(join("id,cases,expected\na,5,2.5\nb,7,6.1\nc,1,3\n").said, "--expected 'expected'")


def test_a_dropped_area_is_not_missed_among_the_parts_of_a_table(join, tmp_path):
    (tmp_path / "more.csv").write_text("id,cases\nc,3\nd,4\n")
    result = join("id,cases\na,1\nb,2\n", "--data", "more.csv", "--drop", "f", ids="abcdef")
    assert result.report["join"]["areas_without_data"] == ["e"]
    assert result.report["join"]["matched"] == 4
