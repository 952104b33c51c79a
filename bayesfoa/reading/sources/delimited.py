"""This module turns text into a table, by finding the delimiter and splitting the lines."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.labels import COIN_SIDES
from bayesfoa.reading.cells import is_date_or_time
from bayesfoa.reading.sources.bulk import bulk_batch
from bayesfoa.reading.sources.decoding import TextBlock
from bayesfoa.reading.sources.table import (
    SAMPLE_ROWS,
    Batch,
    BatchShape,
    Table,
    TableRow,
    batches_of,
    is_comment,
    trimmed,
)

_ENOUGH_LINES, _ENOUGH_TEXT = 100, 1_000_000
_MOST_LINES_IN_A_CELL = 50
_QUOTED = re.compile(r'"[^"]*"')
_SPACES = re.compile(r"[ \t]+")
_THOUSANDS = re.compile(r"(?<=[ \t])[1-9][0-9]{0,2}(,[0-9]{3})+(?!\S)")
_NAMED_COUNT = re.compile(r"[^,;\t:=]+([:=]) *[0-9][0-9,. ]*")
_NUMBERED_LIST = re.compile(r"([0-9]{1,3})[.):] +([0-9]+|[HhTt]) ?[,;]")
_EXCEL_HINT = re.compile(r'"?sep=([^\w"])"?\n')


def delimited_table(blocks: Iterator[TextBlock], delimiter: str | None) -> Table:
    """Split the first lines, and leave the rest for when the layout is known."""
    start: list[TextBlock] = []
    lines: list[str] = []
    for block in blocks:
        if block.first_line == 1 and (hint := _EXCEL_HINT.match(block.text)):
            delimiter = delimiter or hint[1]
            block = TextBlock(2, block.line_count - 1, block.text[hint.end() :])
        start.append(block)
        stripped = filter(None, map(str.strip, block.text.split("\n")))
        lines += islice((line for line in stripped if not is_comment(line)), SAMPLE_ROWS)
        if len(lines) >= _ENOUGH_LINES or sum(len(part.text) for part in start) > _ENOUGH_TEXT:
            break
    if delimiter is None:
        _refuse_numbered_lists(lines)
    mark = delimiter or _delimiter_of([line[:5000] for line in lines])
    skipped: Counter[str] = Counter()

    def rest(shape: BatchShape) -> Iterator[Batch]:
        for block in blocks:
            batch = bulk_batch(block, mark, shape, skipped)
            yield from [batch] if batch else batches_of(_rows(block, mark, skipped), shape, "line")

    head = [row for block in start for row in _rows(block, mark, skipped)]
    return Table(head, rest, skipped, delimiter=mark)


def _refuse_numbered_lists(lines: list[str]) -> None:
    """Refuse lines like `1. 4, 2, 6`, where the line's number would stick to its first trial."""
    found = [_NUMBERED_LIST.match(line) for line in lines[:_ENOUGH_LINES]]
    numbers = [int(match[1]) for match in found if match]
    counts_up = numbers == list(range(1, len(numbers) + 1))
    if counts_up and len(numbers) >= max(2, len(found) - 1):
        raise InputError(
            f"The lines seem to be numbered, as in {quoted(lines[len(found) - len(numbers)])}. "
            "Delete the numbers."
        )


def _delimiter_of(lines: list[str]) -> str:
    """Find the mark that splits most of the later lines, since the first ones may be titles."""
    lines = [_QUOTED.sub("_", line) for line in lines]
    later = lines[len(lines) // 2 :]

    named = [_NAMED_COUNT.fullmatch(line) for line in later]
    if len(lines) > 1 and named[0] and all(named) and not any(map(is_date_or_time, later)):
        return named[0][1]
    ungrouped = [_THOUSANDS.sub("0", line) for line in later]
    split = {mark: sum(mark in line for line in ungrouped) for mark in "\t;|, "}
    best = max("\t;|,", key=split.__getitem__)
    if 2 * split[best] >= len(later):
        return best
    if 2 * split[" "] >= len(later) and not _are_phrases(later):
        return " "
    # The first line may hold many values and the last few. If not, there is a single column.
    return next((mark for mark in "\t;, " if lines and _is_list(lines[0], mark)), ",")


def _is_list(line: str, mark: str) -> bool:
    cells = [cell.strip().casefold() for cell in line.split(mark)]
    return len(cells) > 1 and all(cell.isdigit() or cell in COIN_SIDES for cell in cells)


def _are_phrases(lines: list[str]) -> bool:
    """Return whether lines are labels of several words, such as `same side`, and not lists."""
    phrases = {tuple(line.casefold().split()) for line in lines}
    places = {(word, i) for phrase in phrases for i, word in enumerate(phrase)}
    words = {word for word, _ in places}
    if any(word in COIN_SIDES or not word.isalpha() for word in words):
        return False
    return 2 * len(phrases) <= len(lines) and len(places) == len(words)


def _rows(block: TextBlock, delimiter: str, skipped: Counter[str]) -> Iterator[TableRow]:
    lines = enumerate(block.text.split("\n")[:-1], block.first_line)
    for number, line in lines:
        bare = line.strip()
        if bare[:1] in "#/`|-:" and is_comment(bare):
            skipped["comment line"] += 1
            continue
        if '"' in line:
            cells = _quoted_cells(number, line, lines, delimiter)
        else:
            cells = _SPACES.split(bare) if delimiter == " " else line.split(delimiter)
        if cells := trimmed([cell.strip() for cell in cells]):
            yield TableRow(number, cells)
        else:
            skipped["blank line"] += 1


def _quoted_cells(
    number: int, line: str, following: Iterator[tuple[int, str]], delimiter: str
) -> list[str]:
    """Split a row with quotes, taking more lines while a quoted cell is open."""
    if delimiter == " ":
        line = line.strip().replace("\t", " ")
    more = (text for _, text in islice(following, _MOST_LINES_IN_A_CELL))
    # The csv module reads to the end in silence if a quote stays open; the NUL shows that it did.
    texts = (f"{text}\n" for text in chain([line], more, ["\0"]))
    try:
        cells = next(csv.reader(texts, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        cells = ["\0"]
    if "\0" in cells[-1]:
        raise InputError(
            f"On line {number:,}, {quoted(line)} opens a quote that does not close soon. Close "
            "or remove it."
        )
    return cells
