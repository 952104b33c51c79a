"""This module finds columns that were worked out from others, and so hold no new trials."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from bayesfoa.numerics.stable import Floats
from bayesfoa.reading.planning.sample import Field

_MOST_COLUMNS = 24
_FEWEST_SHIFTED = 10
_FEWEST_RATIOS = 3


def derived_among(fields: Sequence[Field]) -> dict[Field, Field]:
    """Map each column that follows from another to that other."""
    numeric = [field for field in fields if field.is_numeric and not field.counts_rows]
    values = {field: np.array(field.numbers, float) for field in numeric[:_MOST_COLUMNS]}
    found: dict[Field, Field] = {}
    for source, field in permutations(values, 2):
        own, other = values[field], values[source]
        # Of two copies, the first is taken for the source.
        if len(own) != len(other) or len(set(other)) < 2 or found.get(source) is field:
            continue
        rest = [x for x in values.values() if x is not own and len(x) == len(own)]
        if _follows_from(own, other) or _is_percentage_of_a_row(own, other, rest):
            found.setdefault(field, source)
    return found


def _follows_from(own: Floats, source: Floats) -> bool:
    """Return whether a column is a multiple, mean, running sum, percentage or lag of another."""
    if len(set(own)) == 1:
        return len(own) >= _FEWEST_RATIOS and bool(abs(own[0] - source.mean()) < 1 < own[0])
    times = own.sum() / source.sum()
    if times >= 1 and times.is_integer() and np.array_equal(own, times * source):
        return True
    if len(own) > _FEWEST_SHIFTED and np.array_equal(own[:-1], source[1:]):
        return True
    running = source.cumsum()
    percentages = [100 * part / source.sum() for part in (source, running)]
    return np.array_equal(own, running) or any(_rounds_to(x, own) for x in percentages)


def _is_percentage_of_a_row(own: Floats, part: Floats, others: list[Floats]) -> bool:
    """Return whether a column gives `part` as a percentage of a total, or of itself and another."""
    wholes = [*others, *(part + other for other in others if other is not part)]
    shares = (100 * part / np.maximum(whole, 1) for whole in wholes)
    return (
        len(own) >= _FEWEST_RATIOS and len(set(own)) > 1 and any(_rounds_to(x, own) for x in shares)
    )


def _rounds_to(exact: Floats, rounded: Floats) -> bool:
    return bool((np.abs(exact - rounded) <= 0.5 + 1e-9).all())
