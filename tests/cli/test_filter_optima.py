"""The reference problems, with each cost recomputed from the command's output."""

from functools import cache

import numpy as np
import pytest
from scipy import sparse, special
from strips import numbers, read_rows

reference_rows = cache(read_rows)


def difference_operator(edges, ids, order):
    place = {name: i for i, name in enumerate(ids)}
    ends = np.array([[place[name] for name in list(edge.values())[:2]] for edge in edges])
    rows = np.repeat(np.arange(len(ends)), 2)
    incidence = sparse.csr_matrix(
        (np.tile([1.0, -1.0], len(ends)), (rows, ends.ravel())), (len(ends), len(ids))
    )
    operator = incidence
    for step in range(1, order):
        operator = (incidence.T if step % 2 else incidence) @ operator
    return operator


def recomputed_cost(problem, result, signal, operator):
    y, people = (np.array(numbers(signal, name), float) for name in ("cases", "population"))
    if problem["loss"] == "gaussian":
        x = np.array(result["filtered"], float)
        loss = np.nansum((x - y) ** 2) / 2
    else:
        seen = ~np.isnan(y) & (people > 0)
        risk = np.array(result["risk"], float)
        mean = people[seen] * y[seen].sum() / people[seen].sum() * risk[seen]
        loss = special.kl_div(y[seen], mean).sum()
        x = np.log(np.where(risk == 0, 1e-300, risk))
    x = np.nan_to_num(x)  # Components with no data cost nothing.
    return (
        loss
        + float(problem["beta"]) * abs(operator @ x).sum()
        + float(problem["sparsity"]) * abs(x).sum()
    )


@pytest.mark.parametrize("row", range(90))
def test_reference_optimum(run, shared, row):
    problem = reference_rows(shared / "reference/optima.csv")[row]
    graph, table = (
        shared / f"reference/{kind}/{problem['map']}.csv" for kind in ("graphs", "signals")
    )
    flags = [f"--{name}={problem[name]}" for name in ("loss", "order", "beta", "sparsity")]
    if problem["loss"] == "poisson":
        flags += ["--population", "population"]
    result = run("--graph", graph, "--data", table, "--value", "cases", *flags)
    signal = reference_rows(table)
    assert result.text("id") == [area["id"] for area in signal]
    operator = difference_operator(reference_rows(graph), result.text("id"), int(problem["order"]))
    optimum = pytest.approx(float(problem["objective"]), rel=1e-8)
    assert recomputed_cost(problem, result, signal, operator) == optimum
    assert result.report["solver"]["objective"] == optimum
