"""This module opens a source, and tells its format from its content."""

import gzip
import io
import os
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import chain
from typing import IO, TYPE_CHECKING, Any, TypeAlias, Union

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.frames import as_pandas, is_pandas
from bayesfoa.common.inputs import Columnar
from bayesfoa.common.progress import progress_bar
from bayesfoa.reading.categories import refuse_sizes_in_order
from bayesfoa.reading.options import Options
from bayesfoa.reading.saved import are_saved_counts, saved_declaration
from bayesfoa.reading.sources.columnar_files import COLUMNAR_SIGNATURES, columnar_table
from bayesfoa.reading.sources.data_frames import frame_table
from bayesfoa.reading.sources.decoding import decoded, previewed, text_blocks
from bayesfoa.reading.sources.delimited import delimited_table
from bayesfoa.reading.sources.json_files import is_json, json_table
from bayesfoa.reading.sources.markdown import table_start, without_prose
from bayesfoa.reading.sources.table import Table
from bayesfoa.reading.sources.workbooks import MAX_WORKBOOK_BYTES, SIGNATURES, workbook_table

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = Union[str, os.PathLike[str], IO[Any], "pd.DataFrame", "pd.Series", Columnar]

_FIRST_CHUNK, _CHUNK = 1 << 14, 1 << 19
_WORTH_A_BAR = 5_000_000
_GZIP = b"\x1f\x8b"


@contextmanager
def opened(source: Source, options: Options, notes: list[str]) -> Iterator[Table]:
    """Yield the source as a table. An error raised meanwhile gains the file's name."""
    refuse_sizes_in_order(source, options.declaration)
    source = as_pandas(source)
    if is_pandas(source):
        _refuse_sheet(options)
        yield frame_table(source)
        return
    is_path = isinstance(source, str | os.PathLike)
    if not is_path and not hasattr(source, "read"):
        raise InputError(
            f"Cannot read {quoted(source)}. Give a path, an open file, a frame or a series; for "
            "counts or outcomes in memory, use Tally."
        )
    name = quoted(os.fspath(source), 200) if isinstance(source, str | os.PathLike) else "the file"
    name = "standard input" if source == "-" else name
    try:
        with ExitStack() as stack:
            stream, size = _stream(source, stack)
            is_quick = size is not None and size < _WORTH_A_BAR
            # A bar would also garble what the user types on standard input.
            show = False if options.progress is None and is_quick else options.progress
            advance = stack.enter_context(progress_bar("Reading", size, show))
            if isinstance(stream, io.TextIOBase):
                options = options.encoded_as("utf-8")
            yield _table(_chunks(stream.read, advance), options, notes, stack)
    except InputError as error:
        raise type(error)(f"In {name}: {error}" if is_path else str(error)) from None
    except MemoryError:  # the limits count cells, and cannot allow for long texts in them all
        raise InputError(
            f"There is not enough memory to read {name}. Split it, or delete the columns that are "
            "not counted."
        ) from None
    except (OSError, EOFError, zlib.error) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {name}: {reason}. Check the path and the file.") from None


def _stream(source: Any, stack: ExitStack) -> tuple[Any, int | None]:
    """Return an object to read from, and its size if that is known."""
    if not isinstance(source, str | os.PathLike):
        return source, None
    if source == "-":
        if sys.stdin is None:
            raise InputError("There is nothing to read. Pipe a file in, or give its path.")
        return getattr(sys.stdin, "buffer", sys.stdin), 0 if sys.stdin.isatty() else None
    try:
        stream = stack.enter_context(open(os.path.expanduser(source), "rb"))  # noqa: SIM115
    except ValueError:
        raise InputError("This is not a possible file name. Check the path.") from None
    return stream, os.fstat(stream.fileno()).st_size or None


def _chunks(read: Callable[[int], bytes | str], advance: Callable[[int], None]) -> Iterator[bytes]:
    """Yield a small chunk, which decides the layout, and then large ones."""
    size = _FIRST_CHUNK
    while True:
        try:
            data = read(size)
            chunk = data.encode("utf-8", "surrogateescape") if isinstance(data, str) else data
        except ValueError as error:
            raise InputError(
                f"The open file cannot be read ({error}). Give its path, or open it with 'rb'."
            ) from None
        if not chunk:
            return
        advance(len(chunk))
        yield chunk
        size = _CHUNK


class _Rejoined(io.RawIOBase):
    """This makes chunks a file again for gzip, since standard input cannot be rewound."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._current = chunks, io.BytesIO()

    def read(self, size: int = -1) -> bytes:
        if data := self._current.read(size):
            return data
        self._current = io.BytesIO(next(self._chunks, b""))
        return self._current.read(size)


def _table(chunks: Iterator[bytes], options: Options, notes: list[str], stack: ExitStack) -> Table:
    first = next(chunks, b"")
    if first.startswith(_GZIP):
        unpacked = gzip.GzipFile(fileobj=_Rejoined(chain([first], chunks)), mode="rb")
        chunks = _chunks(unpacked.read, lambda size: None)
        first = next(chunks, b"")
    chunks = chain([first], chunks)
    if first.startswith(SIGNATURES):
        return workbook_table(_whole_workbook(chunks), options, notes)
    _refuse_sheet(options)
    if first.startswith(COLUMNAR_SIGNATURES):
        # Its table of contents comes last, and a stream cannot be rewound.
        copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        copy.writelines(chunks)
        copy.seek(0)
        return columnar_table(copy)
    return _text_table(decoded(chunks, options.encoding, notes), options, notes)


def _text_table(texts: Iterator[str], options: Options, notes: list[str]) -> Table:
    preview, texts = previewed(texts)
    if options.delimiter is None and is_json(preview):
        return json_table(texts, options, notes)
    text = text_blocks(texts)
    start = next(text, None)
    if start is None:
        raise InputError("The file is empty. Give one that holds counts or a log.")
    text = chain([start], text)
    if options.delimiter in (None, "|") and (line := table_start(start)):
        table = delimited_table(without_prose(text, line, notes), "|")
    else:
        table = delimited_table(text, options.delimiter)
    return replace(
        table, saved=saved_declaration(start.text), is_saved=are_saved_counts(start.text)
    )


def _whole_workbook(chunks: Iterator[bytes]) -> bytes:
    data = bytearray()
    for chunk in chunks:
        data += chunk
        if len(data) > MAX_WORKBOOK_BYTES:
            raise InputError(f"Workbooks are limited to {MAX_WORKBOOK_BYTES:,} bytes. Use CSV.")
    return bytes(data)


def _refuse_sheet(options: Options) -> None:
    if options.sheet is not None:
        raise InputError(f"Only a workbook has a sheet {quoted(options.sheet)}. Leave --sheet out.")
