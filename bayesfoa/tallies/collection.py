"""Many devices are many tallies. Their counts are held as arrays, as there may be a million."""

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
"""From a device's row and its bare counts to its whole record, with history and flaws."""


@dataclass(frozen=True, eq=False)
class TallyGroup:
    """The devices of a collection that have the same outcomes."""

    device: Device
    rows: Ints
    """Where each stands in the collection, in rising order."""
    counts: Ints
    unlisted: tuple[str, ...] = ()
    """The declared outcomes for which none of them has a count."""
    records: Records | None = None
    """None where nothing is known of any but its counts."""
    stated: StatedCounts | None = None
    """The table of counts that they were given in, if they were."""

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, members: slice | Bools) -> TallyGroup:
        return replace(self, rows=self.rows[members], counts=self.counts[members])

    def bare_tally(self, member: int) -> Tally:
        counts = self.counts[member]
        unlisted = gaps_among(self.device, counts, self.unlisted)
        return Tally.of(self.device, counts, unlisted=unlisted, stated=self.stated)

    def tally(self, member: int) -> Tally:
        """One device's tally, with all that is known of it."""
        bare = self.bare_tally(member)
        if self.records is None:
            return bare
        return with_record(bare, self.records(int(self.rows[member]), bare))


@dataclass(frozen=True, eq=False)
class TallyCollection:
    """A tally for each of many devices."""

    index: pd.Index
    """What the user calls each device."""
    groups: Sequence[TallyGroup]
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.index)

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
    """A row's index as one label."""
    return " / ".join(map(str, index)) if isinstance(index, tuple) else str(index)
