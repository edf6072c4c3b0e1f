"""Points in more than two dimensions, and Huber's loss with weights."""

import csv

import pytest


def column(path, name):
    with open(path, newline="") as file:
        return [row[name] for row in csv.DictReader(file)]


def test_points_are_linked_by_all_of_their_coordinates(gsom, tmp_path):
    # In x and y alone, a would be nearest to b, and c to d.
    rows = ["a;0;0;0;1", "b;1;0;50,5;1", "c;4;0;1;1", "d;5;0;51;1", "e;0;0;;1", "f;0;0;0,1;2"]
    rows += ["g;0;0;0,2;1"]
    (tmp_path / "p.csv").write_text("\n".join(["name;u;v;w;kind", *rows]))
    flags = "p.csv --id name --coordinates u,v,w --nearest 1 --where kind=1 --drop g".split()
    done = gsom("graph", *flags, "--edge-weights", "inverse-distance", "-o", "g.csv")
    ends = zip(*(column(tmp_path / "g.csv", name) for name in ("from", "to", "weight")))
    weights = {a + b: float(weight) for a, b, weight in ends if a != b}
    assert weights == pytest.approx({"ac": 17**-0.5, "bd": 16.25**-0.5})
    assert "Euclidean" in done.stderr


@pytest.mark.parametrize(
    ("flags", "code", "message"),
    [
        ("u,v,z --nearest 1", 1, "'z'"),
        ("u,v,u --nearest 1", 1, "twice"),
        ("u,v,name --nearest 1", 1, "line 2"),
        ("u,v,w", 1, "--nearest 6"),
        ("u,v,w --nearest 1 --connect", 1, "--connect"),
        ("u,v, --nearest 1", 2, "X,Y"),
    ],
)
def test_points_in_space_that_are_refused(gsom, tmp_path, flags, code, message):
    (tmp_path / "p.csv").write_text("name,u,v,w\na,0,0,0\nb,1,1,1\n")
    assert message in gsom("graph", "p.csv", "--coordinates", *flags.split(), code=code).stderr


def test_weights_scale_hubers_loss(gsom, tmp_path):
    (tmp_path / "g.csv").write_text("from,to\na,b\n")
    (tmp_path / "y.csv").write_text("id,y,w\na,0,4\nb,10,2\n")
    flags = "--graph g.csv --data y.csv --value y --weight w --loss huber --order 1 --beta 1"
    gsom("filter", *flags.split(), "-o", "x.csv")
    assert list(map(float, column(tmp_path / "x.csv", "filtered"))) == pytest.approx([0.25, 9.5])
