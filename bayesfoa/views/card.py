"""What a result shows, apart from how: one card serves the terminal, notebooks and the report."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import singledispatch
from typing import Any, Literal

from bayesfoa.common.dialect import either
from bayesfoa.common.results import Row

Tone = Literal["bet", "marginal", "no bet", "plain"]
Columns = Mapping[str, tuple[str, Callable[[Any], str]]]
"""For each key of a row: its heading, and how to write it. `str` marks a column of text."""

FEW_ROWS = 8
FEW_DEVICES = 12
_INVISIBLE = ("Cc", "Cs", "Zl", "Zp")
_REORDERING = ("LRE", "RLE", "PDF", "LRO", "RLO", "LRI", "RLI", "FSI", "PDI")


@dataclass(frozen=True)
class Grid:
    headings: Sequence[str]
    is_text: Sequence[bool]
    rows: Sequence[Sequence[str]]
    footnote: str = ""
    together: int = 1
    """How many of the first columns are the answer, and so must stay side by side."""

    def parts(self, widths: Sequence[float], room: float) -> list[Grid]:
        """Narrower tables that hold every column between them. Each repeats the first."""
        groups = [list(range(self.together))]
        for column in range(self.together, len(widths)):
            if len(groups[-1]) > 1 and sum(widths[i] for i in (*groups[-1], column)) > room:
                groups.append([0])
            groups[-1].append(column)
        return [
            Grid(
                [self.headings[i] for i in group],
                [self.is_text[i] for i in group],
                [[row[i] for i in group] for row in self.rows],
            )
            for group in groups
        ]


@dataclass(frozen=True)
class Card:
    headline: str
    lead: str = ""
    tone: Tone = "plain"
    tables: Sequence[Grid] = ()
    facts: Sequence[tuple[str, str]] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()


@singledispatch
def card(result: object, everything: bool = False) -> Card:
    """The card for a result. Long tables show their first rows, unless `everything`."""
    raise TypeError(f"{type(result).__name__} has no card.")


def table(
    rows: Sequence[Row],
    columns: Columns,
    most: int | None = None,
    note: str = "",
    together: int = 1,
) -> Grid:
    """Format the first `most` rows, and say how many are left."""
    shown = rows[:most]
    cells = [
        ["-" if row[key] is None else write(row[key]) for key, (_, write) in columns.items()]
        for row in shown
    ]
    if len(shown) < len(rows):
        note = f"{note} {more(len(rows) - len(shown))}".strip()
    headings, writers = zip(*columns.values(), strict=True)
    return Grid(headings, [write is str for write in writers], cells, note, together)


def more(hidden: int) -> str:
    return f"{hidden:,} more not shown; {either('--all', '.to_frame()')} gives every row."


def printable(text: str) -> str:
    """Spell out the characters that would act on a terminal or reorder a line."""
    if text.isprintable():
        return text
    return "".join(
        ascii(char)[1:-1]
        if unicodedata.category(char) in _INVISIBLE
        or unicodedata.bidirectional(char) in _REORDERING
        else char
        for char in text
    )
