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


def write_every_status(path):
    """Five squares: two observed, one suppressed, one filled, and an island with no estimate."""
    counts = [10, 90, -999, None, None]
    rows = [{"cases": count, "pop": 1000} for count in counts]
    write_row(path, rows, lefts=[0, 0.25, 0.5, 0.75, 1.25], side=0.25)
    flags = "--value cases --population pop --suppressed=-999=1-4 --order 1 --beta 0.1"
    return ["filter", path, *flags.split()]
