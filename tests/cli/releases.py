"""Records what a release of gsom accepts and writes, for test_releases.py to hold later builds to.

    python3 tests/cli/releases.py PROGRAM

writes fixtures/releases/VERSION. Never edit what it wrote. Run again with that release's program,
it adds only the runs that the record lacks.
"""

import json
import re
import shlex
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

RELEASES = Path(__file__).parent / "fixtures/releases"
COMMANDS = ["estimate", "filter", "spectral", "info", "graph", "operator", "solve", "flow"]
COMMANDS += ["image denoise", "image deconvolve", "forecast", "clusters"]
GRAPH_FORMATS = ["gal", "gwt", "graph", "mtx", "graphml", "csv"]
COUNTS = "filter map.geojson --data cases.csv --value cases"
ESTIMATE = "estimate map.geojson --data cases.csv --value cases"
# Each run writes files that start with its name.
RUNS = {
    "flat": f"{COUNTS} --order 1 --beta 2 -o flat.csv --history flat.history.csv",
    "rates": f"{COUNTS} --population people --beta 1 --sparsity 0.1 -o rates.csv -o rates.geojson",
    "chosen": f"{COUNTS} --population people -o chosen.csv",
    "weeks": "filter map.geojson --data weeks.csv --value cases --time week --population people "
    "--order 1 --beta 1 --beta-time 1 -o weeks.fit.csv -o weeks.geojson",
    "sure": "estimate map.geojson --data cases.csv --value cases --population people -o sure.csv",
    "heat": "spectral map.geojson --data weeks.csv --value cases --time week --kernel heat:1 "
    "-o heat.csv",
    "links": "graph map.geojson --id code " + " ".join(f"-o links.{e}" for e in GRAPH_FORMATS),
    "delta": "operator map.geojson --id code --order 2 -o delta.mtx",
    "solved": "solve --penalty delta.mtx --signal y.txt --beta 1 -o solved.csv",
    "flow": "flow --grid 4 --beta 0.5 -o flow.csv",
    "image": "image denoise image.asc --beta 1 -o image.tif",
    "stated_1": f"{ESTIMATE} --population people --order 1 --beta 2 -o stated_1.csv",
    "stated_2": f"{ESTIMATE} --population people --beta 1 --area-effects 0.2 --level 0.9 "
    "--threshold 1.5 --dispersion 2 --per 1000 -o stated_2.csv",
    "stated_trials": f"{ESTIMATE} --population people --loss binomial --beta 1 "
    "-o stated_trials.csv",
    "stated_values": f"{ESTIMATE} --order 1 --beta 0.1 --threshold 20 -o stated_values.csv",
    "stated_weeks": "estimate map.geojson --data weeks.csv --value cases --time week "
    "--population people --order 1 --beta 2 -o stated_weeks.csv",
    "slopes": f"{ESTIMATE} --population people --covariate people --beta 1 -o slopes.csv",
    "path": f"{COUNTS} --order 1 --beta-path 0.5..8:3 --edge-weights inverse-distance --nearest 3 "
    "--drop 010 -o path.csv",
    "strata": "filter map.geojson --data weeks.csv --value cases --population people --strata week "
    "--where code!=020 --order 1 --beta 1 -o strata.csv",
    "bands": "spectral map.geojson --data weeks.csv --value cases --repeats sum --wavelets 2 "
    "-o bands.csv",
    "next": "forecast map.geojson --data series.csv --value cases --time week --population people "
    "--ahead 2 --backtest 2 -o next.csv",
    "found": "clusters map.geojson --data cases.csv --value cases --population people "
    "--replicates 99 -o found.csv",
    "rising": "estimate map.geojson --data series.csv --value cases --time week "
    "--population people --baseline 2 -o rising.csv",
    "curve": "filter series.csv --positions week --value cases --beta 20 -o curve.csv",
    "bounded": f"{COUNTS} --loss huber --order 1 --beta 0.1 --at-most 30 -o bounded.csv",
}


def flags_of(program, command):
    """Each spelling of each flag, and whether it takes a value."""
    text = subprocess.check_output([program, *command.split(), "--help"], text=True)
    listed = re.findall(r"^  (-\S+)( \S)?", text, re.M)
    return {flag: bool(value) for names, value in listed for flag in names.split(",")}


def write_inputs(folder):
    """Nine squares, an island, and counts that leave out one square and add a stray row."""
    corners = [(column, row) for row in range(3) for column in range(3)] + [(5, 0)]
    codes = [f"0{number + 1}0" for number in range(len(corners))]
    features = []
    for code, (x, y) in zip(codes, corners):
        ring = [[(x + dx) / 8, (y + dy) / 8] for dx, dy in [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "properties": {"code": code}, "geometry": geometry})
    cases = [3, 5, 31, 4, 7, 36, 2, 29, 40, 11]
    known = [(code, count) for code, count in zip(codes, cases) if code != "040"]
    files = {
        "map.geojson": [json.dumps({"type": "FeatureCollection", "features": features})],
        "cases.csv": [
            "code,cases,people",
            *(f"{c},{n},{900 + 7 * n}" for c, n in known),
            "999,1,50",
        ],
        "weeks.csv": ["code,week,cases,people"]
        + [f"{c},2020-07-0{day},{n + day},1000" for day in (1, 8) for c, n in zip(codes, cases)],
        "series.csv": ["code,week,cases,people"]
        + [
            f"{c},{date(2020, 7, 1) + timedelta(weeks=week)},{n + week * n % 7},1000"
            for week in range(12)
            for c, n in zip(codes, cases)
        ],
        "y.txt": map(str, cases),
        "image.asc": [
            "ncols 3",
            "nrows 2",
            "xllcorner 0",
            "yllcorner 0",
            "cellsize 1",
            "1 2 9",
            "2 1 8",
        ],
    }
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n")
    return list(files)


def record(program):
    folder = RELEASES / subprocess.check_output([program, "--version"], text=True).split()[1]
    folder.mkdir(parents=True, exist_ok=True)
    inputs = write_inputs(folder)
    runs = {name: f"{command} --report {name}.json" for name, command in RUNS.items()}
    for name, command in runs.items():
        if not (folder / f"{name}.json").exists():
            subprocess.run([program, *shlex.split(command)], cwd=folder, check=True)
    for unread in [*folder.glob("*.qml"), *folder.glob("*.tif*")]:
        unread.unlink()
    flags = {command: flags_of(program, command) for command in COMMANDS}
    release = {"inputs": inputs, "runs": runs, "flags": flags}
    (folder / "release.json").write_text(json.dumps(release, indent=1) + "\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
