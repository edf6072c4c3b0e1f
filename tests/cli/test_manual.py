"""The man page and the completion, which are both made from --help."""

import os
import re
import subprocess
from pathlib import Path

import pytest

MANUAL = Path(__file__).resolve().parents[2] / "tools/gsom/manual"


def output(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=True, **options)
    assert done.stderr == ""
    return done.stdout


@pytest.fixture(scope="module")
def helps(program):
    """The --help of each command, by its words."""
    found, waiting = {}, [()]
    while waiting:
        command = waiting.pop()
        found[command] = output(program, *command, "--help")
        listed = found[command].partition("Subcommands:\n")[2].partition("\n\n")[0]
        waiting += [(*command, name) for name in re.findall(r"^  (\S+)", listed, re.M)]
    assert {("filter",), ("graph",), ("operator",)} <= found.keys()
    return found


def complete(program, *words):
    script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _gsom "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}" """
    return output("bash", "-c", script, MANUAL / "completion.bash", program, *words).split()


def test_man_page_has_every_line_of_help(program, helps):
    roff = output(MANUAL / "man-page.sh", program)
    settings = {**os.environ, "MANWIDTH": "300", "LC_ALL": "C.UTF-8"}
    shown = " ".join(output("man", "--warnings", "-l", "-", input=roff, env=settings).split())
    for text in helps.values():
        for line in text.replace("Usage: ", "").replace(",-", ", -").splitlines():
            assert " ".join(line.split()).removesuffix(":") in shown


def test_completion_offers_every_command_and_flag(program, helps):
    for command, text in helps.items():
        flags = ",".join(re.findall(r"^  (-\S+)", text, re.M)).split(",")
        assert complete(program, *command, "-") == flags
        below = {other[-1] for other in helps if other and other[:-1] == command}
        assert set(complete(program, *command, "")) == below


def test_completion_offers_the_names_that_a_flag_takes(program):
    assert complete(program, "filter", "a.shp", "--solver", "gs") == ["gsom", "gsom-plain"]
    assert complete(program, "filter", "--loss", "=", "po") == ["poisson"]
    assert complete(program, "graph", "--contiguity", "") == ["queen", "rook"]
    assert complete(program, "filter", "--value", "") == []
    linear_solvers = "auto cholesky cg gmres schwarz petsc".split()
    assert complete(program, "filter", "--linear-solver", "") == linear_solvers
