"""Recovery of an image from dense random measurements."""

import numpy as np

from .lab import Lab, Run
from .page import panels, publish, show, table
from .picture import Array, draw, load, psnr

SIGMAS = (0.05, 0.2)


def write_problem(lab: Lab, side: int) -> None:
    """A has 2,000 rows for 77 × 77 pixels, and as many a pixel for other sizes."""
    random = np.random.default_rng(0)
    a = random.uniform(size=(round(2000 * side**2 / 77**2), side**2)).round(4)
    with open(lab.folder / "A.mtx", "w") as file:
        print("%%MatrixMarket matrix array real general", file=file)
        print(*a.shape, file=file)
        for column in a.T:
            print("\n".join(map(str, column.tolist())), file=file)
    for sigma in SIGMAS:
        y = a @ draw(side).ravel() + random.normal(0, sigma, len(a))
        np.savetxt(lab.folder / f"{sigma}.csv", y)


def recovery(sigma: float) -> str:
    model = f"--beta {10 * sigma} --sparsity {sigma}"
    return f"image deconvolve {sigma}.csv --matrix A.mtx {model} -o x.tif"


def recover(lab: Lab, sigma: float, solver: str) -> tuple[Run, Array]:
    command = f"{recovery(sigma)} --solver {solver} --max-iterations 250"
    return lab.run(command, certified=solver == "gsom"), load(lab.folder / "x.tif")


def run(lab: Lab) -> list[str]:
    reduced, full = (8, 12) if lab.small else (30, 77)
    histories, plots = panels(1, 2, 8, 3)
    pictures, frames = panels(1, 3, 6, 2.2)
    show(frames[0], draw(full), "Original")
    rows = []
    for side, solvers in ((full, ["gsom"]), (reduced, ["gsom", "gsom-plain"])):
        write_problem(lab, side)
        for sigma, plot, frame in zip(SIGMAS, plots, frames[1:]):
            for solver in solvers:
                result, image = recover(lab, sigma, solver)
                size = f"{side} × {side}"
                rows.append(
                    [
                        f"{size}, σ = {sigma}, `{solver}`",
                        result.status.replace("_", " "),
                        result.iterations,
                        f"{result.objective:.4f}",
                        f"{result.gap:.0e}",
                        f"{psnr(image, draw(side)):.1f}",
                        f"{result.seconds:.3g}",
                        f"{result.peak_megabytes:.0f}",
                    ]
                )
                steps = range(1, result.iterations + 1)
                plot.loglog(steps, result.costs, label=f"{solver}, {size}")
                plot.set(xlabel="Iteration", ylabel="Cost", title=f"σ = {sigma}")
                if side == full:
                    show(frame, image, f"Recovered, σ = {sigma}")
    plots[0].legend()
    header = ["", "Status", "Iterations", "Cost", "Certificate", "PSNR, dB", "Seconds", "Peak MB"]
    return [
        table(header, rows),
        publish(lab, histories, "deconvolution-costs", "Cost by iteration"),
        publish(lab, pictures, "deconvolution", "The test image and its two recoveries"),
    ]
