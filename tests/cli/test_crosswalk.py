"""Counts and people of older areas, moved to the map's."""

import pytest
from strips import assert_says

OLD = "id,cases,pop\na,5,100\nx,40,1000\ny,8,200\n"
WALK = "from,to,share\nx,b,0.75\nx,c,0.25\ny,c,1\n"


@pytest.fixture
def moved(join, tmp_path):
    def run(table=OLD, walk=WALK, *flags, **options):
        (tmp_path / "walk.csv").write_text(walk)
        flags = ("--population", "pop", "--per", 1000, "--crosswalk", "walk.csv", *flags)
        return join(table, *flags, **options)

    return run


def test_splits_and_merges_are_as_if_the_table_had_them(moved, join):
    result = moved()
    ready = "id,cases,pop\na,5,100\nb,30,750\nc,18,450\n"
    assert result.rows == join(ready, "--population", "pop", "--per", 1000).rows
    assert result.report["warnings"] == []
    assert_says(result.said, "2 older areas")
    assert "--rename" not in result.said
    assert moved(OLD, "To;From;Share\nb;X;75%\nc;X;25%\nc;y;100%\n").rows == result.rows


def test_shares_that_miss_one_are_named(moved):
    short = moved(OLD, "from,to,share\nx,b,0.5\nx,c,0.25\ny,elsewhere,0.75\ny,c,0.25\n")
    assert short["observed"] == [5, 20, 12]
    assert_says(short.said, "x (0.75)", "y (0.25)", "16 cases are left out", "400 people")
    assert_says(moved(OLD, WALK + "y,b,0.5\n", code=1), "y (1.5)", "more than 1")
    thirds = moved(OLD, "from,to,share\nx,b,0.666\nx,c,0.333\ny,c,1\n")
    assert sum(thirds["observed"]) == pytest.approx(53)
    assert_says(thirds.said, "x (0.999)")
    nowhere = moved(OLD, "from,to,share\nx,b,0.5\nx,c,0.5\ny,a,0\n")
    assert nowhere["observed"] == [5, 20, 20]
    assert_says(nowhere.said, "y (0)", "8 cases are left out")
    assert_says(moved(OLD + "z,47,9\n").said, "no area for 1 id", "47 %", "'z'")


def test_boundaries_change_within_a_series(moved):
    table = "id,t,cases,pop\na,1,5,100\nx,1,40,1000\ny,1,8,200\na,2,6,100\nb,2,33,750\nc,2,9,450\n"
    result = moved(table, WALK, "--time", "t")
    assert result["observed"] == [5, 30, 18, 6, 33, 9]
    assert result["raw_rate"] == pytest.approx([50, 40, 40, 60, 44, 20])
    assert result.report["warnings"] == []


def test_an_area_that_keeps_its_id(moved, tmp_path):
    table = "id,cases,pop\na,10,100\nb,20,400\nc,7,70\nx,3,30\n"
    walk = "from,to,share\nb,b,0.9\nb,a,0.1\nx,c,1\n"
    result = moved(table, walk)
    assert result["observed"] == pytest.approx([12, 18, 10])
    assert_says(result.said, "added to those that 'a'")
    assert moved(table, walk + "a,a,1\nc,c,1\n").report["warnings"] == []
    (tmp_path / "now.csv").write_text("id,pop\na,120\nb,180\nc,100\n")
    counts = "id,cases\na,10\nb,20\nc,7\nx,3\n"
    assert moved(counts, walk, "--data", "now.csv")["raw_rate"] == pytest.approx([100] * 3)


def test_a_sum_that_lacks_a_part_is_missing(moved):
    table = "id,cases,pop\na,5,100\nx,40,1000\n"
    result = moved(table)
    assert result["observed"] == [5, 30, None]
    assert_says(result.said, "make up 'c' lack their cases")
    assert moved(OLD, WALK + "b,b,1\n")["observed"] == [5, None, 18]
    assert moved(OLD.replace("8", "<5")).text("status")[2] == "suppressed"


def test_strata_are_moved_one_by_one(moved, join):
    def by_age(rows):
        lines = [f"{id},young,{n},{9 * pop}\n{id},old,{2 * n},{pop}\n" for id, n, pop in rows]
        return "id,age,cases,pop\n" + "".join(lines)

    result = moved(by_age([("a", 5, 100), ("x", 40, 1000), ("y", 8, 200)]), WALK, "--strata", "age")
    ready = by_age([("a", 5, 100), ("b", 30, 750), ("c", 18, 450)])
    assert result.rows == join(ready, "--population", "pop", "--per", 1000, "--strata", "age").rows


def test_refusals(moved, join):
    assert_says(moved(OLD + "x,1,5\n", code=1), "'x'")
    assert_says(moved(OLD.replace("40", "-999"), WALK, "--repeats", "sum", code=1), "'x'")
    assert_says(moved(OLD, "old,new,share\nx,b,1\n", code=1), "walk.csv", "'from'")
    assert_says(moved(OLD, WALK + "y,c,1\n", code=1), "line 5", "already")
    assert_says(moved(OLD, WALK.replace("0.25", "-0.25"), code=1), "line 3")
    assert_says(moved(OLD, WALK, "-o", "walk.csv", code=1), "input")
    rates = "id,cases\na,0.5\nx,4.25\ny,1.75\n"
    assert_says(join(rates, "--crosswalk", "walk.csv", code=1), "does not look like counts")
