"""The views of an estimate's changes and groups, held to the numbers in its CSV files."""

import csv
import re

import pytest
from figures import filled_shapes, rule_matches, texts
from selenium.webdriver import ActionChains, Keys
from small_maps import MARKUP, write_grid, write_rising_row

WHITE = "rgb(247, 247, 247)"


def last_period(path):
    with open(path, encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {row["id"]: row for row in rows if row["time"] == rows[-1]["time"]}


def figures_in(text):
    found = re.findall(r"[−+]?\d[\d,]*\.?\d*", text)
    return [float(word.replace("−", "-").replace(",", "")) for word in found]


def percentages(row):
    ends = ("change", "change_lower", "change_upper")
    return pytest.approx([100 * (float(row[name]) - 1) for name in ends], abs=0.51)


def test_page_figure_and_style_map_the_change_and_outline_the_trends(show, tmp_path):
    outputs = "--show change -o f.svg -o f.gpkg -o o.csv".split()
    page = show(*write_rising_row(tmp_path), *outputs)
    assert "ratio to the period before" in page.one("#legend").text
    assert "Trend: rising (4)" in page.one("#legend").text
    assert "Trend: rising (4 areas)" in texts(tmp_path / "f.svg")
    assert rule_matches(tmp_path / "f.gpkg")["Trend: rising"] == [4, 5, 6, 7]

    page.click("#outlines")
    edges = [float(edge.text) for edge in page.all(".edges span")[1:-1]]
    changes = [float(row["change"]) for row in last_period(tmp_path / "o.csv").values()]
    ranks = [sum(change >= edge for edge in edges) for change in changes]
    swatches = page.swatches()
    assert [swatches.index(page.colour(0, (i + 0.5) / 8)) for i in range(8)] == ranks
    assert swatches[ranks[0]] == WHITE and ranks[7] > ranks[0]
    shapes = filled_shapes(tmp_path / "f.svg")
    legend = [fill for fill, _ in shapes[8:]]
    areas = sorted(shapes[:8], key=lambda shape: shape[1][:, 0].min())
    assert [legend.index(fill) for fill, _ in areas] == ranks


def test_the_first_period_says_that_it_has_no_baseline(show, tmp_path):
    flags = "--show change --show-period 1901 -o f.svg".split()
    page = show(*write_rising_row(tmp_path), *flags)
    words = "This period has no baseline to compare with."
    assert words in page.one("#legend").text and words in texts(tmp_path / "f.svg")
    assert page.one("#rising-area-ranking").text.splitlines()[1:] == [words]


def test_a_change_needs_periods(gsom, sample):
    done = gsom("estimate", sample, *"--value Cases --show change -o f.svg".split(), code=2)
    assert "--show change needs two periods" in done.stderr


def test_gaussian_changes_are_differences(show, tmp_path):
    flags = [word for word in write_rising_row(tmp_path) if word not in ("--population", "pop")]
    page = show(*flags, "--show", "change", "-o", "o.csv")
    assert "difference from the period before" in page.one("#legend").text
    page.type("#search", "A7" + Keys.ENTER)
    facts = page.facts()
    assert "Chance of a value above the period's mean" in facts
    change = float(last_period(tmp_path / "o.csv")["A7"]["change"])
    assert figures_in(facts["Change"])[0] == pytest.approx(change, abs=0.51)


def test_the_whole_maps_curve_follows_and_moves_the_slider(show, tmp_path):
    page = show(*write_rising_row(tmp_path))
    cases = [int(line.split(",")[2]) for line in (tmp_path / "years.csv").read_text().split()[1:]]
    rates = [sum(cases[8 * t : 8 * t + 8]) / 0.8 for t in range(4)]
    words = page.one("#course-words").text
    assert figures_in(words.split(":")[1])[0] == pytest.approx(rates[3], rel=0.03)
    assert words.endswith("on the period before: rising.")
    depths = page.one("#course polyline").get_attribute("points").replace(",", " ").split()[1::2]
    heights = [1 - float(depth) for depth in depths]
    assert heights[0] / heights[3] == pytest.approx(rates[0] / rates[3], rel=0.05)

    course = page.one("#course")
    assert course.rect["y"] < page.one("#period").rect["y"]
    pointer = ActionChains(page.driver, 0)
    pointer.move_to_element_with_offset(course, -course.size["width"] // 6, 0).click().perform()
    assert page.one("#period-label").text == "1902"
    assert page.one("#course-words").text.endswith("no clear trend.")
    assert page.one("#rising-area-remark").text.startswith("No area is surely rising")


def test_a_rising_row_opens_its_curve_and_counts(show, tmp_path):
    page = show(*write_rising_row(tmp_path), "-o", "o.csv")
    rows = last_period(tmp_path / "o.csv")
    listed = [node.text for node in page.all("#rising-area-rows th")]
    assert listed == sorted(
        ["A4", "A5", "A6", "A7"], key=lambda id: -float(rows[id]["change_lower"])
    )
    page.click("#rising-area-rows tr")
    assert page.one("#facts h2").text == listed[0]
    assert figures_in(page.facts()["Change in rate"]) == percentages(rows[listed[0]])
    bars = re.findall(r" ([\d.]+)V([\d.]+)", page.one("#facts .bars").get_attribute("d"))
    heights = [float(foot) - float(top) for foot, top in bars]
    # The counts repeat after three years, but for the trebling.
    assert len(heights) == 4 and heights[3] / heights[0] == pytest.approx(3)


@pytest.mark.parametrize("phone", [False, True])
def test_groups_are_a_layer_and_a_table(show, tmp_path, phone):
    counties = [None, *["West"] * 3, *[MARKUP] * 4]
    flags = "--group county --group-output g.csv --show change".split()
    page = show(*write_rising_row(tmp_path, counties), *flags, phone=phone)
    groups = last_period(tmp_path / "g.csv")
    assert [node.text for node in page.all("#group-rows th")] == [MARKUP, "West"]
    page.click("#group-rows tr")
    assert page.one("#of-groups").is_selected()
    assert page.one("#facts h2").text == MARKUP
    assert figures_in(page.facts()["Change in rate"]) == percentages(groups[MARKUP])
    assert page.facts()["Population"] == "40,000"
    assert [node.text for node in page.all("#rising-group-rows th")] == [MARKUP]
    assert "Trend: rising (1)" in page.one("#legend").text
    assert page.driver.execute_script("return window.ran") is None
    assert page.driver.execute_script("return document.body.scrollWidth <= innerWidth")
    if phone:
        return
    page.click("#close")
    page.click("#units")
    west, none = page.colour(0, 2.5 / 8), page.colour(0, 0.5 / 8)
    assert (west, none) == (WHITE, "rgb(255, 255, 255)")
    page.click("#outlines")  # The trend's triangle would be in the way.
    inside = figures_in(page.colour(0, 5.5 / 8).replace(",", " "))
    assert inside != figures_in(WHITE.replace(",", " "))
    for pixel in set(page.patch(0, 6 / 8 - 0.01)):
        across_a_border = figures_in(pixel.replace(",", " "))
        assert across_a_border == pytest.approx(inside, abs=4), "A group has no inner border."
    saved = page.download(tmp_path / "saved", "#group-download")
    assert {row["id"]: float(row["rate"]) for row in saved} == pytest.approx(
        {id: float(row["rate"]) for id, row in groups.items()}
    )
    page.click("#rows tr")
    assert page.one("#of-areas").is_selected()


def test_a_group_that_lacks_one_value_is_not_said_to_have_none(show, tmp_path):
    arguments = write_rising_row(tmp_path)
    table = tmp_path / "years.csv"
    table.write_text(table.read_text().rpartition("\n")[0])
    page = show(*arguments, "--group", "county")
    assert page.one("#group-rows tr").text.endswith("Not every area has a value")


def test_a_long_series_is_small_and_still_has_every_field(show, tmp_path):
    side, periods = 15, 100
    write_grid(tmp_path / "grid.geojson", side, lambda x, y: {"pop": 900 + 77 * x * y})
    lines = [
        f"{area + 1},{t},{(area * 7 + t * 3) % 11 + t // 10}"
        for t in range(periods)
        for area in range(side**2)
    ]
    (tmp_path / "t.csv").write_text("\n".join(["id,t,y", *lines[:-1]]))
    flags = "--data t.csv --value y --population pop --time t --beta 1 -o o.csv".split()
    page = show("estimate", "grid.geojson", *flags)
    assert (tmp_path / "page.html").stat().st_size < 90 * side**2 * periods
    written = last_period(tmp_path / "o.csv")
    for row in page.download(tmp_path / "saved"):
        for name, text in written[row["id"]].items():
            if name in ("id", "status", "signal", "trend") or not text:
                assert row[name] == text
            else:
                assert float(row[name]) == pytest.approx(float(text), rel=6e-4, abs=2e-3), name
