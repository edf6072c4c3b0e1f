"""Signals, standardised rates, trials and small maps, held to the numbers in the CSV file."""

import csv
from xml.etree import ElementTree

import pytest
from figures import SVG, filled_shapes, rule_matches, texts
from small_maps import write_grid, write_rising_row, write_row

HIGH, LOW, FADED = "#d7301f", "#92c5de", "#f7f7f7"
COUNTS = "--id code --value y --population pop".split()


def written(path):
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def fills_of_maps(path, areas, maps):
    """For each map of a row of squares, its areas' fills from west to east."""
    shapes = filled_shapes(path)
    by_map = (shapes[areas * i : areas * (i + 1)] for i in range(maps))
    return [[fill for fill, _ in sorted(one, key=lambda s: s[1][:, 0].min())] for one in by_map]


def lightness(colour):
    return sum(int(colour[i : i + 2], 16) for i in (1, 3, 5)) / 3


@pytest.fixture
def row(tmp_path):
    """Two low areas, four ordinary ones and two high ones."""
    cases = [20, 22, 100, 95, 105, 100, 160, 198]
    rows = [{"code": f"A{i}", "y": y, "pop": 1e4, "x": i % 3} for i, y in enumerate(cases)]
    return write_row(tmp_path / "row.geojson", rows)


def test_each_of_a_few_signals_has_a_triangle_that_points_its_way(gsom, row, tmp_path):
    gsom("estimate", row, *COUNTS, "--fdr", 0.001, "--show", "exceedance", "-o", "f.svg")
    squares = sorted(corners[:, 0].min() for _, corners in filled_shapes(tmp_path / "f.svg")[:8])
    found = {}
    for node in list(ElementTree.parse(tmp_path / "f.svg").iter(f"{SVG}polygon"))[:-2]:
        (x, tip), (_, base), *_ = (map(float, p.split(",")) for p in node.get("points").split())
        found[sum(left < x for left in squares) - 1] = "up" if tip < base else "down"
    assert found == {0: "down", 1: "down", 6: "up", 7: "up"}
    (fills,) = fills_of_maps(tmp_path / "f.svg", 8, 1)
    assert lightness(fills[0]) > 200 and lightness(fills[7]) < 60, "only high chances are dark"


def test_the_map_of_signals_fades_the_rest(show, row, tmp_path):
    page = show("estimate", row, *COUNTS, *"--fdr 0.001 --show signal -o f.svg -o f.gpkg".split())
    assert fills_of_maps(tmp_path / "f.svg", 8, 1) == [[LOW] * 2 + [FADED] * 4 + [HIGH] * 2]
    assert page.colour(0, 7.5 / 8) == "rgb(215, 48, 31)"
    assert page.colour(0, 3.5 / 8) == "rgb(247, 247, 247)"
    assert "No signal (4)" in page.one("#legend").text
    matches = rule_matches(tmp_path / "f.gpkg")
    assert (matches["Signal: risk below 1"], matches["No signal"]) == ([0, 1], [2, 3, 4, 5])


def test_a_threshold_rate_is_named_in_the_legends(gsom, row, tmp_path):
    gsom("estimate", row, *COUNTS, *"--threshold-rate 1300 --show exceedance -o f.svg".split())
    assert {
        "Chance of a rate above 1,300 per 100,000",
        "Signal: a rate above 1,300 per 100,000 (2 areas)",
    } <= set(texts(tmp_path / "f.svg"))


def test_many_signals_get_their_own_map(show, tmp_path):
    grid = write_grid(
        tmp_path / "grid.geojson",
        9,
        lambda x, y: {"code": f"{x}-{y}", "y": 400 if x < 4 else 100, "pop": 1e4},
    )
    page = show("estimate", grid, *COUNTS, "-o", "f.svg", "-o", "f.gpkg")
    assert {"Signals", "Signal: risk above 1 (36 areas)"} <= set(texts(tmp_path / "f.svg"))
    assert "<polygon" not in (tmp_path / "f.svg").read_text()
    third = [fill for fill, _ in filled_shapes(tmp_path / "f.svg")[2 * 81 : 3 * 81]]
    assert (third.count(HIGH), third.count(LOW)) == (36, 45)
    assert (tmp_path / "f.qml").read_text().count('checkstate="0"') == 2
    assert "The Signals tab maps them" in page.one("#legend").text
    page.click("#outlines")
    page.choose("risk")
    assert page.one("#outlines").is_selected(), "the reader's choice stands"


def test_with_strata_the_observed_rate_is_standardised_too(show, tmp_path):
    """Every area has the same rates by age, so only the crude rates differ."""
    write_row(tmp_path / "row.geojson", [{"code": f"A{i}"} for i in range(4)])
    lines = ["code,age,y,pop"]
    for i, old in enumerate([1000, 3000, 6000, 9000]):
        lines += [
            f"A{i},young,{(10000 - old) // 1000},{10000 - old}",
            f"A{i},old,{old // 20},{old}",
        ]
    (tmp_path / "t.csv").write_text("\n".join(lines))
    flags = "--data t.csv --strata age -o o.csv -o f.svg".split()
    page = show("estimate", "row.geojson", *COUNTS, *flags)
    rows = written(tmp_path / "o.csv")
    overall = 1e5 * sum(float(one["observed"]) for one in rows) / 40000
    shown = [float(text.replace(",", "")) for text in page.column("Observed rate, standardised")]
    assert shown == pytest.approx([overall] * 4, rel=1e-3)
    assert len({one["raw_rate"] for one in rows}) == 4
    assert len(set(fills_of_maps(tmp_path / "f.svg", 4, 1)[0])) == 1
    assert "y per 100,000, indirectly standardised" in texts(tmp_path / "f.svg")


def test_the_binomial_loss_speaks_of_trials(show, tmp_path):
    rows = [{"code": f"A{n}", "y": n // 3, "pop": n} for n in (30, 60, 90, 0)]
    areas = write_row(tmp_path / "row.geojson", rows)
    page = show("estimate", areas, *COUNTS, *"--loss binomial --per 100 -o f.svg".split())
    assert {"No trials", "y per 100 trials"} <= set(texts(tmp_path / "f.svg"))
    assert sorted(page.column("Trials")) == ["0", "30", "60", "90"]
    assert "people" not in page.one("main").text and "Population" not in page.one("main").text


def test_small_maps_of_periods_share_one_scale(gsom, tmp_path):
    command = write_rising_row(tmp_path)
    gsom(*command, *"--show-period 1902.. --breaks 2000 -o f.svg".split())
    assert [text for text in texts(tmp_path / "f.svg") if text[:2] == "19"] == [
        "1902",
        "1903",
        "1904",
    ]
    pale, dark = "#ffffcc", "#800026"
    assert fills_of_maps(tmp_path / "f.svg", 8, 3) == [[pale] * 8] * 2 + [[pale] * 4 + [dark] * 4]
    assert (
        "backwards" in gsom(*command, *"--show-period 1903..1902 -o f.svg".split(), code=1).stderr
    )


def test_a_long_series_of_small_maps_is_thinned(gsom, tmp_path):
    gsom(*write_rising_row(tmp_path, periods=22), *"--show-period all -o f.svg".split())
    found = texts(tmp_path / "f.svg")
    assert [text for text in found if text[:2] == "19"] == [str(y) for y in range(1902, 1923, 2)]
    assert "One period in 2 is shown." in found
