"""This module reads a pandas frame or series as a table."""

from collections import Counter
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.games.vocabulary import LARGEST_FACE, Role, roles_of
from bayesfoa.reading.categories import declared_categories
from bayesfoa.reading.cells import cell_text
from bayesfoa.reading.sources.table import (
    SAMPLE_ROWS,
    Batch,
    BatchShape,
    Column,
    Table,
    TableRow,
    batches_of,
    trimmed,
)
from bayesfoa.reading.times.time_cells import TimeCells
from bayesfoa.tallies.history import times_of

_BATCH_ROWS = 500_000


def frame_table(data: Any) -> Table:
    """Make a table of a frame, with its index as the first columns where that holds labels."""
    import pandas as pd

    frame = data.to_frame() if data.ndim == 1 else data
    if frame.columns.nlevels > 1:
        raise InputError("The frame has several levels of column names. Keep one of them.")
    is_named = not frame.columns.equals(pd.RangeIndex(frame.shape[1])) or frame.columns.name
    names = [cell_text(name) if is_named else "" for name in frame.columns]
    series = [frame.iloc[:, i] for i in range(frame.shape[1])]
    if index_has_labels(frame.index, names, all(kind.kind in "iuf" for kind in frame.dtypes)):
        levels = range(frame.index.nlevels)
        series = [pd.Series(frame.index.get_level_values(i)) for i in levels] + series
        names = [cell_text(name) for name in frame.index.names] + names
    skipped: Counter[str] = Counter()

    nested = {i for i, cells in enumerate(series) if _is_nested(cells)}
    refuse_all_nested(nested, len(series))

    def batch(start: int, stop: int, as_times: Collection[int] = ()) -> Batch:
        parts = [cells.iloc[start:stop] for cells in series]
        times = {i: cells for i in as_times if (cells := _time_cells(parts[i]))}
        columns = {
            i: empty_column(len(part)) if i in nested else coded_series(part)
            for i, part in enumerate(parts)
            if i not in times
        }
        if times:  # then no row is blank
            return Batch(np.arange(len(parts[0])) + start + 1, columns, times)
        return filled_rows(columns, start, skipped)

    def rest(shape: BatchShape) -> Iterator[Batch]:
        as_times = shape.times if shape.width == len(series) else ()
        for start in range(SAMPLE_ROWS, len(frame), _BATCH_ROWS):
            yield from in_shape(batch(start, start + _BATCH_ROWS, as_times), shape, len(series))

    return Table(
        rows_of(batch(0, SAMPLE_ROWS)) if series else [],
        rest,
        skipped,
        "row",
        names=names if any(names) else None,
        may_have_header=False,
        nested=nested,
        categories={
            i: own for i, cells in enumerate(series) if (own := declared_categories(cells))
        },
        stored_as_numbers={i for i, cells in enumerate(series) if cells.dtype.kind in "iuf"},
    )


def index_has_labels(index: Any, names: list[str], are_numbers: bool) -> bool:
    """Return whether an index holds labels, and not row numbers, even filtered or sorted ones."""
    if any(name is not None for name in index.names) or index.dtype.kind not in "iu":
        return True
    if len(names) != 1 or not are_numbers:
        return False
    roles = roles_of(names[0])
    if Role.OUTCOME in roles or np.array_equal(index, np.arange(len(index))):
        return False
    return bool(roles & {Role.COUNT, Role.ASIDE}) or bool(index.max() <= LARGEST_FACE)


def refuse_all_nested(nested: set[int], width: int) -> None:
    if nested and len(nested) == width:
        raise InputError("The cells hold lists or the like. Give one value each.")


def empty_column(size: int) -> Column:
    return Column(np.zeros(size, np.int8), [""])


def filled_rows(columns: dict[int, Column], start: int, skipped: Counter[str]) -> Batch:
    """Make a batch of the rows that are not blank. `start` rows came before them."""
    is_filled = np.logical_or.reduce([column.matches(bool) for column in columns.values()])
    skipped["blank row"] += int((~is_filled).sum())
    return Batch(np.arange(len(is_filled)) + start + 1, columns).take(is_filled)


def in_shape(batch: Batch, shape: BatchShape, width: int) -> Iterator[Batch]:
    yield from [batch] if shape.width == width else batches_of(rows_of(batch), shape, "row")


def _is_nested(series: Any) -> bool:
    if series.dtype != object:
        return False
    return any(
        isinstance(value, list | dict | set | np.ndarray) for value in series.iloc[:SAMPLE_ROWS]
    )


def _time_cells(series: Any) -> TimeCells | None:
    """Take a column of datetimes without making it text; return None if it has blanks to fill."""
    import pandas as pd

    if series.dtype.kind != "M" or series.hasnans:
        return None
    index = pd.Index(series)
    is_sorted = index.is_monotonic_increasing or index.is_monotonic_decreasing
    # Looking for repeats is slow, and in a sorted index pandas already knows if there are any.
    is_distinct = is_sorted and index.is_unique
    codes, distinct = (np.arange(len(index)), index) if is_distinct else index.factorize()
    times = times_of(distinct) if isinstance(distinct, pd.DatetimeIndex) else None
    return times and TimeCells.of_times(codes, times)


def coded_series(series: Any) -> Column:
    try:
        codes, values = series.factorize()
    except TypeError:
        raise InputError("The frame's cells hold lists or the like. Give one value each.") from None
    texts = [cell_text(value) for value in values.tolist()]
    if (codes < 0).any():
        return Column(np.where(codes < 0, len(texts), codes), [*texts, ""])
    return Column(codes, texts)


def rows_of(batch: Batch) -> list[TableRow]:
    columns = [[texts[code] for code in codes.tolist()] for codes, texts in batch.columns.values()]
    rows = zip(batch.lines.tolist(), *columns, strict=True)
    return [TableRow(line, trimmed(cells)) for line, *cells in rows]
