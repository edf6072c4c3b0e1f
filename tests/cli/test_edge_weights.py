"""Weighted edges: in graph files, from a map, and in fits."""

import csv
import json

import numpy as np
import pytest
import scipy.io
from layers import box, write_layer
from osgeo import ogr

WEIGHTED_FORMATS = ["csv", "gwt", "mtx", "graphml"]
MATRIX = "%%MatrixMarket matrix coordinate real general\n3 3 {}\n"
GRAPHML = """<graphml>
<key id="w" for="edge" attr.name="weight" attr.type="double">{}</key>
<graph edgedefault="undirected"><node id="1"/><node id="2"/><node id="3"/>
<!-- <edge source="1" target="3"/> -->
<edge source="1" target="2"><data key="w">{}</data></edge>
<edge source="2" target="3"/>
</graph></graphml>"""


@pytest.fixture
def weights(gsom, tmp_path):
    """Runs `gsom graph`, and returns each link's weight."""

    def run(*arguments):
        gsom("graph", *arguments, "-o", "found.csv")
        with open(tmp_path / "found.csv", newline="") as file:
            rows = list(csv.DictReader(file))
        return {"".join(sorted((r["from"], r["to"]))): float(r.get("weight", 1)) for r in rows}

    return run


@pytest.fixture
def plots(tmp_path):
    """Three plots that share 4, 6 and 10 metres, and a fourth that meets one at a corner."""
    shapes = [box(0, 0, 10, 10), box(10, 0, 20, 4), box(10, 4, 20, 10), box(20, 10, 30, 20)]
    write_layer(tmp_path / "plots.gpkg", shapes, y=[0.0, 5.0, 9.0, 2.0])
    return ["plots.gpkg", "--id", "name"]


@pytest.mark.parametrize("suffix", WEIGHTED_FORMATS)
def test_round_trip(gsom, weights, plots, suffix):
    gsom("graph", *plots, "--edge-weights", "border", "-o", f"g.{suffix}")
    shared = {"ab": 4, "ac": 6, "bc": 10}
    assert weights("--graph", f"g.{suffix}", "--edge-weights", "file") == pytest.approx(shared)
    on_map = weights(*plots, "--graph", f"g.{suffix}", "--edge-weights", "file")
    assert on_map == pytest.approx(shared)
    assert weights("--graph", f"g.{suffix}") == dict.fromkeys(shared, 1)


@pytest.mark.parametrize("suffix", ["gal", "graph"])
def test_formats_without_weights_say_so(gsom, plots, suffix):
    done = gsom("graph", *plots, "--edge-weights", "border", "-o", f"g.{suffix}")
    assert "cannot hold weights" in done.stderr
    done = gsom("graph", "--graph", f"g.{suffix}", "--edge-weights", "file", code=1)
    assert "has no weights" in done.stderr


def test_weights_from_the_map(gsom, weights, plots):
    distances = {"ab": np.hypot(10, 3), "ac": np.hypot(10, 2), "bc": 5, "cd": np.hypot(10, 8)}
    inverse = pytest.approx({link: 1 / metres for link, metres in distances.items()})
    assert weights(*plots, "--edge-weights", "inverse-distance") == inverse
    assert weights(*plots, "--edge-weights", "border", "--connect")["cd"] == pytest.approx(6)
    gsom("graph", *plots, "-o", "g.gal")
    assert weights(*plots, "--graph", "g.gal", "--edge-weights", "inverse-distance") == inverse
    assert len(weights(*plots, "--graph", "g.gal", "--edge-weights", "border")) == 3


def test_borders_are_ground_metres_in_web_mercator(weights, tmp_path):
    north = 8_399_738  # 60° N, where the map doubles every length.
    shapes = [box(0, north, 200, north + 200), box(200, north, 400, north + 200)]
    write_layer(tmp_path / "m.gpkg", shapes, crs=3857)
    found = weights("m.gpkg", "--id", "name", "--edge-weights", "border")
    assert found == pytest.approx({"ab": 100}, rel=3e-3)


def test_borders_agree_with_geos(gsom, sample, tmp_path):
    gsom("graph", sample, "--edge-weights", "border", "-o", "g.mtx")
    found = scipy.io.mmread(tmp_path / "g.mtx").tocoo()
    dataset = ogr.Open(str(sample))
    borders = [feature.geometry().Boundary() for feature in dataset.GetLayer(0)]
    lengths = [borders[a].Intersection(borders[b]) for a, b in zip(found.row, found.col)]
    exact = [sum(p.Length() for p in g if p.GetDimension()) if g.GetGeometryCount() else g.Length()
             for g in lengths]  # fmt: skip
    # A few of the sample's tracts overlap, and GEOS counts none of that border.
    assert np.isclose(found.data, exact, rtol=1e-6).mean() > 0.98


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.csv", "from,to,weight\n1,2,0.5\n2,1,0.5\n2,3,2\n1,3,0\n"),
        ("g.csv", "Weight;Target;Source\n0,5;1;2\n2;3;2\n"),
        ("g.csv", "1,2,5e-1\n2,3,2\n3,3,7\n"),
        ("g.csv", "a,b,weight\n1,2,.5\n2,3,2\n"),
        ("g.gwt", "3\n1 2 0.5\n2 3 2\n3 2 2\n1 1 0\n"),
        ("g.mtx", MATRIX.format(3) + "1 2 0.5\n3 2 2\n1 3 0\n"),
        ("g.graphml", GRAPHML.format("<default>2</default>", " 0.5 ")),
    ],
)
def test_spellings(weights, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert weights("--graph", name, "--edge-weights", "file") == {"12": 0.5, "23": 2}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.csv", "from,to,weight\n1,2,1\n2,3,-1\n", "line 3: the weight is '-1'"),
        ("g.csv", "from,to,weight\n1,2,inf\n", "line 2: the weight is 'inf'"),
        ("g.csv", "from,to,weight\n1,2,1\n2,3,NaN\n", "line 3: the weight is 'NaN'"),
        ("g.csv", "from,to,weight\n1,2,\n", "line 2: the weight is blank"),
        ("g.csv", "from,to,weight\n1,2,1\n2,3,1\n2,1,0\n", "line 4: the link weighs 0 here, but 1"),
        ("g.csv", "from,to,distance\n1,2,1\n", "no column is named weight"),
        ("g.csv", "1,2\n2,3\n", "no column is named weight"),
        ("g.gwt", "3\n1 2 1\n2 1 0.5\n2 3 0.5\n", "not row-standardised"),
        ("g.gwt", "3\n1 2 -2\n", "line 2: the weight is '-2'"),
        ("g.mtx", MATRIX.format(2) + "1 2 1\n2 1 0\n", "line 4: the link weighs 0"),
        ("g.mtx", MATRIX.format(2) + "1 2 1\n2 3 -1\n", "line 4: the weight is '-1'"),
        ("g.mtx", MATRIX.format(1).replace("real", "pattern") + "1 2\n", "pattern"),
        ("g.graphml", GRAPHML.format("", "-3"), "line 5: the weight is '-3'"),
        ("g.graphml", GRAPHML.format("", "3"), "line 6: the weight is blank"),
    ],
)
def test_bad_weights_are_refused_only_when_asked_for(gsom, tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    gsom("graph", "--graph", name)
    assert message in gsom("graph", "--graph", name, "--edge-weights", "file", code=1).stderr


@pytest.mark.parametrize(
    "flags",
    [
        "m.gpkg --edge-weights file",
        "m.gpkg --edge-weights length",
        "--graph g.csv --edge-weights border",
        "m.gpkg --nearest 0",
        "m.gpkg --within -1",
        "m.gpkg --nearest 3 --within 10",
        "m.gpkg --nearest 3 --contiguity rook",
        "m.gpkg --nearest 3 --graph g.csv",
    ],
)
def test_wrong_usage(gsom, flags):
    gsom("graph", *flags.split(), code=2)


def test_operator_has_the_weights(gsom, plots, tmp_path):
    gsom("operator", *plots, "--edge-weights", "border", "-o", "l.mtx")
    laplacian = [[10, -4, -6, 0], [-4, 14, -10, 0], [-6, -10, 16, 0], [0, 0, 0, 0]]
    assert scipy.io.mmread(tmp_path / "l.mtx").toarray() == pytest.approx(np.array(laplacian))


def test_filter_on_a_weighted_edge_list(gsom, tmp_path):
    (tmp_path / "g.csv").write_text("from,to,weight\na,b,3\nb,c,0.5\n")
    (tmp_path / "y.csv").write_text("id,y\nc,20\na,0\nb,10\n")
    flags = "--graph g.csv --data y.csv --value y --edge-weights file --order 1 --beta 1"
    gsom("filter", *flags.split(), "-o", "x.csv", "--report", "r.json")
    with open(tmp_path / "x.csv", newline="") as file:
        filtered = {row["id"]: float(row["filtered"]) for row in csv.DictReader(file)}
    assert filtered == pytest.approx({"a": 3, "b": 7.5, "c": 19.5})
    report = json.loads((tmp_path / "r.json").read_text())
    assert report["edge_weights"]["from"] == "file" and report["edge_weights"]["max"] == 3


def test_angles_in_grads_are_measured_as_grads(gsom, weights, tmp_path):
    # 0.01 grad is 0.009°, which along a meridian near 49° N is 1,001 m.
    shapes = [box(0, 54, 0.01, 54.01), box(0.01, 54, 0.02, 54.01)]
    write_layer(tmp_path / "m.gpkg", shapes, crs=4807)
    found = weights("m.gpkg", "--id", "name", "--edge-weights", "border")
    assert found == pytest.approx({"ab": 1001}, rel=2e-3)
    assert "unit: grad" in gsom("info", "m.gpkg").stdout
