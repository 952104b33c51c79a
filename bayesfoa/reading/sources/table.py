"""Every source becomes a `Table`: a few rows to look at, then batches of coded columns."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.declaration import UNDECLARED, Declaration
from bayesfoa.games.vocabulary import is_total
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.reading.cells import cell_text, key_of

if TYPE_CHECKING:
    from bayesfoa.reading.times.time_cells import TimeCells

SAMPLE_ROWS = 2000
_BATCH_ROWS = 100_000
# A column named "#", a number such as #12 and a spreadsheet error such as #N/A start no comment.
_COMMENT = re.compile(
    r"#(?![,;\t]\S|[0-9]+([,;\t]|$)|N/A|GETTING_DATA|[A-Z/0]+[!?])|//|```|(?=.*\|)[-:| "
    r"\t]*---[-:| \t]*$"
)


class TableRow(NamedTuple):
    """A row holds its line in the source and its stripped cells, less empty ones at the end."""

    line: int
    cells: list[str]


class Column(NamedTuple):
    """A column codes its cells as positions in a list of texts, so each is examined only once."""

    codes: Ints
    texts: list[str]

    def matches(self, test: Callable[[str], object]) -> Bools:
        """Mark the cells whose text passes a test."""
        passed = np.array([bool(test(text)) for text in self.texts], dtype=bool)
        return passed[self.codes] if passed.any() else np.zeros(len(self.codes), dtype=bool)

    def is_among(self, labels: Iterable[str]) -> Bools:
        """Mark the cells that are one of the labels, however they are spelled."""
        keys = set(map(key_of, labels))
        return self.matches(lambda text: key_of(text) in keys)

    def text(self, row: int) -> str:
        return self.texts[int(self.codes[row])]

    def take(self, rows: Bools | Ints) -> "Column":
        """Return some of the cells, keeping only the texts that they use."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.texts)) > 0
        texts = [text for text, is_used in zip(self.texts, used.tolist(), strict=True) if is_used]
        return Column((np.cumsum(used) - 1)[codes], texts)


class Batch(NamedTuple):
    """A batch holds consecutive rows, as the columns asked for and perhaps others, by position."""

    lines: Ints
    columns: dict[int, Column]
    times: Mapping[int, "TimeCells"] = {}
    """These are the columns that say when each row was, once they have been parsed as times."""

    def take(self, rows: Bools | Ints) -> "Batch":
        if rows.dtype == bool and rows.all():
            return self
        columns = {i: cells.take(rows) for i, cells in self.columns.items()}
        times = {i: cells.take(rows) for i, cells in self.times.items()}
        return Batch(self.lines[rows], columns, times)


class BatchShape(NamedTuple):
    """This says how to cut rows into batches, and which columns are wanted.

    With no width, all cells form one column in reading order.
    """

    width: int | None
    wanted: Collection[int]
    """The reader of the batches may shrink this between one and the next."""
    times: Collection[int] = ()
    """The text of these columns is not needed, if the source holds them as times."""


@dataclass
class Table:
    """A table is a source of rows: `head` holds the first, and `rest` yields the others once."""

    head: list[TableRow]
    rest: Callable[[BatchShape], Iterable[Batch]]
    skipped: Counter[str]
    """This counts the comment lines and the like that were left out so far, by their kind."""
    unit: str = "line"
    names: list[str] | None = None
    """This is the header, where the format has one of its own."""
    may_have_header: bool = True
    delimiter: str | None = None
    stored_as_numbers: set[int] = field(default_factory=set)
    """These columns hold typed numbers, which cannot keep a leading zero."""
    nested: set[int] = field(default_factory=set)
    """These columns hold lists or the like. They are given as empty, and may not be counted."""
    categories: dict[int, tuple[str, ...]] = field(default_factory=dict)
    """These are the outcomes that a frame's categorical columns declare, by position."""
    saved: Declaration = UNDECLARED
    """This is the declaration that `bayesfoa tally --output` wrote at the start of the file."""
    is_saved: bool = False
    """This is true if `bayesfoa tally --output` wrote the file, so each label is an outcome."""
    check: Callable[[int, BatchShape], None] | None = None
    """This lets the source refuse what `batches` is asked for, as a sheet with merged cells may."""

    def batches(self, first_row: int, shape: BatchShape) -> Iterator[Batch]:
        """Yield all rows in batches, starting at row `first_row` of `head`."""
        if self.check:
            self.check(first_row, shape)
        yield from batches_of(self.head[first_row:], shape, self.unit)
        yield from self.rest(shape)


def coded(cells: Sequence[str]) -> Column:
    """Code cells by their text, in order of appearance."""
    index = {text: code for code, text in enumerate(dict.fromkeys(cells))}
    return Column(np.fromiter(map(index.__getitem__, cells), np.intp, len(cells)), list(index))


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def trimmed(cells: list[str]) -> list[str]:
    """Drop empty cells from the end, in place."""
    while cells and not cells[-1]:
        cells.pop()
    return cells


def batches_of(rows: Iterable[TableRow], shape: BatchShape, unit: str) -> Iterator[Batch]:
    """Cut rows into batches. A row that is too long is an error, and a short one is padded."""
    remaining = iter(rows)
    while batch := list(islice(remaining, _BATCH_ROWS)):
        if shape.width == 1 and is_total(batch[-1].cells[0]):  # its figure has no column
            batch[-1] = TableRow(batch[-1].line, batch[-1].cells[: shape.width])
        lines = np.array([row.line for row in batch])
        lengths = np.array([len(row.cells) for row in batch])
        if shape.width is None:
            cells = [cell for row in batch for cell in row.cells]
            yield Batch(np.repeat(lines, lengths), {0: coded(cells)})
            continue
        if lengths.max() > shape.width:
            line, cells = batch[int(np.argmax(lengths > shape.width))]
            raise InputError(
                f"On {unit} {line:,}, {quoted(cells)} has {len(cells)} cells where the table has "
                f"{shape.width}. Give --header if a first row names every column, put quotes "
                "around numbers with thousands separators, or give --delimiter."
            )
        yield Batch(
            lines,
            {
                i: coded([cells[i] if i < len(cells) else "" for _, cells in batch])
                for i in range(shape.width)
            },
        )


def typed_table(
    records: Iterable[Sequence[object]], unit: str, first: int = 1, *, has_comments: bool = True
) -> Table:
    """Make a table from rows of typed values, as workbooks and JSON hold them."""
    skipped: Counter[str] = Counter()
    numeric: set[int] = set()

    def filled_rows() -> Iterator[TableRow]:
        for line, record in enumerate(records, first):
            cells = trimmed([cell_text(value) for value in record])
            if not cells:
                skipped[f"blank {unit}"] += 1
            elif has_comments and is_comment(cells[0]) and cells[0] != "#":
                skipped[f"comment {unit}"] += 1
            else:
                numeric.update(i for i, value in enumerate(record) if type(value) in (int, float))
                yield TableRow(line, cells)

    rows = filled_rows()
    return Table(
        list(islice(rows, SAMPLE_ROWS)),
        lambda shape: batches_of(rows, shape, unit),
        skipped,
        unit,
        stored_as_numbers=numeric,
    )


def end_to_end(columns: list[Column], *, across: bool = False) -> Column:
    """Join several columns into one: one below another or, with `across`, row by row."""
    offsets = np.cumsum([0, *(len(column.texts) for column in columns)])
    codes = [column.codes + offset for column, offset in zip(columns, offsets, strict=False)]
    merged = coded([text for column in columns for text in column.texts])
    joined = np.column_stack(codes).ravel() if across else np.concatenate(codes)
    return Column(merged.codes[joined], merged.texts)


def one_batch(batches: Sequence[Batch]) -> Batch:
    """Join batches into one, with the columns that they all have."""
    shared = [i for i in batches[0].columns if all(i in batch.columns for batch in batches)]
    columns = {i: end_to_end([batch.columns[i] for batch in batches]) for i in shared}
    first, *later = [batch.times for batch in batches if batch.times] or [{}]
    times = {i: cells.followed_by([own[i] for own in later]) for i, cells in first.items()}
    return Batch(np.concatenate([batch.lines for batch in batches]), columns, times)
