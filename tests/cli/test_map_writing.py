"""GIS outputs."""

import csv
import json

import pytest
from layers import (
    GIS_FORMATS,
    UTM,
    box,
    crs_of,
    gdal,
    ogr,
    pairs,
    read_layer,
    ring,
    row_of_boxes,
    write_layer,
)

MODEL = ["--value", "y", "--order", "1", "--beta", "0"]


@pytest.fixture
def convert(gsom, tmp_path):
    """Filters with no smoothing, and returns the features that were written."""

    def run(shapes, suffix=".geojson", *flags, crs=UTM, **columns):
        columns.setdefault("y", [1.0] * len(shapes))
        write_layer(tmp_path / "in.gpkg", shapes, crs, **columns)
        run.stderr = gsom("filter", "in.gpkg", *MODEL, *flags, "-o", f"out{suffix}").stderr
        return read_layer(tmp_path / f"out{suffix}")

    return run


def features_in(path):
    def refuse(constant):
        raise AssertionError(constant)

    return json.loads(path.read_text(encoding="utf-8"), parse_constant=refuse)["features"]


def same_place(shape, wkt):
    return shape.SymDifference(ogr.CreateGeometryFromWkt(wkt)).Area() < 1e-7


def numbers_in(nested):
    return (
        [n for item in nested for n in numbers_in(item)] if isinstance(nested, list) else [nested]
    )


@pytest.mark.parametrize("suffix", GIS_FORMATS)
def test_order_values_and_shapes_are_kept(convert, tmp_path, suffix):
    holed = f"MULTIPOLYGON(({ring(0, 0, 3, 3)},{ring(1, 1, 2, 2)}),({ring(5, 0, 6, 1)}))"
    shapes = [box(50, 50, 51, 51), None, holed, box(20, 0, 21, 1)]
    values = [1 / 3, 123456789.12345678, 1.2345678901234567e-12, None]
    names = ["Doña", '"\\\n</script>', "東京", "=1"]
    rows = convert(shapes, suffix, crs=4326, y=values, name=names, count=[1, None, -3, 0])
    assert [row["name"] for row in rows] == names
    assert [row["count"] for row in rows] == [1, None, -3, 0]
    assert [row["y"] for row in rows] == [row["observed"] for row in rows] == values
    for row, shape in zip(rows, shapes, strict=True):
        assert (
            same_place(row["shape"], shape) if shape else not row["shape"] or row["shape"].IsEmpty()
        )


@pytest.mark.parametrize("suffix", GIS_FORMATS[1:])
def test_gis_formats_keep_the_crs_and_heights(convert, tmp_path, suffix):
    rows = convert(["POLYGON Z((0 0 1,0 1 2,1 1 3,0 0 1))", box(1, 0, 2, 1)], suffix, crs=2263)
    assert crs_of(tmp_path / f"out{suffix}").GetAuthorityCode(None) == "2263"
    assert rows[0]["shape"].GetGeometryRef(0).GetPoints()[1] == (0, 1, 2)


@pytest.mark.parametrize("suffix", GIS_FORMATS)
def test_curves_collections_and_stray_points(convert, suffix):
    curve = "CURVEPOLYGON(CIRCULARSTRING(0 0,2 0,0 0))"
    rows = convert(
        [curve, f"GEOMETRYCOLLECTION({box(3, 0, 4, 1)},POINT(7 7))", "POINT(9 9)"], suffix, crs=4326
    )
    assert [row["shape"].Area() for row in rows[:2]] == pytest.approx([3.14, 1], abs=0.01)
    assert len(rows) == 3 and (suffix == ".shp" or rows[2]["shape"].GetX() == 9)


@pytest.mark.parametrize("suffix", GIS_FORMATS)
def test_a_clashing_field_is_renamed(convert, suffix):
    row = convert([box(0, 0, 1, 1)], suffix, Filtered=["old"], filtered_1=["older"], y=[2.0])[0]
    assert (row["filtered"], row["Filtered_2"], row["filtered_1"]) == (2, "old", "older")
    assert "Filtered → Filtered_2" in convert.stderr


def test_long_names_in_a_shapefile_stay_apart(convert):
    row = convert(
        [box(0, 0, 1, 1)], ".shp", population_2010=[1], population_2020=[2], año_niñez_ñ=[3]
    )[0]
    assert (row["population"], row["populati_1"], row["año_niñe"]) == (1, 2, 3)


def test_features_that_share_an_id_share_its_result(convert, gsom, tmp_path):
    shapes = [box(0, 0, 1, 1), box(1, 0, 2, 1), box(8, 0, 9, 1)]
    rows = convert(shapes, ".gpkg", "--id", "name", name="aba", y=[1.0, 5.0, 1.0])
    assert [row["filtered"] for row in rows] == [1, 5, 1]
    assert all(same_place(row["shape"], shape) for row, shape in zip(rows, shapes, strict=True))
    write_layer(tmp_path / "odd.gpkg", shapes, name="aba", y=[1.0, 5.0, 2.0])
    assert (
        "disagree"
        in gsom("filter", "odd.gpkg", *MODEL, "--id", "name", "-o", "x.csv", code=1).stderr
    )


def test_areas_that_do_not_touch_keep_their_values(gsom, tmp_path):
    write_layer(tmp_path / "in.gpkg", [box(x, 0, x + 1, 1) for x in (0, 3, 6)], y=[1.5, 7.0, -2.0])
    done = gsom("filter", "in.gpkg", "--value", "y", "--beta", 9, "-o", "out.gpkg")
    assert [row["filtered"] for row in read_layer(tmp_path / "out.gpkg")] == [1.5, 7, -2]
    assert "--snap 2.1" in done.stderr


def test_geojson_keeps_ids_types_and_coordinates(gsom, tmp_path):
    properties = {
        "y": 1.0,
        "fid": "x",
        "geom": "g",
        "big": 2**60,
        "flag": True,
        "none": None,
        "day": "2020/01/02",
    }
    properties |= {"list": [1, 2.5], "words": ["a"], "object": {"a": [None]}, "text": "[1]"}
    shell = [[0.1, 0.2], [1 / 3, 0.2], [1 / 3, 1e-11 + 1], [0.1, 0.2]]
    geometry = {"type": "MultiPolygon", "coordinates": [[shell]]}
    given = [
        {"type": "Feature", "id": i, "properties": properties, "geometry": geometry} for i in (9, 4)
    ]
    (tmp_path / "in.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": given})
    )
    written = json.loads(gsom("filter", "in.geojson", *MODEL, "-o", "-", "-o", "out.gpkg").stdout)
    assert "crs" not in written and [feature["id"] for feature in written["features"]] == [9, 4]
    feature = written["features"][0]
    assert json.dumps({name: feature["properties"][name] for name in properties}) == json.dumps(
        properties
    )
    assert feature["geometry"] == geometry
    assert [(row["id"], row["fid"], row["geom"]) for row in read_layer(tmp_path / "out.gpkg")] == [
        ("9", "x", "g"),
        ("4", "x", "g"),
    ]


def test_dates_and_times(gsom, tmp_path):
    times = {
        "day": "2020-01-02",
        "at": "2020-01-02T03:04:05.500+05:30",
        "utc": "2020-01-02T03:04:05Z",
    }
    geometry = json.loads(ogr.CreateGeometryFromWkt(box(0, 0, 1, 1)).ExportToJson())
    text = json.dumps({"type": "Feature", "properties": times | {"y": 1}, "geometry": geometry})
    gdal.VectorTranslate(str(tmp_path / "in.gpkg"), text)
    gsom("filter", "in.gpkg", *MODEL, "-o", "out.geojson", "-o", "out.shp", "-o", "out.gpkg")
    assert features_in(tmp_path / "out.geojson")[0]["properties"].items() >= times.items()
    assert read_layer(tmp_path / "out.shp")[0]["day"] == "2020/01/02"


def test_axis_order(convert):
    shape = convert([box(-8905559, 4865942, -8905459, 4866042)], crs=3857)[0]["shape"]
    assert shape.Centroid().GetPoint_2D() == pytest.approx((-80, 40), abs=0.01)


@pytest.mark.parametrize(
    "crs, shape, pieces",
    [
        (4326, box(179, 0, 181, 1), [(179, 0, 180, 1), (-180, 0, -179, 1)]),
        (4326, box(179, 0, -179, 1), [(179, 0, 180, 1), (-180, 0, -179, 1)]),
        (4326, box(200, 0, 201, 1), [(-160, 0, -159, 1)]),
        (4326, box(-180, -90, 180, -80), [(-180, -90, 180, -80)]),
        (
            4087,
            box(19926188.852, 0, 20148827.8336, 111319.4908),
            [(179, 0, 180, 1), (-180, 0, -179, 1)],
        ),
    ],
)
def test_geojson_is_cut_at_the_antimeridian(convert, crs, shape, pieces):
    expected = "MULTIPOLYGON(" + ",".join(f"({ring(*piece)})" for piece in pieces) + ")"
    assert same_place(convert([shape], crs=crs)[0]["shape"], expected)


def test_geojson_equals_gdals(gsom, sample, tmp_path):
    write_layer(
        tmp_path / "nad83.gpkg",
        [box(-158, 21, -157.9, 21.1), box(-90, 30, -89.9, 30.1)],
        4269,
        Cases=[1, 2],
    )
    for source in (sample, tmp_path / "nad83.gpkg"):
        for threads in (1, 2):
            gsom(
                "filter",
                source,
                "--value",
                "Cases",
                "--beta",
                0,
                "--threads",
                threads,
                "-o",
                f"{threads}.geojson",
            )
        assert (tmp_path / "1.geojson").read_bytes() == (tmp_path / "2.geojson").read_bytes()
        theirs = tmp_path / f"gdal-{source.stem}.geojson"
        gdal.VectorTranslate(str(theirs), str(source), layerCreationOptions=["RFC7946=YES"])
        for mine, expected in zip(
            features_in(tmp_path / "1.geojson"), features_in(theirs), strict=True
        ):
            kept = {name: mine["properties"][name] for name in expected["properties"]}
            assert kept == pytest.approx(expected["properties"], rel=1e-13)
            assert mine["geometry"]["type"] == expected["geometry"]["type"]
            coordinates = [numbers_in(f["geometry"]["coordinates"]) for f in (mine, expected)]
            assert max(abs(a - b) for a, b in zip(*coordinates, strict=True)) < 6e-8


def test_geojson_needs_a_crs(gsom, tmp_path):
    write_layer(tmp_path / "in.shp", [box(5e5, 4e6, 6e5, 5e6)], crs=None, y=[1.0])
    assert "--crs" in gsom("filter", "in.shp", *MODEL, "-o", "out.geojson", code=1).stderr
    gsom("filter", "in.shp", *MODEL, "-o", "out.gpkg")
    assert "--crs" in gsom("filter", "out.gpkg", *MODEL, "-o", "out.geojson", code=1).stderr
    gsom("filter", "in.shp", *MODEL, "--crs", "EPSG:32618", "-o", "out.geojson")
    assert read_layer(tmp_path / "out.geojson")[0]["shape"].GetEnvelope()[0] == pytest.approx(-75)


def test_periods(gsom, tmp_path):
    row_of_boxes(tmp_path / "in.gpkg", 2)
    rows = [
        ("a", "2020-03-01", 1),
        ("b", "2020-03-01", 2),
        ("a", "2020-03-08", 3),
        ("b", "2020-03-08", 4),
    ]
    with open(tmp_path / "t.csv", "w") as file:
        csv.writer(file).writerows([("name", "week", "y"), *rows])
    gsom(
        "filter",
        "in.gpkg",
        "--data",
        "t.csv",
        "--time",
        "week",
        "--beta-time",
        0,
        *MODEL,
        *(f"-oout{s}" for s in GIS_FORMATS),
    )
    for suffix in GIS_FORMATS:
        name = "filtered_2" if suffix == ".shp" else "filtered_2020-03-08"
        assert [row[name] for row in read_layer(tmp_path / f"out{suffix}")] == [3, 4]
    table = read_layer(tmp_path / "out.gpkg", "out_periods")
    assert [(row["id"], row["time"].replace("/", "-"), row["filtered"]) for row in table] == rows


@pytest.mark.parametrize("suffix", GIS_FORMATS)
def test_links_as_lines(gsom, tmp_path, suffix):
    frame = f"POLYGON({ring(0, 0, 3, 3)},{ring(1, 1, 2, 2)})"
    areas = read_layer(
        write_layer(tmp_path / "in.gpkg", [frame, box(1, 1, 2, 2), box(3, 0, 4, 3)], 4326)
    )
    gsom("graph", "in.gpkg", "--id", "name", "-o", f"links{suffix}")
    links = read_layer(tmp_path / f"links{suffix}")
    assert pairs(*((link["from"], link["to"]) for link in links)) == pairs("ab", "ac")
    for link in links:
        for name, (x, y) in zip((link["from"], link["to"]), link["shape"].GetPoints(), strict=True):
            assert areas[ord(name) - ord("a")]["shape"].Contains(
                ogr.CreateGeometryFromWkt(f"POINT({x} {y})")
            )
