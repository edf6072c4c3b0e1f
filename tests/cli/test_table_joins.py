"""Finding the keys, matching the ids, and saying what was left over."""

import itertools

import pytest
from strips import assert_says, write_strip

TRACTS = ["01001020100", "01001020200", "01001020300"]


def test_row_order_does_not_matter(join):
    results = []
    for rows in itertools.permutations(["1,5", "10,7", "2,20"]):
        results.append(join("\n".join(["id,cases", *rows]), ids=["2", "10", "1"]).rows)
    assert [(row["id"], row["observed"]) for row in results[0]] == [
        ("2", "20"),
        ("10", "7"),
        ("1", "5"),
    ]
    assert all(result == results[0] for result in results)


@pytest.mark.parametrize(
    "spelling",
    ["{}", "{}.0", "1400000US0{}", "'0{}", '"{:,}"', "{:.9E}", "{}.000"],
)
def test_ids_that_went_through_a_spreadsheet(join, spelling):
    rows = [f"{spelling.format(int(tract))},{i}" for i, tract in enumerate(TRACTS)]
    result = join("\n".join(["tract,cases", *rows]), ids=TRACTS)
    assert result.text("id") == TRACTS
    assert result["observed"] == [0, 1, 2]
    assert_says(result.said, "matched 3 rows despite", TRACTS[0])


@pytest.mark.parametrize("others", ["1.00102E+09,2\n", "01001020200,2\n01001020300,3\n"])
def test_ids_that_lost_digits(join, others):
    message = join("tract,cases\n1.00102E+09,1\n" + others, ids=TRACTS, code=1)
    assert_says(message, "line 2", "1.00102E+09", "lost digits")


def test_names_as_ids(join):
    ids = ["Rumiñahui", "Mejía", "San Miguel de los Bancos"]
    result = join(
        "canton,cases\nRUMINAHUI ,1\nMeji\u0301a,2\nsan miguel  de los bancos,3\n", ids=ids
    )
    assert result["observed"] == [1, 2, 3]
    assert_says(result.said, "'RUMINAHUI' to 'Rumiñahui'")


def test_a_loose_match_must_be_unambiguous(join):
    result = join("id,cases\n001,1\n01,2\n7,3\n", ids=["1", "01", "7"])
    assert result["observed"] == [None, 2, 3]
    assert_says(result.said, "'001' could each be several areas")


def test_another_boundary_vintage(join):
    result = join("id,cases\na,30\nc,10\n", ids="ab")
    assert result["observed"] == [30, None]
    assert result.text("status") == ["observed", "filled"]
    joined = result.report["join"]
    assert joined["matched"] == 1
    assert (joined["areas_without_data"], joined["rows_without_area"]) == (["b"], ["c"])
    assert joined["share_dropped"] == 0.25
    assert_says(result.said, "25 %", "'b'", "'c'")


@pytest.mark.parametrize("flags", [[], ["--id", "GEOID", "--key", "id"]])
def test_under_half_matched_on_both_sides(join, flags):
    message = join("id,cases\na,1\nx,2\ny,3\n", *flags, code=1)
    assert_says(message, "under half", "'x'", "'b'", "--key")


def test_half_of_one_side_is_enough(join):
    assert join("id,cases\na,1\n").report["join"]["matched"] == 1
    assert join("id,cases\na,1\nb,1\nv,1\nw,1\nx,1\ny,1\n").report["join"]["matched"] == 2


def test_repeated_keys(join):
    table = "id,sex,cases\na,f,1\na,m,2\nb,f,3\nb,m,4\n"
    assert_says(join(table, code=1), "'a'", "lines 2 and 3", "'sex'", "--where", "--time")
    assert join(table, "--where", "SEX=M")["observed"] == [2, 4, None]
    assert join(table, "--repeats", "first")["observed"] == [1, 3, None]
    assert join(table, "--repeats", "last")["observed"] == [2, 4, None]
    assert_says(join("id,cases\na,1\na,1\nb,2\n", code=1), "identical")


def test_repeated_keys_with_no_area_are_only_leftovers(join):
    result = join("id,cases\n0,9\na,1\n0,junk\nb,2\nc,3\n")
    assert result.report["join"]["rows_without_area"] == ["0"]


def test_where(join):
    ids = [{"GEOID": i, "state": state} for i, state in zip("abc", ["01", "01", "02"], strict=True)]
    table = "id,state,year,cases\na,1,2020,1\na,1,2021,2\nb,1,2021,3\nc,2,2021,4\n"
    result = join(table, "--where", "state=01", "--where", "year=2021", ids=ids)
    assert result["observed"] == [2, 3]
    assert result.report["warnings"] == []
    assert_says(join(table, "--where", "year=1999", code=1), "'1999'", "'2020'")
    assert_says(join(table, "--where", "yaer=2021", code=1), "--where", "'year'")


def test_columns_named_wrongly(join):
    assert join("id,Cases\na,1\nb,2\n")["observed"] == [1, 2, None]
    assert join("id,Cases,cases\na,1,3\nb,2,4\n")["observed"] == [3, 4, None]
    assert_says(join("id,Cases,CASES\na,1,3\nb,2,4\n", code=1), "'Cases'", "'CASES'")
    assert_says(join("id,deaths,caess\na,1,3\nb,2,4\n", code=1), "names are 'caess'")
    assert_says(join("id,cases\na,1\n", "--key", "geo", code=1), "--key", "'geo'")


def test_row_counters_lose_to_real_ids(join):
    ids = [{"OBJECTID": i + 1, "GEOID": name} for i, name in enumerate("abcd")]
    result = join("OBJECTID,tract,cases\n1,c,3\n2,a,1\n3,b,2\n4,z,9\n", ids=ids)
    assert result["observed"] == [1, 2, 3, None]


def test_a_wrong_table_is_not_joined_by_chance(join):
    ids = [{"state": "22", "GEOID": name} for name in "abcde"]
    table = (
        ",state,tract,deaths,cases\n0,22,v,1,5\n1,22,w,2,5\n2,22,x,3,5\n3,22,y,3,5\n4,22,z,9,5\n"
    )
    assert_says(join(table, ids=ids, code=1), "does not match", "'v'", "'a'")


def test_joins_that_disagree_need_a_choice(join):
    ids = [{"old": "a", "new": "b"}, {"old": "b", "new": "a"}]
    table = "id,cases\na,1\nb,2\n"
    assert_says(join(table, ids=ids, code=1), "'old'", "'new'", "--id")
    assert join(table, "--id", "new", ids=ids)["observed"] == [2, 1]


def test_row_numbers_are_the_last_resort(join):
    result = join("id,cases\n3,30\n1,10\n2,20\n", ids=[{}, {}, {}])
    assert result.text("id") == ["1", "2", "3"]
    assert result["observed"] == [10, 20, 30]


def test_each_table_has_its_own_key(join, tmp_path):
    ids = [{"GEOID": "a", "name": "Ash"}, {"GEOID": "b", "name": "Birch"}]
    (tmp_path / "p.csv").write_text("place;pop\nBirch;400\nAsh;100\n")
    flags = ["--data", "p.csv", "--population", "pop", "--per", 100]
    result = join("id,cases\na,5\nb,8\n", *flags, ids=ids)
    assert result["raw_rate"] == pytest.approx([5, 2])
    assert [table["key"] for table in result.report["join"]["tables"]] == ["id", "place"]


def test_tables_with_the_same_column_are_parts_of_one(join, tmp_path):
    (tmp_path / "more.csv").write_text("id,cases\nc,3\n")
    result = join("id,cases\na,1\nb,2\n", "--data", "more.csv")
    assert result["observed"] == [1, 2, 3]
    assert result.report["warnings"] == []
    table = "id,cases\na,1\nc,2\n"
    assert_says(join(table, "--data", "more.csv", code=1), "t.csv", "more.csv", "FILE:COLUMN")
    assert join(table, "--data", "more.csv", value="more.csv:cases")["observed"] == [None, None, 3]


def test_parts_of_an_area_must_agree(run, tmp_path):
    flags = ["map.geojson", "--id", "id", "--value", "y", "--beta", 0]
    write_strip(
        tmp_path / "map.geojson", [{"id": i, "y": y} for i, y in zip("aba", [1, 2, 1], strict=True)]
    )
    assert run(*flags)["observed"] == [1, 2]
    write_strip(
        tmp_path / "map.geojson", [{"id": i, "y": y} for i, y in zip("aba", [1, 2, 3], strict=True)]
    )
    assert_says(run(*flags, code=1), "'a'", "disagree", "features 1 and 3")


def on_graph(run, folder, name, graph, table, code=0):
    (folder / name).write_text(graph)
    (folder / "t.csv").write_text(table)
    return run(
        "--graph", name, "--data", "t.csv", "--value", "y", "--order", 1, "--beta", 0.25, code=code
    )


def test_with_no_map_the_rows_give_the_order_and_the_islands(run, tmp_path):
    result = on_graph(run, tmp_path, "g.csv", "from,to\na,b\n", "y,node\n7,z\n1,b\n0,a\n8,Total\n")
    assert result.text("id") == ["z", "b", "a"]
    assert result["filtered"] == pytest.approx([7, 0.75, 0.25])
    assert result.report["islands"] == ["z"]


def test_a_graph_with_no_edges(run, tmp_path):
    assert on_graph(run, tmp_path, "g.csv", "from,to\n", "id,y\na,1\nb,2\n")["filtered"] == [1, 2]


@pytest.mark.parametrize("ids", ["123", "012", "xyz"])
def test_numbered_nodes(run, tmp_path, ids):
    table = "id,y\n{},0\n{},1\n{},7\n".format(*ids)
    result = on_graph(run, tmp_path, "g.graph", "3\n1 1 2\n2 1 1\n3 0\n", table)
    assert result.text("id") == list(ids)
    assert result["filtered"] == pytest.approx([0.25, 0.75, 7])


def test_numbered_nodes_need_no_key(run, tmp_path):
    result = on_graph(run, tmp_path, "g.graph", "3\n1 1 2\n2 1 1\n3 0\n", "y\n0\n1\n7\n")
    assert result["filtered"] == pytest.approx([0.25, 0.75, 7])


@pytest.mark.parametrize("links", ["1 99 1\n", "1 2 1\n2 1 1\n1 99 1\n"])
def test_a_foreign_id_in_a_graph_file(run, join, tmp_path, links):
    graph, line = "0 2 map id\n" + links, f"line {links.count(chr(10)) + 1}"
    assert_says(on_graph(run, tmp_path, "g.gwt", graph, "id,y\n1,0\n2,1\n", code=1), line, "99")
    assert_says(join("id,cases\n1,0\n2,1\n", "--graph", "g.gwt", ids="12", code=1), line, "99")


def test_a_last_row_with_a_long_name_is_no_footnote(join):
    ids = ["Quito", "Cayambe", "San Miguel de los Bancos"]
    table = f"canton,cases,pop\nQuito,9,90\nCayambe,7,70\n{ids[2]},<5,\n"
    assert join(table, "--population", "pop", ids=ids).report["join"]["matched"] == 3
