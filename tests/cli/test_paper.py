"""tools/paper, on tiny versions of its experiments."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SECTION = re.compile(r"<!-- measured: (\S+) -->\n(.*?)<!-- end -->", re.S)
PAGE = (ROOT / "docs/paper.md").read_text()


@pytest.mark.parametrize("name", dict(SECTION.findall(PAGE)))
def test_an_experiment_rewrites_its_own_section_only(program, tmp_path, request, name):
    shutil.copy(ROOT / "docs/paper.md", tmp_path)
    data = ["--shared", request.getfixturevalue("shared")] if name == "covid" else []
    command = [ROOT / "tools/paper/run.sh", name, "--small", "--gsom", program, "--docs", tmp_path]
    subprocess.run([*command, *data], check=True)

    page = (tmp_path / "paper.md").read_text()
    before, after = dict(SECTION.findall(PAGE)), dict(SECTION.findall(page))
    assert [key for key in before if before[key] != after[key]] == [name]
    assert SECTION.sub("", page) == SECTION.sub("", PAGE)
    assert "| --- |" in after[name]
    assert not re.search(r"\b(nan|inf)\b", after[name])
    pictures = re.findall(r"\]\((images/\S+)\)", after[name])
    assert {tmp_path / picture for picture in pictures} == set(tmp_path.glob("images/*"))
