"""What a run has to tell its caller."""

import warnings
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from ._arrays import some_of

Said: TypeAlias = Iterable[tuple[str, bool, str]]
"""The library's notices: each one's code, whether it is a warning, and its text."""


class GsomWarning(UserWarning):
    """Something about the data or the solve that deserves a look."""


@dataclass
class Notes:
    warnings: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def add(self, said: Said) -> None:
        for _, is_warning, text in said:
            (self.warnings if is_warning else self.notices).append(text)

    def warn_caller(self) -> None:
        """Call straight from a public function, so that the warning points at its caller."""
        for text in self.warnings:
            warnings.warn(text, GsomWarning, stacklevel=3)


@dataclass
class Names:
    """What the library's messages call the areas and the periods. None: their numbers."""

    areas: Sequence[Hashable] | None
    periods: Sequence[Hashable] | None = None

    def name_area(self, area: int) -> str:
        return some_of([area if self.areas is None else self.areas[area]])
