"""The paper's flow problem, and each solver and linear solver against the default."""

import json

import numpy as np
import pytest
from osgeo import gdal_array
from scipy import io, sparse

OPTIMA = {0.1: -2640.5626, 0.3: -2096.4566, 0.5: -1639.5323, 0.7: -1261.9937, 0.9: -956.6763}
SIDE = 8


def never_rises(costs):
    return (np.diff(costs) <= 1e-14 * np.abs(costs[1:])).all()


@pytest.fixture
def solved(gsom, tmp_path):
    """The report's solver, and the costs by iteration."""

    def run(command, code=0):
        gsom(*command.split(), "--report", "r.json", "--history", "h.csv", code=code)
        costs = np.loadtxt(tmp_path / "h.csv", delimiter=",", skiprows=1, usecols=1, ndmin=1)
        return json.loads((tmp_path / "r.json").read_text())["solver"], costs

    return run


@pytest.fixture
def grid(tmp_path):
    """A command for a noisy step on a grid, whose penalties both have dependent rows."""
    path = sparse.csr_matrix(np.diff(np.eye(SIDE), axis=0))
    d = sparse.vstack([sparse.kron(path, np.eye(SIDE)), sparse.kron(np.eye(SIDE), path)])
    io.mmwrite(tmp_path / "1.mtx", d)
    io.mmwrite(tmp_path / "2.mtx", sparse.vstack([d.T @ d] * 2) / 2)
    y = np.random.default_rng(0).poisson(np.repeat([2, 9], SIDE**2 // 2))
    np.savetxt(tmp_path / "y.csv", y)
    io.mmwrite(tmp_path / "a.mtx", np.random.default_rng(1).normal(size=(y.size, y.size)))
    return lambda order: f"solve --signal y.csv --penalty {order}.mtx --beta 0.4"


@pytest.mark.parametrize("beta", OPTIMA)
def test_flow_meets_the_known_optima(solved, beta):
    solver, _ = solved(f"flow --grid 40 --force 10 --beta {beta}")
    assert solver["objective"] == pytest.approx(OPTIMA[beta], abs=6e-5)


@pytest.mark.parametrize("side", [1, 2, 9])
def test_flow_writes_the_velocity_whose_cost_it_reports(solved, tmp_path, side):
    solver, _ = solved(f"flow --grid {side} --force=-7 --beta 0.3 -o u.csv -o u.tif")
    u = np.loadtxt(tmp_path / "u.csv").reshape(side, side)
    assert (gdal_array.LoadFile(str(tmp_path / "u.tif")) == u).all()
    slopes = [np.diff(np.pad(walled, ((1, 1), (0, 0))), axis=0) * (side + 1) for walled in (u, u.T)]
    cost = sum((s**2).sum() / 2 + 0.3 * np.abs(s[:-1]).sum() for s in slopes) + 7 * u.sum()
    assert solver["objective"] == pytest.approx(cost)
    assert cost < 0


def test_a_stiff_fluid_does_not_move(gsom):
    assert gsom(*"flow --grid 5 --beta 10 -o -".split()).stdout == "0\n" * 25


@pytest.mark.parametrize("flags", ["--grid 0", "--grid 100000", "--force nan", "-o u.shp"])
def test_flow_refuses_flags_out_of_range(gsom, flags):
    assert flags.split()[0] in gsom("flow", "--beta", 1, *flags.split(), code=2).stderr


@pytest.mark.parametrize("flags", ["--gamma 1000", "--gamma 0", "--gamma 1000 --active-set"])
def test_fifty_plain_iterations_descend_to_near_the_optimum(solved, flags):
    solver, costs = solved(f"flow --beta 0.5 --solver gsom-plain --max-iterations 50 {flags}", 3)
    assert solver["status"] == "iteration_limit"
    assert len(costs) == 50
    assert never_rises(costs)
    excess = solver["objective"] / OPTIMA[0.5] - 1
    assert -(1e-3 if flags == "--gamma 1000" else 1e-2) < excess < 0
    assert solver["gap"] >= -excess


def test_the_active_set_shrinks_the_system(solved, tmp_path):
    np.savetxt(tmp_path / "y.csv", [0] * 40 + [5, 9])
    io.mmwrite(tmp_path / "c.mtx", np.diff(np.eye(42), axis=0))
    command = "solve --signal y.csv --penalty c.mtx --beta 0.1 --sparsity 0.5 --solver gsom-plain"
    (whole, _), (reduced, _) = solved(command), solved(f"{command} --active-set")
    assert reduced["objective"] == pytest.approx(whole["objective"])
    assert reduced["largest_block"] < 10 < whole["largest_block"]


@pytest.mark.parametrize("density", [1, 0.1])
def test_the_active_set_takes_a_regression_to_its_optimum(solved, tmp_path, density):
    random = np.random.default_rng(0)
    design = random.normal(size=(120, 30)) * (random.random((120, 30)) < density)
    np.savetxt(tmp_path / "y.csv", design @ np.repeat([0, 2, 0], 10) + random.normal(size=120))
    io.mmwrite(tmp_path / "a.mtx", design if density == 1 else sparse.coo_matrix(design))
    io.mmwrite(tmp_path / "c.mtx", np.diff(np.eye(30), axis=0))
    command = "solve --signal y.csv --matrix a.mtx --penalty c.mtx --beta 10 --sparsity 3"
    # With no weak Hessian to damp it, a step on the right regions lands on the optimum.
    reduced, _ = solved(f"{command} --solver gsom-plain --active-set --gamma 0")
    assert reduced["objective"] == pytest.approx(solved(command)[0]["objective"], rel=1e-8)
    assert reduced["iterations"] < 10
    if density == 1:  # On the sparse problem, the weak Hessian slows one small row to a crawl.
        damped, _ = solved(f"{command} --solver gsom-plain --active-set")
        assert damped["objective"] == pytest.approx(reduced["objective"], rel=1e-8)


def test_a_tolerance_out_of_reach_is_not_called_converged(solved, grid):
    solver, costs = solved(f"{grid(1)} --solver gsom-plain --tolerance 1e-300", 3)
    assert solver["status"] == "stalled"
    assert never_rises(costs)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("method", ["gsom", "gsom-plain", "gsom-plain --active-set"])
@pytest.mark.parametrize("linear", ["cholesky", "cg", "gmres", "schwarz --blocks 3 --overlap 0.3"])
def test_each_linear_solver_meets_the_optimum(solved, grid, order, method, linear):
    optimum = solved(grid(order))[0]["objective"]
    solver, costs = solved(f"{grid(order)} --solver {method} --linear-solver {linear}")
    assert solver["linear_solver"] == linear.split()[0]
    assert solver["objective"] == pytest.approx(optimum, rel=2e-9)
    assert method == "gsom" or never_rises(costs)


def test_schwarz_blocks_have_the_size_asked_for_on_any_number_of_threads(solved, tmp_path):
    command = "flow --grid 20 --beta 0.5 --linear-solver schwarz --blocks 4 --overlap 0.2"
    for threads in (1, 3):
        solver, _ = solved(f"{command} --threads {threads} -o {threads}.csv")
        assert solver["largest_block"] == pytest.approx(120, abs=3)
    assert (tmp_path / "1.csv").read_text() == (tmp_path / "3.csv").read_text()


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(
    ("method", "loss"),
    [(m, loss) for m in ("admm", "ipiano") for loss in ("--sparsity 0.3", "--loss poisson")]
    + [(m, "--loss cauchy --scale 30") for m in ("ipiano", "gsom-plain --gamma 10")]
    + [("admm", "--matrix a.mtx")],
)
def test_the_other_solvers_agree_with_the_default(solved, grid, order, method, loss):
    optimum = solved(f"{grid(order)} {loss}")[0]["objective"]
    solver, _ = solved(f"{grid(order)} {loss} --solver {method}")
    assert solver["objective"] == pytest.approx(optimum, rel=1e-8)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("flags", ["--scale 0.5", "--scale 4 --sparsity 0.1"])
def test_the_cauchy_cost_never_rises(solved, grid, order, flags):
    solver, costs = solved(f"{grid(order)} --loss cauchy {flags}")
    assert solver["certificate"] == "stationarity"
    assert len(costs) > 1
    assert never_rises(costs)
