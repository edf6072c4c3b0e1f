"""Summaries, plots and pages."""

import html
import io
import pickle
import re
import subprocess

import geopandas
import matplotlib
import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib import pyplot
from matplotlib.colors import to_hex

import gsom

matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.fixture
def strip():
    boxes = [shapely.box(1000 * at, 0, 1000 * at + 1000, 1000) for at in range(6)]
    columns = {"cases": [2, 3, np.nan, 50, 90, 95], "people": 1000, "county": list("aaabbb")}
    return geopandas.GeoDataFrame(columns, list("uvwxyz"), geometry=boxes, crs=32618)


@pytest.fixture
def result(strip):
    return gsom.filter_areas(strip, "cases", population="people", order=1, beta=0.01)


def drawn_colours(ax, shapes):
    """The commonest pixel about the middle of each shape."""
    ax.figure.canvas.draw()
    pixels = np.asarray(ax.figure.canvas.buffer_rgba())[::-1]
    colours = []
    for x, y in ax.transData.transform(shapes.centroid.get_coordinates()).astype(int):
        patch = pixels[y - 8 : y + 8, x - 8 : x + 8].reshape(-1, 4)
        found, counts = np.unique(patch, axis=0, return_counts=True)
        colours.append(to_hex(found[counts.argmax()] / 255))
    return colours


def test_sample_is_the_checkouts(tracts):
    pd.testing.assert_frame_equal(gsom.sample(), tracts)


def test_plot_has_the_colours_of_the_commands_figure(result, strip, program, tmp_path):
    strip.to_file(tmp_path / "strip.gpkg")
    flags = "--value cases --population people --order 1 --beta 0.01 --show risk -o map.svg"
    subprocess.run([program, "filter", "strip.gpkg", *flags.split()], cwd=tmp_path, check=True)
    svg = (tmp_path / "map.svg").read_text()
    shapes = re.findall(r'<path fill="(#\w+)" stroke="\1" d="M([\d.]+)', svg)[:6]
    fills = [fill for fill, _ in sorted(shapes, key=lambda shape: float(shape[1]))]
    ax = result.plot(show="risk")
    assert drawn_colours(ax, strip) == fills
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [
        "No data; filled from neighbours"
    ]


def test_plot_takes_breaks_words_and_axes(result, strip):
    _, axes = pyplot.subplots(1, 2, figsize=(12, 4))
    ax = result.plot(ax=axes[1], breaks=[7000], title=r"$\oops$", outline="county")
    assert ax is axes[1] and ax.get_title() == r"$\oops$"
    colours = drawn_colours(ax, strip)
    assert colours[0] == colours[3] != colours[4] == colours[5]


def test_arrays_are_drawn_on_shapes_by_id(result, strip):
    fit = gsom.trend_filter(
        strip["cases"], gsom.contiguity(strip), population=strip["people"], order=1, beta=0.01
    )
    assert drawn_colours(fit.plot(strip[::-1]), strip) == drawn_colours(result.plot(), strip)
    assert str(fit).splitlines()[:-1] == result.summary().splitlines()[:-1]  # The last has a time.
    with pytest.raises(ValueError, match="set_index"):
        fit.plot(strip.reset_index())
    with pytest.raises(ValueError, match="6 shapes for the result's 2 areas"):
        gsom.trend_filter([0, 1], [(0, 1)], beta=1).page(strip)


def test_periods(strip):
    long = pd.concat([strip.assign(day=pd.Timestamp(f"2021-03-0{day}")) for day in (1, 8)])
    long["cases"] = [1, 1, 1, 9, 9, 9, 9, 9, 9, 1, 1, 1]
    weeks = gsom.filter_areas(
        long.reset_index(), "cases", id="index", time="day", order=1, beta=0.01, beta_time=0
    )
    first = drawn_colours(weeks.plot(show_period="2021-03-01"), strip)
    assert first[0] != first[5] and first[::-1] == drawn_colours(weeks.plot(), strip)
    assert "2021-03-08" in weeks.to_html()
    with pytest.raises(ValueError, match="from 2021-03-01 to 2021-03-08"):
        weeks.page(show_period=3)


def test_estimates_and_spectra(strip):
    rates = gsom.estimate_areas(strip, "cases", population="people")
    keys = [text.get_text() for text in rates.plot(show="exceedance").get_legend().get_texts()]
    assert "Signal: risk above 1" in keys and "Chance of risk above 1" in rates.to_html()
    bands = gsom.spectral(strip["cases"].fillna(9), gsom.contiguity(strip), wavelets=3)
    assert bands.plot(strip, show="band_2").get_title() == "Band 2"
    assert "band_2" in bands.to_html(strip)


def test_points(strip):
    points = strip.set_geometry(strip.centroid)
    result = gsom.filter_areas(points, "cases", nearest=2, order=1, beta=0.01)
    drawn = [len(each.get_offsets()) for each in result.plot().collections if not each.get_hatch()]
    assert sum(drawn) == 6 and result.to_html().lower().startswith("<!doctype html>")


def test_page_as_text_file_and_cell(result, tmp_path):
    title = '</title><script>alert("é")</script>'
    text = result.to_html(title=title, name="county")
    assert title not in text and "Cases per 100,000" in text
    assert result.to_html(tmp_path / "map.html", title=title, name="county") is None
    assert [path.read_text("utf-8") for path in tmp_path.iterdir()] == [text]
    cell = result.page(title=title, name="county")._repr_html_()
    assert html.unescape(re.fullmatch(r'<iframe [^<]*srcdoc="([^"]*)"></iframe>', cell)[1]) == text


def test_a_pickled_result_draws_the_same_page(result):
    again = pickle.loads(pickle.dumps(result))
    assert again.to_html() == result.to_html() and again.attrs == result.attrs
    assert type(pickle.loads(pickle.dumps(result.head(2)))) is geopandas.GeoDataFrame


def test_summary(result):
    assert "poisson, order 1, beta 0.01" in result.summary()
    assert "converged after" in result.summary()
    assert "5 observed, 1 filled" in result._repr_html_()


def test_the_frame_is_still_geopandas_own(result):
    assert result.to_html(index=False).startswith("<table")
    assert result.head(2).to_html().startswith("<table")
    file = io.StringIO()
    result.to_html(file)
    assert file.getvalue().startswith("<table")
    assert len(result.plot("rate").figure.axes) == len(result.head(2).plot().figure.axes) == 1
    assert result.plot.hist(y="rate").get_ylabel() == "Frequency"
    with pytest.raises(ValueError, match="frame that gsom returned"):
        result.head(2).page()
    result.index = result.index[::-1]
    with pytest.raises(ValueError, match="changed in place"):
        result.page()


@pytest.mark.parametrize(
    ("settings", "error", "words"),
    [
        ({"show": "exceedance"}, ValueError, "no 'exceedance' to show"),
        ({"breaks": [2, 1]}, ValueError, "rising"),
        ({"show_period": 1}, ValueError, "no periods"),
        ({"outline": "state"}, ValueError, "state"),
        ({"titel": "x"}, TypeError, "titel"),
    ],
)
def test_bad_settings_write_nothing(result, tmp_path, settings, error, words):
    with pytest.raises(error, match=words):
        result.to_html(tmp_path / "map.html", **settings)
    assert not list(tmp_path.iterdir())


def test_plot_numbers_each_part_of_a_cluster():
    boxes = [shapely.box(1000 * at, 0, 1000 * at + 1000, 1000) for at in range(12)]
    columns = {"cases": [90, 90, np.nan, 90] + [20] * 8, "people": 1e4}
    row = geopandas.GeoDataFrame(columns, geometry=boxes, crs=32618)
    found = gsom.cluster_areas(row, "cases", population="people", shape="circle", replicates=99)
    ax = found.plot()
    assert [(text.get_text(), text.xy[0]) for text in ax.texts] == [("1", 500), ("1", 3500)]
    colours = drawn_colours(ax, row.geometry)
    assert (colours[1], colours[8]) == ("#d7301f", "#f7f7f7")


def test_plot_hatches_unreliable_estimates(strip):
    strip["cases"] = [1, 0, 2, 500, 100, 700]
    masked = gsom.estimate_areas(strip, "cases", population="people", mask=5)
    hatched = [drawn for drawn in masked.plot().collections if drawn.get_hatch()]
    assert sum(len(drawn.get_paths()) for drawn in hatched) == (~masked["reliable"]).sum() > 0


def test_a_forecast_is_drawn_for_its_first_period(strip):
    counts = {f"2021-03-{day:02}": 10 + day * np.arange(1, 7) % 7 for day in range(1, 21)}
    made = gsom.forecast_areas(strip.assign(**counts), [*counts], population="people", ahead=3)
    assert made.plot().get_title() == "Forecast rate, 2021-03-21"
