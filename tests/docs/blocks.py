"""The manual's code blocks. As a program, prints one: blocks.py PAGE LANGUAGE NUMBER."""

import re
import sys
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]

FENCED = re.compile(
    r"^(?P<indent> *)```(?P<language>.*)\n(?P<code>(?:.*\n)*?)(?P=indent)```$", re.M
)


def blocks(page, *languages):
    """The page's blocks in these languages. One marked as in "sh untested" is in none."""
    found = FENCED.finditer(page.read_text(encoding="utf-8"))
    return [textwrap.dedent(block["code"]) for block in found if block["language"] in languages]


if __name__ == "__main__":
    print(blocks(Path(sys.argv[1]), sys.argv[2])[int(sys.argv[3]) - 1], end="")
