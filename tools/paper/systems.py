"""The paper's Tables 2 to 4: what one Newton system of gsom-plain costs."""

from .deconvolution import SIGMAS, recovery, write_problem
from .lab import Lab, Run
from .page import panels, publish, table, tally
from .picture import draw, save, with_cauchy_noise

PLAIN = "--solver gsom-plain --gamma 1000"
# Milliseconds with the active set and without, by β.
TABLE_2 = {
    0.35: (1.8, 3.1),
    0.4: (1.7, 3.0),
    0.45: (1.7, 3.1),
    0.5: (1.6, 3.3),
    0.7: (1.8, 3.1),
    1: (1.8, 3.0),
}
# Milliseconds at 1,600, 2,500 and 3,600 unknowns.
TABLE_3 = {"cholesky": (28, 76, 180), "cg": (5, 7.2, 11), "gmres": (17, 26, 56)}
# The largest block's unknowns and kilobytes, by the number of blocks.
TABLE_4 = {1: (10609, 424), 3: (4242, 150), 4: (3181, 84)}


def fastest(lab: Lab, command: str) -> Run:
    runs = [lab.run(command) for _ in range(1 if lab.small else 3)]
    return min(runs, key=lambda run: run.linear_seconds)


def flow(lab: Lab, grid: int, flags: str) -> Run:
    side = grid // 5 if lab.small else grid
    return fastest(lab, f"flow --grid {side} {PLAIN} --max-iterations 50 {flags}")


def compared(name: str, on: Run, off: Run, times: list[str]) -> list[str]:
    unknowns = f"{on.largest_block:,} of {off.largest_block:,}"
    return [name, unknowns, *times, f"{on.objective:.4f}", f"{off.objective:.4f}"]


def active_set(lab: Lab) -> list[str]:
    rows, faster, lower = [], [], []
    for beta, printed in TABLE_2.items():
        on, off = (flow(lab, 40, f"--beta {beta} {flag}") for flag in ("--active-set", ""))
        times = [f"{run.system_milliseconds:.2f} ({p})" for run, p in zip((on, off), printed)]
        rows.append(compared(f"Flow, β = {beta}", on, off, times))
        lower.append(on.objective < off.objective)
        faster.append(on.system_milliseconds < off.system_milliseconds)
    write_problem(lab, 8 if lab.small else 30)
    for sigma in SIGMAS:
        command = f"{recovery(sigma)} {PLAIN} --max-iterations 50"
        on, off = (fastest(lab, f"{command} {flag}") for flag in ("--active-set", ""))
        times = [f"{run.system_milliseconds:.2f}" for run in (on, off)]
        rows.append(compared(f"Deconvolution, σ = {sigma}", on, off, times))
    header = ["", "Most unknowns", "ms with", "ms without", "Cost with", "Cost without"]
    return [
        table(header, rows),
        tally("On the flow, the active set makes a system quicker", faster, "values of β"),
        tally("It ends at a lower cost", lower, "values of β"),
    ]


def linear_solvers(lab: Lab) -> list[str]:
    grids = (40, 50, 60)
    times = {
        name: [
            flow(lab, grid, f"--beta 0.5 --linear-solver {name}").system_milliseconds
            for grid in grids
        ]
        for name in TABLE_3
    }
    rows = [
        [f"`{name}`", *(f"{ours:.2f} ({p})" for ours, p in zip(times[name], printed))]
        for name, printed in TABLE_3.items()
    ]
    faster = [a < b for name in ("cg", "gmres") for a, b in zip(times[name], times["cholesky"])]
    return [
        table(["", *(f"m = {grid * grid:,}" for grid in grids)], rows),
        tally("CG or GMRES beats the direct solver", faster, "pairs of method and size"),
    ]


def schwarz(lab: Lab) -> list[str]:
    save(lab.folder / "noisy.tif", with_cauchy_noise(draw(20 if lab.small else 103)))
    model = "image denoise noisy.tif --loss cauchy --scale 0.3 --beta 0.25 -o out.tif"
    figure, (axes,) = panels(1, 1, 5, 2.8)
    runs, rows = {}, []
    for blocks, (unknowns, kilobytes) in TABLE_4.items():
        solver = f"schwarz --blocks {blocks} --overlap 0.2" if blocks > 1 else "cholesky"
        run = fastest(lab, f"{model} {PLAIN} --max-iterations 20 --linear-solver {solver}")
        runs[blocks] = run
        name = f"{blocks} blocks" if blocks > 1 else "Whole"
        rows.append(
            [
                name,
                f"{run.largest_block:,} ({unknowns:,})",
                f"{8 * run.factor_entries / 1000:,.0f} ({kilobytes})",
                f"{run.peak_megabytes:.0f}",
                f"{run.system_milliseconds:.1f}",
                f"{run.objective:.4f}",
            ]
        )
        spans = [1000 * (b - a) for a, b in zip([0, *run.times], run.times)]
        axes.plot(range(1, len(spans) + 1), spans, label=name)
    axes.set(xlabel="Iteration", ylabel="Milliseconds, all steps", ylim=(0, None))
    axes.locator_params(axis="x", integer=True)
    axes.legend()

    whole, *split = runs.values()
    times = " and ".join(
        f"{run.system_milliseconds / whole.system_milliseconds:.1f}" for run in split
    )
    storage = " and ".join(f"{run.factor_entries / whole.factor_entries:.2f}" for run in split)
    return [
        table(["", "Largest block", "Its factor, kB", "Process, MB", "ms a system", "Cost"], rows),
        f"In blocks, the largest factor takes {storage} of the whole system's storage, "
        f"and a system {times} times as long.",
        publish(lab, figure, "schwarz", "Time by iteration, whole and in blocks"),
    ]
