"""The manual's code blocks. As a program, prints one: blocks.py PAGE LANGUAGE NUMBER."""

import re
import sys
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
# A package index shows this page alone, with no file beside it.
PYPI_README = ROOT / "lib/python/README.md"

BLOCK = re.compile(
    r"^(?P<indent> *)```(?P<language>.*)\n(?P<fenced>(?:.*\n)*?)(?P=indent)```$"
    r"|(?<=\n\n)(?P<indented>(?: {4}.*\n+)+)",
    re.M,
)


def blocks(page, *languages):
    """The page's blocks in these languages. That of an indented block is ""."""
    return [
        textwrap.dedent(block["fenced"] or block["indented"] or "")
        for block in BLOCK.finditer(page.read_text(encoding="utf-8"))
        if (block["language"] or "") in languages
    ]


if __name__ == "__main__":
    print(blocks(Path(sys.argv[1]), sys.argv[2])[int(sys.argv[3]) - 1], end="")
