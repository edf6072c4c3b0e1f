"""gsom against the peer solvers."""

from collections.abc import Sequence
from dataclasses import replace

from . import cases
from .measure import Effort, quicker
from .ours import Bench
from .page import Page, duration, processor_time, table
from .problem import Problem
from .results import OUR_ACCURACY, Comparison, accuracy_note
from .solvers import Setting, choices
from .tuning import Trial

QUICK_SECONDS = 0.4
SLOW_SECONDS = 10
MORE_TURNS = 3
FIRST_ORDER = ("OSQP", "ADMM")
# By loss and order: the multiple of gsom's time at which peers are stopped, and the peers.
LARGE_CONTESTS = {
    ("gaussian", 1): (5.5, ["PIQP", "Cut pursuit"]),
    ("gaussian", 2): (1.1, ["PIQP", "Clarabel"]),
    ("poisson", 1): (11, ["Clarabel"]),
    ("poisson", 2): (11, ["Clarabel"]),
}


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
    losses_note = f"gsom loses on {'; '.join(lost)}. " if lost else ""
    return [table(header, rows), losses_note + accuracy_note(results)]


def summarise(page: Page, work: str, results: list[Comparison]) -> None:
    """Sets the row of the page's first table: the range of ratios, without ADMM and with it."""

    def span(with_admm: bool) -> str:
        ratios = sorted((r.ratio(with_admm) for r in results), key=lambda ratio: ratio.value)
        return " to ".join(dict.fromkeys([str(ratios[0]), str(ratios[-1])]))

    page.set_row("summary", work, span(with_admm=False), span(with_admm=True))


def compare_on_maps(bench: Bench, loss: str) -> list[Comparison]:
    results: list[Comparison] = []
    for problem in cases.on_maps(loss):
        smaller = [r for r in results if replace(r.problem, data=problem.data).name == problem.name]
        finished = {peer for r in smaller for peer, t in r.peers.items() if t.outcome == "done"}
        outsiders = [peer for peer in FIRST_ORDER if smaller and peer not in finished]
        results.append(compare(bench, problem, list(choices(problem)), outsiders=outsiders))
    return results


def on_maps(bench: Bench, page: Page, loss: str) -> None:
    results = compare_on_maps(bench, loss)
    page.fill(loss, *details(results))
    for order in cases.ORDERS[loss]:
        chosen = [result for result in results if result.problem.order == order]
        summarise(page, f"{loss.title()}, order {order}", chosen)


def gaussian(bench: Bench, page: Page) -> None:
    on_maps(bench, page, "gaussian")


def poisson(bench: Bench, page: Page) -> None:
    on_maps(bench, page, "poisson")


def large(bench: Bench, page: Page) -> None:
    results = []
    for problem in cases.large():
        bound, peers = LARGE_CONTESTS[problem.loss, problem.order]
        results.append(compare(bench, problem, peers, bound))
    page.fill("large", *details(results))
