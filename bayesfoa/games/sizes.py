"""An outcome's size says how likely it is by design. It is given as slots or as a share."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from bayesfoa.common.errors import InputError, number, quoted, whole_number
from bayesfoa.common.inputs import Labelled, is_labelled
from bayesfoa.games.labels import as_label, canonical, identities, listing, position
from bayesfoa.numerics.stable import exact

MAX_TRIALS = 10**12
MAX_OUTCOMES = 1000
MAX_SLOTS = 10**6
_LEAST_SHARE = Fraction(1, 10**9)
_SHARE = re.compile(r"([0-9]{0,20}\.?[0-9]{1,20}(?:e-?[0-9]{1,2})?) ?(%|/ ?0*[1-9][0-9]{0,20})?")

Slots: TypeAlias = Labelled[int] | Sequence[int]
"""Slots say how many equally likely places each outcome covers, by label or in order."""
Shares: TypeAlias = Labelled[float | str | Fraction] | Sequence[float | str | Fraction]
"""Shares are fair probabilities as fractions, percentages or weights, by label or in order."""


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


def slot_sizes(slots: object, outcomes: Sequence[str]) -> tuple[int, ...]:
    sizes = tuple(
        whole_number(size, f"The slots of {quoted(outcome)}", 1, MAX_SLOTS)
        for outcome, size in zip(outcomes, in_order(slots, outcomes, "slots"), strict=True)
    )
    whole_number(sum(sizes), "The total of the slots", 2, MAX_SLOTS)
    return sizes


def in_order(values: object, outcomes: Sequence[str], name: str) -> list[object]:
    """Return one value for each outcome in order, from values given by label or in a list."""
    listed = values
    if is_labelled(values):
        pairs = list(values.items())
        places = positions([as_label(label) for label, _ in pairs], outcomes)
        by_place = {place: value for place, (_, value) in zip(places, pairs, strict=True)}
        listed = [by_place[place] for place in sorted(by_place)]
    if not isinstance(listed, Sequence | np.ndarray) or len(listed) != len(outcomes):
        raise InputError(f"Give {name} for each of {listing(outcomes)}; got {quoted(values)}.")
    return list(listed)


def share_sizes(shares: object, outcomes: Sequence[str]) -> tuple[int, ...]:
    """Return the smallest whole numbers that are in the ratio of the shares."""
    values = [
        _share(value, f"The share of {quoted(outcome)}")
        for outcome, value in zip(outcomes, in_order(shares, outcomes, "shares"), strict=True)
    ]
    if min(values) < _LEAST_SHARE * sum(values):
        rarest = outcomes[values.index(min(values))]
        raise InputError(
            f"The share of {quoted(rarest)} is under a billionth of the whole. Merge it with "
            "another outcome."
        )
    if math.lcm(*(value.denominator for value in values)) > 10**60:
        values = [Fraction(round(value / max(values) * 10**30)) for value in values]
    common = math.lcm(*(value.denominator for value in values))
    return lowest_terms([int(value * common) for value in values])


def lowest_terms(sizes: Sequence[int]) -> tuple[int, ...]:
    divisor = math.gcd(*sizes)
    return tuple(size // divisor for size in sizes)


def _share(value: object, name: str) -> Fraction:
    if isinstance(value, int | Fraction) and not isinstance(value, bool) and value > 0:
        return Fraction(value)
    if not isinstance(value, str):
        checked = number(value, name, 1e-100, 1e100)
        return exact(checked) if checked > 1e-5 else Fraction(repr(checked))
    found = _SHARE.fullmatch(value.strip().lower())
    if not found or not Fraction(found[1]):
        raise InputError(
            f"{name} must be above 0, and written like 0.4586, 45.86%, 18/37 or 18; got "
            f"{quoted(value)}."
        )
    divisor = 100 if found[2] == "%" else int((found[2] or "1").lstrip("/ "))
    return Fraction(found[1]) / divisor
