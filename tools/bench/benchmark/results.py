"""What the timings of one problem say about gsom. This needs no peer installed."""

from dataclasses import dataclass, field

from .datasets import known_optima
from .measure import Timing
from .page import Ratio, speedup
from .problem import Problem, excess

OUR_ACCURACY = 1e-8


@dataclass
class Comparison:
    problem: Problem
    ours: Timing
    two_threads: Timing
    peers: dict[str, Timing] = field(default_factory=dict)

    @property
    def optimum(self) -> float:
        """The least cost known."""
        costs = [timing.cost for timing in (self.ours, *self.peers.values())]
        return min(c for c in [*costs, known_optima().get(self.problem.name)] if c is not None)

    @property
    def cross_checked(self) -> bool:
        """Whether there is an optimal cost to compare with, besides gsom's own."""
        return self.leader is not None or self.problem.name in known_optima()

    @property
    def our_excess(self) -> float:
        return excess(
            max(t.cost or float("inf") for t in (self.ours, self.two_threads)), self.optimum
        )

    def ratio(self, with_admm: bool = False) -> Ratio:
        if self.our_excess > OUR_ACCURACY:
            return Ratio(0)
        return speedup(self.ours, [t for p, t in self.peers.items() if with_admm or p != "ADMM"])

    @property
    def leader(self) -> str | None:
        done = [
            peer
            for peer, timing in self.peers.items()
            if timing.outcome == "done" and peer != "ADMM"
        ]
        return min(done, key=lambda peer: self.peers[peer].cpu, default=None)


def accuracy_note(results: list[Comparison]) -> str:
    excesses = [result.our_excess for result in results if result.cross_checked]
    sentences = []
    if excesses:
        above = f"at most {max(excesses):.0e} above" if max(excesses) > 0 else "equal to"
        sentences.append(f"gsom's cost is {above} the least known, in relative terms.")
    if alone := len(results) - len(excesses):
        sentences.append(
            f"In {alone} of the cases no peer finished, so gsom's certificate is the only check."
        )
    return " ".join(sentences)
