"""Which areas are linked, and what is said about those that are not."""

import csv
import itertools
import random
import re

import pytest
from layers import UTM, box, graph_of, ogr, pairs, read_layer, ring, write_layer

UNIT = box(0, 0, 1, 1)
FRAME = f"POLYGON({ring(0, 0, 3, 3)},{ring(1, 1, 2, 2)})"


@pytest.fixture
def link(gsom, tmp_path):
    def run(shapes, *flags, crs=UTM, **columns):
        (tmp_path / "map.gpkg").unlink(missing_ok=True)
        write_layer(tmp_path / "map.gpkg", shapes, crs, **columns)
        return graph_of(gsom, tmp_path, "map.gpkg", "--id", "name", *flags)

    return run


CONTACTS = {
    "no common vertex": (box(0, 0, 2, 1), box(0.5, 1, 1.5, 2), "rook"),
    "hairline gap": (UNIT, box(1.00005, 0, 2, 1), "rook"),
    "enclave": (FRAME, box(1, 1, 2, 2), "rook"),
    "loose in a hole": (FRAME, box(1.2, 1.2, 1.8, 1.8), None),
    "corner in a hole": (FRAME, "POLYGON((1 1,1.6 1.3,1.3 1.6,1 1))", "queen"),
    "wholly inside": (box(0, 0, 9, 9), box(4, 4, 5, 5), "rook"),
    "overlap": (box(0, 0, 2, 2), box(1, 1, 3, 3), "rook"),
    "cross": (box(0, 4, 9, 5), box(4, 0, 5, 9), "rook"),
    "corner": (UNIT, box(1, 1, 2, 2), "queen"),
    "corner across a gap": (UNIT, box(1.005, 1.005, 2, 2), "queen"),
    "corners overlap slightly": (UNIT, box(0.995, 0.995, 2, 2), "queen"),
    "corners just too far": (UNIT, box(1.008, 1.008, 2, 2), None),
    "point on a side": (UNIT, "POLYGON((1 0.5,2 0,2 1,1 0.5))", "queen"),
    "sharp wedge": (box(0, -9, 99, 0), "POLYGON((0 0,99 1,0 9,0 0))", "queen"),
    "two points": (UNIT, "POLYGON((1 0,2 0,2 1,1 1,1.5 0.5,1 0))", "queen"),
    "bow tie": ("POLYGON((0 0,1 1,1 0,0 1,0 0))", box(1, 0, 2, 1), "rook"),
    "curve": ("CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(1 0,2 .5,1 1),(1 1,1 0)))", UNIT, "rook"),
    "collection": (f"GEOMETRYCOLLECTION(POINT(9 9),{box(1, 0, 2, 1)})", UNIT, "rook"),
    "heights": ("POLYGON Z((1 0 5,2 0 5,2 1 6,1 1 7,1 0 5))", UNIT, "rook"),
}


@pytest.mark.parametrize("kind", CONTACTS)
def test_kinds_of_contact(link, kind):
    a, b, rule = CONTACTS[kind]
    for shapes in ([a, b], [b, a]):
        assert len(link(shapes)[0]) == (rule is not None)
        assert len(link(shapes, "--contiguity", "rook")[0]) == (rule == "rook")


def test_no_snap_leaves_a_hairline_gap_and_gives_its_width(link):
    edges, report = link([UNIT, box(1.00005, 0, 2, 1)], "--snap", 0)
    assert not edges and report["islands"] == ["a", "b"]
    assert report["near_misses"] == [{"from": "a", "to": "b", "metres": pytest.approx(5e-5)}]
    assert "0.00005 m" in report["said"]


def test_a_gap_of_rounding_size_is_printed_with_an_exponent(link):
    shapes = [box(-1, 0, 0, 1), box(2.03e-8, 0, 1, 1)]
    assert "(2.03e-08 m). --snap 2.1e-08 " in link(shapes, "--snap", 0)[1]["said"]
    assert link(shapes, "--snap", "2.1e-08")[0]


def test_a_slanting_t_junction_is_rook_without_a_snap(link):
    shapes = ["POLYGON((0 0,3 1,0 1,0 0))", "POLYGON((0 0,1 0,1 0.3333333333333333,0 0))"]
    assert link(shapes, "--snap", 0, "--contiguity", "rook")[0] == pairs("ab")


@pytest.mark.parametrize("start", range(4))
def test_rings_may_start_at_any_corner(link, start):
    shapes = []
    for turn, (x, y) in enumerate(itertools.product((0, 1), repeat=2)):
        corners = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)] * 3
        first = (start + turn) % 4
        shapes.append("POLYGON((" + ",".join(f"{u} {v}" for u, v in corners[first:][:5]) + "))")
    assert len(link(shapes)[0]) == 6
    assert len(link(shapes, "--contiguity", "rook")[0]) == 4


def test_only_parts_that_touch_are_linked(link):
    two = f"MULTIPOLYGON(({ring(0, 0, 1, 1)}),({ring(4, 0, 5, 1)}))"
    assert link([two, box(5, 0, 6, 1), box(2, 0, 3, 1)])[0] == pairs("ab")


def test_an_area_of_many_parts_covers_what_lies_in_them(link):
    frames = [f"({ring(x, 0, x + 9, 9)},{ring(x + 4, 4, x + 8, 8)})" for x in range(0, 200, 10)]
    shapes = [f"MULTIPOLYGON({','.join(frames)})", box(51, 1, 52, 2), box(55, 5, 56, 6)]
    assert link(shapes)[0] == pairs("ab")


def test_the_same_shape_twice(link):
    edges, report = link([UNIT, "POLYGON((0 0,0 1,1 1,1 0,0 0))"], "--contiguity", "rook")
    assert edges == pairs("ab") and "same shape" in report["warnings"][0]


def test_one_id_on_several_features_is_one_area(link):
    edges, report = link([UNIT, box(1, 0, 2, 1), box(8, 0, 9, 1), box(9, 0, 10, 1)], name="abac")
    assert report["areas"] == 3 and edges == pairs("ab", "ac")
    assert "one area of several parts" in report["said"]


def test_the_snap_that_is_named_links_every_island(link):
    shapes = [UNIT, box(3, 0, 4, 1), box(7.3, 0, 8, 1)]
    edges, report = link(shapes)
    assert not edges
    snap = re.search(r"--snap ([\d.]*\d)", report["warnings"][0])[1]
    assert link(shapes, "--snap", snap)[0] == pairs("ab", "bc")


def test_a_snap_that_links_everything_to_everything_is_refused(gsom, tmp_path):
    cells = [box(x, y, x + 1, y + 1) for x in range(57) for y in range(57)]
    write_layer(tmp_path / "map.fgb", cells, name=range(len(cells)))
    assert "smaller snap" in gsom("graph", "map.fgb", "--snap", 1000, code=1).stderr


def test_degrees_under_a_projected_crs_draw_a_warning(link):
    shapes = [box(x / 200, 40, (x + 1) / 200, 40.005) for x in range(3)]
    assert "--crs" in link(shapes)[1]["warnings"][0]
    assert not link(shapes, crs=4326)[1]["warnings"]


def test_connect_joins_islands_and_groups_to_their_nearest(link):
    spans = [(0, 1), (1, 2), (2, 3), (10, 11), (12, 13), (-6, -5), (-5, -4)]
    edges, report = link([box(x0, 0, x1, 1) for x0, x1 in spans] + [None], "--connect")
    assert edges == pairs("ab", "bc", "fg", "de", "cd", "ag") and report["islands"] == ["h"]
    assert [gap["metres"] for gap in report["connected"]] == pytest.approx([1, 4, 7])


@pytest.mark.parametrize(
    "crs, y, metres",  # In one unit of x.
    [(UTM, 0, 1), (2263, 0, 1200 / 3937), (4326, 0, 111319.49), (4326, 60, 55800.0)],
)
def test_the_snap_is_in_metres(link, crs, y, metres):
    side = 100 / metres
    shapes = [box(-side, y, 0, y + side), box(0.5 / metres, y, side, y + side)]
    assert link(shapes, "--snap", 0.51, crs=crs)[0] == pairs("ab")
    edges, report = link(shapes, "--snap", 0.49, crs=crs)
    assert not edges and report["near_misses"][0]["metres"] == pytest.approx(0.5, rel=1e-3)


@pytest.mark.parametrize(
    "shapes, queen, rook",
    [
        ([box(179, 0, 180, 1), box(-180, 0, -179, 1), box(-180, 1, -179, 2)], "ab ac bc", "ab bc"),
        ([box(179, 0, -179, 1), box(-179, 0, -178, 1), box(0, 0, 1, 1)], "ab", "ab"),
        (
            [box(179, 0, 181, 1), box(-179, 0, -178, 1), box(-179.6, 0.2, -179.4, 0.4)],
            "ab ac",
            "ab ac",
        ),
        ([box(-180, -90, 180, -80), box(0, -80, 1, -79), box(0, 0, 1, 1)], "ab", "ab"),
        (["POLYGON((-170 80,-60 80,60 80,170 80,-170 80))", box(0, 85, 1, 86)], "ab", "ab"),
    ],
)
def test_antimeridian_and_poles(link, shapes, queen, rook):
    assert link(shapes, crs=4326)[0] == pairs(*queen.split())
    assert link(shapes, "--contiguity", "rook", crs=4326)[0] == pairs(*rook.split())


def test_the_nearest_area_may_be_across_the_antimeridian(link):
    shapes = [
        box(170, 0, 171, 1),
        box(171, 0, 179, 1),
        box(-179, 0, -178, 1),
        box(-170, 0, -169, 1),
    ]
    gap = link(shapes, crs=4326)[1]["island_gaps"][0]
    assert gap == {"from": "c", "to": "b", "metres": pytest.approx(222_600, rel=0.005)}


@pytest.mark.parametrize("seed", range(3))
def test_random_shapes_agree_with_geos(link, seed):
    chance = random.Random(seed)
    shapes = []
    for _ in range(90):
        centre = ogr.CreateGeometryFromWkt(
            f"POINT({chance.uniform(0, 99)} {chance.uniform(0, 99)})"
        )
        size = chance.choice([0.5, 2, 4, 9])
        disc = centre.Buffer(size, chance.randint(1, 12))
        shapes.append(
            disc.Difference(centre.Buffer(0.8 * size, 3)) if chance.random() < 0.5 else disc
        )
    apart = {
        (i, j): a.Distance(b) for (i, a), (j, b) in itertools.permutations(enumerate(shapes), 2)
    }
    edges, report = link([s.ExportToWkt() for s in shapes], "--snap", 0.3, name=range(90))
    assert edges == {frozenset(map(str, pair)) for pair, metres in apart.items() if metres <= 0.3}
    assert report["island_gaps"]
    for gap in report["island_gaps"]:
        nearest = min(metres for (i, _), metres in apart.items() if i == int(gap["from"]))
        assert gap["metres"] == pytest.approx(nearest)


@pytest.mark.parametrize(
    "name, path, column, snapped",
    [
        ("ny8", None, "AREAKEY", 0),
        ("louisiana", "louisiana/cb_2018_22_tract_500k.json", "GEOID", 0),
        ("nyc", "nyc/MODZCTA_2010.shp", "MODZCTA", 0),
        ("ecuador", "ecuador/cantones.geojson", "DPA_CANTON", 5),
        ("us_counties", "us_counties/geojson-counties-fips.json", "id", 0),
        ("us_tracts", "us_tracts/us_tracts.shp.zip", "GEOID", 1),
    ],
)
def test_reference_graphs(gsom, tmp_path, shared, sample, name, path, column, snapped):
    with open(shared / f"reference/graphs/{name}.csv") as file:
        rows = {frozenset((r["from"], r["to"])): r["rook"] == "1" for r in csv.DictReader(file)}
    areas = [shared / "data" / path if path else sample, "--id", column]
    queen = graph_of(gsom, tmp_path, *areas)[0]
    assert queen >= set(rows) and len(queen) == len(rows) + snapped
    rook = graph_of(gsom, tmp_path, *areas, "--contiguity", "rook", "--snap", 0)[0]
    expected = {edge for edge in rows if rows[edge]}
    # Ecuador has three contacts of under a micrometre.
    assert len(expected - rook) == (3 if name == "ecuador" else 0)
    # GEOS finds only points on a straight border whose two sides were rounded apart.
    assert len(rook - expected) <= {"ecuador": 5, "us_tracts": 2}.get(name, 0)


def test_invalid_rings_lose_no_link(gsom, tmp_path, shared):
    path = shared / "data/odd/tokyo_gaps/tokyomet262.shp"
    edges, report = graph_of(gsom, tmp_path, path)
    invalid = [str(i + 1) for i, row in enumerate(read_layer(path)) if not row["shape"].IsValid()]
    assert len(edges) == 668 + 27 and len(invalid) == 10
    assert [re.findall(r"'(\d+)'", warning) for warning in report["warnings"]] == [invalid]


def test_published_weights_of_albuquerque(gsom, tmp_path, shared):
    folder = shared / "data/odd/albuquerque_tracts_gal"
    for rule, more in (("queen", 1), ("rook", 0)):
        ours = graph_of(gsom, tmp_path, folder / "10740.shp", "--contiguity", rule)[0]
        theirs = graph_of(
            gsom, tmp_path, folder / "10740.shp", "--graph", folder / f"10740_{rule}.gal"
        )[0]
        assert ours >= theirs and len(ours) == len(theirs) + more
