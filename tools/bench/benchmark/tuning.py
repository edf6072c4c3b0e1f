"""Finds each peer's quickest setting that reaches the accuracy, and keeps it in settings.json."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

from .measure import Effort, Timing
from .ours import Bench
from .problem import PEER_ACCURACY, Problem, excess
from .solvers import Setting, choices, run_peer

SETTINGS = Path(__file__).with_name("settings.json")
DIGITS = range(1, 13)
RETRY_SECONDS = 3


def saved_settings() -> dict[str, dict[str, str]]:
    return dict(json.loads(SETTINGS.read_text()))


def setting_for(problem: Problem, peer: str) -> Setting:
    """The problem's own, or else that of the first problem most like it, with the same loss."""
    formulations, variants = choices(problem)[peer]
    best, likeness = Setting(formulations[0], variants[0], 5), 7
    for name, settings in saved_settings().items():
        if (
            peer in settings
            and (setting := Setting.parse(settings[peer])).formulation in formulations
        ):
            same = [mine == theirs for mine, theirs in zip(problem.name.split(), name.split())]
            score = sum(weight * match for weight, match in zip((2, 8, 4, 1), same))
            if score > likeness:
                best, likeness = setting, score
    return best


@dataclass
class Trial:
    """One peer on one problem."""

    bench: Bench
    problem: Problem
    peer: str
    optimum: float
    limit: float

    def attempt(self, setting: Setting, effort: Effort) -> Timing:
        timing = run_peer(self.bench, self.problem, self.peer, setting, effort)
        if timing.cost is not None and excess(timing.cost, self.optimum) > PEER_ACCURACY:
            timing.outcome = "inexact"
        return timing

    def tighten(self, setting: Setting, effort: Effort) -> Timing:
        """Tightens the tolerance until the answer is good enough, or no longer changes."""
        timing = self.attempt(setting, effort)
        unchanged = 0
        while timing.outcome == "inexact" and setting.digits + 1 in DIGITS and unchanged < 2:
            setting = replace(setting, digits=setting.digits + 1)
            before, timing = timing, self.attempt(setting, effort)
            unchanged = unchanged + 1 if timing.cost == before.cost else 0
        return timing

    def loosest(self, setting: Setting, effort: Effort) -> Timing:
        timing = self.tighten(setting, effort)
        if timing.outcome == "stopped" and timing.setting == str(setting) and setting.digits > 2:
            looser = self.attempt(replace(setting, digits=setting.digits - 1), effort)
            return looser if looser.outcome == "done" else timing
        while timing.outcome == "done" and timing.setting == str(setting):
            setting = replace(setting, digits=setting.digits - 1)
            if (
                setting.digits in DIGITS
                and (new := self.attempt(setting, effort)).outcome == "done"
            ):
                timing = new
        return timing

    def measure(self) -> Timing:
        """At the saved setting. One borrowed from another problem may be needlessly tight."""
        setting, effort = setting_for(self.problem, self.peer), Effort(self.limit)
        timing = self.tighten(setting, effort)
        if self.peer in saved_settings().get(self.problem.name, {}):
            return timing
        while (
            timing.cost is not None
            and timing.cpu < RETRY_SECONDS
            and excess(timing.cost, self.optimum) < PEER_ACCURACY / 10
            and timing.setting == str(setting)
            and setting.digits - 1 in DIGITS
        ):
            setting = replace(setting, digits=setting.digits - 1)
            if (looser := self.attempt(setting, effort)).outcome == "done":
                timing = looser
        return timing

    def improve(self, best: Timing) -> Timing:
        """Tries each other formulation, and then each other variant of the best one."""
        start = Setting.parse(best.setting)
        for field, values in zip(("formulation", "variant"), choices(self.problem)[self.peer]):
            for value in (value for value in values if value != getattr(start, field)):
                found = best.outcome == "done"
                setting = Setting.parse(best.setting) if found else start
                effort = Effort(1.2 * best.cpu if found else self.limit, runs=3, budget=0.1)
                rival = self.loosest(Setting(**{**vars(setting), field: value}), effort)
                if rival.outcome == "done" and (not found or rival.cpu < best.cpu):
                    best = rival
        return best

    def search(self) -> Timing:
        start = setting_for(self.problem, self.peer)
        return self.improve(self.loosest(start, Effort(self.limit, runs=3, budget=0.1)))


def save(problem: Problem, peer: str, setting: str) -> None:
    settings = saved_settings()
    settings.setdefault(problem.name, {})[peer] = setting
    SETTINGS.write_text(json.dumps(settings, indent=2) + "\n")


def tune(bench: Bench, problem: Problem) -> None:
    optimum = bench.solve(problem, Effort(runs=1), threads=0).cost
    if optimum is None:
        raise RuntimeError(f"gsom did not solve {problem.name}.")
    limit = bench.limit
    for peer in choices(problem):
        best = Trial(bench, problem, peer, optimum, limit).search()
        print(
            f"{problem.name}: {peer} {best.outcome}, {best.cpu:.3g} s, {best.setting}", flush=True
        )
        if best.outcome == "done":
            save(problem, peer, best.setting)
            limit = min(limit, 3 * best.cpu)
