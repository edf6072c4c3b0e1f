"""Runs gsom through driver.cpp."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from .measure import Effort, Timing, time_program
from .problem import Dataset, Floats, Problem


@dataclass(frozen=True)
class Bench:
    """Where the programs are, and a folder to work in."""

    build: Path
    scratch: Path
    limit: float = 60
    margin: float = 1.5
    """A peer is stopped after `limit` seconds, or `margin` times the fastest peer's time."""
    solved: dict[tuple[str, int], Timing] = field(default_factory=dict)

    @property
    def program(self) -> Path:
        return self.build / "bin/gsom"

    @property
    def answer_file(self) -> Path:
        return self.scratch / "answer"

    def answer(self) -> Floats:
        return np.fromfile(self.answer_file)

    def route(self) -> str:
        """The one that gsom's last solve ended on."""
        return (self.scratch / "route").read_text()

    def run(self, task: str, effort: Effort, **settings: object) -> Timing:
        self.answer_file.unlink(missing_ok=True)
        words = [f"{name}={value}" for name, value in {**settings, "limit": effort.limit}.items()]
        return time_program([self.build / "bin/gsom_bench", task, self.scratch, *words], effort)

    def run_on(
        self, task: str, data: Dataset, loss: str, effort: Effort, **settings: object
    ) -> Timing:
        data.edges.astype(np.int32).tofile(self.scratch / "edges")
        data.cases.tofile(self.scratch / "value")
        (data.population if loss == "poisson" else np.empty(0)).tofile(self.scratch / "population")
        return self.run(task, effort, nodes=data.areas, periods=data.periods, **settings)

    def solve(self, problem: Problem, effort: Effort, threads: int, **options: object) -> Timing:
        model = {"order": problem.order, "beta": problem.beta, "threads": threads}
        timing = self.run_on("fit", problem.data, problem.loss, effort, **model, **options)
        return self.judged(problem, timing)

    def best_solve(self, problem: Problem, threads: int) -> Timing:
        """At the default options. Sections that share a problem share its timing."""
        key = problem.name, threads
        if key not in self.solved:
            self.solved[key] = self.solve(problem, Effort(), threads)
        if self.solved[key].outcome != "done":
            raise RuntimeError(f"gsom did not solve {problem.name}.")
        return self.solved[key]

    def judged(self, problem: Problem, timing: Timing) -> Timing:
        if timing.outcome == "done":
            timing.cost = problem.cost(self.answer())
        return timing
