"""Small maps for the tests of pages, figures and styles."""

import json

MARKUP = '</script><img src=x onerror="window.ran=1"><script>window.ran=1</script><!--&amp;\''


def write_row(path, properties, lefts=None, bottom=0.0, side=0.01):
    """A row of squares in degrees, one for each dict of properties."""
    features = []
    for index, fields in enumerate(properties):
        left, right = index * side, (index + 1) * side
        if lefts:
            left, right = lefts[index], lefts[index] + side
        top = bottom + side
        ring = [[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]]
        shape = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "properties": fields, "geometry": shape})
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def write_points(path, places):
    """Points from (longitude, latitude, properties)."""
    features = [
        {"type": "Feature", "properties": row, "geometry": {"type": "Point", "coordinates": [x, y]}}
        for x, y, row in places
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def write_grid(path, side, fields_at):
    """Squares in degrees, by rows from the south-west, with the properties fields_at(x, y)."""
    features = []
    for y in range(side):
        write_row(path, [fields_at(x, y) for x in range(side)], bottom=y / 64, side=1 / 64)
        features += json.loads(path.read_text())["features"]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def write_city_under_districts(path):
    """A city with data that holds two districts with none, and a neighbour to the east."""
    rows = [{"cases": count, "pop": 1000} for count in (90, None, None, 10)]
    layer = json.loads(write_row(path, rows, lefts=[0, 0, 0.25, 0.5], side=0.25).read_text())
    city = [[0, 0], [0.5, 0], [0.5, 0.25], [0, 0.25], [0, 0]]
    layer["features"][0]["geometry"]["coordinates"] = [city]
    path.write_text(json.dumps(layer))
    return ["filter", path, *"--value cases --population pop --order 1 --beta 0.1".split()]


def write_lake_and_park(path):
    """Two squares with people, one with none, and one whose population is not given."""
    rows = [{"cases": y, "pop": n} for y, n in ((10, 1000), (90, 1000), (0, 0), (None, None))]
    write_row(path, rows)
    return ["filter", path, *"--value cases --population pop --order 1 --beta 0.1".split()]


def write_every_status(path):
    """Five squares: two observed, one suppressed, one filled, and an island with no estimate."""
    counts = [10, 90, -999, None, None]
    rows = [{"cases": count, "pop": 1000} for count in counts]
    write_row(path, rows, lefts=[0, 0.25, 0.5, 0.75, 1.25], side=0.25)
    flags = "--value cases --population pop --suppressed=-999=1-4 --order 1 --beta 0.1"
    return ["filter", path, *flags.split()]


def write_rising_row(folder, counties=("West",) * 4 + ("East",) * 4, periods=4):
    """Eight squares over some years, whose eastern half trebles in the last one."""
    rows = [{"code": f"A{i}", "pop": 1e4, "county": county} for i, county in enumerate(counties)]
    write_row(folder / "row.geojson", rows, side=1 / 64)
    lines = ["code,year,cases"]
    for t in range(periods):
        for i in range(8):
            factor = 3 if i >= 4 and t == periods - 1 else 1
            lines.append(f"A{i},{1901 + t},{factor * (100 + 3 * ((i + t) % 3))}")
    (folder / "years.csv").write_text("\n".join(lines))
    flags = "--id code --data years.csv --value cases --population pop --time year"
    return ["estimate", "row.geojson", *flags.split()]
