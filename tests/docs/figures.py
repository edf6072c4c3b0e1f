#!/usr/bin/python3 -B
"""Refreshes the figures that the manual quotes, and the README's picture: figures.py PROGRAM.

Each function below yields what one page quotes, given the folder in which the page's own examples
have run and what they printed. It asserts what the page concludes from the figures, since only a
writer can mend that.
"""

import json
import math
import re
import sys
import tempfile
from pathlib import Path

from blocks import ROOT, blocks
from examples import SHARED, lacks_data, prepare, read_csv, run, script_of
from quotations import COUNT_SLACK, NUMBER, Figure, Passage, Picture, rounded, significant, tally


def by_id(path):
    return {row["id"]: row for row in read_csv(path)}


def report(path):
    return json.loads(path.read_text(encoding="utf-8"))


def rerun(page, folder, output, flags=""):
    """Repeats the page's first command that writes `output`, with more flags, into other files."""
    command = next(line for line in script_of(page).splitlines() if f"-o {output}" in line)
    run(f"{command.partition(' -o ')[0]} {flags} -o again.csv --report again.json", folder)
    return by_id(folder / "again.csv"), report(folder / "again.json")


def messages(page, printed):
    """Each line of the page's block of text must have been printed, up to any ellipsis."""
    for line in blocks(page, "text")[0].splitlines():
        # Figures stand between spaces, unlike the digits of ids and of files' names.
        parts = re.split(r"(?<= )\d+(?= )", line.removesuffix("…").rstrip())
        found = re.search(r"(\d+)".join(map(re.escape, parts)), printed)
        assert found, f"{page.name} quotes a message that gsom did not print: {line}"
        estimated = "Signals" in line or "%" in line
        slack = COUNT_SLACK if estimated else 0
        figures = (Figure(int(text), slack=slack, grouped=False) for text in found.groups())
        yield Passage("{}".join(parts), *figures)


def tutorial(page, folder, printed):
    week, run_of_week = by_id(folder / "week.csv"), report(folder / "week.json")
    assert run_of_week["components"] == 1 and not run_of_week["islands"]
    yield Passage("There are {} links", run_of_week["edges"])
    yield from messages(page, printed)
    cases, people = run_of_week["join"]["tables"]
    yield Passage("The {} tracts with no published counts", len(cases["areas_without_data"]))
    yield Passage("The {} rows with no area", len(people["rows_without_area"]))

    def rates(tract):
        fields = ("raw_rate", "rate", "rate_lower", "rate_upper")
        values = [float(week[tract][field]) for field in fields]
        assert values[1] < values[0], f"The rate of tract {tract} does not fall."
        return [int(week[tract]["observed"]), *(rounded(value, -1) for value in values)]

    yield Passage(
        "Tract 22073001500 had {} cases, and its rate falls from about {} to {}, "
        "with an interval of {} to {}",
        *rates("22073001500"),
    )
    yield Passage(
        "Tract 22003950500 had {}, and its rate only falls from about {} to {}, between {} and {}",
        *rates("22003950500"),
    )
    outlier = week["22089062700"]
    yield Passage("Tract 22089062700 keeps a risk of about {}", rounded(outlier["risk"]))

    _, raised = rerun(page, folder, "week.csv", "--threshold 1.5")
    yield Passage("`--threshold 1.5`: {} are then `high`", tally(raised["signals"]["high"]))
    parish = sum(tract.startswith("22071") for tract in week)
    yield Passage("`--where COUNTYFP=071` keeps the {} tracts", parish)

    risks = [float(row["risk"]) for row in read_csv(folder / "spots.csv")]
    yield Passage(
        "Now {} tracts have a `risk` of exactly 1, with {} above and {} below",
        tally(risks.count(1)),
        tally(sum(risk > 1 for risk in risks)),
        tally(sum(risk < 1 for risk in risks)),
    )
    yield from weekly_brief(folder)


def weekly_brief(folder):
    def change_in(row):
        return [rounded(row[name], 1) for name in ("change", "change_lower", "change_upper")]

    state = report(folder / "brief.json")["overall"][-1]
    assert state["time"] == "2021-07-14" and state["change_lower"] > 1
    yield Passage(
        "Louisiana had {} cases per 100,000 people in the week of 14 July, which is {} times",
        rounded(state["rate"]),
        change_in(state)[0],
    )
    yield Passage("weeks before ({} to {})", *change_in(state)[1:])

    # Each id keeps its last row, which is of the last week.
    parishes = by_id(folder / "parishes.csv")
    trends = [row["trend"] for row in parishes.values()]
    assert "falling" not in trends
    yield Passage("rising in {} of its {} parishes", tally(trends.count("rising")), len(trends))
    for name in "East Baton Rouge", "Jefferson", "Orleans":
        row = parishes[name]
        yield Passage(
            f"| {name} | {{}} | {{}} ({{}} to {{}}) |",
            rounded(row["rate"]),
            *change_in(row),
        )
    tracts = [row["trend"] for row in by_id(folder / "brief.csv").values()]
    assert tracts.count("rising") > 0.8 * len(tracts), "The page says that most tracts are listed."


def standardising(page, folder, printed):
    rows = read_csv(folder / "atlas.csv")
    last = {row["id"]: row for row in rows if row["time"] == "1988"}
    alger, wayne = last["26003"], last["26163"]

    def with_interval(field):
        return (significant(float(alger[field + end]), 2) for end in ("", "_lower", "_upper"))

    assert float(alger["raw_rate"]) < float(alger["rate"])
    yield Passage(
        "Alger County had {} deaths, which give a rate of {}, with an interval from {} to {}",
        int(alger["observed"]),
        *with_interval("raw_rate"),
    )
    yield Passage("Alger's is about {}, from {} to {}", *with_interval("rate"))
    yield Passage(
        "Wayne County had {} deaths, and smoothing hardly moves its rate, from {} to {}",
        int(wayne["observed"]),
        rounded(wayne["raw_rate"]),
        rounded(wayne["rate"]),
    )
    first, *_, latest = report(folder / "atlas.json")["overall"]
    yield Passage(
        "The state's fell from {} in 1979 to {} in 1988, and in that year {} of the 83 counties",
        rounded(first["rate"]),
        rounded(latest["rate"]),
        Figure(sum(row["trend"] == "falling" for row in last.values()), slack=COUNT_SLACK),
    )
    yield Passage("is blank in {} of the 830 rows", sum(not row["observed"] for row in rows))

    (slope,) = report(folder / "lung.json")["covariates"]
    assert slope["lower"] < 0 < slope["estimate"], "The page cannot rule out no effect of smoking."
    yield Passage(
        "It is about {}, with a 95 % interval from about {} to {}. "
        "So ten percentage points more smokers go with about {} % more cases",
        *(rounded(slope[part], 1) for part in ("estimate", "lower", "upper")),
        rounded(100 * math.expm1(slope["estimate"] / 10)),
    )


def viewing(page, folder, printed):
    yield Picture(folder / "ny8.png", ROOT / "docs/images/ny8.png")


def benchmark_table(page, block):
    """The rows of a table that the benchmark wrote, each as a dictionary by heading."""
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    lines = re.search(rf"<!-- {block} -->(.*?)<!-- end -->", text, re.S)[1].splitlines()
    cells = (line.split("|")[1:-1] for line in lines if line.startswith("|"))
    header, _, *rows = ([cell.strip() for cell in row] for row in cells)
    return [dict(zip(header, row, strict=True)) for row in rows]


def number_in(cell):
    return float(re.search(NUMBER, cell)[1].replace(",", ""))


def readme(page, folder, printed):
    """Its headlines come from the benchmark's tables, and not from a run."""
    programs = benchmark_table("performance.md", "contiguity")
    leads = (
        min(number_in(row["Ratio"]) for row in programs if row["Program"].startswith(peer))
        for peer in ("pygeoda", "libpysal", "spdep")
    )
    yield Passage("{}× pygeoda ({}× libpysal, {}× spdep)", *map(rounded, leads))
    for loss in "Gaussian", "Poisson":
        rows = benchmark_table("performance.md", loss.lower())
        for order in "1", "2":
            chosen = [row for row in rows if (row["Map"], row["Order"]) == ("us_tracts", order)]
            ratios = [number_in(row["Ratio"]) for row in chosen]
            ends = (significant(ratio, 2) for ratio in (min(ratios), max(ratios)))
            yield Passage(f"{loss} fit, order {order} | {{}}× to {{}}×", *ends)

    def extremes(block, peer=""):
        rows = benchmark_table("performance.md", block)
        ratios = [number_in(row["Ratio"]) for row in rows if row.get("Beside it", "") == peer]
        return min(ratios), max(ratios)

    yield Passage("fused regression {}× to {}× as fast", *map(rounded, extremes("fused")))
    yield Passage("wide lasso {}× to {}× as fast", *(rounded(end, 1) for end in extremes("lasso")))
    lags = (rounded(1 / ratio) for ratio in reversed(extremes("chains", "Condat")))
    yield Passage("Condat's algorithm is {} to {} times", *lags)

    (mean,) = (row for row in benchmark_table("accuracy.md", "weeks") if row["Week"] == "Mean")
    ours, stan, local = (
        Figure(number_in(mean[method]), 3) for method in ("`estimate`", "Stan BYM2", "Local EB")
    )
    yield Passage("mean deviance of {},", ours)
    yield Passage("BYM2 in Stan scores {}, and local empirical Bayes {}", stan, local)
    times = {row["Method"]: row for row in benchmark_table("accuracy.md", "time")}
    multiple = number_in(times["Stan BYM2"]["As a multiple of `estimate`'s"])
    yield Passage("Stan takes about {} times as long", significant(multiple, 2))


QUOTATIONS = {
    ROOT / "README.md": readme,
    ROOT / "docs/tutorial.md": tutorial,
    ROOT / "docs/standardising.md": standardising,
    ROOT / "docs/viewing.md": viewing,
}


def refresh(program):
    if any(map(lacks_data, QUOTATIONS)):
        sys.exit(f"The tutorials read real data, and {SHARED} is no folder. Set GSOM_SHARED.")
    for page, quotations in QUOTATIONS.items():
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            prepare(folder, program)
            printed = run(script_of(page), folder)
            for quoted in list(quotations(page, folder, printed)):
                if fault := quoted.fault(page):
                    print(fault)
                quoted.refresh(page)
        print(f"{page.name} is up to date.")


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_file():
        sys.exit(f"Usage: {sys.argv[0]} PROGRAM, such as build/bin/gsom")
    refresh(Path(sys.argv[1]).resolve())
