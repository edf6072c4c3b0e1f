"""What every build does about launchers and memory, with or without PETSc."""

import json
import os
import shutil
import subprocess

import pytest

LAUNCHERS = [
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("PMI_RANK", "PMI_SIZE"),
    ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
]


@pytest.fixture
def job(sample):
    return ["filter", sample, *"--value Cases --beta 1 -o out.csv --report out.json".split()]


@pytest.mark.parametrize(("rank", "size"), LAUNCHERS)
def test_only_rank_0_writes(gsom, job, tmp_path, rank, size):
    done = gsom(*job, env={**os.environ, rank: "1", size: "2"}, start_new_session=True)
    assert done.stderr == "" and not list(tmp_path.iterdir())
    done = gsom(*job, env={**os.environ, rank: "0", size: "2"}, start_new_session=True)
    assert "--linear-solver petsc" in done.stderr and (tmp_path / "out.csv").exists()


def test_a_script_under_a_launcher_is_told_how_to_run_its_own_job(gsom, job, tmp_path):
    launched = {**os.environ, "SLURM_PROCID": "3", "SLURM_STEP_NUM_TASKS": "4"}
    assert "GSOM_INDEPENDENT=1" in gsom(*job, env=launched).stderr
    assert not list(tmp_path.iterdir())
    assert "rank" not in gsom(*job, env={**launched, "GSOM_INDEPENDENT": "1"}).stderr
    assert (tmp_path / "out.csv").exists()


def test_an_ordinary_run_is_one_rank_and_loads_no_mpi(gsom, job, tmp_path):
    loaded = gsom(*job, env={**os.environ, "LD_DEBUG": "files"}).stderr
    assert "libcholmod" in loaded and "libmpi" not in loaded and "libpetsc" not in loaded
    solver = json.loads((tmp_path / "out.json").read_text())["solver"]
    assert solver["ranks"] == len(solver["rank_peak_memory_bytes"]) == 1
    assert solver["rank_peak_memory_bytes"][0] > 1e7
    assert solver["rank_factor_entries"] == [solver["factor_entries"]]


def test_without_the_module_the_flag_says_how_to_get_it(program, job, tmp_path):
    (tmp_path / "bin").mkdir()
    command = [shutil.copy(program, tmp_path / "bin"), *job, "--linear-solver", "petsc"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1 and "-DGSOM_WITH_PETSC=ON" in done.stderr
    assert not (tmp_path / "out.csv").exists()


def test_a_factor_that_will_not_fit_is_refused(gsom, tmp_path):
    cells = [(i, j) for i in range(20) for j in range(20)]
    edges = [f"a{i}_{j},a{i + 1}_{j}\na{j}_{i},a{j}_{i + 1}\n" for i, j in cells if i < 19]
    (tmp_path / "edges.csv").write_text("from,to\n" + "".join(edges))
    rows = [f"a{i}_{j},{t},{(i * j + t) % 7}\n" for i, j in cells for t in range(1, 21)]
    (tmp_path / "y.csv").write_text("id,week,y\n" + "".join(rows))
    job = "filter --graph edges.csv --data y.csv --value y --time week --beta 1 --beta-time 1"
    done = gsom(*job.split(), "-o", "x.csv", code=1, env={**os.environ, "GSOM_MEMORY_GB": "0.008"})
    assert "Cholesky factor would need" in done.stderr and "--linear-solver petsc" in done.stderr
    assert not (tmp_path / "x.csv").exists()
