"""A card says what a result shows, but not how, so it serves terminals, notebooks and reports."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import singledispatch
from typing import Any, Literal

from bayesfoa.common.option_syntax import either
from bayesfoa.common.results import Row

Tone = Literal["bet", "marginal", "no bet", "plain"]
TONE_COLOURS = {"bet": "#00694e", "marginal": "#8f5600", "no bet": "#4a5562", "plain": "#0b6299"}
"""Cards, pages and plots all take their colours for a verdict from here."""
Columns = Mapping[str, tuple[str, Callable[[Any], str]]]
"""This maps each key of a row to its heading and its formatter. `str` marks a column of text."""

FEW_ROWS = 8
FEW_DEVICES = 12
_INVISIBLE = ("Cc", "Cs", "Zl", "Zp")
_REORDERING = ("LRE", "RLE", "PDF", "LRO", "RLO", "LRI", "RLI", "FSI", "PDI")


@dataclass(frozen=True)
class TextTable:
    """This is a table whose cells are already formatted as text."""

    headings: Sequence[str]
    is_text: Sequence[bool]
    rows: Sequence[Sequence[str]]
    note: str = ""
    together: int = 1
    """This counts the first columns that form the answer, which a terminal keeps side by side."""
    hidden_rows: int = 0
    more_at: str | None = None
    """This says where the hidden rows are to be found, if not in the usual place."""

    def footnote(self, where: str | None = None) -> str:
        """Return the note, and say `where` to find any rows that are left out."""
        return (
            f"{self.note} {more(self.hidden_rows, where or self.more_at)}".strip()
            if self.hidden_rows
            else self.note
        )


@dataclass(frozen=True)
class Card:
    """This holds all that is shown of a result. `lead` is the text under the headline."""

    headline: str
    lead: str = ""
    tone: Tone = "plain"
    tables: Sequence[TextTable] = ()
    facts: Sequence[tuple[str, str]] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()

    def without(self, shown: Card) -> Card:
        """Return this card, less what another has shown already."""
        return replace(
            self,
            tables=[table for table in self.tables if table not in shown.tables],
            facts=[fact for fact in self.facts if fact not in shown.facts],
            warnings=[warning for warning in self.warnings if warning not in shown.warnings],
            notes=[note for note in self.notes if note not in shown.notes],
        )


@singledispatch
def card(result: object, everything: bool = False) -> Card:
    """Return the card for a result: what a reader needs first, or with `everything`, all of it."""
    raise TypeError(f"{type(result).__name__} has no card.")


def table(
    rows: Sequence[Row],
    columns: Columns,
    most: int | None = None,
    note: str = "",
    together: int = 1,
) -> TextTable:
    """Format the first `most` rows, and say how many are left."""
    shown = rows[:most]
    cells = [
        ["-" if row[key] is None else write(row[key]) for key, (_, write) in columns.items()]
        for row in shown
    ]

    headings, writers = zip(*columns.values(), strict=True)
    is_text = [write is str for write in writers]
    return TextTable(headings, is_text, cells, note, together, len(rows) - len(shown))


def more(hidden: int, where: str | None = None) -> str:
    return f"{hidden:,} more not shown; see {where or either('--all', '.to_frame()')}."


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
