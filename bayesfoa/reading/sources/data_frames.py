"""A pandas frame or series as a table."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.frames import as_pandas
from bayesfoa.games.vocabulary import LARGEST_FACE, Role, roles_of
from bayesfoa.reading.cells import cell_text
from bayesfoa.reading.sources.table import (
    SAMPLE_ROWS,
    Batch,
    Column,
    Shape,
    Table,
    TableRow,
    batches_of,
    trimmed,
)
from bayesfoa.tallies.in_memory import declared_categories

COLUMNAR_SIGNATURES = (b"PAR1\x15", b"ARROW1\0\0")
_BATCH_ROWS = 1_000_000


def frame_table(data: Any) -> Table:
    """Rows of a frame, with its index as the first columns where that holds labels."""
    import pandas as pd

    frame = data.to_frame() if data.ndim == 1 else data
    if frame.columns.nlevels > 1:
        raise InputError("The frame has several levels of column names. Keep one of them.")
    is_named = not frame.columns.equals(pd.RangeIndex(frame.shape[1])) or frame.columns.name
    names = [cell_text(name) if is_named else "" for name in frame.columns]
    series = [frame.iloc[:, i] for i in range(frame.shape[1])]
    if _index_has_labels(frame, names):
        levels = range(frame.index.nlevels)
        series = [pd.Series(frame.index.get_level_values(i)) for i in levels] + series
        names = [cell_text(name) for name in frame.index.names] + names
    skipped: Counter[str] = Counter()

    def batch(start: int, stop: int) -> Batch:
        columns = {i: _coded(cells.iloc[start:stop]) for i, cells in enumerate(series)}
        filled = np.logical_or.reduce([column.matches(bool) for column in columns.values()])
        skipped["blank row"] += int((~filled).sum())
        return Batch(np.arange(len(filled)) + start + 1, columns).take(filled)

    def rest(shape: Shape) -> Iterator[Batch]:
        for start in range(SAMPLE_ROWS, len(frame), _BATCH_ROWS):
            part = batch(start, start + _BATCH_ROWS)
            is_whole = shape.width == len(series)
            yield from [part] if is_whole else batches_of(_rows(part), shape, "row")

    return Table(
        _rows(batch(0, SAMPLE_ROWS)) if series else [],
        rest,
        skipped,
        "row",
        names=names if any(names) else None,
        may_have_header=False,
        categories={
            i: own for i, cells in enumerate(series) if (own := declared_categories(cells))
        },
        stored_as_numbers={i for i, cells in enumerate(series) if cells.dtype.kind in "iuf"},
    )


def _index_has_labels(frame: Any, names: list[str]) -> bool:
    """False for row numbers, also those left over from filtering or sorting."""
    index = frame.index
    if any(name is not None for name in index.names) or index.dtype.kind not in "iu":
        return True
    if len(names) != 1 or frame.dtypes.iloc[0].kind not in "iuf":
        return False
    roles = roles_of(names[0])
    if Role.OUTCOME in roles or np.array_equal(index, np.arange(len(index))):
        return False
    return bool(roles & {Role.COUNT, Role.ASIDE}) or bool(index.max() <= LARGEST_FACE)


def _coded(series: Any) -> Column:
    try:
        codes, values = series.factorize()
    except TypeError:
        raise InputError("The frame's cells hold lists or the like. Give one value each.") from None
    texts = [cell_text(value) for value in values.tolist()]
    if (codes < 0).any():
        return Column(np.where(codes < 0, len(texts), codes), [*texts, ""])
    return Column(codes, texts)


def _rows(batch: Batch) -> list[TableRow]:
    columns = [[texts[code] for code in codes.tolist()] for codes, texts in batch.columns.values()]
    rows = zip(batch.lines.tolist(), *columns, strict=True)
    return [TableRow(line, trimmed(cells)) for line, *cells in rows]


def columnar_table(data: bytes) -> Table:
    """A Parquet or Feather file."""
    kind = "Parquet" if data.startswith(COLUMNAR_SIGNATURES[0]) else "Feather"
    try:
        import pyarrow as pa
        from pyarrow import feather, parquet
    except ImportError:
        raise InputError(
            f"This is a {kind} file. Install pyarrow to read it, or save it as CSV."
        ) from None
    try:
        found = (parquet if kind == "Parquet" else feather).read_table(pa.BufferReader(data))
    except (pa.ArrowException, OSError) as error:
        raise InputError(
            f"This {kind} file cannot be read ({quoted(str(error))}). Save it again."
        ) from None
    # Only pandas knows which columns were its index.
    return frame_table(found.to_pandas() if found.schema.pandas_metadata else as_pandas(found))
