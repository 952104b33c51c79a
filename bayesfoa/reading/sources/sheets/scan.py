"""This module holds what a scan of a sheet finds, before calamine allocates memory for it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from bayesfoa.common.errors import InputError

MAX_SHEET_CELLS = 20_000_000
MAX_FILLED_CELLS = 5_000_000
MAX_SHEET_TEXT = 50_000_000
UNCALCULATED = "#UNCALCULATED!"
"""This text stands for a formula that was saved without its result, as scripts save them."""


class Area(NamedTuple):
    """An area is a rectangle of cells, counted from 0, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)

    def __str__(self) -> str:
        return f"{_letters(self.left)}{self.top + 1}:{_letters(self.right)}{self.bottom + 1}"


@dataclass
class SheetScan:
    """A scan holds a sheet's size, errors and merges. Only filled cells count towards the size."""

    height: int = 0
    width: int = 0
    filled: int = 0
    characters: int = 0
    errors: list[tuple[int, int, str]] = field(default_factory=list)
    """This lists the row, column and text of each error, which calamine gives as an empty cell."""
    merged: list[Area] = field(default_factory=list)

    def add(self, row: int, column: int, characters: int = 0, cells: int = 1) -> None:
        """Count filled cells that reach as far as a row and a column."""
        if row >= self.height:
            self.height = row + 1
        if column >= self.width:
            self.width = column + 1
        self.filled += cells
        self.characters += characters * cells


def check_size(*scans: SheetScan) -> None:
    """Refuse sheets that are too large to be held together.

    calamine allocates the whole rectangle, and a copy of a shared text for each of its cells,
    so a file of a few kilobytes could exhaust the memory.
    """
    subject = "A sheet" if len(scans) == 1 else "The workbook"
    if sum(scan.height * scan.width for scan in scans) > MAX_SHEET_CELLS:
        far = max(scans, key=lambda scan: scan.height * scan.width)
        raise InputError(
            f"{subject} spans more than the limit of {MAX_SHEET_CELLS:,} cells, with data in "
            f"{Area(0, 0, far.height - 1, far.width - 1)}. Delete stray cells far from the table, "
            "or save the sheet as CSV."
        )
    for size, limit, what in (
        (sum(scan.filled for scan in scans), MAX_FILLED_CELLS, "filled cells"),
        (sum(scan.characters for scan in scans), MAX_SHEET_TEXT, "characters"),
    ):
        if size > limit:
            raise InputError(
                f"{subject} holds more than the limit of {limit:,} {what}. Save the sheet as CSV."
            )


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
