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


def test_a_forecast_has_its_horizons_fans_backtest_and_surprises(show, tmp_path):
    rows = [{"code": f"A{i}", "pop": 1e4, "half": "WE"[i // 3]} for i in range(6)]
    write_row(tmp_path / "row.geojson", rows)
    lines = ["code,t,y"]
    for t in range(1, 41):
        for i in range(6):
            lines.append(f"A{i},{t},{200 if (t, i) == (40, 2) else 10 + 8 * i + (t * (i + 2)) % 7}")
    (tmp_path / "t.csv").write_text("\n".join(lines))
    flags = "--data t.csv --time t --ahead 3 --backtest 6 --group half".split()
    page = show("forecast", "row.geojson", *COUNTS, *flags)
    assert page.one("#period-label").text == "41 (1 ahead)"
    assert "y per 100,000: forecast" in texts(tmp_path / "f.svg")
    assert len(page.all("#overview .band")) == 3 + 1, "the whole map's fan, and its backtest"
    assert len(page.all("#listing-backtest tbody tr")) == 3

    page.click("#listing-surprises tbody tr")
    assert page.one("#facts h2").text == "A2"
    (first,) = (one for one in written(tmp_path) if (one["id"], one["time"]) == ("A2", "41"))
    assert float(page.facts()["Forecast count"]) == pytest.approx(
        float(first["forecast"]), rel=0.01
    )
    heights = []
    for band in page.all("#facts .band")[:3]:
        ys = [float(point.split(",")[1]) for point in band.get_attribute("points").split()]
        heights.append(ys[0] - ys[-1])
    assert heights[0] > heights[1] > heights[2] > 0
    assert "Outside its interval" in page.one("#facts").text
    page.click("#of-groups + span")
    assert page.one("#facts h2").text == "W" and len(page.all("#facts .band")) == 4


def test_a_forecast_names_its_horizon_and_its_gaps(show, tmp_path):
    """A2 never reports, and A3 has counts but no people."""
    rows = [{"code": f"A{i}", "pop": 0 if i == 3 else 1e4} for i in range(4)]
    write_row(tmp_path / "row.geojson", rows)
    lines = [f"A{i},{t},{10 + (t * (i + 2)) % 7}" for t in range(1, 31) for i in (0, 1, 3)]
    (tmp_path / "t.csv").write_text("\n".join(["code,t,y", *lines]))
    flags = "--data t.csv --time t --ahead 3 --show-period 32".split()
    page = show("forecast", "row.geojson", *COUNTS, *flags)
    assert {"32, 2 periods ahead. 4 areas.", "No data"} <= set(texts(tmp_path / "f.svg"))
    assert "No data" in page.one("#legend").text
    blank = [one["forecast_rate"] == "" for one in written(tmp_path) if one["time"] == "32"]
    assert blank == [False, False, True, True]
    assert [len(set(page.patch(0, (i + 0.5) / 4))) > 1 for i in range(4)] == blank
