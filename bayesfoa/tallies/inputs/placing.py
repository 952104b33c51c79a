"""These functions place the labels of a record among the outcomes of a declared device."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from bayesfoa.games.declaration import Declaration
from bayesfoa.games.device import Device
from bayesfoa.games.labels import listing
from bayesfoa.games.sizes import check_distinct, positions
from bayesfoa.tallies.doubts.gaps import gaps_among
from bayesfoa.tallies.doubts.remedies import refuse_rest_as_outcome
from bayesfoa.tallies.tally import Tally, restated


def places_on(device: Device, labels: Sequence[str]) -> list[int]:
    """Return the position of each of a record's labels among a device's outcomes."""
    if tuple(labels) == device.outcomes:
        return list(range(len(device)))
    check_distinct(labels)
    refuse_rest_as_outcome(labels, device)
    return positions(labels, device.outcomes)


def outcomes_besides(places: Iterable[int], device: Device) -> tuple[str, ...]:
    listed = set(places)
    return tuple(label for i, label in enumerate(device.outcomes) if i not in listed)


def unlisted_note(labels: Sequence[str]) -> tuple[str, ...]:
    """Say which declared outcomes a table of counts left out."""
    return (f"No count is given for {listing(labels, 4)}; taken as 0.",) if labels else ()


def declared_anew(tally: Tally, declaration: Declaration) -> Tally:
    """Move a tally's trials to the device that a further declaration makes of its own."""
    if not declaration:
        return tally
    device = declaration.completed(Declaration.behind(tally.device)).device(tally.outcomes)
    places = places_on(device, tally.outcomes)
    counts = np.zeros(len(device), np.int64)
    counts[places] = tally.counts
    # A log leaves out no count: what it does not show never came up.
    added = outcomes_besides(places, device) if tally.order is None else ()
    kept = tuple(device.outcomes[i] for i in positions(tally.unlisted, device.outcomes))
    history = tally.history.relabelled(np.array(places), len(device))
    notes, unlisted = unlisted_note(added) + tally.notes, gaps_among(device, counts, added) + kept
    stated = restated(tally.stated, device, counts)
    return Tally.of(device, counts, history, notes, unlisted, tally.flaws, stated)
