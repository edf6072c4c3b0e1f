"""solve, checked by the optimality conditions with gradients that are computed here."""

import subprocess

import numpy as np
import pytest
from pytest import approx
from scipy import io, sparse, special

import gsom

N = 12
RANDOM = np.random.default_rng(3)
Y = RANDOM.integers(1, 9, N).astype(float)
W = RANDOM.uniform(1, 2, N)
A = RANDOM.normal(size=(N, N - 3))
S = A @ A.T + np.eye(N)

CASES = {
    "gaussian": (dict(weight=W), lambda x: W * (x - Y)),
    "poisson": (dict(expected=W), lambda x: W * np.exp(x) - Y),
    "binomial": (dict(loss="binomial", population=10 * W), lambda x: 10 * W * special.expit(x) - Y),
    "cauchy": (dict(loss="cauchy", scale=3), lambda x: 2 * (x - Y) / (3 + (x - Y) ** 2)),
    "dense": (dict(matrix=A), lambda x: A.T @ (A @ x - Y)),
    "sparse": (dict(matrix=sparse.csc_array(A)), lambda x: A.T @ (A @ x - Y)),
    "quadratic": (dict(loss="quadratic", matrix=S), lambda x: S @ x - Y),
}


@pytest.mark.parametrize("case", CASES)
def test_optimality_conditions(case, rng):
    arguments, gradient = CASES[case]
    unknowns = arguments["matrix"].shape[1] if "matrix" in arguments else N
    penalty = rng.integers(-1, 2, (7, unknowns))
    result = gsom.solve(Y, penalty, beta=0.4, sparsity=0.1, **arguments)

    assert result.status == "converged"
    pull = 0.4 * penalty.T @ result.multipliers + 0.1 * result.sparsity_multipliers
    assert gradient(result.x) == approx(-pull, abs=1e-4)
    assert result.differences == approx(penalty @ result.x, abs=1e-8)
    for u, z in (result.multipliers, result.differences), (result.sparsity_multipliers, result.x):
        assert np.abs(u).max() <= 1 + 1e-12
        assert u @ z == approx(np.abs(z).sum(), abs=1e-6)


@pytest.mark.parametrize("case", CASES)
def test_same_as_the_command(program, tmp_path, case, rng):
    arguments = CASES[case][0] | dict(beta=0.4, sparsity=0.1)
    unknowns = arguments["matrix"].shape[1] if "matrix" in arguments else N
    penalty = sparse.csr_array(rng.integers(-1, 2, (7, unknowns)))
    command = [program, "solve", "-o", "x.csv"]
    for name, value in (arguments | dict(signal=Y, penalty=penalty)).items():
        given = {0: value, 1: f"{name}.csv", 2: f"{name}.mtx"}[np.ndim(value)]
        if np.ndim(value) == 1:
            np.savetxt(tmp_path / given, value)
        elif np.ndim(value) == 2:
            io.mmwrite(tmp_path / given, value, precision=17)
        command.append(f"--{name}={given}")
    subprocess.run(command, cwd=tmp_path, check=True)
    assert gsom.solve(Y, penalty, **arguments).x == approx(np.loadtxt(tmp_path / "x.csv"), abs=1e-9)


def test_solve_on_the_operator_is_trend_filtering(tracts, tract_graph):
    y = tracts["Cases"].to_numpy()
    general = gsom.solve(y, gsom.operator(tract_graph, 2), beta=1)
    assert general.objective == approx(gsom.trend_filter(y, tract_graph, beta=1).objective, 1e-8)
