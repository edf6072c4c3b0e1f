"""The views of masked counts, of a validation and of strata."""

import csv

from figures import rule_matches, texts
from small_maps import write_grid, write_row

COUNTS = "--id code --value y --population pop".split()
HOME, END = "\ue011", "\ue010"  # WebDriver's codes for these keys.


def written(path):
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_masked_counts_are_named_and_unreliable_estimates_hatched(show, tmp_path):
    data = [(3, 300), (2, 300), (0, 300), (900, 1e4), (100, 1e4), (700, 1e4)]
    rows = [{"code": f"A{i}", "y": y, "pop": n} for i, (y, n) in enumerate(data)]
    areas = write_row(tmp_path / "row.geojson", rows)
    page = show("estimate", areas, *COUNTS, *"--mask 5 -o o.csv -o f.svg -o f.gpkg".split())
    results = written(tmp_path / "o.csv")
    unreliable = [i for i, one in enumerate(results) if one["reliable"] in ("false", "0")]
    assert unreliable and 3 not in unreliable
    for words in ("Masked count", "Unreliable estimate"):
        assert words in page.one("#legend").text and words in texts(tmp_path / "f.svg")
    assert rule_matches(tmp_path / "f.gpkg")["Unreliable estimate"] == unreliable
    counts = dict(zip(page.column("Area"), page.column("y")))
    assert (counts["A0"], counts["A2"], counts["A3"]) == ("masked", "0", "900")
    page.click("#outlines")
    assert page.colour(0, 0.5 / 6) == "rgb(195, 204, 212)"
    assert [i for i in range(6) if len(set(page.patch(1, (i + 0.5) / 6))) > 1] == unreliable


def test_a_validation_has_its_tables_and_charts(show, tmp_path):
    grid = write_grid(
        tmp_path / "grid.geojson",
        7,
        lambda x, y: {"code": f"{x}-{y}", "y": 10 + 3 * x + (5 * x + 3 * y) % 7, "pop": 1e4},
    )
    page = show("estimate", grid, *COUNTS, "--validate")
    assert len(page.all("#listing-validation tbody tr")) >= 4
    for name in ("calibration", "residual_pattern"):
        rows = page.all(f"#listing-{name} tbody tr")
        assert len(page.all(f"#listing-{name} circle")) == len(rows) > 0


def test_each_stratum_has_a_map(show, tmp_path):
    write_row(tmp_path / "row.geojson", [{"code": f"A{i}"} for i in range(4)])
    lines = ["code,age,y,pop"]
    for i in range(4):
        lines += [f"A{i},young,{400 - 100 * i},10000", f"A{i},old,{500 + 300 * i},10000"]
    (tmp_path / "t.csv").write_text("\n".join(lines))
    (tmp_path / "w.csv").write_text("age,weight\nyoung,3\nold,1")
    flags = "--data t.csv --strata age --standard w.csv --show strata -o f.svg".split()
    page = show("estimate", "row.geojson", *COUNTS, *flags)
    assert {"young", "old"} <= set(texts(tmp_path / "f.svg"))
    for stratum, key in (("young", END), ("old", HOME)):
        page.type("#part", key)
        west, east = (page.swatches().index(page.colour(0, x)) for x in (0.125, 0.875))
        assert (west > east) == (stratum == "young")
    page.choose("rate")
    assert "standardised to" in page.one("#legend").text
