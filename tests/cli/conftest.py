"""Fixtures for the tests that run the built program."""

import os
import shutil
import subprocess
from functools import partial
from pathlib import Path

import pytest
import strips

ROOT = Path(__file__).resolve().parents[2]
# A conda environment lets the tests' own GDAL fetch datum grids, which gsom never does.
os.environ["PROJ_NETWORK"] = "OFF"


@pytest.fixture(scope="session")
def program():
    return str(Path(os.environ.get("GSOM", ROOT / "build/bin/gsom")).resolve())


@pytest.fixture
def gsom(program, tmp_path):
    """Runs gsom in the test's own folder, and checks its exit code."""

    def run(*arguments, code=0, **options):
        command = [program, *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, **options)
        assert done.returncode == code, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def sample():
    return ROOT / "data/NY8_utm18.shp"


@pytest.fixture(scope="session")
def shared():
    """The folder of real data and reference results."""
    if not os.environ.get("GSOM_SHARED"):
        pytest.skip("GSOM_SHARED is not set")
    return Path(os.environ["GSOM_SHARED"]).resolve()


@pytest.fixture(scope="session")
def chromium():
    pytest.importorskip("selenium")
    if not shutil.which("chromedriver"):
        pytest.skip("chromium-driver is not installed")
    from browser import start_chromium

    driver = start_chromium()
    yield driver
    driver.quit()


@pytest.fixture
def show(gsom, chromium, tmp_path):
    """Writes a page and opens it. Every page must end with no error and no other request."""
    from browser import Page

    pages = []

    def run(*arguments, phone=False):
        gsom(*arguments, "-o", "page.html")
        pages.append(Page(chromium, tmp_path / "page.html", phone))
        return pages[-1]

    yield run
    for page in pages:
        assert page.errors() == []
        assert page.requests() == [page.address]


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    """CI has everything that the tests need, so there a skip is a failure."""
    report = (yield).get_result()
    if report.skipped and os.environ.get("GSOM_NO_SKIPS"):
        report.outcome = "failed"


@pytest.fixture
def run(gsom, tmp_path):
    return partial(strips.run_filter, gsom, tmp_path)


@pytest.fixture
def join(gsom, tmp_path):
    return partial(strips.join_table, gsom, tmp_path)
