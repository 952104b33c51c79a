"""These tests ask whether tallies that were added up can all be of one device."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.common.errors import quoted
from bayesfoa.common.option_syntax import either
from bayesfoa.games.device import Device
from bayesfoa.numerics.stable import Ints

LEVEL = 0.01
# Each row must expect this many of each outcome, or Pearson's statistic is far from chi-square.
_LEAST_EXPECTED = 2


def p_alike(counts: Ints) -> float | None:
    """Test whether the rows have the same probabilities, and return Pearson's p-value.

    Return None if too few rows or outcomes have enough counts to be tested.
    """
    counts = counts[:, counts.any(axis=0)]
    if counts.shape[1] < 2:
        return None
    rarest = counts.sum(axis=0, dtype=float).min() / counts.sum(dtype=float)
    counts = counts[counts.sum(axis=1) * rarest >= _LEAST_EXPECTED]
    counts = counts[:, counts.any(axis=0)]
    return p_independent(counts) if min(counts.shape) > 1 else None


def p_independent(table: Ints) -> float:
    """Return Pearson's chi-square p-value for a table whose rows and columns all have counts."""
    expected = np.outer(table.sum(axis=1), table.sum(axis=0, dtype=float) / table.sum(dtype=float))
    statistic = ((table - expected) ** 2 / expected).sum()
    return float(special.chdtrc((table.shape[0] - 1) * (table.shape[1] - 1), statistic))


def mixing_doubts(
    device: Device, counts: Ints, remedy: str, names: Sequence[str] = ()
) -> list[Doubt]:
    """Warn if the rows of counts differ by more than chance.

    If they lean in opposite ways, stop the stake, since their sum then describes none of them.
    """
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
    """Write the advice to pick one device with `option`, or else to screen them all."""
    every = either("`bayesfoa screen`", "read_tallies and screen")
    return f"Pick one with {option}, or use {every} for all of them."


def bonferroni(*p_values: float | None) -> float | None:
    """Combine several tests' p-values into one, leaving out None, for a test that could not run."""
    known = [p for p in p_values if p is not None]
    return min(len(known) * min(known), 1) if known else None
