"""Outputs appear whole or not at all, and never replace an input."""

import os
import resource
import signal
import subprocess

import pytest
from layers import GIS_FORMATS, row_of_boxes


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_inputs_and_bad_destinations_are_refused(gsom, tmp_path):
    row_of_boxes(tmp_path / "in.shp")
    (tmp_path / "alias.shp").symlink_to("in.shp")
    (tmp_path / "folder.gal").mkdir()
    gsom("graph", "in.shp", "-o", "g.mtx")
    before = contents(tmp_path)
    for flags, cause in [
        ("-o in.shp", "overwrite the input"),
        ("-o ./alias.shp", "overwrite the input"),
        ("-o IN.SHP", "overwrite the input"),
        ("--report in.dbf", "overwrite the input"),
        ("--graph g.mtx -o g.mtx.ids.csv", "overwrite the input"),
        ("-o a.gal -o ./a.gal", "named twice"),
        ("-o a.gal -o absent/b.gal", "folder does not exist"),
        ("-o folder.gal", "is a folder"),
    ]:
        assert cause in gsom("graph", "in.shp", *flags.split(), code=1).stderr
        assert contents(tmp_path) == before


@pytest.mark.parametrize("suffix", GIS_FORMATS)
def test_running_out_of_room_changes_nothing(gsom, sample, tmp_path, suffix):
    (tmp_path / "small.csv").write_text("old")
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))  # noqa: E731
    done = gsom("graph", sample, "-o", "small.csv", "-o", f"big{suffix}", code=1, preexec_fn=limit)
    assert "Cannot write big" in done.stderr and contents(tmp_path) == {"small.csv": b"old"}


def test_a_kill_changes_nothing(program, sample, tmp_path):
    (tmp_path / "a.gal").write_text("old")
    command = [program, "graph", sample, "-o", "a.gal", "-o", "b.shp", "-o", "-"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE) as process:
        # It has written the others, and waits on the full pipe.
        os.read(process.stdout.fileno(), 1)
        process.kill()
    assert process.returncode == -signal.SIGKILL and contents(tmp_path) == {"a.gal": b"old"}


def test_writing_again_leaves_no_stale_part_and_the_same_bytes(gsom, tmp_path):
    outputs = [f"-oout{suffix}" for suffix in GIS_FORMATS]
    gsom("graph", row_of_boxes(tmp_path / "in.gpkg"), *outputs)
    before = contents(tmp_path)
    gsom("graph", "in.gpkg", *outputs)
    assert contents(tmp_path) == before and "out.prj" in before
    gsom("graph", row_of_boxes(tmp_path / "bare.shp", crs=None), "-o", "out.shp")
    assert not (tmp_path / "out.prj").exists()
