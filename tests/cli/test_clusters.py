"""`gsom clusters`, from files to its fields and its report."""

import csv
import json
import math
import random

import pytest

SIDE = 6
HOT = {"a7", "a8", "a9", "a13"}
COUNTS = ("--value", "cases", "--population", "people", "--replicates", 39)


def write(path, header, rows):
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])


def count(area, risk=3):
    return (20 + area * 7 % 5) * (risk if f"a{area}" in HOT else 1)


@pytest.fixture
def search(gsom, tmp_path):
    """Searches a table on a grid of links. Returns the rows by id, the report and the summary."""
    cells = range(SIDE * SIDE)
    links = [(a, a + SIDE) for a in cells if a + SIDE in cells]
    links += [(a, a + 1) for a in cells if (a + 1) % SIDE]
    write(tmp_path / "links.csv", "from to", [(f"a{a}", f"a{b}") for a, b in links])

    def run(header, rows, *flags, code=0):
        write(tmp_path / "t.csv", header, rows)
        inputs = ("--graph", "links.csv", "--data", "t.csv", *flags)
        done = gsom("clusters", *inputs, "-o", "out.csv", "--report", "out.json", code=code)
        if code:
            return done.stderr
        with open(tmp_path / "out.csv", newline="") as file:
            fields = list(csv.DictReader(file))
        return fields, json.loads((tmp_path / "out.json").read_text()), done.stderr

    return run


def test_fields_report_and_summary_agree(search):
    rows = [(f"a{area}", count(area), 1000) for area in range(36)]
    fields, report, said = search("id cases people", rows, *COUNTS)
    (cluster,) = report["clusters"]
    cases, total = sum(n for id, n, _ in rows if id in HOT), sum(n for _, n, _ in rows)
    expected = total * 4 / 36
    rest = (total - cases) * math.log((total - cases) / (total - expected))
    assert set(cluster.pop("areas")) == HOT
    assert cluster.pop("first_period") is None
    assert cluster == pytest.approx(
        {"observed": cases, "expected": expected, "risk": cases / expected, "p_value": 1 / 40}
        | {"score": cases * math.log(cases / expected) + rest}
    )
    for row in fields:
        inside = ["1", pytest.approx(cases / expected), 1 / 40]
        found = [row["cluster"], *(row[f] and float(row[f]) for f in ("cluster_risk", "cluster_p"))]
        assert found == (inside if row["id"] in HOT else ["", "", ""])
    assert "1 cluster of high rates is significant" in said


def test_row_order_and_threads_change_nothing(search):
    dice = random.Random(1)
    rows = [(f"a{area}", dice.randint(12, 28), 1000) for area in range(36)]
    _, first, said = search("id cases people", rows, *COUNTS, "--threads", 1)
    dice.shuffle(rows)
    _, second, _ = search("id cases people", rows, *COUNTS, "--threads", 2)
    for report in (first, second):
        report["clusters"][0]["areas"].sort()
    assert first["clusters"] == second["clusters"]
    assert first["clusters"][0]["p_value"] > 0.05
    assert "chance alone could well have made it" in said


def test_suppressed_counts_are_not_zeros(search):
    rows = [(f"a{area}", "<25" if area < 12 else 25 + area % 3, 1000) for area in range(36)]
    fields, report, said = search("id cases people", rows, *COUNTS, "--low")
    assert "suppressed counts in 12 areas" in said
    assert report["clusters"][0]["risk"] > 0.75
    assert sum(row["observed"] == "" for row in fields) == 12


def test_strata_explain_a_cluster_of_old_people(search):
    rows = []
    for area in range(36):
        old = 800 if f"a{area}" in HOT else 200
        rows += [
            (f"a{area}", "old", old // 10, old),
            (f"a{area}", "young", 10 - old // 100 + area % 2, 1000 - old),
        ]
    crude = search("id age cases people", rows, *COUNTS, "--repeats", "sum")[1]
    assert set(crude["clusters"][0]["areas"]) == HOT
    adjusted = search("id age cases people", rows, *COUNTS, "--strata", "age")[1]
    assert adjusted["clusters"][0]["p_value"] > 0.5


def test_a_recent_cluster_marks_only_its_periods(search):
    rows = [
        (
            f"a{area}",
            f"2024-{month:02}",
            count(area + 36 * month) * (3 if month > 7 and f"a{area}" in HOT else 1),
        )
        for month in range(1, 10)
        for area in range(36)
    ]
    flags = ("--value", "cases", "--time", "month", "--replicates", 19)
    fields, report, _ = search("id month cases", rows, *flags, "--recent", 3)
    assert [cluster["first_period"] for cluster in report["clusters"]] == ["2024-08"]
    marked = {(row["id"], row["time"]) for row in fields if row["cluster"]}
    assert marked == {(id, month) for id in HOT for month in ("2024-08", "2024-09")}
    assert "--recent 5" in search("id month cases", rows, *flags, "--recent", 6, code=1)


@pytest.mark.parametrize(
    ("flags", "code", "says"),
    [
        (("--value", "cases"), 1, "--population"),
        ((*COUNTS, "--recent", 2), 2, "--recent needs periods"),
        ((*COUNTS, "--loss", "gaussian"), 2, "poisson or binomial"),
        ((*COUNTS, "--largest", 50), 2, "--largest"),
        ((*COUNTS, "--shape", "square"), 2, "circle"),
    ],
)
def test_refusals_name_the_cure(search, flags, code, says):
    rows = [(f"a{area}", count(area), 1000) for area in range(36)]
    assert says in search("id cases people", rows, *flags, code=code)


def test_an_empty_population_is_no_all_clear(search):
    rows = [(f"a{area}", count(area), "") for area in range(36)]
    assert "no area with a count has a population" in search(
        "id cases people", rows, *COUNTS, code=1
    )


def test_circles_on_a_map_are_those_of_a_brute_force_scan(gsom, sample, tmp_path):
    import numpy as np
    from osgeo import ogr

    flags = ("--id", "AREAKEY", "--value", "Cases", "--population", "POP8", "--shape", "circle")
    gsom("clusters", sample, *flags, "--replicates", 19, "-o", "c.geojson", "--report", "c.json")
    found = json.loads((tmp_path / "c.json").read_text())["clusters"][0]

    source = ogr.Open(str(sample))
    tracts = list(source.GetLayer())
    places = np.array([tract.GetGeometryRef().Centroid().GetPoint_2D() for tract in tracts])
    cases, people = (np.array([tract[name] for tract in tracts]) for name in ("Cases", "POP8"))
    order = np.argsort(np.linalg.norm(places[:, None] - places, axis=2))[:, :-1]
    total = cases.sum()
    y, e = cases[order].cumsum(1), people[order].cumsum(1) * total / people.sum()
    with np.errstate(all="ignore"):
        scores = y * np.log(y / e) + (total - y) * np.log((total - y) / (total - e))
    scores = np.where((y > e) & (e <= total / 2), scores, 0)
    centre, last = np.unravel_index(scores.argmax(), scores.shape)
    assert set(found["areas"]) == {tracts[at]["AREAKEY"] for at in order[centre, : last + 1]}
    assert found["score"] == pytest.approx(scores.max())
