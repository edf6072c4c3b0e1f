"""Small maps and tables for the tests of `gsom filter`."""

import csv
import json
from dataclasses import dataclass


def read_rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def numbers(rows, field):
    return [float(row[field]) if row[field] else None for row in rows]


def write_strip(path, properties):
    """A row of squares, each touching the next."""
    features = []
    for i, attributes in enumerate(properties):
        west, east = i / 100, (i + 1) / 100
        ring = [[west, 0], [east, 0], [east, 0.01], [west, 0.01], [west, 0]]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "properties": attributes, "geometry": geometry})
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))


@dataclass
class Run:
    rows: list
    report: dict
    said: str

    def __getitem__(self, field):
        return numbers(self.rows, field)

    def text(self, field):
        return [row[field] for row in self.rows]


def run_filter(gsom, folder, *arguments, code=0):
    """The rows and the report; or, for an error, its message, once no output is seen to be left."""
    for name in ("out.csv", "report.json"):
        (folder / name).unlink(missing_ok=True)
    before = set(folder.iterdir())
    done = gsom("filter", *arguments, "-o", "out.csv", "--report", "report.json", code=code)
    assert done.stdout == ""
    if code in (1, 2):
        assert set(folder.iterdir()) == before
        return done.stderr
    report = json.loads((folder / "report.json").read_text())
    return Run(read_rows(folder / "out.csv"), report, done.stderr)


def join_table(gsom, folder, table, *flags, ids="abc", value="cases", code=0):
    """Joins a table (text, bytes or a path) to a strip with these ids or attributes."""
    write_strip(folder / "map.geojson", [i if isinstance(i, dict) else {"GEOID": i} for i in ids])
    if isinstance(table, str | bytes):
        (folder / "t.csv").write_bytes(table.encode() if isinstance(table, str) else table)
        table = "t.csv"
    flags = [*flags, *(["--value", value] if value else [])]
    if any(str(flag).startswith("--time") for flag in flags) and "--beta-time" not in flags:
        flags += ["--beta-time", 0]
    model = ["--order", 1, "--beta", 0.25]
    return run_filter(gsom, folder, "map.geojson", "--data", table, *model, *flags, code=code)


def assert_says(message, *parts):
    for part in parts:
        assert part in message, message
