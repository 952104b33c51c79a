"""Whether tallies that were added up can be of one device."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.common.errors import quoted
from bayesfoa.common.option_syntax import either
from bayesfoa.games.device import Device
from bayesfoa.numerics.stable import Ints

LEVEL = 0.01
_LEAST_EXPECTED = 2  # of any outcome in a row, for Pearson's statistic to be near its law


def p_alike(counts: Ints) -> float | None:
    """Pearson's p-value for rows' having the same probabilities; None if too few can be tested."""
    counts = counts[:, counts.any(axis=0)]
    if counts.shape[1] < 2:
        return None
    rarest = counts.sum(axis=0, dtype=float).min() / counts.sum(dtype=float)
    counts = counts[counts.sum(axis=1) * rarest >= _LEAST_EXPECTED]
    counts = counts[:, counts.any(axis=0)]
    return p_independent(counts) if min(counts.shape) > 1 else None


def p_independent(table: Ints) -> float:
    """Pearson's chi-square test of a table whose rows and columns all have counts."""
    expected = np.outer(table.sum(axis=1), table.sum(axis=0, dtype=float) / table.sum(dtype=float))
    statistic = ((table - expected) ** 2 / expected).sum()
    return float(special.chdtrc((table.shape[0] - 1) * (table.shape[1] - 1), statistic))


def mixing_doubts(
    device: Device, counts: Ints, remedy: str, names: Sequence[str] = ()
) -> list[Doubt]:
    """Rows that differ get a warning. If they lean different ways, their sum describes none."""
    if len(counts) < 2 or (p := p_alike(counts)) is None or p >= LEVEL:
        return []
    expected = np.outer(counts.sum(axis=1), device.fair)
    scores = (counts - expected) / np.sqrt(np.maximum(expected * (1 - device.fair), 1))
    both_ways = np.minimum(scores.max(axis=0), -scores.min(axis=0))
    outcome = int(both_ways.argmax())
    if both_ways[outcome] < -special.ndtri(LEVEL / counts.size):
        cause = f"The {len(counts):,} tallies that were added up differ by more than chance."
        return [Doubt(cause, f"No one of them need have the edge of their sum. {remedy}")]
    rows = int(scores[:, outcome].argmax()), int(scores[:, outcome].argmin())
    hot, cold = (quoted(names[row]) if names else f"number {row + 1:,}" for row in rows)
    cause = (
        f"The tallies that were added up lean different ways: {device.outcomes[outcome]!r} is hot "
        f"in {hot} and cold in {cold}."
    )
    return [Doubt(cause, remedy, Effect.WITHHOLD, (device.outcomes[outcome],))]


def one_or_all(option: str = "--where") -> str:
    every = either("`bayesfoa screen`", "read_tallies and screen")
    return f"Pick one with {option}, or use {every} for all of them."


def bonferroni(*p_values: float | None) -> float | None:
    """One p-value for several tests, of which some may not have been possible."""
    known = [p for p in p_values if p is not None]
    return min(len(known) * min(known), 1) if known else None
