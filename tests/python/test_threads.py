"""Solves release the GIL and stop at Ctrl-C."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import gsom

# With that switch interval the second thread runs only when the first gives up the GIL, and it
# reports only when the first is inside the bindings. The solve would not end by itself.
ENDLESS = """
import signal, sys, threading, time
import numpy as np
import gsom

def report():
    inside = 0
    while inside < 3:
        time.sleep(0.01)
        frame = sys._current_frames()[threading.main_thread().ident]
        inside = inside + 1 if frame.f_code.co_name in ("trend_filter", "solve") else 0
    print("solving", flush=True)

y = np.random.default_rng(0).normal(size=5000)
path = np.column_stack([np.arange(4999), np.arange(1, 5000)])
forever = dict(beta=1e4, solver="admm", tolerance=1e-300, max_iterations=2 * 10**9)
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.setswitchinterval(1000)
threading.Thread(target=report, daemon=True).start()
try:
    {call}
except KeyboardInterrupt:
    print("interrupted, then", gsom.trend_filter(y[:9], path[:8], beta=1).status)
"""


@pytest.mark.parametrize(
    "call",
    [
        "gsom.trend_filter(y, path, order=3, **forever)",
        "gsom.solve(y, gsom.operator(path, 3), **forever)",
    ],
)
def test_other_threads_run_and_ctrl_c_stops_the_solve(call):
    # The alarm ends a child that hangs, so that the test fails and does not wait for ever.
    script = "import signal; signal.alarm(120)" + ENDLESS.format(call=call)
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as run:
        assert run.stdout.readline() == "solving\n"
        run.send_signal(signal.SIGINT)
        assert run.stdout.read() == "interrupted, then converged\n"


def test_solves_in_several_threads_do_not_disturb_each_other(tract_graph, rng):
    def trend(y):
        return gsom.trend_filter(y, tract_graph, beta=0.5).x

    signals = rng.normal(size=(12, tract_graph.nodes))
    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(trend, signals)), [trend(y) for y in signals])
