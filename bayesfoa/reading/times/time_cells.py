"""This module carries a column of times through a pass. Each cell is parsed once, on arrival."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.reading.sources.table import Column, end_to_end
from bayesfoa.reading.times.stamps import Stamps, joined, stamps_of, stamps_of_times
from bayesfoa.tallies.history import Times, time_text


class TimeCells(NamedTuple):
    """This codes a column's cells as positions among parsed timestamps."""

    codes: Ints
    stamps: Stamps
    texts: NDArray[np.object_]
    """This gives each stamp as it was written, or None if it came as a time and not as text."""

    @classmethod
    def of_text(cls, cells: Column) -> Self:
        return cls(cells.codes, stamps_of(cells.texts), np.array(cells.texts, object))

    @classmethod
    def of_times(cls, codes: Ints, times: Times) -> Self:
        return cls(codes, stamps_of_times(times), np.empty(len(times.written), object))

    def text(self, row: int) -> str:
        code = self.codes[row]
        if self.texts[code] is not None:
            return str(self.texts[code])
        zone = self.stamps.zones[code]
        time = self.stamps.clocks[code] + np.datetime64(self.stamps.days.text(code))
        return time_text(time, None if np.isnat(zone) else zone)

    def take(self, rows: Bools | Ints) -> "TimeCells":
        """Return some of the cells, keeping only the stamps that they use."""
        codes = self.codes[rows]
        is_used = np.zeros(len(self.texts), bool)
        is_used[codes] = True
        if is_used.all():
            return self._replace(codes=codes)
        used = np.flatnonzero(is_used)
        return TimeCells((is_used.cumsum() - 1)[codes], self.stamps.take(used), self.texts[used])

    def followed_by(self, later: Sequence["TimeCells"]) -> "TimeCells":
        parts = [self, *later]
        offsets = np.cumsum([0, *(len(part.texts) for part in parts)])
        codes = [part.codes + offset for part, offset in zip(parts, offsets, strict=False)]
        texts = np.concatenate([part.texts for part in parts])
        return TimeCells(np.concatenate(codes), joined([part.stamps for part in parts]), texts)


def filled_down(cells: Column, above: str) -> Column:
    """Fill blank cells with the date above them. `above` is the one before the first cell."""
    if "" not in cells.texts:
        return cells
    with_above = end_to_end([Column(np.zeros(1, np.intp), [above]), cells])
    # A word such as "Total" stands for no rows but its own.
    is_date = with_above.matches(lambda text: any(map(str.isdigit, text)))
    is_date[0] = True
    rows = np.where(with_above.matches(bool), np.arange(len(is_date)), nearest_above(is_date))
    return with_above.take(rows[1:])


def nearest_above(is_filled: Bools) -> Ints:
    """Return, for each row, the nearest filled row at or above it, or else the first filled."""
    rows = np.where(is_filled, np.arange(len(is_filled)), is_filled.argmax())
    return np.maximum.accumulate(rows)
