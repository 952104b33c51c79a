"""This module adds up counts by group of rows and by spelling, batch by batch."""

from collections.abc import Hashable, Sequence
from typing import Any, Generic, TypeVar

import numpy as np

from bayesfoa.common.errors import InputError, UnclearReading
from bayesfoa.games.labels import listing
from bayesfoa.games.sizes import MAX_OUTCOMES, MAX_TRIALS
from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.sources.table import Column

MAX_CELLS = 20_000_000
_MOST_SPELLINGS = 4 * MAX_OUTCOMES
_GROUPS_AT_ONCE = 100_000  # the lists that name a group take 60 bytes for each

Key = TypeVar("Key", bound=Hashable)
GroupKey = tuple[str, ...]


class Numbering(Generic[Key]):
    """A numbering gives each distinct key an integer from 0, in order of first appearance."""

    def __init__(self) -> None:
        self.index: dict[Key, int] = {}

    def __len__(self) -> int:
        return len(self.index)

    def of(self, keys: Sequence[Key]) -> Ints:
        """Return the number of each key, giving the next free numbers to new keys."""
        index = self.index
        return np.array([index.setdefault(key, len(index)) for key in keys], dtype=np.intp)


class Spellings(Numbering[str]):
    """This numbers every spelling of an outcome, and keeps the line on which it first stands."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[int] = []

    def of_cells(self, cells: Column, lines: Ints) -> Ints:
        """Return the number of each of a column's distinct texts, recording any that are new."""
        if any(text not in self.index for text in cells.texts):
            # Small types sort faster.
            codes = cells.codes.astype(np.min_scalar_type(len(cells.texts)))
            _, first_rows = np.unique(codes, return_index=True)
            for row in np.sort(first_rows).tolist():
                if (text := cells.text(row)) not in self.index:
                    self.index[text] = len(self.index)
                    self.lines.append(int(lines[row]))
                if len(self.index) > _MOST_SPELLINGS:
                    raise too_many_outcomes(list(self.index))
        return self.of(cells.texts)


class CountAccumulator:
    """An accumulator is a table of counts that grows as groups and spellings appear."""

    def __init__(self) -> None:
        self.groups: Numbering[GroupKey] = Numbering()
        self._counts = np.zeros((1, 1), dtype=np.int64)

    def groups_of(self, columns: Sequence[Column]) -> Ints | None:
        """Number each row's group by its values in `columns`.

        With no columns, all rows form one group, and None is returned.
        """
        if not columns:
            self.groups.of([()])
            return None
        codes = columns[0].codes.astype(np.int64)
        for column in columns[1:]:
            codes = np.unique(codes * len(column.texts) + column.codes, return_inverse=True)[1]
        first_rows = np.full(codes.max(initial=-1) + 1, len(codes))
        np.minimum.at(first_rows, codes, np.arange(len(codes)))
        rows = np.sort(first_rows[first_rows < len(codes)])
        numbers = np.zeros(len(first_rows), dtype=np.intp)
        for start in range(0, len(rows), _GROUPS_AT_ONCE):
            some = rows[start : start + _GROUPS_AT_ONCE]
            parts = [[texts[code] for code in own[some].tolist()] for own, texts in columns]
            numbers[codes[some]] = self.groups.of(list(zip(*parts, strict=True)))
        return numbers[codes]

    def add(self, groups: Ints | None, spellings: Ints, amounts: Any = 1) -> None:
        """Add an amount to each pair of a group and a spelling."""
        self._make_room(int(spellings.max(initial=0)) + 1)
        cells = spellings if groups is None else groups * self._counts.shape[1] + spellings
        np.add.at(self._counts.reshape(-1), cells, amounts)

    def counts(self, spellings: int) -> Ints:
        """Return the counts, with a row per group and a column per spelling."""
        self._make_room(spellings)
        counts = self._counts[: len(self.groups), :spellings]
        if counts.min(initial=0) < 0 or counts.sum(axis=1, dtype=float).max(initial=0) > MAX_TRIALS:
            raise InputError(f"A tally is limited to {MAX_TRIALS:,} trials. Check the counts.")
        return counts

    def _make_room(self, spellings: int) -> None:
        height, width = self._counts.shape
        if len(self.groups) * max(width, spellings) > MAX_CELLS:
            raise InputError(
                f"{len(self.groups):,} devices of {max(width, spellings):,} outcomes pass the "
                f"limit of {MAX_CELLS:,} counts. Check --by, or pick some rows with --where."
            )
        more_rows = max(len(self.groups) - height, height // 2) if len(self.groups) > height else 0
        if more_rows or spellings > width:
            self._counts = np.pad(self._counts, ((0, more_rows), (0, max(spellings - width, 0))))


def too_many_outcomes(labels: Sequence[str]) -> UnclearReading:
    return UnclearReading(
        f"There are more than the limit of {MAX_OUTCOMES:,} different outcomes, starting with "
        f"{listing(labels[:4])}."
    )
