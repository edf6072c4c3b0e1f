"""Runs the manual's shell examples, in a folder that has the files they name."""

import csv
import gzip
import os
import re
import shutil
import subprocess
from pathlib import Path

from blocks import ROOT, blocks
from osgeo import gdal, ogr

SHARED = Path(os.environ.get("GSOM_SHARED", ROOT.parent / "shared")).resolve()

RUNS_GSOM = re.compile(r"^(mpirun .*)?(build/bin/)?gsom (?!.*\[[A-Z])", re.M)
READS_REAL_DATA = re.compile(r"GSOM_SHARED|cb_2018_22_tract|cases_tests_tracts|pennsylvania")
# Other stages of CI build and install; the benchmarks are too long for it.
BUILDS_OR_MEASURES = re.compile(r"^(\w+=\S+ )*(tools/|\.ci/|git clone |cd gsom|sudo |pip ).*", re.M)


def script_of(page):
    labelled = blocks(page, "sh", "bash")
    chosen = [b for b in blocks(page, "sh", "bash", "") if b in labelled or RUNS_GSOM.search(b)]
    return BUILDS_OR_MEASURES.sub("", "\n".join(chosen).replace("\\\n", "")).strip()


def lacks_data(page):
    return READS_REAL_DATA.search(script_of(page)) and not SHARED.is_dir()


def read_csv(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def write_csv(path, header, rows):
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])


def prepare(folder, program):
    shutil.copytree(ROOT / "data", folder / "data")
    (folder / "docs/images").mkdir(parents=True)
    (folder / "build/bin").mkdir(parents=True)
    (folder / "build/bin/gsom").symlink_to(program)
    if SHARED.is_dir():
        shutil.copytree(SHARED / "data/louisiana", folder, dirs_exist_ok=True)
        lung = SHARED / "data/penn_lung"
        shutil.copy(lung / "map.gpkg", folder / "pennsylvania.gpkg")
        shutil.copy(lung / "strata.csv", folder)
        smoking = [(row["id"], row["smoking"]) for row in read_csv(lung / "areas.csv")]
        write_csv(folder / "smoking.csv", "id smoking", smoking)
        heart = SHARED / "data/michigan_heart"
        shutil.copy(heart / "map.gpkg", folder / "michigan.gpkg")
        (folder / "heart.csv").write_bytes(gzip.decompress((heart / "strata.csv.gz").read_bytes()))
    folder.chmod(0o700)

    sample = str(ROOT / "data/NY8_utm18.shp")
    query = "SELECT AREAKEY AS GEOID, Cases, POP8 FROM NY8_utm18"
    gdal.VectorTranslate(str(folder / "tracts.shp"), sample, SQLStatement=query)
    tracts = ogr.Open(sample)
    counts = [(t["AREAKEY"], round(t["Cases"]), t["POP8"]) for t in tracts.GetLayer()]
    write_csv(folder / "cases.csv", "GEOID cases pop", counts)
    weeks = [(key, week, n + week % 2, pop) for week in range(1, 5) for key, n, pop in counts]
    write_csv(folder / "weeks.csv", "GEOID week cases pop", weeks)
    year = [(key, week, n + week % 3, pop) for week in range(1, 31) for key, n, pop in counts]
    write_csv(folder / "series.csv", "GEOID week cases pop", year)
    sites = {"lung": 1, "larynx": 4}
    cancers = [
        (key, site, n // rarity, pop) for site, rarity in sites.items() for key, n, pop in counts
    ]
    write_csv(folder / "cancers.csv", "GEOID site cases pop", cancers)
    survey = [
        (key, round(20 + n / 2, 1), round(100 / (pop + 100) ** 0.5, 2)) for key, n, pop in counts
    ]
    write_csv(folder / "survey.csv", "GEOID percent se", survey)
    write_csv(folder / "edges.csv", "from to", ["ab", "bc"])
    write_csv(folder / "signal.csv", "id y", ["a1", "b5", "c2"])


def run(script, folder):
    """Returns what the script printed to standard error."""
    environment = {
        **os.environ,
        "PATH": f"{folder}/build/bin:{os.environ['PATH']}",
        "GSOM_SHARED": str(SHARED),
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
    }
    done = subprocess.run(
        ["bash", "-ex", "-o", "pipefail", "-c", script],
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stderr
