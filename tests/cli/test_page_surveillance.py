"""The views of clusters and forecasts, held to the numbers in their CSV files."""

import csv

import pytest
from figures import rule_matches, texts
from small_maps import write_grid, write_row

COUNTS = "--id code --value y --population pop -o o.csv -o f.svg -o f.gpkg".split()


def written(folder):
    with open(folder / "o.csv", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(("corner", "verdict"), [(90, "yes"), (22, "no")])
def test_a_cluster_is_numbered_and_said_to_be_significant_or_not(show, tmp_path, corner, verdict):
    grid = write_grid(
        tmp_path / "grid.geojson",
        5,
        lambda x, y: {"code": f"{x}-{y}", "y": corner if max(x, y) < 2 else 20, "pop": 1e4},
    )
    page = show("clusters", grid, *COUNTS, "--replicates", 99)
    members = [i for i, one in enumerate(written(tmp_path)) if one["cluster"] == "1"]
    assert members == [0, 1, 5, 6]
    key = "Significant cluster: p at most 0.05"
    key = key if verdict == "yes" else "Not significant: may be chance"
    assert f"{key} (4)" in page.one("#legend").text
    assert {f"{key} (4 areas)", verdict} <= set(texts(tmp_path / "f.svg"))
    assert rule_matches(tmp_path / "f.gpkg")[key] == members
    assert page.one("#listing-clusters tbody tr").text.split()[-1] == verdict
    assert "1" in [text for text, *_ in page.lettering(lambda: page.choose("risk"))]
    page.click("#listing-clusters tbody tr")
    assert page.facts()["Cluster"].startswith("1, ")


def test_each_separate_part_of_a_cluster_has_its_number(show, tmp_path):
    """The circle takes in an area with no count, which is in no cluster and so cuts it in two."""
    cases = [90, 90, None, 90] + [20] * 8
    rows = [{"code": f"A{i}", "y": y, "pop": 1e4} for i, y in enumerate(cases)]
    areas = write_row(tmp_path / "row.geojson", rows)
    page = show("clusters", areas, *COUNTS, *"--shape circle --replicates 99".split())
    assert [one["cluster"] for one in written(tmp_path)[:5]] == ["1", "1", "", "1", ""]
    assert [text for text, *_ in page.lettering(lambda: page.choose("risk"))] == ["1", "1"]
    found = texts(tmp_path / "f.svg")
    assert found.count("1") == 2 + 1, "on the map, and in the table"
    assert {"In no cluster (8 areas)", "No data"} <= set(found)
