"""This module tests whether a column follows from the outcome, like a sum, payout or colour.

Picking or grouping rows by such a column makes a fair device look biased.
"""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy import special

from bayesfoa.games.labels import is_numeral
from bayesfoa.games.vocabulary import names_a_derived_figure
from bayesfoa.numerics.stable import Ints
from bayesfoa.reading.cells import key_of
from bayesfoa.reading.options import Options
from bayesfoa.reading.planning.sample import Field
from bayesfoa.reading.sources.table import Column, coded
from bayesfoa.tallies.doubts.remedies import look_unequal

_MOST_PAIRS = 100_000
_FEWEST_REPEATS = 20
_FALSE_ALARM = 1e-3
# Chi-square per trial. Dice that are really loaded stay below this; a sum of three passes 0.3.
_GROSS_DEPENDENCE = 0.15


class CrossTable:
    """A cross table counts how often each value of a column stands beside each outcome."""

    def __init__(self) -> None:
        self.pairs: Counter[tuple[str, str]] = Counter()

    def add(self, values: Column, outcomes: Column, weight: int = 1) -> None:
        if len(self.pairs) < _MOST_PAIRS:
            width = len(outcomes.texts)
            found = np.unique(
                values.codes.astype(np.int64) * width + outcomes.codes, return_counts=True
            )
            for code, count in zip(*(part[:_MOST_PAIRS].tolist() for part in found), strict=True):
                self.pairs[values.texts[code // width], key_of(outcomes.texts[code % width])] += (
                    count * weight
                )

    @property
    def is_fixed_by_outcome(self) -> bool:
        """Return whether the column varies, yet never beside any one outcome."""
        values, outcomes = ({pair[side] for pair in self.pairs} for side in (0, 1))
        repeats = self.pairs.total() - len(outcomes)
        return len(self.pairs) == len(outcomes) and len(values) > 1 and repeats >= _FEWEST_REPEATS

    def follows_outcome(self, column: Field, options: Options) -> bool:
        """Return whether the column follows from the outcome.

        Rows of other devices, and void trials, say nothing either way and are left out.
        """
        kept = {
            pair: count
            for pair, count in self.pairs.items()
            if pair[1] in options.declared or not (options.declared or pair[1] in options.ignored)
        }
        values, labels = (coded([pair[side] for pair in kept]) for side in (0, 1))
        if len(values.texts) * len(labels.texts) > 100 * _MOST_PAIRS:
            return False
        counts = np.zeros((len(values.texts), len(labels.texts)), np.int64)
        counts[values.codes, labels.codes] = list(kept.values())
        return follows_outcome(column, counts, labels.texts)


def follows_outcome(column: Field, counts: Ints, labels: Sequence[str]) -> bool:
    """Return whether a column's values depend on the outcome, and so cannot name devices.

    `counts` has a row for each of the column's values, and a column for each outcome.
    """
    if column.is_label:
        return False
    labels = [label for label, is_seen in zip(labels, counts.sum(axis=0), strict=True) if is_seen]
    counts = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    if len(counts) < 2 or len(labels) < 2:
        return False
    if names_a_derived_figure(column.name):
        return True
    is_tied = _rules_outcomes_out(counts) or (column.is_numeric and _depends_grossly(counts))
    return is_tied and not are_dice_of_several_sizes(counts, labels)


def _rules_outcomes_out(counts: Ints) -> bool:
    """Return whether some value misses outcomes that chance would have put beside it."""
    missing = counts == 0
    share = missing @ (counts.sum(axis=0) / counts.sum())
    ways = special.comb(counts.shape[1], missing.sum(axis=1))
    log_chance = counts.sum(axis=1) * np.log1p(-share) + np.log(ways)
    return bool(log_chance.min() < math.log(_FALSE_ALARM / len(counts)))


def _depends_grossly(counts: Ints) -> bool:
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0) / counts.sum())
    freedom = (counts.shape[0] - 1) * (counts.shape[1] - 1)
    excess = ((counts - expected) ** 2 / expected).sum() - freedom
    # Chi-square has the deviation sqrt(2 * freedom), and luck seldom adds four of those. With few
    # degrees of freedom its tail is longer: on one, luck would pass that 1 time in 100. Adding 8
    # keeps the chance near 1 in 10,000 or under, whatever the freedom.
    beyond_luck = 4 * math.sqrt(2 * freedom) + 8
    return bool(excess > _GROSS_DEPENDENCE * counts.sum() and excess > beyond_luck)


def are_dice_of_several_sizes(counts: Ints, labels: Sequence[str]) -> bool:
    """Return whether each row is spread evenly from the lowest face up to some highest one."""
    if not all(map(is_numeral, labels)) or min(map(int, labels)) > 1:
        return False
    rising = counts[:, np.argsort([int(label) for label in labels])]
    own = [np.trim_zeros(row, "b") for row in rising]
    return all(len(row) > 1 and not look_unequal(row) for row in own)
