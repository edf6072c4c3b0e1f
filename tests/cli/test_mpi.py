"""--linear-solver petsc under mpirun. test_mpi_launch.py has what needs no PETSc."""

import csv
import json
import os
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools/bench"))

from mpi import ONE_MACHINE

PETSC = ["--linear-solver", "petsc"]
SIDE, PERIODS = 9, 8
DATA = "filter --graph edges.csv --data cases.csv --value cases --time week".split()
GAUSSIAN = [*DATA, *"--order 2 --beta 1 --beta-time 2".split()]
POISSON = [*DATA, *"--population people --order 2 --beta 0.5 --beta-time 1".split()]
OUTPUTS = ["-o", "out.csv", "--report", "out.json"]
HANG = 200  # Seconds after which a run counts as hung.
ENVIRONMENT = {
    **{name: value for name, value in os.environ.items() if name != "PETSC_OPTIONS"},
    **ONE_MACHINE,
    "MPIEXEC_TIMEOUT": str(HANG),
}


def write_problem(folder, side=SIDE, periods=PERIODS):
    """Counts on a grid, with a hot spot that moves and a few gaps."""
    draw = random.Random(1)
    cells = [(i, j) for i in range(side) for j in range(side)]
    edges = [f"a{i}_{j},a{i + 1}_{j}\na{j}_{i},a{j}_{i + 1}\n" for i, j in cells if i + 1 < side]
    (folder / "edges.csv").write_text("from,to\n" + "".join(edges))
    rows = ["id,week,cases,people\n"]
    for week in range(1, periods + 1):
        for i, j in cells:
            cases = draw.randint(0, 6) + (12 if abs(i - week) + abs(j - 4) < 3 else 0)
            rows.append(f"a{i}_{j},{week},{'' if draw.random() < 0.02 else cases},{900 + 40 * j}\n")
    (folder / "cases.csv").write_text("".join(rows))


@pytest.fixture(autouse=True)
def problem(program, tmp_path):
    if not list(Path(program).parents[1].glob("lib/gsom/petsc-*.so")):
        pytest.skip("gsom was built without PETSc")
    write_problem(tmp_path)


@pytest.fixture
def start(program, tmp_path):
    """Starts mpirun. Each rank leaves its process id in pids/, after running `script`."""
    jobs = []
    (tmp_path / "pids").mkdir()

    def run(ranks, *arguments, script=":", **variables):
        wrapper = f'rank=$OMPI_COMM_WORLD_RANK; {script}; echo $$ >pids/$rank; exec "$@"'
        command = ["mpirun", "-np", str(ranks), "sh", "-c", wrapper, "sh", program, *arguments]
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        env = {**ENVIRONMENT, **variables}
        jobs.append(subprocess.Popen(command, cwd=tmp_path, env=env, text=True, **pipes))
        return jobs[-1]

    yield run
    for job in jobs:
        job.terminate()
        job.wait()


@pytest.fixture
def mpirun(start):
    def run(ranks, *arguments, code=0, **variables):
        job = start(ranks, *arguments, **variables)
        stdout, stderr = job.communicate(timeout=HANG)
        assert job.returncode == code, stderr
        return subprocess.CompletedProcess(job.args, code, stdout, stderr)

    return run


def solver_in(folder, name="out.json"):
    return json.loads((folder / name).read_text())["solver"]


def observed_fit(path):
    with open(path, newline="") as file:
        return [float(r["filtered"]) for r in csv.DictReader(file) if r["status"] == "observed"]


def state_of(folder, rank):
    pid = (folder / f"pids/{rank}").read_text().strip()
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0]
    except (FileNotFoundError, ProcessLookupError):
        return "gone"


def eventually(condition):
    deadline = time.monotonic() + HANG
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def assert_left_nothing(folder, ranks):
    assert sorted(path.name for path in folder.iterdir()) == ["cases.csv", "edges.csv", "pids"]
    eventually(lambda: all(state_of(folder, rank) in ("gone", "Z") for rank in range(ranks)))


def assert_meets_one_process(gsom, folder, arguments):
    gsom(*arguments, "--report", "alone.json")
    alone, spread = solver_in(folder, "alone.json"), solver_in(folder)
    assert spread["status"] == "converged"
    assert spread["objective"] == pytest.approx(alone["objective"], rel=1e-8)
    return spread


@pytest.mark.parametrize("ranks", [1, 2, 4])
@pytest.mark.parametrize("model", [GAUSSIAN, POISSON], ids=["gaussian", "poisson"])
def test_ranks_meet_the_single_process_optimum(gsom, mpirun, tmp_path, model, ranks):
    done = mpirun(ranks, *model, *PETSC, *OUTPUTS)
    solver = assert_meets_one_process(gsom, tmp_path, [*model, "-o", "alone.csv"])
    fit = observed_fit(tmp_path / "out.csv")
    np.testing.assert_allclose(fit, observed_fit(tmp_path / "alone.csv"), atol=1e-3)
    assert (solver["linear_solver"], solver["ranks"]) == ("petsc-mumps", ranks)
    assert [peak > 1e7 for peak in solver["rank_peak_memory_bytes"]] == [True] * ranks
    assert done.stderr.count("Solver gsom: converged") == 1


def test_each_rank_holds_a_part_of_the_factor(mpirun, tmp_path):
    write_problem(tmp_path, side=6, periods=160)
    mpirun(4, *GAUSSIAN, *PETSC, *OUTPUTS, "--max-iterations", "3", code=3)
    solver = solver_in(tmp_path)
    entries = solver["rank_factor_entries"]
    assert solver["factor_entries"] == max(entries) < 0.4 * sum(entries)


@pytest.mark.parametrize("preconditioner", ["asm", "gamg", "hypre", "lu"])
def test_petsc_options_choose_the_method(gsom, mpirun, tmp_path, preconditioner):
    model = [*DATA, *"--order 1 --beta 0.1 --beta-time 0.1".split()]
    mpirun(2, *model, *PETSC, *OUTPUTS, PETSC_OPTIONS=f"-pc_type {preconditioner}")
    name = assert_meets_one_process(gsom, tmp_path, model)["linear_solver"]
    assert name == ("petsc-mumps" if preconditioner == "lu" else f"petsc-cg-{preconditioner}")


@pytest.mark.parametrize(
    "job",
    [
        "flow --grid 10 --beta 0.5",
        "solve --penalty c.mtx --signal y.txt --loss gaussian --beta 0.5 -o x.csv",
        "image denoise image.pgm --beta 5 -o x.tif",
    ],
    ids=lambda job: job.split()[0],
)
def test_the_other_commands(gsom, mpirun, tmp_path, job):
    header = "%%MatrixMarket matrix coordinate real general\n2 3 4\n"
    (tmp_path / "c.mtx").write_text(header + "1 1 1\n1 2 -1\n2 2 1\n2 3 -1\n")
    (tmp_path / "y.txt").write_text("1\n5\n2\n")
    (tmp_path / "image.pgm").write_bytes(b"P5 8 8 255\n" + random.Random(2).randbytes(64))
    mpirun(2, *job.split(), *PETSC, "--report", "out.json")
    solver = assert_meets_one_process(gsom, tmp_path, job.split())
    assert (solver["linear_solver"], solver["ranks"]) == ("petsc-mumps", 2)


def test_petsc_prints_beside_a_result_on_standard_output(mpirun, sample):
    model = ["filter", sample, *"--value Cases --beta 1 -o -".split()]
    done = mpirun(2, *model, *PETSC, PETSC_OPTIONS="-ksp_converged_reason")
    assert len(json.loads(done.stdout)["features"]) == 281
    assert "Linear solve converged" in done.stderr


def test_the_flag_works_without_mpirun(gsom, tmp_path):
    gsom(*GAUSSIAN, "--linear-solver=petsc", *OUTPUTS, env=ENVIRONMENT)
    assert assert_meets_one_process(gsom, tmp_path, GAUSSIAN)["ranks"] == 1


def test_more_ranks_than_unknowns(gsom, mpirun, tmp_path):
    (tmp_path / "edges.csv").write_text("from,to\na,b\nb,c\n")
    (tmp_path / "cases.csv").write_text("id,cases\na,1\nb,7\nc,2\n")
    model = [*DATA[:-2], "--beta", "0.3"]
    mpirun(4, *model, *PETSC, *OUTPUTS)
    assert_meets_one_process(gsom, tmp_path, model)


def test_several_systems_at_once(gsom, mpirun, tmp_path):
    """The published method keeps a system for its subgradient, and makes one for each free set."""
    write_problem(tmp_path, side=3, periods=2)
    model = [*DATA, *"--order 1 --beta 0.2 --beta-time 0.2 --sparsity 2".split()]
    mpirun(2, *model, "--solver", "gsom-plain", "--active-set", *PETSC, *OUTPUTS)
    assert_meets_one_process(gsom, tmp_path, model)


@pytest.mark.parametrize(
    ("flags", "settings", "code", "message"),
    [
        (["--data", "absent.csv"], {}, 1, "absent.csv"),
        (["--no-such-flag"], {}, 2, "--no-such-flag"),
        ([], {"PETSC_OPTIONS": "-pc_type nonsense"}, 1, "PETSC_OPTIONS"),
        ([], {"PETSC_OPTIONS": "-options_file absent"}, 1, "PETSC_OPTIONS"),
        ([], {"script": "[ $rank = 0 ] || export GSOM_MEMORY_GB=lots"}, 1, "On rank 1: GSOM_MEM"),
    ],
    ids=["input", "usage", "petsc-option", "petsc-start", "other-ranks"],
)
def test_a_failure_ends_every_rank_with_one_message(
    mpirun, tmp_path, flags, settings, code, message
):
    done = mpirun(3, *GAUSSIAN, *PETSC, *OUTPUTS, *flags, code=code, **settings)
    errors = [line for line in done.stderr.splitlines() if "gsom: error" in line]
    assert len(errors) == 1 and message in errors[0]
    assert "PETSC ERROR" not in done.stderr
    assert_left_nothing(tmp_path, 3)


def test_a_share_that_will_not_fit_is_refused(mpirun, tmp_path):
    write_problem(tmp_path, side=20, periods=20)
    small = "[ $rank = 0 ] || export GSOM_MEMORY_GB=0.004"
    done = mpirun(2, *GAUSSIAN, *PETSC, *OUTPUTS, code=1, script=small)
    assert done.stderr.count("gsom: error") == done.stderr.count("on one rank of 2") == 1
    assert_left_nothing(tmp_path, 2)


def start_solving(start, ranks, *arguments):
    job = start(ranks, *GAUSSIAN, *PETSC, *arguments, PETSC_OPTIONS="-ksp_converged_reason")
    assert any("Linear solve" in line for line in job.stderr)
    return job


@pytest.mark.parametrize("victim", [0, 2])
def test_a_killed_rank_ends_the_others(start, tmp_path, victim):
    endless = "--solver admm --tolerance 1e-300 --max-iterations 2000000000".split()
    job = start_solving(start, 3, *OUTPUTS, *endless)
    os.kill(int((tmp_path / f"pids/{victim}").read_text()), signal.SIGKILL)
    stderr = job.communicate(timeout=HANG)[1]
    assert job.returncode == 128 + signal.SIGKILL
    assert stderr.count("exited on signal 9") == 1 and "PETSC ERROR" not in stderr
    assert_left_nothing(tmp_path, 3)


def test_idle_ranks_sleep(start, tmp_path):
    os.mkfifo(tmp_path / "pipe")  # Rank 0 waits at it, with its solve done, until we read.
    job = start_solving(start, 2, "--history", "pipe")
    states = []

    def mostly_asleep():
        states.append(state_of(tmp_path, 1))
        return states[-40:].count("S") > 20

    eventually(mostly_asleep)
    assert (tmp_path / "pipe").read_text().startswith("iteration,")
    job.communicate(timeout=HANG)
    assert job.returncode == 0


def test_without_the_flag_one_rank_runs(mpirun, tmp_path):
    done = mpirun(3, *GAUSSIAN, *OUTPUTS)
    assert done.stderr.count("Solver gsom") == done.stderr.count("only rank 0 runs") == 1
    assert solver_in(tmp_path)["ranks"] == 1
