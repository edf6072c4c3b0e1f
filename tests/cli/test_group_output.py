"""The files of an estimate's groups, and its changes in GIS files."""

import csv

import pytest
from layers import GIS_FORMATS, box, crs_of, read_layer, write_layer
from small_maps import write_points, write_rising_row

COUNTS = "--value cases --population pop --group county".split()


def read_rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("extension", GIS_FORMATS)
def test_a_group_is_the_union_of_its_areas(gsom, tmp_path, extension):
    """North is a ring about a hole, and Far has two parts, of which one crosses itself."""
    ring = [box(x, y, x + 1, y + 1) for x in range(3) for y in range(3) if (x, y) != (1, 1)]
    shapes = [*ring, box(1, 1, 2, 2), box(3, 0, 4, 1), "POLYGON((5 0,6 1,6 0,5 1,5 0))", None]
    counties = ["Nörth"] * 8 + [None, "007", "007", "Nowhere"]
    columns = {"cases": [20 + i for i in range(12)], "pop": [1000] * 12, "county": counties}
    write_layer(tmp_path / "map.gpkg", shapes, **columns)
    for path in ("groups.csv", f"groups{extension}"):
        gsom("estimate", "map.gpkg", *COUNTS, "--group-output", path)
    merged = {row["id"]: row for row in read_layer(tmp_path / f"groups{extension}")}
    listed = {row["id"]: row for row in read_rows(tmp_path / "groups.csv")}
    assert merged.keys() == listed.keys() == {"Nörth", "007", "Nowhere"}
    for name, row in listed.items():
        assert merged[name]["rate_lower"] == pytest.approx(float(row["rate_lower"]))
    assert merged["007"]["observed"] == pytest.approx(59)
    north, far = (merged[name]["shape"] for name in ("Nörth", "007"))
    assert north.IsValid() and far.IsValid() and merged["Nowhere"]["shape"] is None
    assert north.GetArea() / far.GetArea() == pytest.approx(8 / 1.5, rel=0.01)
    assert north.Boundary().GetGeometryCount() == 2, "No border within the group is left."
    if extension != ".geojson":
        assert crs_of(tmp_path / f"groups{extension}").IsSame(crs_of(tmp_path / "map.gpkg"))


@pytest.mark.parametrize("extension", GIS_FORMATS)
def test_a_group_of_points_has_them_all(gsom, tmp_path, extension):
    rows = [{"cases": 20 + i, "pop": 1000, "county": "AAAB"[i]} for i in range(4)]
    write_points(tmp_path / "p.geojson", [(i / 64, 0, row) for i, row in enumerate(rows)])
    gsom("estimate", "p.geojson", *COUNTS, "--nearest", 1, "--group-output", f"g{extension}")
    groups = read_layer(tmp_path / f"g{extension}")
    assert {row["id"]: row["shape"].GetGeometryCount() for row in groups} == {"A": 3, "B": 1}


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--group county --group-output g.html", "--group-output g.html"),
        ("--draws 5 --draws-output d.gpkg", "--draws-output d.gpkg"),
        ("--group-output g.csv", "--group-output needs --group"),
        ("--draws-output d.csv", "--draws-output needs --draws"),
        ("--draws 5", "--draws needs --draws-output"),
    ],
)
def test_wrong_usage_is_refused_before_anything_is_read(gsom, tmp_path, flags, words):
    done = gsom("estimate", "absent.shp", "--value", "y", "-o", "o.csv", *flags.split(), code=2)
    assert words in done.stderr
    assert not list(tmp_path.iterdir())


def test_merged_shapes_need_a_map(gsom):
    flags = "--graph e.csv --data t.csv --value y --group county --group-output g.gpkg"
    assert "--group-output g.gpkg needs a map" in gsom("estimate", *flags.split(), code=2).stderr


def test_a_shapefile_tells_the_limits_of_a_change_apart(gsom, tmp_path):
    gsom(*write_rising_row(tmp_path, periods=12), "-o", "o.shp", "-o", "o.csv")
    feature, row = read_layer(tmp_path / "o.shp")[7], read_rows(tmp_path / "o.csv")[-1]
    names = {"change": "change", "chg_lo": "change_lower", "chg_up": "change_upper"}
    for short, name in {**names, "rising": "rising"}.items():
        assert feature[f"{short}_12"] == pytest.approx(float(row[name]))
    assert feature["trend_12"] == "rising"


def test_changes_make_way_where_the_other_fields_just_fit(gsom, tmp_path):
    done = gsom(*write_rising_row(tmp_path, periods=126), "-o", "o.gpkg", "-o", "o.shp")
    wide = read_layer(tmp_path / "o.gpkg")[0]
    assert "exceedance_2026" in wide and "change_2026" not in wide
    assert read_layer(tmp_path / "o.gpkg", "o_periods")[-1]["trend"] == "rising"
    short = read_layer(tmp_path / "o.shp")[0]
    assert "signal_126" in short and "trend_126" not in short
    assert "o.shp has no room for change" in done.stderr
