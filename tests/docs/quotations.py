"""What a page can quote from a run: a passage with figures in it, or a picture.

Each kind has `fault(page)`, which says how the page is out of date or else is None, and
`refresh(page)`.
"""

import math
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

NUMBER = r"([−-]?\d+(?:,\d{3})*(?:\.\d+)?)"
# Another processor rounds differently, which can tip an area or two over a threshold.
COUNT_SLACK = 2
# Pictures are compared as the mean colours of squares this wide, in pixels, since the smoothing of
# edges and text differs between versions of Cairo.
SQUARE = 12
# A square has changed if a channel moved by this much of 255: less than between colour classes.
CHANGED_COLOUR = 16
# That leaves room for a few small areas that lie on the edge of a class.
MOST_CHANGED_SQUARES = 0.003


@dataclass(frozen=True)
class Figure:
    """A measured value, the decimals that it is quoted to, and how far off a quotation may be."""

    value: float
    decimals: int = 0
    slack: float = 0
    grouped: bool = True

    def __str__(self):
        shown = round(self.value, self.decimals) + 0  # Adding 0 makes −0.0 plain.
        return f"{shown:{',' * self.grouped}.{max(self.decimals, 0)}f}".replace("-", "−")

    def agrees_with(self, text):
        quoted = float(text.replace(",", "").replace("−", "-"))
        return abs(quoted - self.value) <= self.slack or text == str(self)


def rounded(value, decimals=0):
    """It may be off by one in its last digit. Negative decimals round to tens, and so on."""
    return Figure(float(value), decimals, slack=10**-decimals)


def significant(value, digits):
    return rounded(value, digits - 1 - math.floor(math.log10(abs(value))))


def tally(count):
    """A number of areas on one side of a threshold."""
    return Figure(count, slack=COUNT_SLACK)


class Passage:
    """Words of the page, with {} for each figure. A plain integer must be quoted exactly."""

    def __init__(self, words, *figures):
        self.words = words
        self.figures = [f if isinstance(f, Figure) else Figure(f) for f in figures]

    def find(self, page):
        pattern = r"\s+".join(re.escape(word) for word in self.words.split())
        pattern = pattern.replace(re.escape("{}"), NUMBER)
        found = list(re.finditer(pattern, page.read_text(encoding="utf-8")))
        assert len(found) == 1, f"{page.name} must say this once, or figures.py not: {self.words}"
        return found[0]

    def fault(self, page):
        found = self.find(page)
        if all(f.agrees_with(text) for f, text in zip(self.figures, found.groups(), strict=True)):
            return None
        return f"{page.name}: '{found[0]}' should be '{self.words.format(*self.figures)}'."

    def refresh(self, page):
        found = self.find(page)
        text = found.string
        for group, figure in reversed(list(enumerate(self.figures, start=1))):
            text = f"{text[: found.start(group)]}{figure}{text[found.end(group) :]}"
        page.write_text(text, encoding="utf-8")


def squares(path):
    with Image.open(path) as image:
        return np.asarray(image.convert("RGB").reduce(SQUARE), dtype=int)


@dataclass(frozen=True)
class Picture:
    drawn: Path
    kept: Path

    def fault(self, page):
        drawn, kept = squares(self.drawn), squares(self.kept)
        if drawn.shape == kept.shape:
            changed = np.abs(drawn - kept).max(axis=2) > CHANGED_COLOUR
            if changed.mean() <= MOST_CHANGED_SQUARES:
                return None
        return f"{self.kept.name} is not what the command in {page.name} draws."

    def refresh(self, page):
        shutil.copyfile(self.drawn, self.kept)
