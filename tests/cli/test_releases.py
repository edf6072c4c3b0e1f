"""Holds this build to each earlier release: its flags, its outputs, and the files that it wrote."""

import csv
import json
import shlex
import shutil

import pytest
from releases import GRAPH_FORMATS, RELEASES, flags_of
from strips import numbers, read_rows

RECORDS = {
    folder.name: json.loads((folder / "release.json").read_text())
    for folder in sorted(RELEASES.iterdir())
}
# A better solver or a better choice of model may change these values, but not their names.
FREE_TO_CHANGE = ("chosen.csv", "sure.csv", "slopes.csv", "flat.history.csv")
FREE_TO_CHANGE += ("next.csv", "found.csv", "rising.csv")


def each(part):
    return [(version, name) for version, record in RECORDS.items() for name in record[part]]


def shape_of(value, path=""):
    """The path and JSON type of everything in a report but its nulls."""
    if value is None:
        return set()
    inside = []
    if isinstance(value, dict):
        inside = [shape_of(item, f"{path}.{key}") for key, item in value.items()]
    elif isinstance(value, list) and not path.endswith(("notices", "warnings")):
        inside = [shape_of(item, f"{path}[]") for item in value]
    keys = {(f"{path}.{key}", "key") for key in value} if isinstance(value, dict) else set()
    kind = "number" if type(value) in (int, float) else type(value).__name__
    return {(path, kind)}.union(keys, *inside)


def comparable(cell):
    """A number to within the solver's accuracy. Ids with leading zeros stay text."""
    try:
        return cell if cell[:1] == "0" and cell[1:2].isdigit() else round(float(cell), 5)
    except ValueError:
        return cell


def check_table(released, written):
    """New columns may follow the old ones, which keep their places."""
    old, new = (list(csv.reader(path.read_text().splitlines())) for path in (released, written))
    if released.name in FREE_TO_CHANGE:
        old, new = old[:1], new[:1]
    assert len(new) == len(old)
    for old_row, new_row in zip(old, new):
        assert [*map(comparable, new_row[: len(old_row)])] == [*map(comparable, old_row)]


def check_posterior(released, written):
    """A stated model's sweeps stop near its posterior, so its numbers hold less tightly. The rules
    that make signals and trends of the probabilities are free to change."""
    old, new = read_rows(released), read_rows(written)
    assert list(new[0])[: len(old[0])] == list(old[0])
    for field in old[0].keys() - {"id", "time", "status", "signal", "trend"}:
        assert numbers(new, field) == pytest.approx(numbers(old, field), rel=2e-3, abs=5e-3), field
    assert [row["status"] for row in new] == [row["status"] for row in old]


def check_map(released, written):
    old, new = (json.loads(path.read_text())["features"] for path in (released, written))
    for was, now in zip(old, new, strict=True):
        assert now["geometry"] == was["geometry"]
        kept = {name: now["properties"][name] for name in was["properties"]}
        assert kept == pytest.approx(was["properties"], abs=1e-5)


def check_report(released, written):
    old, new = (json.loads(path.read_text()) for path in (released, written))
    assert shape_of(old) - shape_of(new) == set()
    for key in ("format_version", "command", "areas", "edges", "islands", "periods", "statuses"):
        assert key not in old or new[key] == old[key]
    if "objective" in old.get("solver", {}) and not old.get("selection"):
        assert new["solver"]["objective"] == pytest.approx(old["solver"]["objective"], rel=1e-8)


def check_matrix(released, written):
    old, new = (
        [line for line in path.read_text().splitlines() if not line.startswith("% ")]
        for path in (released, written)
    )
    assert new == old


@pytest.mark.parametrize(("version", "command"), each("flags"))
def test_every_released_flag_remains(program, version, command):
    assert RECORDS[version]["flags"][command].items() <= flags_of(program, command).items()


@pytest.mark.parametrize(("version", "name"), each("runs"))
def test_a_released_command_writes_what_it_did(gsom, tmp_path, version, name):
    folder, record = RELEASES / version, RECORDS[version]
    outputs = [path for path in folder.glob(f"{name}.*") if path.name not in record["inputs"]]
    for path in set(folder.iterdir()) - set(outputs):
        shutil.copy(path, tmp_path)
    gsom(*shlex.split(record["runs"][name]))
    checks = {
        ".csv": check_posterior if name.startswith("stated") else check_table,
        ".geojson": check_map,
        ".json": check_report,
        ".mtx": check_matrix,
    }
    for released in outputs:
        written = tmp_path / released.name
        if released.suffix in checks:
            checks[released.suffix](released, written)
        else:
            assert written.read_text() == released.read_text()


@pytest.mark.parametrize("extension", GRAPH_FORMATS)
@pytest.mark.parametrize("version", RECORDS)
def test_a_released_graph_file_gives_the_released_fit(gsom, tmp_path, version, extension):
    folder = RELEASES / version
    gsom(
        *("filter", folder / "map.geojson", "--graph", folder / f"links.{extension}"),
        *("--data", folder / "cases.csv", "--value", "cases", "--order", 1, "--beta", 2),
        *("-o", "fit.csv"),
    )
    expected = numbers(read_rows(folder / "flat.csv"), "filtered")
    assert numbers(read_rows(tmp_path / "fit.csv"), "filtered") == pytest.approx(expected)
