"""Graph files and operators, against libpysal, spdep and SciPy."""

import csv
import json
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from layers import box, graph_of, pairs, read_edges, row_of_boxes, write_layer

FORMATS = ["gal", "gwt", "graph", "mtx", "graphml", "csv"]
IDS = ["30", "10", "50", "20", "40"]
LINKS = pairs(("30", "10"), ("10", "20"), ("20", "40"), ("10", "40"))
ADJACENCY = np.array([[frozenset((a, b)) in LINKS for b in IDS] for a in IDS], dtype=float)


@pytest.fixture
def graph(gsom, tmp_path):
    return lambda *arguments: graph_of(gsom, tmp_path, *arguments)


@pytest.fixture
def areas(gsom, tmp_path):
    """A map with an island in its middle row, and its graph in every format."""
    shapes = [box(0, 0, 1, 1), box(1, 0, 2, 1), box(9, 9, 10, 10), box(2, 0, 3, 1), box(2, 1, 3, 2)]
    write_layer(tmp_path / "map.gpkg", shapes, code=IDS)
    gsom("graph", "map.gpkg", "--id", "code", *(f"-oours.{suffix}" for suffix in FORMATS))
    return ["map.gpkg", "--id", "code"]


@pytest.mark.parametrize("suffix", FORMATS)
def test_round_trip(graph, areas, suffix):
    assert graph(*areas, "--graph", f"ours.{suffix}")[0] == LINKS
    assert graph("map.gpkg", "--id", "name", "--graph", f"ours.{suffix}")[0] == pairs(
        "ab", "bd", "de", "be"
    )
    assert graph("map.gpkg", "--graph", f"ours.{suffix}")[0] == pairs("12", "24", "45", "25")
    edges, report = graph("--graph", f"ours.{suffix}")
    assert edges == LINKS and report["islands"] == ([] if suffix in ("gwt", "csv") else ["50"])


@pytest.mark.parametrize("suffix", FORMATS)
def test_awkward_ids_stay_text(gsom, graph, tmp_path, suffix):
    names = ["=1+1", 'Doña "Ana", NM', "<a>&b", "007"]
    row_of_boxes(tmp_path / "the map.gpkg", 4, name=names)
    areas = ["the map.gpkg", "--id", "name"]
    gsom("graph", *areas, "-o", f"ours.{suffix}")
    guarded = ["'=1+1", *names[1:]]
    assert graph(*areas, "--graph", f"ours.{suffix}")[0] == pairs(
        *zip(guarded, guarded[1:], strict=False)
    )


def test_graphml_is_xml(areas, tmp_path):
    root = ElementTree.parse(tmp_path / "ours.graphml")
    assert [node.get("id") for node in root.iterfind(".//{*}node")] == IDS
    assert (
        pairs(*((e.get("source"), e.get("target")) for e in root.iterfind(".//{*}edge"))) == LINKS
    )


@pytest.mark.parametrize("suffix", ["gal", "gwt", "mtx"])
def test_libpysal(graph, areas, tmp_path, suffix):
    libpysal = pytest.importorskip("libpysal")
    read = libpysal.io.open(str(tmp_path / f"ours.{suffix}")).read()
    name = (lambda i: IDS[i - 1]) if suffix == "mtx" else str
    assert (
        pairs(*((name(a), name(b)) for a, around in read.neighbors.items() for b in around))
        == LINKS
    )
    around = {a: [b for b in IDS if frozenset((a, b)) in LINKS] for a in IDS}
    by_id = libpysal.weights.W(around, id_order=IDS, silence_warnings=True)
    by_row = libpysal.weights.full2W(ADJACENCY, silence_warnings=True)
    for weights in (by_id, by_row):
        file = libpysal.io.open(str(tmp_path / f"theirs.{suffix}"), "w")
        file.write(weights)
        file.close()
        assert graph(*areas, "--graph", f"theirs.{suffix}")[0] == LINKS


SPDEP = """
suppressMessages(library(spdep))
code <- c(30, 10, 50, 20, 40)
nb <- read.gal("ours.gal", override.id = TRUE)
stopifnot(attr(nb, "region.id") == code)
save <- function(nb, file) write(nb2mat(nb, style = "B", zero.policy = TRUE), file, 5)
save(nb, "gal.txt")
save(read.gwt2nb("ours.gwt", region.id = code), "gwt.txt")
write.nb.gal(nb, "old.gal")
write.nb.gal(nb, "new.gal", oldstyle = FALSE, shpfile = "map", ind = "code")
write.sn2gwt(listw2sn(nb2listw(nb, zero.policy = TRUE)), "theirs.gwt")
nb2INLA("theirs.graph", nb)
"""


def test_spdep(graph, areas, tmp_path):
    if not shutil.which("Rscript"):
        pytest.skip("R is not installed")
    (tmp_path / "check.R").write_text(SPDEP)
    subprocess.run(["Rscript", "check.R"], cwd=tmp_path, check=True)
    for name in ("gal.txt", "gwt.txt"):
        assert (np.loadtxt(tmp_path / name) == ADJACENCY).all()
    for name in ("old.gal", "new.gal", "theirs.gwt", "theirs.graph"):
        assert graph(*areas, "--graph", name)[0] == LINKS
    assert (tmp_path / "theirs.graph").read_text().split() == (
        tmp_path / "ours.graph"
    ).read_text().split()


def test_scipy(graph, areas, tmp_path):
    assert (scipy.io.mmread(tmp_path / "ours.mtx").toarray() == ADJACENCY).all()
    sparse = scipy.sparse.coo_matrix(ADJACENCY)
    for matrix, field in [
        (sparse, "pattern"),
        (sparse.astype(int), "integer"),
        (sparse / 3, "real"),
        (ADJACENCY, "real"),
    ]:
        for symmetry in ("general", "symmetric"):
            scipy.io.mmwrite(tmp_path / "theirs.mtx", matrix, "a\nb", field, symmetry=symmetry)
            assert graph(*areas, "--graph", "theirs.mtx")[0] == LINKS


CHAINS = [
    ("g.gal", "3\n0 1\n1\n1 2\n0 2\n2 1\n1\n", "record numbers from 0"),
    ("g.gal", "\ufeff0 3 my map name\r\nc 1\r\nb\r\n\r\nb  2\r\na\tc\r\na 1\r\nb", ""),
    (
        "g.gwt",
        "3\n1 1 0\n1 2 7.5\n2 1 7.5\n2 3 1\n2 3 1\n",
        "1 self-loop; merged 1 repeated link; made 1 one-way",
    ),
    ("g.graph", "# a chain\n3 0 1\n1 1 2 0 2 # middle\n2 1 1", "map's order"),
    ("g.csv", "a,b\nb,c\nc,b\n", "1 repeated link"),
    ("g.csv", "Neighbours\n\n;To;From;weight\n1;a;b;0,5\n2;b;c;1\n", "ignored the weights"),
    ("g.csv", "left,right\n1,2\n2,3\n", "record numbers from 1"),
    ("g.csv", "left,right\na,b\nb,c\n", "for a header"),
    ("g.txt", "1 2\n2 3\n", ""),
]


@pytest.mark.parametrize("name, text, said", CHAINS)
def test_files_as_others_write_them(graph, tmp_path, name, text, said):
    row_of_boxes(tmp_path / "map.gpkg")
    (tmp_path / name).write_text(text, encoding="utf-8")
    edges, report = graph("map.gpkg", "--id", "name", "--graph", name)
    assert edges == pairs("ab", "bc") and said in report["said"]


def test_ids_that_could_be_record_numbers(graph, gsom, tmp_path):
    row_of_boxes(tmp_path / "map.gpkg", code=[2, 3, 1])
    gsom("graph", "map.gpkg", "-o", "rows.gal")
    assert graph("map.gpkg", "--id", "code", "--graph", "rows.gal")[0] == pairs("23", "31")
    (tmp_path / "g.gwt").write_text("3\n1 2 1\n")
    edges, report = graph("map.gpkg", "--id", "code", "--graph", "g.gwt")
    assert edges == pairs("12") and "record numbers" in report["warnings"][0]
    assert graph("--graph", "g.gwt")[1]["islands"] == ["3"]


def test_misspelt_numbers_do_not_quietly_become_nodes(graph, tmp_path):
    (tmp_path / "g.csv").write_text("from,to\n1,2.0\n2,3.0\n3,NaN\n")
    edges, report = graph("--graph", "g.csv")
    assert edges == pairs("12", "23", ("3", "NaN")) and "except 'NaN'" in report["warnings"][0]


@pytest.mark.parametrize(
    "text, links, guess",
    [
        ("tract,adjacent\na,b\nb,c\n", ["ab", "bc"], "a header"),
        ("id,id\na,b\nid,id\nb,c\n", ["ab", "bc"], "a header"),
        ("x,y\na,b\nb,c\n", ["xy", "ab", "bc"], "ids"),
        ("x,y,length\na,b,1\nb,c,1\n", ["ab", "bc"], None),
        ("first,b\nb,c\n", [("first", "b"), "bc"], None),
    ],
)
def test_an_unfamiliar_header_is_told_from_a_link(graph, tmp_path, text, links, guess):
    (tmp_path / "g.csv").write_text(text)
    edges, report = graph("--graph", "g.csv")
    assert edges == pairs(*links) and report["areas"] == len(set().union(*links))
    assert [f"for {guess}." in warning for warning in report["warnings"]] == [True] * bool(guess)


@pytest.mark.parametrize(
    "first_line, ids",
    [("x,y", ["a", "b", "c"]), ("North,South", ["a", "b", "c", "North", "South"])],
)
def test_the_table_settles_whether_the_first_line_is_a_header(run, tmp_path, first_line, ids):
    (tmp_path / "g.csv").write_text(first_line + "\na,b\nb,c\n")
    (tmp_path / "y.csv").write_text("id,v\n" + "".join(f"{name},1\n" for name in ids))
    result = run("--graph", "g.csv", "--data", "y.csv", "--value", "v", "--beta", 1)
    assert result.text("id") == ids and result.report["warnings"] == []


@pytest.mark.parametrize("command", ["graph", "operator"])
def test_the_report_names_its_command_and_version(gsom, areas, tmp_path, command):
    gsom(command, *areas, "-o", "out.mtx", "--report", "r.json")
    report = json.loads((tmp_path / "r.json").read_text())
    assert (report["format_version"], report["command"]) == (1, command)
    assert report["gsom_version"] == gsom("--version").stdout.split()[1]


BANNER = "%%MatrixMarket matrix coordinate real general\n"
FAULTS = [
    ("g.gwt", "2\n1 2 1\n1 99 1\n", "line 3: the id '99'"),
    ("g.csv", "from,to\n1,2\n1,99\n", "line 3: the id '99'"),
    ("g.csv", "from,to\n1,2\n1\n", "line 3: a link needs two ids"),
    ("g.csv", "0,1,0,0\n1,0,1,0\n", "columns named from and to"),
    ("g.gwt", "1 2 1\n", "line 1: expected a header"),
    ("g.gal", "2\n1 1\n99\n2 0\n\n", "line 3: the neighbour '99'"),
    ("g.gal", "2\n1 2\n2\n2 1\n1\n", "line 3: '1' should have 2 neighbours"),
    ("g.gal", "2\n1 0\n\n1 0\n\n", "line 4: the id '1' has an entry already"),
    ("g.gal", "2\n1 1\n2\n", "ends after 1 of its 2"),
    ("g.gal", "999999999999\n", "outside the limits"),
    ("g.graph", "2\n1 1 3\n2 0\n", "line 2: a node is '3'"),
    ("g.graph", "2\n0 1 2\n1 0\n", "both 0 and 2"),
    ("g.graph", "3\n1 0\n2 0\n3 0\n", "3 nodes and no ids"),
    ("g.mtx", BANNER + "2 3 0\n", "square"),
    ("g.mtx", BANNER + "2 2 99999999999\n", "line 2: the number of entries"),
    (
        "g.graphml",
        "<graphml><graph><node id='1'/><edge source='1' target='9'/></graph></graphml>",
        "no node '9'",
    ),
    ("g.graphml", "<graphml><graph>", "not XML"),
    ("g.docx", "", "not a graph file"),
]


@pytest.mark.parametrize("name, text, cause", FAULTS)
def test_faults_are_named(gsom, tmp_path, name, text, cause):
    row_of_boxes(tmp_path / "map.gpkg", 2, code=[1, 2], decoy=[1, 99])
    (tmp_path / name).write_text(text)
    message = gsom(
        "graph", "map.gpkg", "--id", "code", "--graph", name, "-o", "out.gal", code=1
    ).stderr
    assert name in message and cause in message and not (tmp_path / "out.gal").exists()


@pytest.mark.parametrize("order", range(1, 6))
def test_operator(gsom, areas, tmp_path, order):
    gsom("operator", *areas, "--order", order, "-o", "delta.mtx")
    rows, columns = (
        list(csv.DictReader((tmp_path / f"delta.{axis}.csv").read_text().splitlines()))
        for axis in ("rows", "columns")
    )
    assert [column["id"] for column in columns] == IDS
    expected = np.linalg.matrix_power(np.diag(ADJACENCY.sum(0)) - ADJACENCY, order // 2)
    if order % 2:
        assert read_edges(tmp_path / "delta.rows.csv") == LINKS
        expected = (
            np.array([[(i == row["to"]) - (i == row["from"]) for i in IDS] for row in rows])
            @ expected
        )
    assert (scipy.io.mmread(tmp_path / "delta.mtx").toarray() == expected).all()


@pytest.mark.parametrize(
    "line",
    [
        "graph",
        "graph m.shp --snap -1",
        "graph m.shp --snap nan",
        "graph m.shp --contiguity bishop",
        "graph m.shp --where state",
        "graph m.shp -o m.docx",
        "graph m.shp --graph g.gal --connect",
        "graph --graph g.gal -o links.gpkg",
        "operator m.shp --order 0 -o d.mtx",
        "operator m.shp -o d.csv",
    ],
)
def test_wrong_usage(gsom, line):
    assert gsom(*line.split(), code=2).stderr.startswith("gsom: error: ")
