"""What `game`, `outcomes` and `slots` declare about a device, checked against one another."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from bayesfoa.errors import InputError, quoted, whole_number
from bayesfoa.games import MAX_OUTCOMES, game_named
from bayesfoa.labels import as_label, canonical, identities, listing, position

MAX_SLOTS = 10**6

Slots = Mapping[Any, int] | Sequence[int]


def declared_outcomes(
    labels: Sequence[str], game: str | None, outcomes: Iterable[Any] | None, slots: Slots | None
) -> tuple[list[str] | None, Slots | None]:
    """The outcomes that the options declare, if any, and their slots.

    `labels` are those found in the data: on a wheel they may be colours instead of pockets.
    """
    declared = None
    if isinstance(outcomes, str):
        outcomes = outcomes.split(",")
    if outcomes is not None:
        if not isinstance(outcomes, Iterable):
            raise InputError(f"outcomes must list the labels, not {quoted(outcomes)}.")
        declared = [as_label(outcome) for outcome in outcomes]
    elif isinstance(slots, Mapping):
        declared = [as_label(outcome) for outcome in slots]
    if game is not None:
        rules = game_named(game)
        own = rules.partition(declared or labels) or dict.fromkeys(rules.outcomes, 1)
        if declared is not None:
            positions(declared, list(own))
            positions(list(own), declared)
        declared = declared or list(own)
        if slots is not None and slot_sizes(slots, list(own)) != tuple(own.values()):
            raise InputError(f"The slots given are not those of {rules.name}. Drop one of the two.")
        slots = own if max(own.values()) > 1 else None
    if declared is not None:
        check_distinct(declared)
    return declared, slots


def check_distinct(labels: Sequence[str]) -> None:
    if len(labels) > MAX_OUTCOMES:
        raise InputError(f"Got {len(labels):,} outcomes; the limit is {MAX_OUTCOMES:,}.")
    keys = identities(labels)
    if len(set(keys)) < len(keys):
        repeated = Counter(keys).most_common(1)[0][0]
        twins = [label for label, key in zip(labels, keys, strict=True) if key == repeated]
        raise InputError(f"An outcome is repeated: {listing(twins)}. Give each outcome once.")


def positions(labels: Sequence[str], outcomes: Sequence[str]) -> list[int]:
    index = {canonical(outcome): i for i, outcome in enumerate(outcomes)}
    found = [index.get(canonical(label)) for label in labels]
    return [
        position(label, outcomes) if i is None else i
        for label, i in zip(labels, found, strict=True)
    ]


def slot_sizes(slots: Slots, outcomes: Sequence[str]) -> tuple[int, ...]:
    if isinstance(slots, Mapping):
        places = positions([as_label(key) for key in slots], outcomes)
        given = dict(zip(places, slots.values(), strict=True))
        slots = [given[i] for i in sorted(given)]
    if not isinstance(slots, Sequence | np.ndarray) or len(slots) != len(outcomes):
        raise InputError(f"Give slots for each of {listing(outcomes)}; got {quoted(slots)}.")
    sizes = tuple(
        whole_number(size, f"The slots of {quoted(outcome)}", 1, MAX_SLOTS)
        for outcome, size in zip(outcomes, slots, strict=True)
    )
    whole_number(math.fsum(sizes), "The total of the slots", 2, MAX_SLOTS)
    return sizes
