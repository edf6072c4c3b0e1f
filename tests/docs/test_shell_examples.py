"""Runs each page's shell examples as one script, and checks what the page quotes of the results."""

import os
from pathlib import Path

import pytest
from blocks import PAGES, ROOT
from examples import lacks_data, prepare, run, script_of
from figures import QUOTATIONS

PROGRAM = Path(os.environ.get("GSOM", ROOT / "build/bin/gsom")).resolve()


@pytest.mark.parametrize("page", [p for p in PAGES if script_of(p)], ids=lambda p: p.name)
def test_shell_examples(page, tmp_path):
    if lacks_data(page):
        pytest.skip("GSOM_SHARED is not set")
    prepare(tmp_path, PROGRAM)
    printed = run(script_of(page), tmp_path)
    if page in QUOTATIONS:
        faults = [quoted.fault(page) for quoted in QUOTATIONS[page](page, tmp_path, printed)]
        assert not any(faults), "\n".join([*filter(None, faults), "Run tests/docs/figures.py."])
