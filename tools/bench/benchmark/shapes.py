"""Graphs that are not maps, a blurred image and a large file, each beside the tool to beat."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import ndimage, sparse, spatial
from scipy.sparse import linalg

from . import cases, curves, datasets
from .measure import Effort, Timing, Work, time_command, time_function
from .ours import Bench
from .page import Page, Row, figure, processor_time, speedup, table
from .problem import PEER_ACCURACY, Dataset, Floats, Integers, Problem, excess
from .regressions import GAP, loosest
from .solvers import Setting, prepare_piqp
from .spectra import adjacency

HEADER = ["Problem", "Route", "gsom", "Beside it", "Its time", "Ratio", "MB"]
PEER_SECONDS = 4
HUB_NEIGHBOURS = 3000


def on(edges: Integers, y: Floats) -> Dataset:
    ordered = np.unique(np.sort(edges[edges[:, 0] != edges[:, 1]], axis=1), axis=0)
    return Dataset("", ordered, y, np.ones(len(y)))


def chain(size: int) -> Dataset:
    edges = np.column_stack([np.arange(size - 1), np.arange(1, size)])
    return on(edges, curves.wavy(np.arange(size) / size, np.random.default_rng(0)))


def tree(size: int) -> Dataset:
    """Each node hangs from one of the hundred before it."""
    nodes = np.arange(1, size)
    parents = np.maximum(0, nodes - np.random.default_rng(0).integers(1, 100, size - 1))
    return on(np.column_stack([parents, nodes]), chain(size).cases)


def nearest_neighbours() -> Dataset:
    random = np.random.default_rng(0)
    points = random.standard_normal((5000, 10))
    nearest = spatial.KDTree(points).query(points, 11)[1]
    edges = np.column_stack([np.repeat(np.arange(5000), 11), nearest.ravel()])
    return on(edges, np.sign(points[:, 0]) + 0.5 * random.standard_normal(5000))


def scale_free(size: int) -> Dataset:
    """Each new node links to three others, chosen in proportion to their degrees."""
    random = np.random.default_rng(0)
    ends = [0, 1, 1, 2, 2, 0]
    for node in range(3, size):
        for place in random.integers(len(ends), size=3):
            ends += [node, ends[place]]
    return on(np.reshape(ends, (-1, 2)), random.standard_normal(size))


def cube(side: int) -> Dataset:
    nodes = np.arange(side**3).reshape(side, side, side)
    turned = [np.moveaxis(nodes, axis, 0) for axis in range(3)]
    edges = np.vstack([np.column_stack([a[:-1].ravel(), a[1:].ravel()]) for a in turned])
    ball = np.linalg.norm(np.indices(nodes.shape) - side / 2, axis=0).ravel() < side / 3
    return on(edges, ball + 0.5 * np.random.default_rng(0).standard_normal(side**3))


def row_of(bench: Bench, name: str, ours: Timing, peer: str, theirs: Timing | None) -> Row:
    ratio = f"**{speedup(ours, [theirs])}**" if theirs else "–"
    times = processor_time(ours), peer, processor_time(theirs)
    row = [name, bench.route(), *times, ratio, figure(ours.megabytes)]
    print(*row, sep=" | ", flush=True)
    return row


def solve(bench: Bench, problem: Problem) -> Timing:
    return bench.solve(problem, Effort(bench.limit), 1)


def time_peer(bench: Bench, problem: Problem, ours: Timing, work: Work) -> Timing:
    timing = time_function(lambda: work, bench.answer_file, Effort(PEER_SECONDS))
    if (cost := bench.judged(problem, timing).cost) and ours.cost:
        if excess(ours.cost, cost) > PEER_ACCURACY:
            raise RuntimeError(f"gsom's cost is {ours.cost}, but a peer reached {cost}.")
        if excess(cost, ours.cost) > PEER_ACCURACY:
            timing.outcome = "inexact"
    return timing


def by_piqp(bench: Bench, problem: Problem, x: Floats, cost: float) -> Timing:
    """The quickest formulation that comes near enough to x, as in the sweep of curves."""

    def run(formulation: str, digits: float, effort: Effort) -> Timing:
        setting = Setting(formulation, "ldlt", int(digits))
        return time_function(partial(prepare_piqp, problem, setting), bench.answer_file, effort)

    def is_close(found: Floats) -> bool:
        return bool(np.square(found - x).sum() / 2 <= curves.ACCURACY * cost)

    digits = np.array([5.0, 7, 9])
    tried = [loosest(bench, partial(run, name), digits, is_close) for name in ("gram", "dual")]
    return min(tried, key=lambda timing: (timing.outcome not in ("done", "stopped"), timing.cpu))


def chains(bench: Bench, page: Page) -> None:
    from TVDCondat2013 import tvd_2017

    rows = []
    for size, beta in [(10_000, 10), (1_000_000, 1), (1_000_000, 1000)]:
        problem = Problem(chain(size), "gaussian", 1, beta)
        ours = solve(bench, problem)
        theirs = time_peer(bench, problem, ours, partial(tvd_2017, problem.y, float(beta)))
        rows.append(row_of(bench, f"Chain of {size:,}, β = {beta:,}", ours, "Condat", theirs))
    ours = solve(bench, Problem(tree(1_000_000), "gaussian", 1, 10))
    rows.append(row_of(bench, "Tree of 1,000,000, β = 10", ours, "–", None))
    for order, beta in [(2, 10), (3, 100), (4, 1000)]:
        for size in (10_000, 100_000):
            problem = Problem(chain(size), "gaussian", order, beta)
            ours = solve(bench, problem)
            theirs = by_piqp(bench, problem, bench.answer(), ours.cost or 0)
            name = f"Chain of {size:,}, order {order}, β = {beta:,}"
            rows.append(row_of(bench, name, ours, "PIQP", theirs))
    page.fill("chains", table(HEADER, rows))


def prepare_fista(problem: Problem) -> Work:
    """Restarted FISTA on the dual, with each row's step from its own sum, to gsom's tolerance."""
    matrix, y, beta = problem.penalty, problem.y, problem.beta
    transposed = matrix.T.tocsr()

    def work() -> Floats:
        sizes = abs(matrix)
        steps = 1 / (sizes @ (sizes.T @ np.ones(matrix.shape[0])))
        u = ahead = np.zeros(matrix.shape[0])
        run = 0
        while True:
            for _ in range(20):
                last, u = (
                    u,
                    np.clip(ahead + steps * (matrix @ (y - transposed @ ahead)), -beta, beta),
                )
                run = 0 if (ahead - u) @ ((u - last) / steps) > 0 else run + 1
                ahead = u + run / (run + 3) * (u - last)
            x: Floats = y - transposed @ u
            z = matrix @ x
            penalty = beta * np.abs(z).sum()
            if penalty - u @ z <= GAP * (penalty + np.square(x - y).sum() / 2):
                return x

    return work


def modes_row(bench: Bench, count: int) -> Row:
    data = scale_free(20_000)
    ours = bench.run_on("spectral", data, "gaussian", Effort(), tolerance=1e-8, modes=count)
    found, laplacian = bench.answer(), sparse.csgraph.laplacian(adjacency(data)).tocsr()

    def by_eigsh() -> Floats:
        return np.sort(linalg.eigsh(laplacian, count, which="SA", tol=1e-10)[0])

    theirs = time_function(lambda: by_eigsh, bench.answer_file, Effort(bench.limit, runs=1))
    if theirs.outcome == "done" and (found > bench.answer() + 1e-8).any():
        raise RuntimeError("eigsh found lower modes than gsom.")
    (bench.scratch / "route").write_text("–")
    return row_of(bench, f"{count} lowest modes, scale-free, 20,000", ours, "`eigsh`", theirs)


def dense_graphs(bench: Bench, page: Page) -> None:
    rows = []
    graphs: dict[str, Callable[[], Dataset]] = {
        "10 nearest of 5,000 in 10 dimensions": nearest_neighbours,
        "Scale-free, 20,000": partial(scale_free, 20_000),
        "Cube of 30³": partial(cube, 30),
    }
    for name, make in graphs.items():
        data = make()
        for beta in (0.02, 0.2, 2):
            problem = Problem(data, "gaussian", 2, beta)
            ours = solve(bench, problem)
            theirs = time_peer(bench, problem, ours, prepare_fista(problem))
            rows.append(row_of(bench, f"{name}, β = {beta}", ours, "FISTA", theirs))
    rows.append(modes_row(bench, 20))
    page.fill("graphs", table(HEADER, rows))


def hubs(bench: Bench, page: Page) -> None:
    """The largest map, alone and with its first area linked to many others."""
    plain = cases.maps()[-1]
    spokes = min(HUB_NEIGHBOURS, plain.areas // 4)
    others = 1 + np.random.default_rng(0).choice(plain.areas - 1, spokes, replace=False)
    linked = on(np.vstack([plain.edges, np.column_stack([0 * others, others])]), plain.cases)
    rows = []
    for beta in cases.BETAS["gaussian"]:
        alone, ours = (
            bench.solve(Problem(data, "gaussian", 3, beta), Effort(bench.limit, budget=3), 1)
            for data in (plain, linked)
        )
        times = processor_time(alone), processor_time(ours)
        rows.append(
            [f"{beta:g}", *times, f"**{ours.cpu / alone.cpu:.2f}**", figure(ours.megabytes)]
        )
    header = ["β", plain.name, f"With a hub of {spokes:,}", "Multiple", "MB"]
    page.fill("hubs", table(header, rows))


def blurred_image(side: int) -> Floats:
    """Discs on a slope, in grey levels up to 255, under a blur of 1 pixel and noise of 2 levels."""
    random = np.random.default_rng(0)
    row, column = np.indices((side, side)) / side
    image = 60 + 80 * column
    for y, x, radius, level in random.random((40, 4)):
        image[np.hypot(row - y, column - x) < radius / 8] = 255 * level
    blurred = ndimage.gaussian_filter(image, 1, truncate=3)
    return np.ravel(blurred + 2 * random.standard_normal(image.shape))


def deblurring(bench: Bench, page: Page) -> None:
    rows = []
    for side in (128, 512):
        blurred_image(side).tofile(bench.scratch / "value")
        # As `gsom image deconvolve` would choose it from the noise.
        model = {"side": side, "deviation": 1, "beta": 0.226, "tolerance": 1e-6, "threads": 1}
        ours = bench.run("deblur", Effort(2 * bench.limit, runs=1), **model)
        times = processor_time(ours), figure(ours.total_megabytes)
        rows.append([f"{side} × {side}", bench.route(), *times])
    page.fill("deblurring", table(["Pixels", "Route", "gsom", "Peak MB"], rows))


def reading(bench: Bench, page: Page) -> None:
    edges, output = bench.scratch / "links.csv", bench.scratch / "graph.json"
    np.savetxt(edges, datasets.grid_edges(1000), "%d", ",", header="from,to", comments="")
    flags = ["--graph", edges, "--report", output, "--threads", 1, "--quiet"]
    ours = time_command([bench.program, "graph", *flags], output, 2)
    row = ["1,000,000 ids in 1,998,000 lines", processor_time(ours), figure(ours.megabytes)]
    page.fill("reading", table(["Edge list", "`gsom graph`", "Peak MB"], [row]))
