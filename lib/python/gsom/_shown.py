"""A result together with the shapes to draw it on."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from ._columns import column_of
from ._contiguity import Positions
from ._kept import Kept


class Shown(NamedTuple):
    """`frame` is a GeoDataFrame. An area may have several of its rows, or none."""

    kept: Kept
    frame: Any
    area_of_row: Positions

    def words(self, argument: str, column: Hashable, *, must_agree: bool) -> list[str]:
        """A column of the frame as text for each area, which is empty where it has none."""
        cells = column_of(self.frame, argument, column)
        words = [""] * self.kept.graph.nodes
        for area, cell, is_null in zip(self.area_of_row, cells, cells.isna()):
            whole = isinstance(cell, float) and cell.is_integer()
            word = "" if is_null else str(int(cell) if whole else cell).strip()
            if must_agree and word and words[area] not in ("", word):
                raise ValueError(
                    f"{argument} needs one value of {column!r} for each area, but area "
                    f"{self.kept.id_labels[area]!r} has both {words[area]!r} and {word!r}."
                )
            words[area] = words[area] or word
        return words
