"""Many devices are many tallies. Their counts are held as arrays, as there may be a million."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.device import Device
from bayesfoa.games.labels import identities
from bayesfoa.games.sizes import MAX_TRIALS
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.tallies.gaps import gaps_among, outcomes_besides, places_on
from bayesfoa.tallies.rivals import StatedCounts
from bayesfoa.tallies.tally import Tally, with_record

if TYPE_CHECKING:
    import pandas as pd

Records: TypeAlias = Callable[[int, Tally], Tally]
"""From a device's row and its bare counts to its whole record, with history and flaws."""


@dataclass(frozen=True, eq=False)
class Group:
    """The devices of a fleet that have the same outcomes."""

    device: Device
    rows: Ints
    """Where each stands in the fleet, in rising order."""
    counts: Ints
    unlisted: tuple[str, ...] = ()
    """The declared outcomes for which none of them has a count."""
    records: Records | None = None
    """None where nothing is known of any but its counts."""
    stated: StatedCounts | None = None
    """The table of counts that they were given in, if they were."""

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, members: slice | Bools) -> Group:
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
class Fleet:
    """A tally for each of many devices."""

    index: pd.Index
    """What the user calls each device."""
    groups: Sequence[Group]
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


def groups_of_counts(
    labels: Sequence[str],
    counts: Ints,
    lacking: Bools | None,
    declaration: Declaration,
    *,
    has_remainder: bool = False,
    records: Records | None = None,
    state: Callable[[Device, Ints], StatedCounts] | None = None,
) -> list[Group]:
    """Split a table of counts by the outcomes that its rows lack.

    On a declared device those are gaps in the record. Otherwise the device is a smaller one.
    Counts that a user gave, and that no log was added up to, have a way to `state` them.
    """
    most = counts.sum(axis=1).max()
    if most > MAX_TRIALS:
        raise InputError(f"A device has {most:,} trials; the limit is {MAX_TRIALS:,}.")
    groups = []
    for rows, columns in _alike_rows(lacking, counts.shape):
        own_labels = [labels[column] for column in columns]
        device = declaration.device(
            labels if declaration else own_labels, has_remainder=has_remainder
        )
        places = places_on(device, own_labels)
        own_counts = np.zeros((len(rows), len(device)), np.int64, order="F")
        own_counts[:, places] = counts if lacking is None else counts[np.ix_(rows, columns)]
        stated = state(device, own_counts) if state else None
        unlisted = outcomes_besides(places, device)
        groups.append(Group(device, rows, own_counts, unlisted, records, stated))
    return groups


def _alike_rows(lacking: Bools | None, shape: tuple[int, ...]) -> Iterator[tuple[Ints, Ints]]:
    """Each set of rows that lack the same columns, with the columns that they have."""
    if lacking is None:
        yield np.arange(shape[0]), np.arange(shape[1])
        return
    patterns, pattern_of = np.unique(lacking, axis=0, return_inverse=True)
    for number, pattern in enumerate(patterns):
        yield np.flatnonzero(pattern_of.ravel() == number), np.flatnonzero(~pattern)


def fleet_of_tallies(by_name: Mapping[Hashable, Tally]) -> Fleet:
    import pandas as pd

    tallies = list(by_name.values())
    records = partial(_listed_record, tallies) if any(map(_has_record, tallies)) else None
    rows_by_kind = defaultdict(list)
    for row, tally in enumerate(tallies):
        rows_by_kind[kind_of(tally.device), tally.unlisted].append(row)
    groups = []
    for (_, unlisted), rows in rows_by_kind.items():
        alike = [tallies[row] for row in rows]
        # If any of them is in doubt about its outcomes, so are they all.
        device = min((tally.device for tally in alike), key=lambda device: device.declared)
        counts = np.zeros((len(rows), len(device)), np.int64)
        for own, tally in zip(counts, alike, strict=True):
            own[places_on(device, tally.outcomes)] = tally.counts
        groups.append(Group(device, np.array(rows), counts, unlisted, records))
    return Fleet(pd.Index(list(by_name), name="device"), groups)


def kind_of(device: Device) -> Hashable:
    """What two devices share if they differ only in the order and spelling of their outcomes."""
    sizes = frozenset(zip(identities(device.outcomes), device.sizes, strict=True))
    return sizes, device.game, device.has_sizes and bool(device.slots), device.has_remainder


def _has_record(tally: Tally) -> bool:
    """Whether more is known of a tally than its counts show."""
    is_doubted = tally.stated is not None and tally.stated.doubts(is_at_stake=True)
    return bool(len(tally.history) > 1 or tally.flaws or is_doubted)


def _listed_record(tallies: Sequence[Tally], row: int, _: Tally) -> Tally:
    return tallies[row]
