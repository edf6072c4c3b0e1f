"""Each mistake raises an exception that names it."""

import geopandas
import numpy as np
import pandas
import pytest
from scipy import sparse
from shapely import Point, Polygon, box

import gsom

Y = [1.0, 2.0, 3.0]
PATH = [(0, 1), (1, 2)]
NAMED = gsom.Graph(PATH, ids="abc")
AREAS = geopandas.GeoDataFrame({"v": [1], "t": ["x"]}, geometry=[box(0, 0, 1, 1)], crs=3857)
BROKEN = sparse.csr_array((np.ones(2), np.array([1, 10**6]), np.array([0, 1, 2, 2])), shape=(3, 3))


def series(labels):
    return pandas.Series(Y, list(labels))


@pytest.mark.parametrize(
    "change, error, message",
    [
        (dict(y=None), TypeError, "y must be an array"),
        (dict(y="abc"), TypeError, "y must be an array"),
        (dict(y=["1", "2", "3"]), TypeError, "real numbers"),
        (dict(y=[1j, 2, 3]), TypeError, "complex"),
        (dict(y=pandas.Series([1, "<5", 3])), TypeError, "'<5'"),
        (dict(y=[]), ValueError, "shape"),
        (dict(y=[[1], [2, 3], [4]]), ValueError, "different lengths"),
        (dict(y=np.ones((3, 2, 2))), ValueError, "shape"),
        (dict(y=[1, np.inf, 3]), ValueError, "Area 1"),
        (dict(y=[1, 2], graph=NAMED), ValueError, "3 nodes"),
        (dict(y=series("abz"), graph=NAMED), ValueError, "'z'"),
        (dict(y=series("aab"), graph=NAMED), ValueError, "'a' came more than once"),
        (dict(y=series("cba"), graph=NAMED, weight=Y), ValueError, "order of weight"),
        (dict(y=series([2, 0, 1])), ValueError, "positions or labels"),
        (dict(y=series("abc"), graph=[("a", "q")]), ValueError, "'q'"),
        (dict(y=[1, -2, 3], graph=NAMED, population=Y), ValueError, "Area 'b'"),
        (dict(graph=None), TypeError, "graph must be"),
        (dict(graph="tracts.gal"), TypeError, "graph must be"),
        (dict(graph=[("a", "b")]), TypeError, "node numbers"),
        (dict(graph=[(0, None)]), TypeError, "node numbers"),
        (dict(graph=[(0, 3)]), ValueError, "outside 0 to 2"),
        (dict(graph=[(0, -1)]), ValueError, "-1"),
        (dict(graph=[(0, 2**32 + 1)]), ValueError, "4294967297"),
        (dict(graph=[(0, 1.5)]), ValueError, "1.5"),
        (dict(graph=[(0, np.nan)]), ValueError, "nan"),
        (dict(graph=[(0, 1), (1,)]), ValueError, "shape"),
        (dict(graph=np.ones((3, 3))), ValueError, "adjacency matrix"),
        (dict(graph=sparse.eye(3, 4)), ValueError, "square"),
        (dict(graph=sparse.eye(4)), ValueError, "4 nodes"),
        (dict(graph=BROKEN), ValueError, "ind"),
        (dict(population=[1, 2]), ValueError, "population has shape"),
        (dict(beta=-1), ValueError, "beta"),
        (dict(beta=np.nan), ValueError, "beta"),
        (dict(beta="1"), TypeError, "beta must be a number"),
        (dict(beta=10**400), ValueError, "too large"),
        (dict(order=0), ValueError, "order"),
        (dict(order=1.5), TypeError, "order must be an integer"),
        (dict(order=2**40), ValueError, "out of range"),
        (dict(seed=-1), ValueError, "out of range"),
        (dict(threads=-1), ValueError, "threads"),
        (dict(loss="normal"), ValueError, "gaussian"),
        (dict(solver="newton"), ValueError, "admm"),
        (dict(betta=1), TypeError, "Did you mean 'beta'"),
    ],
)
def test_trend_filter(change, error, message):
    with pytest.raises(error, match=message):
        gsom.trend_filter(**{"y": Y, "graph": PATH, "beta": 1, **change})


@pytest.mark.parametrize(
    "change, message",
    [
        (dict(y=[Y]), "vector"),
        (dict(penalty=np.eye(4)), "4 columns"),
        (dict(penalty=Y), "must be a matrix"),
        (dict(penalty=np.full((1, 3), np.inf)), "infinite"),
        (dict(penalty=BROKEN), "ind"),
        (dict(matrix=np.eye(2)), "3 rows"),
        (dict(matrix=np.full((3, 3), np.nan)), "finite"),
        (dict(loss="quadratic"), "needs matrix"),
        (dict(loss="quadratic", matrix=np.ones((3, 2)), penalty=np.eye(2)), "square"),
        (dict(loss="cauchy", weight=Y), "not weight"),
        (dict(weight=[1]), "weight has shape"),
        (dict(beta=-1), "beta"),
    ],
)
def test_solve(change, message):
    with pytest.raises(ValueError, match=message):
        gsom.solve(**{"y": Y, "penalty": np.eye(3), "beta": 1, **change})


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: gsom.operator(PATH, 99), ValueError, "order"),
        (lambda: gsom.operator([(0, 2 * 10**9)]), ValueError, "limit"),
        (lambda: gsom.operator(NAMED, nodes=4), ValueError, "graph has 3"),
        (lambda: gsom.Graph(PATH, 3, "ab"), ValueError, "2 ids"),
        (lambda: gsom.contiguity("tracts.shp"), TypeError, "shapely"),
        (lambda: gsom.contiguity([1, 2]), TypeError, "shapely"),
        (lambda: gsom.contiguity([]), ValueError, "no polygon"),
        (lambda: gsom.contiguity([Point(0, 0)]), ValueError, "no polygon"),
        (lambda: gsom.contiguity([Polygon([(0, 0), (1, 0), (np.inf, 1)])]), ValueError, "finite"),
        (lambda: gsom.contiguity(AREAS, "bishop"), ValueError, "rook"),
        (lambda: gsom.contiguity(AREAS, snap=-1), ValueError, "snap"),
        (lambda: gsom.filter_areas({"v": [1]}, "v"), TypeError, "GeoDataFrame"),
        (lambda: gsom.filter_areas(AREAS, "w"), ValueError, "are 'v', 't'"),
        (lambda: gsom.filter_areas(AREAS, "t"), ValueError, "column 't'"),
        (lambda: gsom.filter_areas(AREAS, AREAS["v"]), TypeError, "column's name"),
        (lambda: gsom.filter_areas(AREAS[:0], "v"), ValueError, "no areas"),
    ],
)
def test_other_functions(call, error, message):
    with pytest.raises(error, match=message):
        call()
