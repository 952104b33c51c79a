"""Splitting large pieces of plain text with pandas' C parser.

This only saves time: a piece with any line that needs a closer look is handed back.
"""

import io
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bayesfoa.reading.decoding import Piece
from bayesfoa.reading.table import Block, Column, Shape

_WORTH_PANDAS = 200_000
_COMMENT_LINE = re.compile(r"\n\s*(#|//|```)")
_SUMMARY_WORD = re.compile(r"\b(sum|all|overall|average|avg|mean|median|count)\b|total", re.I)
# Short cells are parsed as 8 raw bytes and compared as integers. That makes no Python objects,
# and unlike a numeric or a categorical dtype it keeps 00 apart from 0.
_SHORT = np.dtype("S8")


@dataclass
class BulkSplitter:
    delimiter: str
    shape: Shape
    skipped: Counter[str]
    long_columns: set[int] = field(default_factory=set)

    def block(self, piece: Piece) -> Block | None:
        """The piece's rows, or None if they have to be split one by one."""
        text, width = piece.text, self.shape.width
        if width is None or len(text) < _WORTH_PANDAS or _has_comment(text):
            return None
        data = text.encode("utf-8", "replace")
        # pandas does not notice surplus cells when it skips columns; summary rows come last.
        may_skip = (
            len(self.shape.wanted) < width
            and self._is_rectangle(data, width, piece.line_count)
            and not _SUMMARY_WORD.search(text[-500:])
        )
        columns = self._columns(data, sorted(self.shape.wanted) if may_skip else None, width)
        if columns is None or any(len(c.codes) != piece.line_count for c in columns.values()):
            return None
        block = Block(np.arange(piece.first_line, piece.first_line + piece.line_count), columns)
        if not all("" in column.texts for column in columns.values()):
            return block
        if may_skip:
            return None
        filled = np.logical_or.reduce([column.matches(bool) for column in columns.values()])
        self.skipped["blank line"] += int((~filled).sum())
        return block.take(filled)

    def _is_rectangle(self, data: bytes, width: int, lines: int) -> bool:
        others = bytes(set(range(256)) - {ord(self.delimiter), ord("\n")})
        row = (self.delimiter * (width - 1) + "\n").encode()
        return self.delimiter != " " and data.translate(None, others) == row * lines

    def _columns(self, data: bytes, only: list[int] | None, width: int) -> dict[int, Column] | None:
        import pandas as pd

        try:
            frame = pd.read_csv(
                io.BytesIO(data),
                sep=r"\s+" if self.delimiter == " " else self.delimiter,
                header=None,
                usecols=only,
                dtype={i: object if i in self.long_columns else _SHORT for i in range(width + 1)},
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
            )
        except ValueError:
            return None
        if only is None and frame.shape[1] not in (width, width + 1):
            return None
        columns = {}
        for position, cells in frame.items():
            column = self._coded(position, cells.to_numpy())
            if column is None:
                return self._columns(data, only, width)
            columns[position] = column
        # Each line may end in a delimiter.
        surplus = columns.pop(width, None)
        return None if surplus and any(surplus.texts) else columns

    def _coded(self, position: int, cells: Any) -> Column | None:
        """None if a cell may have been cut short; the column is then parsed in full."""
        import pandas as pd

        if position in self.long_columns:
            codes, texts = pd.factorize(cells)
            return Column(codes, [text.strip() for text in texts.tolist()])
        codes, packed = pd.factorize(np.ascontiguousarray(cells, dtype=_SHORT).view(np.uint64))
        raw = packed.view(_SHORT).tolist()
        if max(map(len, raw)) == _SHORT.itemsize:
            self.long_columns.add(position)
            return None
        return Column(codes, [text.decode().strip() for text in raw])


def _has_comment(text: str) -> bool:
    if "#" not in text and "`" not in text and ("/" not in text or "//" not in text):
        return False
    return _COMMENT_LINE.search(f"\n{text}") is not None
