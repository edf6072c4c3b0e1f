"""Clusters on arrays and on frames. tests/parity holds the frames' results to the command's."""

import pickle

import geopandas
import numpy as np
import pandas
import pytest
import shapely

import gsom

HOT = [7, 8, 9, 13]


@pytest.fixture
def town():
    boxes = [shapely.box(at % 6, at // 6, at % 6 + 1, at // 6 + 1) for at in range(36)]
    cases = np.random.default_rng(1).poisson(np.where(np.isin(range(36), HOT), 60, 20))
    index = [f"a{at}" for at in range(36)]
    return geopandas.GeoDataFrame(
        {"cases": cases, "people": 1000}, index, geometry=boxes, crs=32618
    )


def test_arrays_and_frames_agree(town):
    frame = gsom.cluster_areas(town, "cases", population="people", replicates=39)
    graph = gsom.contiguity(town)
    found = gsom.clusters(town.cases, graph, points=town, population=town.people, replicates=39)
    first = found.clusters[0]
    assert first.areas == [f"a{at}" for at in HOT]
    assert first._asdict() == frame.attrs["gsom"]["clusters"][0]
    assert frame["cluster"].equals(found.cluster)
    assert found.expected[first.areas].sum() == pytest.approx(first.expected)
    assert "1 cluster of high rates" in pickle.loads(pickle.dumps(found)).summary()
    assert "Clusters" in frame.to_html()


def test_points_are_aligned_by_their_index(town):
    graph, settings = gsom.contiguity(town), {"population": town.people, "shape": "circle"}
    table = town.centroid.get_coordinates()
    found = [
        gsom.clusters(town.cases, graph, points=points, **settings).clusters
        for points in (town, table.sample(frac=1, random_state=0), table.to_numpy())
    ]
    assert found[0] == found[1] == found[2]
    with pytest.raises(ValueError, match="two columns"):
        gsom.clusters(town.cases, graph, points=np.zeros((36, 3)), **settings)


def test_periods_keep_their_own_labels(town):
    weeks = pandas.date_range("2024-01-01", periods=10, freq="7D")
    counts = pandas.DataFrame(np.random.default_rng(2).poisson(20, (36, 10)), columns=weeks)
    counts.iloc[HOT, -2:] *= 3
    found = gsom.clusters(counts, gsom.contiguity(town.reset_index()), replicates=19)
    assert (found.clusters[0].areas, found.clusters[0].first_period) == (HOT, weeks[-2])


def test_what_only_an_estimate_takes_is_refused(town):
    with pytest.raises(TypeError, match="no argument 'group'"):
        gsom.cluster_areas(town, "cases", population="people", group="people")
