"""Tests that the order of a log carries no information, which everything else assumes."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from bayesfoa.common.doubt import Doubt
from bayesfoa.numerics.stable import Ints
from bayesfoa.tallies.tally import Tally

LEVEL = 0.01
_STRETCHES = (2, 8)
_LEAST_EXPECTED = 4


@dataclass(frozen=True, eq=False)
class OrderChecks:
    """The tests of one tally's order, each run when it is first asked for."""

    tally: Tally

    @cached_property
    def p_serial(self) -> float | None:
        return None if self.tally.order is None else serial(self.tally.order)

    @cached_property
    def p_drift(self) -> float | None:
        return None if self.tally.order is None else drift(self.tally.order)

    @property
    def doubts(self) -> list[Doubt]:
        unreliable = "The model assumes that order does not matter, so do not rely on its advice."
        latest = (
            "If you know when the device changed, use only the N trials since then: --last N "
            "(log[-N:] in Python)."
        )
        checks = (
            (self.p_serial, "Each trial seems to depend on the one before", unreliable),
            (self.p_drift, "The proportions seem to drift over the log", f"{unreliable} {latest}"),
        )
        return [
            Doubt(f"{finding} (p {f'= {p:.2g}' if p > 1e-10 else '< 1e-10'}).", remedy)
            for p, finding, remedy in checks
            if p is not None and p < LEVEL
        ]


def serial(order: Ints) -> float | None:
    """Too many or too few repeats, or any pattern in which outcome follows which."""
    classes = _pooled(order, math.sqrt(_LEAST_EXPECTED * len(order)))
    # With two classes, the table of transitions says the same as the repeats.
    transitions = _independence(classes[:-1], classes[1:]) if classes.max(initial=0) > 1 else None
    return _combined(_repeats(order), transitions)


def drift(order: Ints) -> float | None:
    """Different proportions in the halves, or in the eighths, of the log."""
    return _combined(
        *(
            _independence(
                np.arange(len(order)) * stretches // max(len(order), 1),
                _pooled(order, _LEAST_EXPECTED * stretches),
            )
            for stretches in _STRETCHES
        )
    )


def _combined(*p_values: float | None) -> float | None:
    known = [p for p in p_values if p is not None]
    return min(len(known) * min(known), 1) if known else None


def _repeats(order: Ints) -> float | None:
    """The runs test for K outcomes, with the exact mean and variance over all orders."""
    size, counts = len(order), np.bincount(order).tolist()
    if size < 20:
        return None
    pairs = sum(n * (n - 1) for n in counts)
    triples = sum(n * (n - 1) * (n - 2) for n in counts)
    variance = (size * ((size - 3) * pairs - 2 * triples) + pairs**2) / (size**2 * (size - 1))
    if variance < _LEAST_EXPECTED:
        return None
    miss = abs(int((order[1:] == order[:-1]).sum()) - pairs / size)
    return float(2 * special.ndtr(-max(miss - 0.5, 0) / math.sqrt(variance)))


def _pooled(order: Ints, least: float) -> Ints:
    """Merge neighbouring outcomes into classes large enough for the chi-square law to hold."""
    classes, closed, filled = [], 0, 0
    for count in np.bincount(order).tolist():
        classes.append(closed)
        filled += count
        if filled >= max(least, 1):
            closed, filled = closed + 1, 0
    return np.minimum(np.array(classes, np.int64), max(closed - 1, 0))[order]


def _independence(rows: Ints, columns: Ints) -> float | None:
    if not columns.any():
        return None
    height, width = int(rows.max()) + 1, int(columns.max()) + 1
    table = np.bincount(rows * width + columns, minlength=height * width).reshape(height, width)
    expected = np.outer(table.sum(axis=1), table.sum(axis=0) / len(rows))
    statistic = ((table - expected) ** 2 / expected).sum()
    return float(special.chdtrc((height - 1) * (width - 1), statistic))
