"""The HTML page, as a reader meets it in Chromium."""

from contextlib import suppress

import pytest
from small_maps import MARKUP, write_every_status, write_row

# Without it each test skips. Skipping the whole file would make pytest exit with an error.
with suppress(ImportError):
    from selenium.webdriver import Keys

STEP = ["--id", "code", "--value", "y", "--order", 1, "--beta", 2]


@pytest.fixture
def step(tmp_path):
    """With β = 2 and order 1, the halves fuse to 3 and 99."""
    areas = zip("ABCD", ["Ames", "Doña Ana", "Cole", "Dane"], [1, 3, 99, 101])
    rows = [{"code": code, "name": name, "y": y} for code, name, y in areas]
    return write_row(tmp_path / "step.geojson", rows)


def test_both_maps_are_drawn_on_the_legends_scale(show, step):
    page = show("filter", step, *STEP)
    swatches = page.swatches()
    edges = [float(edge.text) for edge in page.all(".edges span")]
    for side, values in enumerate([[1, 3, 99, 101], [3, 3, 99, 99]]):
        for area, value in enumerate(values):
            rank = swatches.index(page.colour(side, (area + 0.5) / 4))
            assert edges[rank] <= value <= edges[rank + 1]
    assert page.colour(0, 0.1) != page.colour(0, 0.9)


def test_regions_are_outlined_until_switched_off(show, step):
    page = show("filter", step, *STEP)
    outlined, within = page.patch(1, 0.49), page.patch(1, 0.25)
    page.click("#outlines")
    assert page.patch(1, 0.49) != outlined
    assert page.patch(1, 0.25) == within


def test_hover_gives_an_areas_name_and_numbers(show, step):
    page = show("filter", step, *STEP)
    page.pointer_at(1, 0.9).perform()
    assert "Dane (D)" in page.one("#tip").text
    assert page.facts() == {"Observed": "101", "Filtered": "99", "Residual": "2", "Region": "2"}


def test_search_by_name_or_id_with_the_keyboard(show, step):
    page = show("filter", step, *STEP)
    page.type("#search", "dona" + Keys.ENTER)
    assert page.one("#facts h2").text == "Doña Ana (B)"
    page.one("#search").clear()
    page.type("#search", "d")
    assert [match.text for match in page.all("#matches button")] == ["Dane (D)", "Doña Ana (B)"]
    page.type("#search", Keys.DOWN + Keys.ENTER)
    assert page.one("#facts h2").text == "Dane (D)"
    page.type("#search", "zz")
    assert page.one("#matches").text == "No area matches"


def test_the_maps_move_together_by_mouse_and_by_keyboard(show, step):
    page = show("filter", step, *STEP)
    page.pointer_at(1, 0.3).click_and_hold().move_by_offset(20, 0).perform()
    page.pointer_at(1, 0.7).pause(0.2).move_by_offset(1, 0).pause(0.2).release().perform()
    page.rest()
    assert page.colour(0, 0.2) == page.colour(1, 0.2) == "blank"
    page.type(".map", Keys.ENTER)
    assert page.one("#facts h2").text == "Ames (A)"


def test_residuals_and_the_graph(show, step):
    page = show("filter", step, *STEP)
    page.type("#views :checked", Keys.RIGHT)
    assert "observed minus filtered" in page.one("#legend").text
    swatches = page.swatches()
    assert (page.colour(0, 0.1), page.colour(0, 0.9)) == (swatches[0], swatches[-1])
    page.type("#views :checked", Keys.RIGHT)
    page.pointer_at(0, 0.4).click().perform()
    assert [link.text for link in page.all("#facts button")] == ["Ames (A)", "Cole (C)"]
    page.type("#views :checked", Keys.RIGHT)
    assert page.colour(1, 0.1) in page.swatches()


def test_the_slider_moves_through_periods(show, step, tmp_path):
    rows = [f"{c},{2020 + t},{10 * t + i}" for t in range(3) for i, c in enumerate("ABCD")]
    (tmp_path / "years.csv").write_text("\n".join(["code,year,v", *rows]))
    flags = "--data years.csv --value v --time year --beta 0.1 --beta-time 0".split()
    page = show("filter", step, *flags)
    page.type("#search", "Cole" + Keys.ENTER)
    last = page.colour(0, 0.1)
    assert (page.one("#period-label").text, page.facts()["Observed"]) == ("2022", "22")
    page.type("#period", Keys.HOME)
    assert (page.one("#period-label").text, page.facts()["Observed"]) == ("2020", "2")
    assert page.swatches().index(page.colour(0, 0.1)) < page.swatches().index(last)
    assert len(page.all("#facts .chart circle")) == 3
    page.click("#own-scale")
    assert page.all(".edges span")[-1].text == "3"


def test_each_status_has_its_own_look(show, tmp_path):
    page = show(*write_every_status(tmp_path / "in.geojson"))
    looks = [frozenset(page.patch(0, across)) for across in (0.1, 0.41, 0.57, 0.9)]
    assert len(set(looks)) == 4
    for words in ("Cases per 100,000", "Suppressed", "filled", "No estimate"):
        assert words in page.one("#legend").text
    page.pointer_at(0, 0.42).perform()
    assert (page.facts()["cases"], page.facts()["Population"]) == ("1 to 4", "1,000")
    assert "Islands (1)" in page.one("#sections").text


def test_markup_stays_text(show, tmp_path):
    rows = [{"code": f"{MARKUP}{i}", "name": MARKUP + "ab"[i], MARKUP: i} for i in range(2)]
    areas = write_row(tmp_path / "<b>.geojson", rows, lefts=[0, 0.02])
    page = show("filter", areas, "--id", "code", "--value", MARKUP, "--beta", 1)
    page.type("#search", "onerror")
    assert len(page.all("#matches button")) == 2
    page.pointer_at(0, 0.1).perform()
    for place in ("h1", "#tip", "#facts h2", "#legend", "#matches", "#sections"):
        assert MARKUP in page.one(place).text
    assert page.driver.title == MARKUP
    assert "<b>.geojson" in page.one("header").text
    assert page.all("img") == []
    assert page.driver.execute_script("return window.ran") is None


def test_a_phone_needs_no_sideways_scroll_and_a_tap_picks(show, step):
    page = show("filter", step, *STEP, phone=True)
    assert page.driver.execute_script("return document.documentElement.scrollWidth") <= 390
    assert page.one("#legend").rect["y"] < page.one(".map").rect["y"]
    page.tap(0, 0.4)
    assert page.one("#facts h2").text == "Doña Ana (B)"
    tapped, panel, other = (
        node.rect for node in (page.one(".map"), page.one("#details"), page.all(".map")[1])
    )
    assert tapped["y"] + tapped["height"] <= panel["y"] <= other["y"] - panel["height"]
    top = page.driver.execute_script("return scrollY")
    assert top <= tapped["y"] and panel["y"] + 150 < top + 844, "both are in view"


@pytest.mark.parametrize("count", [1, 3])
def test_one_area_or_constant_values_with_no_crs(show, tmp_path, count):
    areas = write_row(tmp_path / "flat.geojson", [{"y": 7}] * count, side=1000)
    page = show("filter", areas, "--value", "y", "--beta", 1)
    assert [page.colour(0, 0.5)] == [page.colour(1, 0.5)] == page.swatches()
    assert page.one(".edges").text == "7"
    assert page.all(".leaflet-control-scale") == []
    assert "flat.geojson should be in longitude" in page.one("#sections").text
    assert tmp_path.name not in (tmp_path / "page.html").read_text()


def test_the_graph_page_lists_islands_and_near_misses(show, tmp_path):
    rows = [{"code": code} for code in "ABCD"]
    areas = write_row(tmp_path / "gaps.geojson", rows, lefts=[0, 0.01, 0.020001, 0.04])
    page = show("graph", areas, "--id", "code")
    for words in ("Islands (2)", "Near misses (1)", "B is 0.111 m from C"):
        assert words in page.one("#sections").text
    for words in ("Link", "Island", "Near miss"):
        assert words in page.one("#legend").text
    assert "rgb(0, 114, 178)" in page.patch(0, 0.11) + page.patch(0, 0.1)
    page.click("#sections li button")
    assert page.facts()["Neighbours"] == "0"


def test_the_sample_explains_its_model(show, sample, tmp_path):
    page = show("filter", sample, "--value", "Cases", "--population", "POP8", "--order", 1)
    for words in ("Poisson", "How β was chosen", "Converged after", "281 areas and 812 links"):
        assert words in page.one("#sections").text
    assert len(page.all("[aria-label='Prediction error against β'] circle[r='6']")) == 1
    assert "Copyright (c) 2010-2011, CloudMade" in (tmp_path / "page.html").read_text()
