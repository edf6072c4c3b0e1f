"""gsom against the peer solvers."""

import statistics
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from . import cases
from .measure import Effort, quicker
from .ours import Bench
from .page import Page, Ratio, duration, figure, processor_time, table
from .problem import Problem
from .results import OUR_ACCURACY, Comparison, accuracy_note
from .solvers import Setting, choices
from .tuning import Trial

QUICK_SECONDS = 0.4
SLOW_SECONDS = 10
MORE_TURNS = 3
FIRST_ORDER = ("OSQP", "ADMM")


def compare(
    bench: Bench,
    problem: Problem,
    peers: Sequence[str],
    bound: float = 0,
    outsiders: Sequence[str] = (),
) -> Comparison:
    """If `bound` is given, a peer is stopped once gsom is known to be that many times as fast.

    The outsiders are left out if it would take long to stop them.
    """
    result = Comparison(problem, bench.best_solve(problem, 1), bench.best_solve(problem, 2))
    limit = bound * result.ours.cpu or bench.limit
    for peer in peers:
        if peer in outsiders and limit > SLOW_SECONDS:
            continue
        timing = result.peers[peer] = Trial(bench, problem, peer, result.optimum, limit).measure()
        if timing.outcome == "done":
            limit = min(limit, max(bench.margin * timing.cpu, min(5 * timing.cpu, QUICK_SECONDS)))

    # Formulations that are close change places from one machine to the next.
    if (leader := result.leader) and result.peers[leader].cpu < QUICK_SECONDS:
        trial = Trial(bench, problem, leader, result.optimum, limit)
        result.peers[leader] = trial.improve(result.peers[leader])
    # A shared processor is slow for seconds at a time, so the two take turns.
    if leader and result.peers[leader].cpu < SLOW_SECONDS:
        trial = Trial(bench, problem, leader, result.optimum, limit)
        for _ in range(MORE_TURNS):
            best = result.peers[leader]
            result.ours = quicker(result.ours, bench.solve(problem, Effort(), 1))
            result.peers[leader] = quicker(
                best, trial.attempt(Setting.parse(best.setting), Effort(limit))
            )
    times = ", ".join(f"{peer} {processor_time(t)}" for peer, t in result.peers.items())
    print(
        f"{problem.name}: {result.ratio()}; gsom {processor_time(result.ours)}, {times}", flush=True
    )
    return result


def details(results: list[Comparison]) -> list[str]:
    peers = list(dict.fromkeys(peer for result in results for peer in result.peers))
    losses = len({result.problem.loss for result in results}) > 1
    rows = []
    for result in results:
        problem, best = result.problem, result.peers.get(result.leader or "")
        rows.append(
            [
                problem.data.name + (f", {problem.loss.title()}" if losses else ""),
                problem.order,
                f"{problem.beta:g}",
                processor_time(result.ours) if result.our_excess <= OUR_ACCURACY else "inexact",
                duration(result.two_threads.wall),
                *(processor_time(result.peers.get(peer)) for peer in peers),
                f"**{result.ratio()}**",
                f"{result.ours.megabytes:,.0f} / " + (f"{best.megabytes:,.0f}" if best else "–"),
                f"`{best.setting}`" if best else "–",
            ]
        )
    header = [
        "Map",
        "Order",
        "β",
        "gsom",
        "2 threads",
        *peers,
        "Ratio",
        "MB",
        "Best peer's setting",
    ]
    lost = []
    for result in results:
        times = {peer: t.cpu for peer, t in result.peers.items() if t.outcome == "done"}
        if winners := [peer for peer, seconds in times.items() if seconds < result.ours.cpu]:
            problem = result.problem
            case = f"{problem.data.name}, order {problem.order}, β = {problem.beta:g}"
            lost.append(f"{case}, to {' and '.join(winners)}")
    return [
        table(header, rows),
        f"gsom loses {len(lost)} of these {len(results)} cases"
        + (f": {'; '.join(lost)}." if lost else ".")
        + f" {accuracy_note(results)}",
    ]


def require(
    page: Page, work: str, required: float, results: list[Comparison], mean: bool = False
) -> None:
    """Of each case or of their geometric mean; and again with ADMM as a peer, if that matters."""

    def judge(ratios: list[Ratio]) -> tuple[str, str]:
        if mean:
            value = statistics.geometric_mean(max(ratio.value, 1e-9) for ratio in ratios)
            ratios = [Ratio(value, any(ratio.bound for ratio in ratios))]
        ratios = sorted(ratios, key=lambda ratio: ratio.value)
        decisive = next((r for r in ratios if not r.bound and r.value < required), ratios[0])
        span = " to ".join(dict.fromkeys([str(ratios[0]), str(ratios[-1])]))
        return span, decisive.verdict(required)

    plain = judge([result.ratio() for result in results])
    strict = judge([result.ratio(with_admm=True) for result in results])
    cells = (a if a == b else f"{a} (with ADMM, {b})" for a, b in zip(plain, strict))
    page.target(work, f"{figure(required)}×", *cells)


def compare_on_maps(bench: Bench, loss: str) -> list[Comparison]:
    results: list[Comparison] = []
    for problem in cases.on_maps(loss):
        smaller = [r for r in results if replace(r.problem, data=problem.data).name == problem.name]
        finished = {peer for r in smaller for peer, t in r.peers.items() if t.outcome == "done"}
        outsiders = [peer for peer in FIRST_ORDER if smaller and peer not in finished]
        results.append(compare(bench, problem, list(choices(problem)), outsiders=outsiders))
    return results


def gaussian(bench: Bench, page: Page) -> None:
    results = compare_on_maps(bench, "gaussian")
    page.fill("gaussian", *details(results))
    first = [result for result in results if result.problem.order == 1]
    higher = [result for result in results if result.problem.order > 1]
    largest = [result for result in higher if result.problem.data is higher[-1].problem.data]
    require(page, "Gaussian, order 1, each case", 5, first)
    require(page, "Gaussian, orders 2 and 3, geometric mean", 2, higher, mean=True)
    require(page, "Gaussian, orders 2 and 3, each case on the largest map", 2, largest)
    require(page, "Gaussian, orders 2 and 3, each case", 1, higher)


def poisson(bench: Bench, page: Page) -> None:
    results = compare_on_maps(bench, "poisson")
    page.fill("poisson", *details(results))
    for order in cases.ORDERS["poisson"]:
        chosen = [result for result in results if result.problem.order == order]
        require(page, f"Poisson, order {order}, each case", 10, chosen)


def large(bench: Bench, page: Page) -> None:
    contests = {
        ("gaussian", 1): (5, ["PIQP", "Cut pursuit"]),
        ("gaussian", 2): (1, ["PIQP", "Clarabel"]),
        ("poisson", 1): (10, ["Clarabel"]),
        ("poisson", 2): (10, ["Clarabel"]),
    }
    results = []
    for (name, loss, order), problems in groupby(
        cases.large(), lambda problem: (problem.data.name, problem.loss, problem.order)
    ):
        required, peers = contests[loss, order]
        group = [compare(bench, problem, peers, bound=1.1 * required) for problem in problems]
        require(page, f"{loss.title()}, order {order}, {name}", required, group)
        results += group
    page.fill("large", *details(results))
