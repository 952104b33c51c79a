"""This module reads a Parquet or Feather file as a table.

A small file can hold millions of rows, so it is read in batches, and past the first rows only in
the columns that are needed.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO, Any

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.reading.cells import cell_text
from bayesfoa.reading.sources.data_frames import (
    coded_series,
    empty_column,
    filled_rows,
    in_shape,
    index_has_labels,
    refuse_all_nested,
    rows_of,
)
from bayesfoa.reading.sources.table import SAMPLE_ROWS, Batch, BatchShape, Column, Table

_PARQUET = b"PAR1\x15"
COLUMNAR_SIGNATURES = (_PARQUET, b"ARROW1\0\0")
_CELLS_AT_ONCE = 500_000


def columnar_table(file: IO[bytes]) -> Table:
    kind = "Parquet" if file.read(len(_PARQUET)) == _PARQUET else "Feather"
    with _failing_clearly(kind):
        source = _Source(file, kind)
        head = next(source.batches(source.schema.names, 0, SAMPLE_ROWS), None)
        if head is None:
            return Table([], lambda _: (), Counter())
        columns = _columns_of(source.schema, head)
    nested = {i for i, column in enumerate(columns) if column.is_nested}
    refuse_all_nested(nested, len(columns))
    skipped: Counter[str] = Counter()

    with _failing_clearly(kind):
        first_rows = rows_of(filled_rows(_coded(columns, range(len(columns)), head, 0), 0, skipped))

    def rest(shape: BatchShape) -> Iterator[Batch]:
        with _failing_clearly(kind):
            for start, cells in _needed_cells(source, columns, shape, head.num_rows):
                yield from in_shape(filled_rows(cells, start, skipped), shape, len(columns))

    names = [column.name for column in columns]
    categories = {i: column.categories(head) for i, column in enumerate(columns)}
    return Table(
        first_rows,
        rest,
        skipped,
        "row",
        names=names if any(names) else None,
        may_have_header=False,
        nested=nested,
        categories={i: own for i, own in categories.items() if own},
        stored_as_numbers={i for i, column in enumerate(columns) if column.is_numeric},
    )


def _needed_cells(
    source: _Source, columns: list[_Column], shape: BatchShape, start: int
) -> Iterator[tuple[int, dict[int, Column]]]:
    """Yield batches of cells from row `start` on, each with the number of rows before it."""
    if shape.width == len(columns):
        marks = {0} if columns[0].is_text else set()  # where a row would be marked as a total
        for arrays in source.batches_of([columns[i] for i in {*shape.wanted, *marks}], start):
            cells = _coded(columns, {*shape.wanted, *marks}, arrays, start)
            if all("" in own.texts for own in cells.values()):
                break  # only the other columns can say whether such a row is blank
            yield start, cells
            start += arrays.num_rows
        else:
            return
    for arrays in source.batches_of(columns, start):
        yield start, _coded(columns, range(len(columns)), arrays, start)
        start += arrays.num_rows


def _coded(
    columns: list[_Column], positions: Collection[int], arrays: Any, start: int
) -> dict[int, Column]:
    return {i: columns[i].coded(arrays, start) for i in sorted(positions)}


@contextmanager
def _failing_clearly(kind: str) -> Iterator[None]:
    try:
        import pyarrow as pa
    except ImportError:
        raise InputError(
            f"This is a {kind} file. Install pyarrow to read it, or save it as CSV."
        ) from None
    try:
        yield
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, OverflowError, MemoryError) as error:
        raise InputError(
            f"This {kind} file cannot be read ({quoted(str(error))}). Save it again."
        ) from None


class _Source:
    """This reads a Parquet or a Feather file as batches of Arrow arrays."""

    def __init__(self, file: IO[bytes], kind: str) -> None:
        import pandas.core.arrays.arrow.extension_types  # noqa: F401  else a period is a number
        from pyarrow import ipc, parquet

        self._file = file
        self._parquet = parquet.ParquetFile(file) if kind == "Parquet" else None
        self.schema = self._parquet.schema_arrow if self._parquet else ipc.open_file(file).schema
        if len(set(self.schema.names)) < len(self.schema.names):
            raise InputError("Two columns have the same name. Rename one.")

    def batches_of(self, columns: list[_Column], start: int) -> Iterator[Any]:
        fields = [column.field for column in columns if column.field and not column.is_nested]
        fields = fields or self.schema.names[:1]
        return self.batches(fields, start, _CELLS_AT_ONCE // len(fields) + 1)

    def batches(self, fields: list[str], start: int, size: int) -> Iterator[Any]:
        """Yield the rows from `start` on, at most `size` at a time."""
        for batch in self._as_stored(fields, size):
            for first in range(start, batch.num_rows, size):
                yield batch.slice(first, size)
            start = max(start - batch.num_rows, 0)

    def _as_stored(self, fields: list[str], size: int) -> Iterator[Any]:
        from pyarrow import ipc

        if self._parquet:
            yield from self._parquet.iter_batches(size, columns=fields, use_threads=False)
            return
        places = sorted(map(self.schema.names.index, fields))
        options = ipc.IpcReadOptions(included_fields=places, use_threads=False)
        reader = ipc.open_file(self._file, options=options)
        yield from map(reader.get_batch, range(reader.num_record_batches))


@dataclass(frozen=True)
class _Column:
    """This is a column of the file, or a range of index labels that pandas left out of it."""

    name: str
    field: str | None = None
    type: Any = None
    labels: range = range(0)

    @property
    def is_nested(self) -> bool:
        import pyarrow as pa

        return self.field is not None and pa.types.is_nested(self.type)

    @property
    def is_numeric(self) -> bool:
        import pyarrow as pa

        return (
            self.field is None or pa.types.is_integer(self.type) or pa.types.is_floating(self.type)
        )

    @property
    def is_text(self) -> bool:
        return "string" in str(self.type) and not self.is_nested

    def coded(self, arrays: Any, start: int) -> Column:
        import pyarrow as pa

        if self.field is None:
            labels = self.labels[start : start + arrays.num_rows]
            return Column(np.arange(len(labels)), list(map(str, labels)))
        if self.is_nested:
            return empty_column(arrays.num_rows)
        array = arrays[self.field]
        if isinstance(self.type, pa.BaseExtensionType):  # such as a UUID, or a period of pandas
            return coded_series(array.to_pandas())
        if pa.types.is_dictionary(self.type):
            array = _without_views(array.dictionary).take(array.indices)
        array = array.dictionary_encode(null_encoding="encode")
        values = array.dictionary
        if pa.types.is_temporal(values.type):  # Python's dates stop at the year 9999
            values = values.cast(pa.string())
        texts = ["" if value != value else cell_text(value) for value in values.to_pylist()]
        return Column(array.indices.to_numpy(), texts)

    def categories(self, arrays: Any) -> tuple[str, ...]:
        """Return a dictionary column's values, if they include some that the rows do not show."""
        array = arrays[self.field] if self.field else None
        if not hasattr(array, "dictionary") or self.is_nested:
            return ()
        values = _without_views(array.dictionary).drop_null().to_pylist()  # type: ignore[union-attr]
        seen = set(self.coded(arrays, 0).texts) - {""}
        return tuple(map(cell_text, values)) if len(values) > len(seen) else ()


def _without_views(array: Any) -> Any:
    """Cast Polars' views of text to plain text, as Arrow cannot pick from views by position."""
    import pyarrow as pa

    plain = {pa.string_view(): pa.large_string(), pa.binary_view(): pa.large_binary()}
    return array.cast(plain.get(array.type, array.type))


def _columns_of(schema: Any, head: Any) -> list[_Column]:
    """List the file's columns, with those of a pandas index first if it holds labels."""
    import pandas as pd

    saved = schema.pandas_metadata or {}
    index = []
    for level in saved.get("index_columns", ()):
        if isinstance(level, str):
            name = "" if level.startswith("__index_level_") else level
            index.append(_Column(name, level, schema.field(level).type))
        else:
            labels = range(level["start"], level["stop"], level["step"])
            index.append(_Column(cell_text(level["name"]), labels=labels))
    fields = [field for field in schema if field.name not in {level.field for level in index}]
    is_unnamed = bool(saved) and [x.name for x in fields] == list(map(str, range(len(fields))))
    columns = [_Column("" if is_unnamed else x.name.strip(), x.name, x.type) for x in fields]
    if len(index) != 1 or index[0].name or not index[0].is_numeric:
        return index + columns
    values = head[index[0].field].to_pylist() if index[0].field else index[0].labels
    names, are_numbers = [x.name for x in columns], all(x.is_numeric for x in columns)
    return index + columns if index_has_labels(pd.Index(values), names, are_numbers) else columns
