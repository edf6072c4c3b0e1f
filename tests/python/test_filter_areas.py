"""filter_areas gives what the command gives."""

import json
import subprocess

import geopandas
import pandas
import pytest
from pytest import approx
from shapely import box

import gsom

pytestmark = pytest.mark.filterwarnings("ignore::gsom.GsomWarning")


@pytest.mark.parametrize(
    "settings",
    [
        dict(order=2, beta=1, sparsity=0.1),
        dict(order=1, beta=0.5, contiguity="rook", weight="PCTOWNHOME"),
        dict(beta=2, population="POP8", area_effects=0.2, per=1000),
        dict(beta=1, order=1, population="POP8", loss="binomial"),
        dict(beta=1, order=1, loss="cauchy", scale=2),
        dict(population="POP8"),
    ],
)
def test_same_as_the_command(program, sample, tracts, tmp_path, settings):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]
    command = [program, "filter", sample, "--value=Cases", "-o", "out.csv", "--report", "run.json"]
    subprocess.run(command + flags, cwd=tmp_path, check=True)
    expected = pandas.read_csv(tmp_path / "out.csv").drop(columns="id")
    report = json.loads((tmp_path / "run.json").read_text())

    result = gsom.filter_areas(tracts, value="Cases", **settings)
    assert list(result.columns) == [*tracts.columns, *expected.columns]
    assert result["status"].tolist() == expected.pop("status").tolist()
    for name, column in expected.items():
        assert result[name].tolist() == approx(column.tolist(), rel=1e-9, nan_ok=True), name
    for name in "loss", "order", "beta", "sparsity", "area_effects":
        assert result.attrs["gsom"][name] == report["model"][name]
    assert result.attrs["gsom"]["objective"] == approx(report["solver"]["objective"], rel=1e-12)


def row(**columns):
    count = len(next(iter(columns.values())))
    squares = [box(i, 0, i + 1, 1) for i in range(count)]
    return geopandas.GeoDataFrame(columns, geometry=squares, crs=3857)


@pytest.mark.parametrize("index", [[0, 1], [1, 0], ["a", "a"], [("x", 1), ("x", 0)]])
def test_rows_keep_their_place_under_any_index(index):
    areas = row(v=[0, 1]).rename_geometry("shape").set_axis(pandas.Index(index))
    before = areas.copy()
    result = gsom.filter_areas(areas, "V", order=1, beta=0.25)
    assert result["filtered"].tolist() == approx([0.25, 0.75])
    assert result.index.equals(areas.index)
    assert result.geometry.name == "shape" and result.crs == areas.crs
    assert areas.equals(before) and not areas.attrs


def test_a_clashing_column_is_renamed():
    with pytest.warns(gsom.GsomWarning, match="'Status' is renamed"):
        result = gsom.filter_areas(row(v=[0, 1], Status=["p", "q"]), "v", beta=1)
    assert result["Status_1"].tolist() == ["p", "q"]
    assert result["status"].tolist() == ["observed"] * 2


def test_rows_that_share_an_id_are_one_area():
    result = gsom.filter_areas(row(v=[0, 1, 0], key=list("aba")), "v", id="key", order=1, beta=0.25)
    assert result["filtered"].tolist() == approx([0.25, 0.75, 0.25])
    with pytest.raises(ValueError, match="'a' is repeated.*disagree"):
        gsom.filter_areas(row(v=[0, 1, 2], key=list("aba")), "v", id="key", beta=1)


def test_a_given_graph_is_matched_by_id():
    areas = row(v=[0, 7, 1, None], key=list("abcd"))
    graph = gsom.Graph([(1, 3)], ids="dcba")
    result = gsom.filter_areas(areas, "v", id="key", graph=graph, order=1, beta=0.25)
    assert result["filtered"].tolist()[:3] == approx([0.25, 7, 0.75])
    assert result["status"][3] == "unknown" and pandas.isna(result["region"][3])


def test_periods_and_saving(tmp_path):
    areas = row(may=[0, 10], june=[10, 0], people=[5, 5])
    result = gsom.filter_areas(
        areas, ["may", "june"], population="people", order=1, beta=1, beta_time=0
    )
    result.to_file(tmp_path / "out.gpkg")
    saved = geopandas.read_file(tmp_path / "out.gpkg")
    assert saved["filtered_may"].tolist() == approx([1, 9])
    assert saved["filtered_june"].tolist() == approx([9, 1])
