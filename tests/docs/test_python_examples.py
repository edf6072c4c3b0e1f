"""Runs each page's Python blocks as one script, against the installed package."""

import subprocess
import sys

import pytest
from blocks import PAGES, PYPI_README, blocks

WITH_PYTHON = [page for page in (*PAGES, PYPI_README) if blocks(page, "python")]


@pytest.mark.parametrize("page", WITH_PYTHON, ids=lambda p: p.name)
def test_python_examples(page, tmp_path):
    (tmp_path / "example.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    subprocess.run([sys.executable, "example.py"], cwd=tmp_path, check=True)
