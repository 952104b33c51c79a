"""A collection holds up to millions of devices' tallies, so it keeps their counts in arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from bayesfoa.common.errors import InputError
from bayesfoa.games.device import Device
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.tallies.doubts.gaps import gaps_among
from bayesfoa.tallies.doubts.rivals import StatedCounts
from bayesfoa.tallies.tally import Tally, with_record

if TYPE_CHECKING:
    import pandas as pd

Records: TypeAlias = Callable[[int, Tally], Tally]
"""Such a function takes a device's row and its counts alone, and returns its whole record.

The whole record is the tally with its history and flaws.
"""


@dataclass(frozen=True, eq=False)
class TallyGroup:
    """A group holds those devices of a collection that have the same outcomes."""

    device: Device
    rows: Ints
    """These are the devices' positions in the collection, in rising order."""
    counts: Ints
    unlisted: tuple[str, ...] = ()
    """No device of the group was given a count for these declared outcomes."""
    records: Records | None = None
    """This looks up a device's history and flaws. It is None where only counts are known."""
    stated: StatedCounts | None = None
    """This is the table of counts as the user gave it, or None if they did not come in one."""

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, members: slice | Bools) -> TallyGroup:
        return replace(self, rows=self.rows[members], counts=self.counts[members])

    def bare_tally(self, member: int) -> Tally:
        """Return one device's tally from its counts alone, without its history or flaws."""
        counts = self.counts[member]
        unlisted = gaps_among(self.device, counts, self.unlisted)
        return Tally.of(self.device, counts, unlisted=unlisted, stated=self.stated)

    def tally(self, member: int) -> Tally:
        """Return one device's tally, with all that is known of it."""
        bare = self.bare_tally(member)
        if self.records is None:
            return bare
        return with_record(bare, self.records(int(self.rows[member]), bare))


@dataclass(frozen=True, eq=False)
class TallyCollection:
    """A collection holds a tally for each of many devices, in groups that share their outcomes."""

    index: pd.Index
    """The index holds the user's name for each device."""
    groups: Sequence[TallyGroup]
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.index)

    @property
    def has_records(self) -> bool:
        """Return whether more is known of any device than its counts."""
        return any(group.records for group in self.groups)

    def name(self, row: int) -> str:
        return device_name(self.index[row])

    @cached_property
    def names(self) -> list[str]:
        return [device_name(name) for name in self.index.tolist()]

    def tally(self, row: int) -> Tally:
        for group in self.groups:
            member = int(group.rows.searchsorted(row))
            if member < len(group) and group.rows[member] == row:
                return group.tally(member)
        raise IndexError(row)

    def tallies(self) -> Iterator[Tally]:
        return map(self.tally, range(len(self)))

    def refuse_repeated_names(self) -> None:
        if len(set(self.names)) < len(self):
            raise InputError("Two devices have the same name. Give each row its own index value.")


def device_name(index: object) -> str:
    """Write a row's index value as one label, joining the levels of a MultiIndex with slashes."""
    return " / ".join(map(str, index)) if isinstance(index, tuple) else str(index)
