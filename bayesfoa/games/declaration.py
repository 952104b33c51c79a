"""What `game`, `outcomes` and `slots` declare about a device, checked against one another."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.games.catalogue import MAX_OUTCOMES, game_named
from bayesfoa.games.labels import as_label, canonical, identities, is_numeral, listing, position

MAX_SLOTS = 10**6

Slots = Mapping[Any, int] | Sequence[int]


def declared_outcomes(
    labels: Sequence[str], game: str | None, outcomes: Any, slots: Slots | None
) -> tuple[list[str] | None, Slots | None]:
    """The outcomes that the options declare, if any, and their slots.

    `labels` are those found in the data: on a wheel they may be colours instead of pockets.
    """
    declared = None
    if outcomes is not None:
        declared = outcome_labels(outcomes)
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


def outcome_labels(outcomes: Any) -> list[str]:
    """What `outcomes=` stands for: the labels given, or for a number, 1 up to that number."""
    if isinstance(outcomes, str):
        is_number = is_numeral(outcomes.strip())
        outcomes = int(outcomes) if is_number else outcomes.split(",")
    if not isinstance(outcomes, Iterable):
        outcomes = range(1, whole_number(outcomes, "outcomes", 2, MAX_OUTCOMES) + 1)
    return [as_label(outcome) for outcome in outcomes]


def outcome_count(outcomes: Any) -> int:
    """How many outcomes `outcomes=` stands for."""
    return whole_number(len(outcome_labels(outcomes)), "The number of outcomes", 2, MAX_OUTCOMES)


def unlisted_note(labels: Sequence[str]) -> list[str]:
    """Say which declared outcomes a table of counts left out."""
    return [f"No count is given for {listing(labels, 4)}; taken as 0."] if labels else []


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
    for label, place in zip(labels, found, strict=True):
        if place is None and canonical(label) in ("other", "others", "rest"):
            raise InputError(
                f"{quoted(label)} is not a declared outcome. If it stands for several, declare "
                "the sizes in place of the game, as in --slots 17=1,other=36 (slots= in Python)."
            )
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
