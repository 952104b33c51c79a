"""This module checks that the order of the trials tells us nothing, as most priors assume."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import p_text
from bayesfoa.decisions.evidence.change_point import Change, located
from bayesfoa.inference.belief import Belief
from bayesfoa.numerics.stable import Bools, Ints
from bayesfoa.priors.beliefs import ROUGH_SEARCH, ChangingBase, belief_after, changing_parts
from bayesfoa.priors.changing import Changing
from bayesfoa.priors.posterior import Posterior
from bayesfoa.tallies.doubts import repeats, sorting
from bayesfoa.tallies.doubts.mixing import LEVEL, bonferroni, p_independent

_STRETCHES = (2, 8)
_LEAST_EXPECTED = 4


@dataclass(frozen=True, eq=False)
class OrderChecks:
    """This runs the checks on one tally's history, each when it is first asked for."""

    posterior: Posterior

    @cached_property
    def is_sorted(self) -> bool:
        return sorting.is_sorted(self.posterior.tally.history)

    @cached_property
    def copies(self) -> Bools:
        """Mark the steps of the history that seem to have been counted twice."""
        tally = self.posterior.tally
        is_copy = repeats.copied_steps(tally.history)
        if tally.order is None or not is_copy.any():
            return is_copy
        # Trials that depend on one another can repeat themselves without being copied.
        p = serial(tally.order[~is_copy])
        return is_copy & ((p is None or p >= LEVEL) and not self.is_sorted)

    @cached_property
    def p_serial(self) -> float | None:
        order = self.posterior.tally.order
        if order is None:
            return None
        return serial(order[~self.copies] if self.copies.any() else order)

    @cached_property
    def p_drift(self) -> float | None:
        order = self.posterior.tally.order
        return None if order is None else drift(order)

    @cached_property
    def if_changing(self) -> tuple[ChangingBase, Belief] | None:
        """Return a version of the prior that allows change, and its belief; None with no history.

        The default stands in for a prior that cannot tell one device from another.
        """
        prior, tally = self.posterior.prior, self.posterior.tally
        if len(tally.history) < 2:
            return None
        if prior.changes:
            return changing_parts(prior)[0], self.posterior.belief
        if self.posterior.allows_bias:
            with suppress(InputError):
                return Changing(prior), belief_after(Changing(prior), tally, ROUGH_SEARCH)
        return Changing(), belief_after(Changing(), tally, ROUGH_SEARCH)

    @property
    def p_changed(self) -> float:
        return float(self.if_changing[1].p_changed[0]) if self.if_changing else 0.0

    @cached_property
    def change(self) -> Change | None:
        if self.if_changing is None:
            return None
        tally = self.posterior.tally
        return located(self.if_changing[0].model(tally.device), tally.history, self.p_changed)

    @property
    def doubts(self) -> list[Doubt]:
        if self.is_sorted:
            cause = (
                "The trials are sorted by outcome, so each seems to depend on the one before, and "
                "no change in the device could be seen."
            )
            return [Doubt(cause, "Give them in the order in which they came, or as counts.")]
        if (p := self.p_serial) is None or p >= LEVEL:
            return []
        cause = f"Each trial seems to depend on the one before ({p_text(p)})."
        return [Doubt(cause, "The model assumes that it does not, so do not rely on its advice.")]


def serial(order: Ints) -> float | None:
    """Return a p-value for too many or too few repeats, or any pattern in what follows what."""
    classes = _pooled(order, math.sqrt(_LEAST_EXPECTED * len(order)))
    # With two classes, the table of transitions says the same as the repeats.
    transitions = _independence(classes[:-1], classes[1:]) if classes.max(initial=0) > 1 else None
    return bonferroni(_repeats(order), transitions)


def drift(order: Ints) -> float | None:
    """Return a p-value for different proportions in the halves, or the eighths, of the log."""
    return bonferroni(
        *(
            _independence(
                np.arange(len(order)) * stretches // max(len(order), 1),
                _pooled(order, _LEAST_EXPECTED * stretches),
            )
            for stretches in _STRETCHES
        )
    )


def _repeats(order: Ints) -> float | None:
    """Return the p-value of the runs test for K outcomes, or None if the log is too short.

    The mean and variance are exact, over all orders of the trials.
    """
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
    return p_independent(table)
