"""The command, Python and R give the same fields, record, notices and errors for the same tables.

Each package is held to the command. `-k with_python` and `-k with_r` choose one of them.
"""

import csv
import json
import os
import re
import subprocess
import warnings
from pathlib import Path

import pytest
from cases import AREAS, CASES, REFUSED, table

HERE = Path(__file__).resolve().parent
# Only the command keeps how it linked the shapes, and which processes it ran on.
NOT_COMPARED = """seconds linear_seconds dropped island_gaps near_misses connected ranks
    rank_peak_memory_bytes rank_factor_entries""".split()


def write_job(folder, case):
    features = []
    for at, attributes in enumerate(AREAS):
        ring = [[(at + x) / 100, y / 100] for x, y in [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "properties": attributes, "geometry": geometry})
    job = {"model": case.function, "tables": [*case.tables], "settings": case.arguments}
    files = {
        "map.geojson": json.dumps({"type": "FeatureCollection", "features": features}),
        "job.json": json.dumps(job),
        "rename.csv": table("old,new", case.settings.get("rename", {}).items()),
    }
    for name, text in (files | case.tables).items():
        (folder / name).write_text(text, encoding="utf-8")


def read_fields(path):
    with open(path, newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {name.replace("period", "time"): [row[name] for row in rows] for name in rows[0]}


def run_command(folder, case):
    program = Path(os.environ.get("GSOM", HERE.parents[1] / "build/bin/gsom")).resolve()
    flags = [f"--data={name}" for name in case.tables]
    for name, value in case.arguments.items():
        flag = "--" + name.replace("_", "-")
        for one in value if isinstance(value, list) else [value]:
            flags.append(
                flag if one is True else f"{flag}={'rename.csv' if name == 'rename' else one}"
            )
    outputs = ["-o", "command.csv", "--report", "command.json"]
    done = subprocess.run(
        [program, case.command, "map.geojson", *flags, *outputs],
        cwd=folder,
        capture_output=True,
        text=True,
    )
    if done.returncode != 0:
        return None, {"error": done.stderr.partition("gsom: error: ")[2].strip()}
    return read_fields(folder / "command.csv"), json.loads((folder / "command.json").read_text())


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    made = {name: tmp_path_factory.mktemp("case") for name in CASES | REFUSED}
    for name, case in (CASES | REFUSED).items():
        write_job(made[name], case)
    return made


@pytest.fixture(scope="module")
def with_python():
    import geopandas
    import pandas

    import gsom

    def run(folder, case):
        tables = {name: pandas.read_csv(folder / name) for name in case.tables}
        model = getattr(gsom, case.function)
        areas = geopandas.read_file(folder / "map.geojson")
        try:
            with warnings.catch_warnings(action="ignore", category=gsom.GsomWarning):
                result = model(areas, data=tables, **case.arguments)
        except ValueError as error:
            return None, {"error": str(error)}
        report = result.attrs["gsom"]["report"]
        ids = report["join"]["tables"][0]["id"]
        rows = result.drop_duplicates(ids)
        periods = report.get("forecast_periods", report["periods"])
        fields = {"id": rows[ids].tolist() * max(len(periods), 1)}
        if periods:
            fields["time"] = [period for period in periods for _ in rows.index]
        for name in result.columns.drop(areas.columns):
            field = name.rpartition("_")[0] if report["periods"] else name
            cells = [None if pandas.isna(cell) else cell for cell in rows[name]]
            fields.setdefault(field, []).extend(cells)
        return fields, report

    return run


@pytest.fixture(scope="module")
def with_r(folders):
    script = ["Rscript", HERE / "run_cases.R", *folders.values()]
    subprocess.run(script, check=True, env=os.environ | {"LC_ALL": "C.UTF-8"})

    def run(folder, _case):
        said = json.loads((folder / "said.json").read_text())
        return (None if "error" in said else read_fields(folder / "fields.csv")), said

    return run


def plain_message(text):
    """Without what each front end spells in its own way: settings, rows' numbers and the map."""
    text = re.sub(r"\b(line|row)s? \d+( and \d+)?", "ROW", text.replace("map.geojson", "the map"))
    return re.sub(r"""[\s\-_="']|true""", "", text.lower()).replace("covariates", "covariate")


def flattened(value, path=""):
    """Each number and word of a record, by its path. R's JSON has no lists of one."""
    if isinstance(value, list) and len(value) == 1:
        return flattened(value[0], path)
    if not isinstance(value, list | dict):
        is_message = path.startswith((".notices", ".warnings", ".error"))
        return {path: plain_message(value) if is_message else value}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    kept = [(key, part) for key, part in parts if key not in NOT_COMPARED]
    return {at: one for key, part in kept for at, one in flattened(part, f"{path}.{key}").items()}


def near(value):
    return pytest.approx(value, rel=1e-9) if isinstance(value, float) else value


def plain_cell(cell):
    try:
        return None if cell in (None, "") else float(cell)
    except ValueError:
        return cell


@pytest.mark.parametrize("name", CASES | REFUSED)
@pytest.mark.parametrize("package", ["with_python", "with_r"])
def test_same_as_the_command(request, folders, package, name):
    case = (CASES | REFUSED)[name]
    right_fields, right = run_command(folders[name], case)
    said = [right["error"]] if name in REFUSED else right["notices"] + right["warnings"]
    assert any(case.says in text for text in said), said

    fields, record = request.getfixturevalue(package)(folders[name], case)
    assert flattened(record) == {path: near(one) for path, one in flattened(right).items()}
    assert [*(fields or {})] == [*(right_fields or {})]
    for field, cells in (right_fields or {}).items():
        assert [*map(plain_cell, fields[field])] == [near(plain_cell(c)) for c in cells], field
