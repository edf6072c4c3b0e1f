"""Outputs appear whole or not at all, and never replace an input."""

import os
import resource
import signal
import subprocess
import zipfile

import pytest
from layers import GIS_FORMATS, row_of_boxes
from strips import write_strip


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


def all_contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


FILTER = "filter --value y --beta 1 --graph e.csv"


@pytest.mark.parametrize(
    ("command", "victim"),
    [
        (f"{FILTER} --data t.zip/t.csv --report", "t.zip"),
        (f"{FILTER} --data t.zip/t.csv --history", "t.zip"),
        (f"{FILTER} --data link.zip/t.csv --report", "t.zip"),
        (f"{FILTER} --data t.zip/t.csv --report", "link.zip"),
        (f"{FILTER} --data t.csv --rename t.zip/names.csv --report", "t.zip"),
        (f"{FILTER} --data t.csv -o", "hard.csv"),
        (f"{FILTER} --data t.csv -o", "e.csv"),
        (f"{FILTER} --data maps/in.shp --report", "maps/in.dbf"),
        ("estimate --value y --graph e.csv --data t.zip/t.csv --report", "t.zip"),
        ("spectral --modes 1 --value y --graph e.csv --data t.zip/t.csv --report", "t.zip"),
        ("graph maps -o", "maps/in.gpkg"),
        ("graph maps/ -o g.gal --report", "maps/in.prj"),
        ("graph link.shp -o g.gal --report", "maps/in.dbf"),
        ("graph maps/in.shp -o g.gal --report", "sidecar.json"),
        ("graph maps/in.gpkg --crs maps/in.prj -o g.gal --report", "maps/in.prj"),
        ("graph t.csv --coordinates y,y --nearest 1 -o g.gal --report", "t.prj"),
        ("graph m.tab -o g.gal --report", "m.DAT"),
        ("operator m.mif -o d.mtx --report", "m.mid"),
        ("solve --penalty p.mtx --signal t.zip/t.csv --beta 1 -o", "t.zip"),
        ("solve --penalty p.mtx --signal t.csv --beta 1 -o x.csv --multipliers", "hard.csv"),
        ("image denoise i.png --beta 1 -o o.png --report", "i.pgw"),
        ("image denoise i.png --beta 1 -o o.png --history", "i.png.msk"),
    ],
)
def test_no_output_replaces_what_an_input_is_read_from(gsom, tmp_path, command, victim):
    (tmp_path / "maps").mkdir()
    row_of_boxes(tmp_path / "maps/in.shp")
    row_of_boxes(tmp_path / "maps/in.gpkg")
    for name in "t.csv t.prj e.csv m.tab m.DAT m.mif m.mid p.mtx i.png i.pgw i.png.msk".split():
        (tmp_path / name).write_text("id,y\na,1\n")
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        archive.writestr("t.csv", "id,y\na,1\n")
    links = {"link.zip": "t.zip", "link.shp": "maps/in.shp", "sidecar.json": "maps/in.dbf"}
    for link, target in links.items():
        (tmp_path / link).symlink_to(target)
    (tmp_path / "hard.csv").hardlink_to(tmp_path / "t.csv")
    before = all_contents(tmp_path)
    assert "would overwrite the input" in gsom(*command.split(), victim, code=1).stderr
    assert all_contents(tmp_path) == before


def test_an_output_may_share_its_stem_with_a_table(gsom, tmp_path):
    write_strip(tmp_path / "m.geojson", [{"id": "a"}, {"id": "b"}])
    (tmp_path / "t.csv").write_text("id,y\na,1\nb,2\n")
    for _ in range(2):
        gsom(*"filter m.geojson --data t.csv --value y --beta 1 -o t.shp --report t.json".split())
    assert (tmp_path / "t.prj").exists()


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
