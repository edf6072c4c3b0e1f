"""Times work in a process of its own, which gives it its own peak memory and lets it be stopped.

A worker prints a line when its data are in memory. For each line that it then reads, it does the
work once, leaves its answer in a file and prints the seconds taken, as JSON.
"""

import ctypes
import json
import os
import re
import resource
import signal
import subprocess
import time
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from numpy.typing import NDArray

Work = Callable[[], NDArray[Any]]


@dataclass(frozen=True)
class Effort:
    limit: float = 0
    """Processor seconds after which a run is stopped; 0 is none."""
    runs: int = 100
    budget: float = 0.7
    """No further run starts once this many seconds are spent."""


@dataclass
class Timing:
    """The best of `runs` runs. If `outcome` is "stopped", the times are the limit."""

    wall: float
    cpu: float
    runs: int = 1
    megabytes: float = 0
    """The first run's peak, over what the process held before it."""
    total_megabytes: float = 0
    outcome: str = "done"
    """Or "stopped", "failed" or "inexact"."""
    setting: str = ""
    cost: float | None = None


def quicker(first: Timing, second: Timing) -> Timing:
    return second if second.outcome == "done" and second.cpu < first.cpu else first


def megabytes(pid: int, field: str) -> float:
    found = re.search(rf"{field}:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) * 1024 / 1e6 if found else 0


def drive(pid: int, ask: IO[str], hear: IO[str], effort: Effort) -> Timing | None:
    """None if the worker died."""
    if not hear.readline():
        return None
    Path(f"/proc/{pid}/clear_refs").write_text("5")  # Resets the peak.
    before, peak = megabytes(pid, "VmRSS"), 0.0
    runs: list[dict[str, float]] = []
    while not runs or (len(runs) < effort.runs and sum(r["wall"] for r in runs) < effort.budget):
        print(file=ask, flush=True)
        if not (line := hear.readline()):
            break
        runs.append(json.loads(line))
        peak = peak or megabytes(pid, "VmHWM")
    if not runs:
        return None
    wall, cpu = (min(run[clock] for run in runs) for clock in ("wall", "cpu"))
    return Timing(wall, cpu, len(runs), max(peak - before, 0), peak)


def unfinished(exit_code: int, effort: Effort) -> Timing:
    if exit_code == -signal.SIGPROF:
        return Timing(effort.limit, effort.limit, outcome="stopped")
    return Timing(0, 0, outcome="failed")


def time_program(command: Sequence[object], effort: Effort) -> Timing:
    """Times a program that is a worker, and that enforces the limit itself."""
    words = [str(word) for word in command]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdin and child.stdout
        timing = drive(child.pid, child.stdin, child.stdout, effort)
    return timing or unfinished(child.returncode, effort)


def processor_seconds() -> float:
    """While a timer is set, Linux moves time.process_time() only in steps of milliseconds."""
    usage = resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_utime + usage.ru_stime


def serve(work: Work, asked: IO[str], tell: IO[str], answer: Path, limit: float) -> None:
    # Freed memory that stayed with the process would hide part of the work's peak.
    ctypes.CDLL(None).malloc_trim(0)
    print("{}", file=tell, flush=True)
    for _ in asked:
        signal.setitimer(signal.ITIMER_PROF, limit)
        wall, cpu = time.perf_counter(), processor_seconds()
        result = work()
        seconds = {"wall": time.perf_counter() - wall, "cpu": processor_seconds() - cpu}
        signal.setitimer(signal.ITIMER_PROF, 0)
        result.tofile(answer)
        print(json.dumps(seconds), file=tell, flush=True)


def time_function(prepare: Callable[[], Work], answer: Path, effort: Effort) -> Timing:
    """Forks, calls prepare() off the clock, and times the function that it returns."""
    (asked, ask), (hear, tell) = os.pipe(), os.pipe()
    if (pid := os.fork()) == 0:
        try:
            os.close(ask)
            serve(prepare(), open(asked), open(tell, "w"), answer, effort.limit)
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(0)
    os.close(asked)
    os.close(tell)
    with open(ask, "w") as asking, open(hear) as hearing:
        timing = drive(pid, asking, hearing, effort)
    exit_code = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    return timing or unfinished(exit_code, effort)


def time_command(command: Sequence[object], output: Path, runs: int) -> Timing:
    """Times a whole command, from its start to its exit."""
    timings = []
    usage = output.with_name("usage")
    for _ in range(runs):
        output.unlink(missing_ok=True)
        start = time.perf_counter()
        # A direct child would inherit this process's peak memory.
        words = ["/usr/bin/time", "-o", usage, "-f", "%U %S %M", *command]
        subprocess.run([str(word) for word in words], check=True)
        wall = time.perf_counter() - start
        user, system, kilobytes = map(float, usage.read_text().split())
        peak = kilobytes * 1024 / 1e6
        timings.append(Timing(wall, user + system, runs, peak, peak))
    return min(timings, key=lambda timing: timing.wall)
