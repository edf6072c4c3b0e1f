"""Tables that the command, Python and R must read alike. Settings have their keyword names."""

import datetime
from typing import NamedTuple

CODES = ["01001", "01002", "01003", "01004", "01005", "01006"]
NAMES = ["Alder", "Birch", "Cédar", "Damson", "Elm", "Fir"]
AREAS = [
    {"code": code, "name": name, "state": "north" if at < 4 else "south", "people": 900 + 50 * at}
    for at, (code, name) in enumerate(zip(CODES, NAMES))
]
COUNTS = [12, 7, 30, 9, 15, 21]
RATES = {"value": "cases", "population": "people"}
BY_WEEK = {**RATES, "time": "week", "beta_time": 1}


class Case(NamedTuple):
    tables: dict
    settings: dict
    says: str
    """Part of a notice or of the error, which shows that the case tries what it is meant to."""
    command: str = "filter"

    @property
    def function(self):
        return "cluster_areas" if self.command == "clusters" else f"{self.command}_areas"

    @property
    def arguments(self):
        model = {"order": 1, "beta": 0.5} if self.command in ("filter", "estimate") else {}
        return self.settings | model | {"threads": 1}


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def plain(cells, ids=NAMES):
    return {"t.csv": table("place,cases", zip(ids, cells))}


def long(column, labels, count=lambda area, at: COUNTS[area] + (at * 3 + area) % 5):
    rows = [(NAMES[a], label, count(a, at)) for a in range(6) for at, label in enumerate(labels)]
    return {"t.csv": table(f"place,{column},cases", rows)}


def days(first, count, step=1):
    start = datetime.date.fromisoformat(first)
    return [start + datetime.timedelta(step * at) for at in range(count)]


def by_age(column, scale, ages=("0-14", "15-64", "65+")):
    rows = [(NAMES[a], age, scale * (1 + a + at)) for a in range(6) for at, age in enumerate(ages)]
    return table(f"place,age,{column}", rows)


CASES = {
    "detected key": Case(plain(COUNTS), RATES, "matches the areas' 'name'"),
    "lost zeros": Case(plain(COUNTS, map(int, CODES)), RATES, "leading zeros"),
    "loose names": Case(
        plain(COUNTS, ["ALDER", "birch", "Cedar", "Damson County", "Elm", "Fri"]),
        RATES,
        "no area for 1 id",
    ),
    "rename": Case(
        plain(COUNTS, ["Old Alder", *NAMES[1:]]),
        {**RATES, "rename": {"Old Alder": "Alder"}},
        "matched 1 row by",
    ),
    "small counts": Case(plain([12, "<5", 0, 9, "1-9", 21]), RATES, "'<5' as 1 to 4"),
    "codes": Case(
        plain([12, -999, -1, 9, 15, 21]),
        {**RATES, "suppressed": ["-999=1-4"], "missing": ["-1"]},
        "6 of 6",
    ),
    "where": Case(
        long("sex", "FM"), {**RATES, "where": ["sex=f", "state=north"]}, "keeps 4 of the 6"
    ),
    "sums": Case(long("sex", "FM"), {**RATES, "repeats": "sum"}, "added up the rows"),
    "larger areas": Case(
        {"t.csv": table("state,cases,pop", [("north", 30, 900), ("south", 9, 800)])},
        {"value": "cases", "population": "pop", "id": "state"},
        "one area of several parts",
    ),
    "uneven weeks": Case(long("week", [1, 2, 5]), BY_WEEK, "unevenly spaced"),
    "new year": Case(long("week", [51, 52, 1, 2]), BY_WEEK, "through New Year"),
    "weeks into months": Case(
        long("week", [f"2021-W{week:02}" for week in range(9, 18)]),
        {**BY_WEEK, "period": "month"},
        "6 of 6",
    ),
    "running totals": Case(
        long("week", days("2021-03-01", 3, 7), lambda area, at: (at + 1) * COUNTS[area]),
        {**BY_WEEK, "cumulative": True},
        "took differences",
    ),
    "wide periods": Case(
        {"t.csv": table("place,3/1/21,3/8/21,3/15/21", zip(NAMES, COUNTS, COUNTS[::-1], COUNTS))},
        {"time_columns": "3/1/21..3/15/21", "population": "people", "beta_time": 1},
        "6 of 6",
    ),
    "list of cases": Case(
        {"t.csv": table("place,onset", zip(NAMES[:5] * 4, days("2021-03-01", 20)))},
        {"count_rows": True, "population": "people", "time": "onset", "period": "week"}
        | {"beta_time": 0},
        "5 of 6",
    ),
    "strata": Case(
        {"t.csv": by_age("cases", 2), "pop.csv": by_age("pop", 130)},
        {"value": "cases", "population": "pop", "strata": ["age"]},
        "each of 3 strata",
    ),
    "a standard": Case(
        {"t.csv": by_age("cases", 2), "pop.csv": by_age("pop", 130)},
        {"value": "cases", "population": "pop", "strata": ["age"], "standard": "who2000"},
        "directly standardised",
        "estimate",
    ),
    "covariates": Case(
        {
            "t.csv": table(
                "place,cases,smoking", zip(NAMES, COUNTS, [0.2, 0.1, 0.5, 0.2, 0.3, 0.35])
            )
        },
        {**RATES, "covariate": ["smoking", "state"]},
        "6 of 6",
        "estimate",
    ),
    "estimate by week": Case(
        long("week", days("2021-03-01", 2, 7)), {**RATES, "time": "week"}, "6 of 6", "estimate"
    ),
    "clusters": Case(
        plain([12, "<5", 60, 49, 15, 21]),
        {**RATES, "covariate": ["state"], "replicates": 99},
        "suppressed counts in 1 area",
        "clusters",
    ),
    "low circles": Case(
        plain(COUNTS),
        {**RATES, "shape": "circle", "low": True, "loss": "binomial", "largest": 0.4, "seed": 3},
        "6 of 6",
        "clusters",
    ),
    "forecast": Case(
        long("week", days("2021-03-01", 12, 7)),
        {**RATES, "time": "week", "ahead": 2, "group": "state", "season": 0},
        "could learn from only",
        "forecast",
    ),
    "recent clusters": Case(
        long("week", days("2021-03-01", 7, 7)),
        {"value": "cases", "time": "week", "recent": 2, "replicates": 99},
        "6 of 6",
        "clusters",
    ),
}

REFUSED = {
    "repeated rows": Case(long("sex", "FM"), RATES, "differ in the column 'sex'"),
    "totals": Case(long("sex", ["F", "M", "Total"]), {**RATES, "repeats": "sum"}, "count twice"),
    "undeclared code": Case(plain([12, -999, 3, 9, 15, 21]), RATES, "negative count"),
    "no number": Case(plain([12, "many", 3, 9, 15, 21]), RATES, "'many' is not a number"),
    "other places": Case(plain(COUNTS, "uvwxyz"), RATES, "does not match"),
    "too many trials": Case(
        plain([12, 7000, 3, 9, 15, 21]), {**RATES, "loss": "binomial"}, "has '7000'"
    ),
}
