"""Many devices are sorted here into the groups of a `TallyCollection`, by their outcomes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.device import Device
from bayesfoa.games.labels import identities
from bayesfoa.games.sizes import MAX_TRIALS
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.tallies.collection import Records, TallyCollection, TallyGroup
from bayesfoa.tallies.doubts.rivals import StatedCounts
from bayesfoa.tallies.inputs.placing import outcomes_besides, places_on
from bayesfoa.tallies.tally import Tally


def groups_of_counts(
    labels: Sequence[str],
    counts: Ints,
    lacking: Bools | None,
    declaration: Declaration,
    *,
    has_remainder: bool = False,
    records: Records | None = None,
    state: Callable[[Device, Ints], StatedCounts] | None = None,
) -> list[TallyGroup]:
    """Split a table of counts into groups, by the outcomes that its rows lack.

    On a declared device those are gaps in the record. Otherwise the device is a smaller one.
    `state` makes a group's `StatedCounts`. It is given where the user supplied the counts, and not
    where they were added up from a log.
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
        groups.append(TallyGroup(device, rows, own_counts, unlisted, records, stated))
    return groups


def _alike_rows(lacking: Bools | None, shape: tuple[int, ...]) -> Iterator[tuple[Ints, Ints]]:
    """Yield each set of rows that lack the same columns, with the columns that they have."""
    if lacking is None:
        yield np.arange(shape[0]), np.arange(shape[1])
        return
    patterns, pattern_of = np.unique(lacking, axis=0, return_inverse=True)
    for number, pattern in enumerate(patterns):
        yield np.flatnonzero(pattern_of.ravel() == number), np.flatnonzero(~pattern)


def collection_of_tallies(by_name: Mapping[Hashable, Tally]) -> TallyCollection:
    """Collect named tallies, in groups that have the same device and the same gaps."""
    import pandas as pd

    tallies = list(by_name.values())
    records = partial(_listed_record, tallies) if any(map(_has_record, tallies)) else None
    rows_by_kind = defaultdict(list)
    for row, tally in enumerate(tallies):
        rows_by_kind[key_of_kind(tally.device), tally.unlisted].append(row)
    groups = []
    for (_, unlisted), rows in rows_by_kind.items():
        alike = [tallies[row] for row in rows]
        # If any of them is in doubt about its outcomes, so are they all.
        device = min((tally.device for tally in alike), key=lambda device: device.declared)
        counts = np.zeros((len(rows), len(device)), np.int64)
        for own, tally in zip(counts, alike, strict=True):
            own[places_on(device, tally.outcomes)] = tally.counts
        groups.append(TallyGroup(device, np.array(rows), counts, unlisted, records))
    return TallyCollection(pd.Index(list(by_name), name="device"), groups)


def key_of_kind(device: Device) -> Hashable:
    """Return a key that devices share if only the order and spelling of their outcomes differ."""
    sizes = frozenset(zip(identities(device.outcomes), device.sizes, strict=True))
    return sizes, device.game, device.has_sizes and bool(device.slots), device.has_remainder


def _has_record(tally: Tally) -> bool:
    """Return whether more is known of a tally than its counts show."""
    is_doubted = tally.stated is not None and tally.stated.doubts(is_at_stake=True)
    return bool(len(tally.history) > 1 or tally.flaws or is_doubted)


def _listed_record(tallies: Sequence[Tally], row: int, _: Tally) -> Tally:
    return tallies[row]
