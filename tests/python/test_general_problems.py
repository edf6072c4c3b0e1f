"""Bounds, operators, curves, directed graphs, points in space and banks of kernels."""

import networkx
import numpy as np
import pandas
import pytest
from scipy import ndimage, optimize, sparse, spatial
from scipy.sparse.linalg import LinearOperator

import gsom

RANDOM = np.random.default_rng(0)
A, Y = RANDOM.normal(size=(40, 15)), 3 * RANDOM.normal(size=40)
NO_PENALTY = sparse.csr_array((0, 15))
CHAIN = [(i, i + 1) for i in range(39)]


def test_bounds_alone_are_bounded_least_squares():
    upper = np.where(np.arange(15) % 2, 0.2, np.inf)
    found = gsom.solve(Y, NO_PENALTY, beta=0, matrix=A, at_least=-0.1, at_most=upper)
    expected = optimize.lsq_linear(A, Y, (-0.1, upper), "bvls", tol=1e-15)
    assert found.x == pytest.approx(expected.x, abs=1e-10)
    assert ((found.x == -0.1) | (found.x == upper)).sum() == np.count_nonzero(expected.active_mask)


def test_huber_regression_is_scipys():
    found = gsom.solve(Y, NO_PENALTY, beta=0, matrix=A, loss="huber", scale=0.8)
    exact = {"xtol": 1e-15, "ftol": 1e-15, "gtol": 1e-15, "loss": "huber", "f_scale": 0.8}
    expected = optimize.least_squares(lambda x: A @ x - Y, np.zeros(15), lambda _: A, **exact)
    assert found.converged and found.objective == pytest.approx(expected.cost, rel=1e-9)


def test_a_linear_operator_gives_its_matrixs_solution():
    def blur(x):
        return ndimage.gaussian_filter1d(x, 1.5, axis=0)

    y, penalty = blur(np.repeat([0.0, 9, 4, 0], 10)) + Y / 30, gsom.operator(CHAIN, 1)
    free = LinearOperator((40, 40), blur, blur, dtype=float)
    found, expected = (gsom.solve(y, penalty, beta=0.1, matrix=a) for a in (free, blur(np.eye(40))))
    assert found.converged and found.x == pytest.approx(expected.x, abs=1e-8)
    with pytest.raises(TypeError, match="rmatvec"):
        gsom.solve(y, penalty, beta=1, matrix=LinearOperator((40, 40), blur, dtype=float))
    with pytest.raises(ZeroDivisionError):
        failing = LinearOperator((40, 40), lambda _: 1 / 0, blur, dtype=float)
        gsom.solve(y, penalty, beta=1, matrix=failing)


def test_a_monotone_curve_with_no_penalty_is_isotonic_regression():
    from sklearn.isotonic import IsotonicRegression

    t = RANDOM.integers(0, 25, 40)
    y, weight = Y - t / 2, np.linspace(1, 3, 40)
    fit = gsom.trend_filter(y, positions=t, weight=weight, monotone="down", order=1, beta=0)
    expected = IsotonicRegression(increasing=False).fit_transform(t, y, sample_weight=weight)
    assert fit.converged and fit.filtered == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_dates_count_in_days(zone):
    days = np.arange(40) ** 2
    dates = pandas.Series(pandas.Timestamp("2021-01-01", tz=zone) + pandas.to_timedelta(days, "D"))
    expected = gsom.trend_filter(Y, positions=days, beta=50).filtered
    assert gsom.trend_filter(Y, positions=dates, beta=50).filtered == pytest.approx(expected)


@pytest.mark.parametrize("order", [1, 2])
def test_the_filter_takes_hubers_loss_and_bounds(order):
    model = {"loss": "huber", "scale": 1.5, "beta": 0.4, "at_least": -1.0, "at_most": 2.0}
    fit = gsom.trend_filter(Y, CHAIN, order=order, **model)
    expected = gsom.solve(Y, gsom.operator(CHAIN, order), **model)
    assert fit.converged and fit.objective == pytest.approx(expected.objective)
    assert (fit.filtered.min(), fit.filtered.max()) == (-1, 2)
    assert fit.report["model"]["at_most"] == 2


def test_zero_counts_rest_on_a_lower_bound():
    fit = gsom.trend_filter([0, 0, 5, 7], [(0, 1), (2, 3)], population=[9] * 4, beta=1, at_least=-2)
    assert fit.converged and fit.x[:2].tolist() == [-2, -2]


def test_a_directed_graph_draws_a_notice():
    links = [(0, 1), (1, 0), (1, 2), (3, 2), (3, 3)]
    directed = networkx.DiGraph(links)
    for graph in (directed, networkx.to_scipy_sparse_array(directed)):
        (notice,) = gsom.trend_filter(Y[:4], graph, beta=1).notices
        assert "Made 2 one-way link(s) mutual" in notice
        with pytest.warns(gsom.GsomWarning, match="one-way"):
            gsom.operator(graph, 1)
    for graph in (links, networkx.to_scipy_sparse_array(networkx.Graph(links))):
        assert not gsom.trend_filter(Y[:4], graph, beta=1).notices


def test_nearest_neighbours_in_many_dimensions():
    points = np.vstack([A[:, :5], A[:1, :5], np.full((1, 5), np.nan)])
    distances = spatial.distance_matrix(points[:-1], points[:-1])
    for rule, linked in [
        ({"nearest": 3}, distances <= np.sort(distances)[:, [3]]),
        ({"within": 2.0}, distances <= 2),
    ]:
        graph = gsom.proximity(points, **rule, edge_weights="inverse-distance")
        assert graph.edges.tolist() == np.argwhere(np.triu(linked | linked.T, 1)).tolist()
        apart = distances[tuple(graph.edges.T)]
        assert graph.weights[apart > 0] == pytest.approx(1 / apart[apart > 0])


def test_several_kernels_give_what_each_gives_alone():
    kernels = ["heat:2", "low-pass:0.5", "tikhonov:3", np.cos, "heat:9"]
    bank = gsom.spectral(Y, CHAIN, kernels)
    for name, kernel in zip(["", "_2", "_3", "_4", "_5"], kernels):
        alone = gsom.spectral(Y, CHAIN, kernel)
        assert bank.columns["filtered" + name] == pytest.approx(alone.filtered, abs=1e-12)
        assert bank.accuracy["kernel" + name] == alone.accuracy["kernel"]
