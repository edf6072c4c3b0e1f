"""Numbers, codes and populations."""

import pytest
from strips import assert_says


def column(*cells, separator=",", population=None):
    rows = [["id", "cases", "pop"]]
    for i, cell in enumerate(cells):
        rows.append(["abcdefg"[i], f'"{cell}"', f'"{population[i]}"' if population else "100"])
    return "".join(separator.join(row) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("cells", "separator", "expected"),
    [
        (["1,234", "1,234,567", "5"], ",", [1234, 1234567, 5]),
        (["1,234", "12.5", "5"], ",", [1234, 12.5, 5]),
        (["1,234", "12", "5"], ",", [1234, 12, 5]),
        (["1,234", "0,5", "5"], ",", [1.234, 0.5, 5]),
        (["1,234", "56789", "5"], ";", [1.234, 56789, 5]),
        (["1.234,5", "1.234", "2"], ";", [1234.5, 1234, 2]),
        (["1.234", "2.500", "3"], ",", [1.234, 2.5, 3]),
        (["1 234", "1\u00a0234,5", "1\u202f000\u202f000"], ";", [1234, 1234.5, 1e6]),
        (["1'234.5", "12,34,567", "+3"], ",", [1234.5, 1234567, 3]),
        (["\u22122.5", "1.5E+03", ".5"], ",", [-2.5, 1500, 0.5]),
        (["１２", "３．５", "－１"], ",", [12, 3.5, -1]),
        (["12%", "7.5 %", "0"], ",", [12, 7.5, 0]),
    ],
)
def test_number_spellings(join, cells, separator, expected):
    assert join(column(*cells, separator=separator))["observed"] == expected


@pytest.mark.parametrize(
    ("cells", "separator", "point", "comma"),
    [(["1,234", "2,500"], ",", 1234, 1.234), (["1.234", "2"], ";", 1.234, 1234)],
)
def test_ambiguous_numbers_need_the_flag(join, cells, separator, point, comma):
    table = column(*cells, separator=separator)
    assert_says(join(table, code=1), "line 2", cells[0], "ambiguous", "--decimal")
    assert join(table, "--decimal", "point")["observed"][0] == point
    assert join(table, "--decimal", "comma")["observed"][0] == comma


def test_other_columns_show_the_decimal_mark(join):
    assert join("id;cases;share\na;1.234;0,5\nb;2.000;0,25\n")["observed"] == [1234, 2000, None]


@pytest.mark.parametrize("cells", [["1.5", "2,5"], ["12%", "0.3"], ["1", "12,34,5"], ["1", "1 2"]])
def test_mixed_or_malformed_numbers_are_refused(join, cells):
    assert_says(join(column(*cells), code=1), "line 3")


def test_populations_are_whole(join):
    table = column(5, 5, separator=";", population=["1.000", "2.500"])
    assert join(table, "--population", "pop", "--per", 1000)["raw_rate"][:2] == pytest.approx(
        [5, 2]
    )


def test_zero_missing_and_suppressed_stay_distinct(join):
    table = column(12, 0, "", "NA", "<5", "1-9", -999)
    flags = ["--population", "pop"]
    message = join(table, *flags, ids="abcdefg", code=1)
    assert_says(message, "line 8", "-999", "--suppressed", "--missing")

    result = join(table, *flags, "--missing=-999", ids="abcdefg")
    assert result["observed"] == [12, 0, None, None, None, None, None]
    assert result.text("status") == ["observed"] * 2 + ["filled"] * 2 + ["suppressed"] * 2 + [
        "filled"
    ]

    result = join(table, *flags, "--suppressed=-999=0-4", "--suppressed=blank=0-2", ids="abcdefg")
    assert result.text("status")[2:] == ["suppressed", "filled"] + ["suppressed"] * 3


@pytest.mark.parametrize("spelling", ["<5", "<= 4", "≤4", "0-4", "0 to 4", "0–4"])
def test_a_range_in_a_cell_is_the_declared_range(join, spelling):
    declared = join(column(12, "*", 30), "--population", "pop", "--suppressed=*=0-4")
    wider = join(column(12, "*", 30), "--population", "pop", "--suppressed=*=0-5")
    assert join(column(12, spelling, 30), "--population", "pop").rows == declared.rows != wider.rows


@pytest.mark.parametrize("spelling", ["<5", "≤4", "fewer than 5"])
@pytest.mark.parametrize(("other", "least"), [("0", 1), ("0.0", 1), ("6", 0)])
def test_a_small_count_is_no_zero_where_zeros_are_shown(join, spelling, other, least):
    def fit(cell, *flags):
        return join(column(other, cell, 6), "--population", "pop", *flags)

    guessed = fit(spelling)
    assert_says(guessed.said, f"took '{spelling}' as {least} to 4", f"={1 - least}-4")
    assert guessed.rows == fit(f"{least}-4").rows
    declared = fit(spelling, f"--suppressed={spelling}={1 - least}-4")
    assert declared.rows == fit(f"{1 - least}-4").rows and "took" not in declared.said


def test_the_least_of_a_small_count_reaches_the_fit(join):
    def fitted(cell):
        return join(column(0, cell, 0), "--population", "pop")["filtered"][1]

    assert fitted("<5") > 0.5 > fitted("0-4")


@pytest.mark.parametrize("code", [-99, -999, -9999])
def test_repeated_codes_under_the_gaussian_loss(join, code):
    assert_says(join(column(code, 4, code), code=1), "line 2", "--suppressed", "--missing")
    assert join(column(f"{code}.0", 4, code), f"--missing={code}")["observed"] == [None, 4, None]
    assert join(column(code, -3, code))["observed"] == [code, -3, code]


def test_a_dash_may_mean_zero(join):
    assert_says(join(column(1, "-", 3)).report["warnings"][0], "line 3", "--suppressed=-=0-0")
    assert join(column(1, "-", 3), "--suppressed=-=0-0")["observed"] == [1, 0, 3]


def test_zero_population(join):
    result = join(column(5, 0, 3, population=[100, 0, 0]), "--population", "pop", "--per", 100)
    assert result["raw_rate"] == [pytest.approx(5), None, None]
    assert result["rate"] == pytest.approx([5, 5, 5])
    (warning,) = result.report["warnings"]
    assert "'c'" in warning and "'b'" not in warning and "leaves out 3 " in warning
    assert result.said.count("warning:") == 1


def test_zero_expected_count(join):
    (warning,) = join("id,cases,e\na,5,4\nb,2,0\nc,3,\n", "--expected", "e").report["warnings"]
    assert_says(warning, "expected count", "'b', 'c'", "leaves out 5 ")


def test_bad_populations_name_the_row(join):
    table = column(5, 7, population=[100, -1])
    assert_says(join(table, "--population", "pop", code=1), "line 3", "'pop'", "negative")
    table = column(5, 7, population=[100, 6])
    message = join(table, "--population", "pop", "--loss", "binomial", code=1)
    assert_says(message, "t.csv, line 3", "'b'", "'7'", "'6'")


def test_percentages_are_no_counts(join):
    message = join(column("3.5%", "4 %"), "--population", "pop", code=1)
    assert_says(message, "line 2", "percent sign", "--loss gaussian")


def test_a_rate_taken_as_a_count(join):
    result = join(
        "id,case rate,pop\na,3.5,90\nb,4.1,90\n", "--population", "pop", value="case rate", ids="ab"
    )
    assert_says(result.report["warnings"][0], "named as a rate", "--loss gaussian")


@pytest.mark.parametrize(
    ("cells", "flag"),
    [
        ([6, "", 30, "", "", ""], "--suppressed=blank=0-5"),
        ([5, "NA", 0, "NA", "NA", 9], "--suppressed=NA=1-4"),
        ([1, "", 2, "", "", 9], "--suppressed=blank=0-0"),
        ([0, "", 1, "", "", 9], None),
        ([12, "", 7, 30, 9, 15], None),
        ([400, "", "", "", 900, 700], None),
    ],
)
def test_blanks_that_look_like_suppression(join, cells, flag):
    flags = ["--loss", "poisson"]
    warnings = join(column(*cells), *flags, ids="abcdef").report["warnings"]
    assert len(warnings) == bool(flag)
    if flag:
        assert_says(warnings[0], flag)
        assert join(column(*cells), *flags, flag, ids="abcdef").report["warnings"] == []


def test_without_a_value_the_likely_columns_are_listed(join):
    message = join("id,pop,score,deaths\na,90,0.5,3\nb,80,0.7,4\n", value=None, code=2)
    assert_says(message, "--value", "'deaths', 'score', 'pop'")
    assert_says(join("id,name\na,Ann\na,Bo\n", value=None, code=2), "--count-rows")


def test_counts_beside_a_population_draw_a_hint(join):
    assert_says(join(column(5, 7)).said, "--population 'pop'")
    assert "--population" not in join(column(5, 7), "--population", "pop").said
    assert "--population" not in join("id,pm10,pop\na,1.5,90\nb,2.5,90\n", value="pm10").said
