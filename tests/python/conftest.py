"""Fixtures for the tests of the installed Python package."""

import os
from pathlib import Path

import geopandas
import numpy as np
import pytest

import gsom

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def program():
    return Path(os.environ.get("GSOM", ROOT / "build/bin/gsom")).resolve()


@pytest.fixture(scope="session")
def sample():
    return ROOT / "data/NY8_utm18.shp"


@pytest.fixture
def tracts(sample):
    return geopandas.read_file(sample)


@pytest.fixture
def tract_graph(tracts):
    return gsom.contiguity(tracts.set_index("AREAKEY"))


@pytest.fixture
def rng():
    return np.random.default_rng(7)
