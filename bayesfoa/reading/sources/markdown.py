"""This module takes the one table out of a Markdown document, without the prose around it."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.formats import counted
from bayesfoa.reading.sources.decoding import TextBlock
from bayesfoa.reading.sources.table import is_comment

_RULE = re.compile(r"(?=.*\|)(?=.*---)[-:| \t]+")
_EMPHASIS = re.compile(r"(?<![^|\s])(\*{1,3}|_{1,3}|`)([^|*_`\n]+)\1(?![^|\s])")
_WORD = re.compile(r"[^\W\d_]+")


def table_start(block: TextBlock) -> int | None:
    """Return the line on which a Markdown table starts, or None if the block has none."""
    start, quotes = None, 0
    for number, line in _lines(block):
        quotes += line.count('"')
        if "|" not in line or quotes % 2:  # a quoted cell of a CSV file may hold anything
            start = None
        elif start is None:
            start = number
        elif _RULE.fullmatch(line):
            return start
    return None


def without_prose(blocks: Iterable[TextBlock], start: int, notes: list[str]) -> Iterator[TextBlock]:
    """Yield the rows of the table that starts on line `start`, under their own line numbers."""
    document = _Document(start)
    for block in blocks:
        for are_rows, group in groupby(_lines(block), lambda line: document.is_row(*line)):
            if are_rows:
                numbers, rows = zip(*group, strict=True)
                # Else `**Total**` would be one more outcome.
                text = _EMPHASIS.sub(r"\2", "\n".join(rows))
                yield TextBlock(numbers[0], len(rows), f"{text}\n")
    if document.prose_lines:
        notes.append(
            f"Left out {counted(document.prose_lines, 'line')} of prose around the table, such as "
            f"{quoted(document.last_prose, 40)}."
        )


def _lines(block: TextBlock) -> Iterator[tuple[int, str]]:
    return enumerate(block.text.split("\n")[:-1], block.first_line)


class _Document:
    """This tells a table's rows from prose, as the lines of a document go by."""

    def __init__(self, start: int) -> None:
        self.prose_lines = 0
        self.last_prose = ""
        self._start = start
        self._last_row = start - 1
        self._pipes = 0
        self._has_ended = False

    def is_row(self, number: int, line: str) -> bool:
        line = line.strip()
        if not line:
            return False
        if number == self._start:
            self._pipes = line.count("|")
        elif number < self._start or self._is_prose(number, line):
            self.prose_lines += 1
            self.last_prose = line
            self._has_ended = number > self._start
            return False
        if self._has_ended:  # the prose may say that these rows are of another device
            raise InputError(
                f"On line {number:,}, more rows follow the prose {quoted(self.last_prose, 40)}. "
                "Keep one table in the file, or delete that prose if the table goes on."
            )
        self._last_row = number
        return True

    def _is_prose(self, number: int, line: str) -> bool:
        if number == self._last_row + 1:
            # Right below a row, `6 12` is more likely a row that has lost its pipe.
            return "|" not in line and len(_WORD.findall(line)) > 1 and not is_comment(line)
        return not (line.startswith("|") or line.count("|") == self._pipes or _RULE.fullmatch(line))
