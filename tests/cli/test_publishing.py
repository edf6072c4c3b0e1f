"""--mask and --methods, and a first look at --validate."""

import json
import re

import numpy as np
import pytest
from layers import read_layer
from strips import assert_says, numbers, read_rows, write_strip

LIMIT = 5
# Fractions make each small count a string that can be searched for. 3 areas share a district.
COUNTS = [3.71875, 20, 31, 0, 2.34375, 0, 17, 25, 40, 1.59375, 12, 0]
DATA = ["map.geojson", "--id", "code", "--value", "cases", "--population", "pop"]


@pytest.fixture
def strip(tmp_path):
    def write(counts, people=1000):
        write_strip(
            tmp_path / "map.geojson",
            [
                {"code": f"a{i:02}", "name": f"Town {i}", "district": f"d{i // 3}", "pop": people}
                | {"cases": count, "men": count, "note": str(count), "per_head": count / people}
                for i, count in enumerate(counts)
            ],
        )

    return write


def hidden(rows):
    return [row["id"] for row in rows if row["observed"] == ""]


def test_no_output_holds_a_masked_count(gsom, strip, tmp_path):
    strip(COUNTS)
    outputs = [f"-o=o.{kind}" for kind in ("csv", "geojson", "gpkg", "shp", "fgb", "html", "svg")]
    outputs += ["--group=district", "--group-output=o-groups.csv", "--report=o.json"]
    outputs = [word for output in [*outputs, "--methods=o.md"] for word in output.split("=")]

    def found_in(*flags):
        said = gsom("estimate", *DATA, *outputs, *flags)
        files = {path.name: path.read_bytes() for path in tmp_path.glob("o*")}
        files["said"] = (said.stdout + said.stderr).encode()
        signs = []
        for count in (count for count in COUNTS if 0 < count < LIMIT):
            for number in (count, count * 100, count / 1000):
                signs += [f"{number:.8g}".encode(), np.float64(number).tobytes()]
        return {name for name, held in files.items() if any(sign in held for sign in signs)}

    assert found_in() >= {"o.csv", "o.geojson", "o.gpkg", "o.dbf", "o.fgb", "o-groups.csv"}
    plain = read_rows(tmp_path / "o.csv")
    assert found_in("--mask", LIMIT) == set()

    rows = read_rows(tmp_path / "o.csv")
    assert numbers(rows, "rate") == numbers(plain, "rate")
    # a01 covers a00 in its district. d1 has only one count, so it and another district are hidden.
    assert hidden(rows) == ["a00", "a01", "a04", "a09"]
    assert hidden(read_rows(tmp_path / "o-groups.csv")) == ["d1", "d3"]
    for row in rows:
        is_hidden = row["id"] in hidden(rows)
        assert {row[field] == "" for field in ("raw_rate", "residual")} == {is_hidden}
        assert row["status"] == ("suppressed" if is_hidden else "observed")
        width = float(row["rate_upper"]) - float(row["rate_lower"])
        assert row["reliable"] in (("1", "true") if width < float(row["rate"]) else ("0", "false"))
    for kind in ("geojson", "gpkg", "shp", "fgb"):
        first = min(read_layer(tmp_path / f"o.{kind}"), key=lambda row: row["code"])
        assert not {"cases", "men", "note", "per_head"} & set(first)
        assert (first["name"], first["district"], first["pop"]) == ("Town 0", "d0", 1000)
    assert json.loads((tmp_path / "o.json").read_text())["statuses"]["suppressed"] == 4


def test_the_whole_maps_total_gives_no_count_away(gsom, strip, tmp_path):
    strip([3, 20, 9, 0, 14])
    gsom("estimate", *DATA, "--mask", LIMIT, "-o", "o.csv")
    assert hidden(read_rows(tmp_path / "o.csv")) == ["a00", "a02"]
    # Two blanks that add up to 2 are both 1, and six that add up to 6 as well.
    for counts, blanks in (([1, 1, 9, 0, 14], 3), ([1, 1, 0, 1, 1, 0, 1, 1], 8)):
        strip(counts)
        gsom("estimate", *DATA, "--mask", LIMIT, "-o", "o.csv")
        assert len(hidden(read_rows(tmp_path / "o.csv"))) == blanks


def test_a_period_with_few_cases_hides_its_total(gsom, strip, tmp_path):
    strip([0, 0, 0])
    cases = {1: (9, 8, 7), 2: (0, 3, 0), 3: (6, 7, 12)}
    lines = [
        f"a0{i},{t},x,{n},500\na0{i},{t},y,0,500" for t in cases for i, n in enumerate(cases[t])
    ]
    (tmp_path / "t.csv").write_text("\n".join(["code,week,sex,ill,people", *lines]))
    flags = "--data t.csv --value ill --population people --time week --strata sex --mask 5"
    gsom("estimate", "map.geojson", *flags.split(), "-o", "o.csv", "--report", "o.json")
    overall = json.loads((tmp_path / "o.json").read_text())["overall"]
    assert [entry["observed"] for entry in overall] == [24, None, 25]
    assert overall[1]["raw_rate"] is None
    second = [row for row in read_rows(tmp_path / "o.csv") if row["time"] == "2"]
    assert numbers(second, "observed") == [0, None, 0]
    assert numbers(second, "expected") == [None] * 3
    assert abs(sum(float(row["filtered"]) / float(row["risk"]) for row in second) - 3) > 0.05


@pytest.mark.parametrize(
    ("rows", "flags", "code"),
    [
        ("a00,3,0\na01,20,50\na02,9,50", "", 0),
        ("a00,8,50\na01,20,50\na02,9,50\nzz,3,50", "", 0),
        ("a00,3,50\na00,4,50\na01,20,50", "", 1),
        ("a00,3,2\na01,20,50\na02,9,50", "--loss binomial", 1),
    ],
)
def test_no_message_quotes_a_count(gsom, strip, tmp_path, rows, flags, code):
    strip([0, 0, 0])
    (tmp_path / "t.csv").write_text("code,ill,people\n" + rows)
    flags = f"map.geojson --data t.csv --value ill --population people {flags} -q --report o.json"
    quote = r"'3'|\b3 (in all|positives)|7\.5 %"
    assert re.search(quote, gsom("estimate", *flags.split(), code=code).stderr)
    said = gsom("estimate", *flags.split(), "--mask", LIMIT, code=code).stderr
    assert said and not re.search(quote, said)
    assert code or "0.075" not in (tmp_path / "o.json").read_text()


@pytest.mark.parametrize(
    ("counts", "flags", "code", "part"),
    [
        (COUNTS, "--mask 2", 2, "at least 3"),
        (COUNTS, "--mask 5 --loss gaussian", 1, "--loss poisson"),
        (COUNTS, "--mask 5 --beta 0", 1, "Leave out --beta"),
        ([3, 20, 4, 31, 4, 9], "--mask 5 --beta 0.02", 1, "nearly repeat"),
        ([1, 0, 2], "--mask 5", 1, "too few cases"),
    ],
)
def test_what_cannot_be_masked_is_refused(gsom, strip, tmp_path, counts, flags, code, part):
    strip(counts)
    assert_says(gsom("estimate", *DATA, *flags.split(), "-o", "o.csv", code=code).stderr, part)
    assert not (tmp_path / "o.csv").exists()


def test_the_methods_have_this_runs_figures(gsom, strip, tmp_path):
    strip([3, 20, 31, 0, 2, 0, 17, 25, 40, 1, 12, 0])
    flags = ["--validate", "--level", 0.9, "--mask", LIMIT, "--report", "o.json"]
    gsom("estimate", *DATA, *flags, "--methods", "o.md")
    text, report = (tmp_path / "o.md").read_text(), json.loads((tmp_path / "o.json").read_text())
    scores = report["validation"]
    assert scores["cells"] == 60 and scores["deviance"] < scores["flat"]["deviance"] / 2
    assert_says(text, "151 events", "12 areas", "11 links", "90 % credible", "from 1 to 4")
    assert_says(text, f"{scores['deviance']:.3f}", f"{report['signals']['low']} as low")
    paragraph, references = text.split("**References**")
    cited = set(re.findall(r"\((\w+)(?: et al\.)? (\d{4})\)", paragraph))
    assert cited == set(re.findall(r"^- (\w+) .*?\((\d{4})\)", references, re.M)) != set()


def test_a_columns_name_stays_text_in_the_methods(gsom, tmp_path):
    name = "<img src=x> [a](b)"
    write_strip(tmp_path / "map.geojson", [{name: value} for value in (1.5, 2.5, 2.0, 7.0)])
    gsom("estimate", "map.geojson", "--value", name, "--methods", "o.md")
    assert_says((tmp_path / "o.md").read_text(), r"&lt;img src=x&gt; \[a\](b)", "Gaussian")
    said = gsom("estimate", "map.geojson", "--value", name, "--methods", "map.geojson", code=1)
    assert "overwrite" in said.stderr


def test_no_sum_over_strata_areas_or_groups_gives_a_count_away(gsom, strip, tmp_path):
    areas, ages, years = 12, ["0-39", "40-64", "65+"], 2
    counts = np.random.default_rng(1).poisson([[[3], [9], [20]]], (years, len(ages), areas))
    strip([0] * areas)
    lines = [f"a{i:02},{2020 + t},{ages[s]},{n},900" for (t, s, i), n in np.ndenumerate(counts)]
    (tmp_path / "t.csv").write_text("\n".join(["code,year,age,ill,people", *lines]))
    flags = "map.geojson --data t.csv --value ill --population people --time year --strata age"
    flags = f"{flags} --standard esp2013 --mask 5 -o o.csv --group district --group-output g.csv"
    gsom("estimate", *flags.split())
    assert all(
        bool(row["raw_rate"]) == bool(row["observed"]) for row in read_rows(tmp_path / "o.csv")
    )
    gsom("estimate", *flags.split(), "--strata-output", "s.csv", "--validate", "--report", "o.json")
    assert json.loads((tmp_path / "o.json").read_text())["validation"]["cells"] == 5 * counts.size

    # Each figure that a reader has is a sum of cells. A cell is given away if those sums span it.
    t, s, i = np.indices(counts.shape).reshape(3, -1)
    labels = {"time": (2020 + t).astype(str), "age": np.array(ages)[s]}
    known = [(t == year) & (s == age) for year in range(years) for age in range(len(ages))]
    for name in ("s.csv", "o.csv", "g.csv"):
        labels["id"] = np.array([f"d{k // 3}" if name == "g.csv" else f"a{k:02}" for k in i])
        for row in read_rows(tmp_path / name):
            cells = np.all([labels[key] == row[key] for key in labels if key in row], axis=0)
            if row["observed"]:
                assert float(row["observed"]) == pytest.approx(counts.ravel()[cells].sum())
                known.append(cells)
            if row["raw_rate"]:
                known.append(cells * np.array([1, 2.5, 7])[s])
    sums = np.array(known, float)
    given_away = np.isclose(np.diag(np.linalg.pinv(sums) @ sums), 1)
    is_small = (counts.ravel() > 0) & (counts.ravel() < LIMIT)
    assert is_small.sum() > 10 and not (given_away & is_small).any()
    assert given_away.sum() > counts.size / 3
