"""The peer solvers, each called directly. Their matrices are built off the clock."""

from dataclasses import dataclass
from typing import Any

import clarabel
import numpy as np
import osqp
import piqp
from pycut_pursuit.cp_d1_ql1b import cp_d1_ql1b
from scipy import sparse

from .formulations import Program, formulate
from .measure import Effort, Timing, Work, time_function
from .ours import Bench
from .problem import Floats, Problem


@dataclass(frozen=True)
class Setting:
    formulation: str
    variant: str
    digits: int
    """The solver's own tolerance is 10 to the minus this."""

    @property
    def tolerance(self) -> float:
        return 10.0**-self.digits

    def __str__(self) -> str:
        return f"{self.formulation} {self.variant} 1e-{self.digits}"

    @staticmethod
    def parse(text: str) -> "Setting":
        formulation, variant, tolerance = text.split()
        return Setting(formulation, variant, int(tolerance.removeprefix("1e-")))


def prepare_piqp(problem: Problem, setting: Setting) -> Work:
    return piqp_on(formulate(problem, setting.formulation), setting)


def piqp_on(p: Program, setting: Setting) -> Work:
    ceiling = None if p.G is None else np.zeros(p.G.shape[0])
    kkt, _, scaling = setting.variant.partition("+")

    def work() -> Floats:
        solver = piqp.SparseSolver()
        options = solver.settings
        options.kkt_solver = getattr(piqp.KKTSolver, f"sparse_{kkt}")
        options.eps_abs = options.eps_rel = setting.tolerance
        options.eps_duality_gap_abs = options.eps_duality_gap_rel = setting.tolerance
        if scaling == "unscaled":
            options.preconditioner_iter = 0
        solver.setup(p.P, p.c, p.A, p.b, p.G, None, ceiling, p.lower, p.upper)
        solver.solve()
        return p.trend(solver.result.x, solver.result.y)

    return work


def prepare_clarabel(problem: Problem, setting: Setting) -> Work:
    return clarabel_on(formulate(problem, setting.formulation), setting)


def clarabel_on(p: Program, setting: Setting) -> Work:
    identity = sparse.identity(len(p.c), format="csr")
    capped, floored = np.isfinite(p.upper), np.isfinite(p.lower)
    blocks: list[tuple[Any, Any]] = [(p.A, p.b)] if p.A is not None else []
    equalities = 0 if p.b is None else len(p.b)
    if p.G is not None:
        blocks.append((p.G, np.zeros(p.G.shape[0])))
    blocks += [(identity[capped], p.upper[capped]), (-identity[floored], -p.lower[floored])]
    inequalities = sum(len(side) for _, side in blocks) - equalities
    cones = [clarabel.ZeroConeT(equalities), clarabel.NonnegativeConeT(inequalities)]
    if p.k is not None:
        blocks.append((-p.K, p.k))
        cones += [clarabel.ExponentialConeT()] * (len(p.k) // 3)
    matrix = sparse.vstack([block for block, _ in blocks], format="csc")
    sides = np.concatenate([side for _, side in blocks])

    options = clarabel.DefaultSettings()
    options.verbose, options.max_threads, options.presolve_enable = False, 1, False
    options.tol_gap_abs = options.tol_gap_rel = options.tol_feas = setting.tolerance
    options.direct_solve_method, _, refinement = setting.variant.partition("+")
    options.iterative_refinement_enable = refinement == "refined"

    def work() -> Floats:
        solution = clarabel.DefaultSolver(p.P, p.c, matrix, sides, cones, options).solve()
        return p.trend(np.array(solution.x), np.array(solution.z[:equalities]))

    return work


def prepare_osqp(problem: Problem, setting: Setting) -> Work:
    p = formulate(problem, setting.formulation)
    bounded = np.isfinite(p.lower) | np.isfinite(p.upper)
    blocks: list[tuple[Any, Any, Any]] = [(p.A, p.b, p.b)] if p.A is not None else []
    equalities = 0 if p.b is None else len(p.b)
    if p.G is not None:
        blocks.append((p.G, np.full(p.G.shape[0], -np.inf), np.zeros(p.G.shape[0])))
    identity = sparse.identity(len(p.c), format="csr")
    blocks.append((identity[bounded], p.lower[bounded], p.upper[bounded]))
    matrices, lows, highs = zip(*blocks)
    data = (p.P, p.c, sparse.vstack(matrices, format="csc"), *map(np.concatenate, (lows, highs)))
    options = {"eps_abs": setting.tolerance, "eps_rel": setting.tolerance, "max_iter": 10**7}

    def work() -> Floats:
        solver = osqp.OSQP(algebra="builtin")
        solver.setup(*data, verbose=False, polishing=setting.variant == "polished", **options)
        solution = solver.solve(raise_error=False)
        return p.trend(solution.x, solution.y[:equalities])

    return work


def prepare_cut_pursuit(problem: Problem, setting: Setting) -> Work:
    """Through cp_d1_ql1b: in this release, cp_prox_tv aborts with a double free."""
    edges, y, weights = problem.data.cell_edges, problem.y, problem.observed.astype(float)
    edges = edges[np.argsort(edges[:, 0], kind="stable")]
    first_edge = np.searchsorted(edges[:, 0], np.arange(len(y) + 1)).astype(np.uint32)
    graph = (first_edge, edges[:, 1].astype(np.uint32))
    conditioning, inner = setting.variant.split("+")
    options = {
        "edge_weights": problem.beta,
        "cp_dif_tol": setting.tolerance,
        "cp_it_max": 1000,
        "pfdr_rho": 1.5,
        "pfdr_cond_min": float(conditioning),
        "pfdr_dif_tol": float(inner) * setting.tolerance,
        "verbose": 0,
        "max_num_threads": 1,
        "balance_parallel_split": False,
    }

    # Values of exactly 0 can stay stuck there, short of the optimum. A shift leaves the problem be.
    shift = 1.0 if setting.formulation == "shifted" else 0.0
    weighted = weights * (y + shift)

    def work() -> Floats:
        component, values = cp_d1_ql1b(weighted, weights, *graph, **options)
        return np.asarray(values[component] - shift)

    return work


PREPARE = {
    "PIQP": prepare_piqp,
    "Clarabel": prepare_clarabel,
    "OSQP": prepare_osqp,
    "Cut pursuit": prepare_cut_pursuit,
}


def choices(problem: Problem) -> dict[str, tuple[list[str], list[str]]]:
    """The formulations and the variants of each peer that can take the problem."""
    general = ["hinge", "dual", "split", "epigraph"]
    factors = ["faer", "qdldl", "faer+refined"]
    admm = (["primal"], ["default"])
    if problem.loss == "poisson":
        return {"Clarabel": (general, factors), "ADMM": admm}
    general.insert(2, "gram")
    systems = ["ldlt+unscaled", "ldlt", "ldlt_cond+unscaled"]
    peers = {
        "PIQP": (general, systems),
        "Clarabel": (general, factors),
        "OSQP": (general, ["plain", "polished"]),
    }
    if problem.order == 1:
        peers["Cut pursuit"] = (["shifted", "plain"], ["0.1+1", "0.5+1", "0.01+1", "0.1+0.01"])
    return {**peers, "ADMM": admm}


def run_peer(bench: Bench, problem: Problem, peer: str, setting: Setting, effort: Effort) -> Timing:
    if peer == "ADMM":
        options = {"method": "admm", "tolerance": setting.tolerance, "iterations": 10**7}
        timing = bench.solve(problem, effort, 1, **options)
    else:
        timing = time_function(lambda: PREPARE[peer](problem, setting), bench.answer_file, effort)
        bench.judged(problem, timing)
    timing.setting = str(setting)
    return timing
