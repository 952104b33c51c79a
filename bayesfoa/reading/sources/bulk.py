"""This module splits large blocks of plain text without a Python step per line.

It exists only for speed, and saves most of the time that a long log would take. A block with any
line that needs a closer look is handed back, to be split line by line.
"""

import io
import re
from collections import Counter

import numpy as np

from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.sources.decoding import TextBlock
from bayesfoa.reading.sources.table import Batch, BatchShape, Column

_WORTH_PANDAS = 200_000
_COMMENT_LINE = re.compile(r"\n\s*(#|//|```)")
_SUMMARY_WORD = re.compile(r"\b(sum|all|overall|average|avg|mean|median|expected)\b|total", re.I)
_WORD_BYTES = 8
_LONGEST_TIME = 64
_FIRST_BYTES = np.array([256**length - 1 for length in range(_WORD_BYTES + 1)], dtype="<u8")


def bulk_batch(
    block: TextBlock, delimiter: str, shape: BatchShape, skipped: Counter[str]
) -> Batch | None:
    """Split a block into a batch, or return None if its lines must be split one by one."""
    text, width = block.text, shape.width
    if width is None or len(text) < _WORTH_PANDAS or _has_comment(text):
        return None
    data = text.encode("utf-8", "replace")
    ends = None if delimiter == " " else _cell_ends(data, delimiter, width, block.line_count)
    # A column can be skipped only if no line has surplus cells; summary rows come last.
    may_skip = ends is not None and not _SUMMARY_WORD.search(text[-500:])
    wanted = sorted(shape.wanted if may_skip else range(width))
    columns = None if ends is None or '"' in text else _short_cells(data, ends, shape, wanted)
    columns = columns or _parsed_cells(data, delimiter, width, wanted)
    if columns is None or any(len(cells.codes) != block.line_count for cells in columns.values()):
        return None
    batch = Batch(np.arange(block.first_line, block.first_line + block.line_count), columns)
    if not all("" in cells.texts for cells in columns.values()):
        return batch
    if len(wanted) < width:
        return None
    filled = np.logical_or.reduce([cells.matches(bool) for cells in columns.values()])
    skipped["blank line"] += int((~filled).sum())
    return batch.take(filled)


def _has_comment(text: str) -> bool:
    if "#" not in text and "`" not in text and ("/" not in text or "//" not in text):
        return False
    return _COMMENT_LINE.search(f"\n{text}") is not None


def _cell_ends(data: bytes, delimiter: str, width: int, lines: int) -> Ints | None:
    """Return where each cell ends, or None unless every line has exactly `width` cells."""
    octets = np.frombuffer(data, dtype=np.uint8)
    ends = np.flatnonzero((octets == ord("\n")) | (octets == ord(delimiter)))
    if len(ends) != lines * width:
        return None
    return ends if width == 1 or (octets[ends[width - 1 :: width]] == ord("\n")).all() else None


def _short_cells(
    data: bytes, ends: Ints, shape: BatchShape, wanted: list[int]
) -> dict[int, Column] | None:
    """Code cells of up to 16 bytes, such as dates, by reading each as two integers at most."""
    import pandas as pd

    words = np.ndarray(len(data) + _WORD_BYTES, "<u8", data + bytes(2 * _WORD_BYTES), strides=(1,))
    all_starts = np.concatenate([[-1], ends[:-1]])
    all_starts += 1
    columns = {}
    for position in wanted:
        starts = all_starts[position :: shape.width]
        lengths = ends[position :: shape.width] - starts
        longest = lengths.max()
        if position in shape.times and 2 * _WORD_BYTES < longest <= _LONGEST_TIME:
            columns[position] = _long_times(data, starts, lengths)
            continue
        if longest > 2 * _WORD_BYTES:
            return None
        heads = words[starts] & _FIRST_BYTES[np.minimum(lengths, _WORD_BYTES)]
        codes, distinct = pd.factorize(heads, size_hint=1024)
        if longest > _WORD_BYTES:
            tails = words[starts + _WORD_BYTES] & _FIRST_BYTES[np.maximum(lengths - _WORD_BYTES, 0)]
            tail_codes, endings = pd.factorize(tails, size_hint=1024)
            codes, pairs = pd.factorize(codes * len(endings) + tail_codes, size_hint=1024)
            distinct = np.column_stack(
                [distinct[pairs // len(endings)], endings[pairs % len(endings)]]
            )
        size = _WORD_BYTES if longest <= _WORD_BYTES else 2 * _WORD_BYTES
        texts = distinct.astype("<u8").view(f"S{size}").ravel().tolist()
        columns[position] = Column(codes, [text.decode().strip() for text in texts])
    return columns


def _long_times(data: bytes, starts: Ints, lengths: Ints) -> Column:
    """Code long times by comparing each only with the last, as they seldom repeat but in runs."""
    size = int(lengths.max())
    cells = np.ndarray(len(data), f"S{size}", data + bytes(size), strides=(1,))[starts]
    if lengths.min() < size:
        cells.view(np.uint8).reshape(-1, size)[np.arange(size) >= lengths[:, None]] = 0
    is_new = np.append(True, cells[1:] != cells[:-1])
    texts = b"\n".join(cells[is_new].tolist()).decode().split("\n")
    return Column(is_new.cumsum() - 1, list(map(str.strip, texts)))


def _parsed_cells(
    data: bytes, delimiter: str, width: int, wanted: list[int]
) -> dict[int, Column] | None:
    """Code any cells with pandas' C parser, or return None if a line has too many."""
    import pandas as pd

    try:
        frame = pd.read_csv(
            io.BytesIO(data),
            sep=r"\s+" if delimiter == " " else delimiter,
            header=None,
            usecols=wanted if len(wanted) < width else None,
            dtype=object,  # a numeric or a categorical dtype would turn 00 into 0
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except ValueError:
        return None
    columns = {}
    for position, cells in frame.items():
        codes, texts = pd.factorize(cells.to_numpy(), size_hint=1024)
        columns[position] = Column(codes, [text.strip() for text in texts.tolist()])
    # Each line may end in a delimiter.
    surplus = [columns.pop(position) for position in list(columns) if position >= width]
    is_whole = list(columns) == wanted and not any(any(cells.texts) for cells in surplus)
    return columns if is_whole else None
