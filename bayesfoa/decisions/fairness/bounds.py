"""This module finds how large a bias the counts rule out, and how many trials that takes.

It uses no prior.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from bayesfoa.games.device import Device
from bayesfoa.numerics.stable import Bools, Floats

TAIL = 0.05
LIMITS = {"kind": "Clopper-Pearson", "mass": 1 - 2 * TAIL}
_GRID = np.linspace(0, 1, 200)
_HALVINGS = 10


def deviation_limits(counts: Floats, fair: Floats) -> tuple[Floats, Floats]:
    """Return each outcome's exact one-sided 95% limits, relative to fair.

    They are those of Clopper and Pearson (1934).

    Outcomes run along the last axis.
    """
    others = counts.sum(axis=-1, keepdims=True) - counts
    return _lower(counts, others) / fair - 1, _upper(counts, others) / fair - 1


def _lower(counts: Floats, others: Floats) -> Floats:
    return np.where(counts > 0, special.betaincinv(counts, others + 1, TAIL), 0)


def _upper(counts: Floats, others: Floats) -> Floats:
    return np.where(others > 0, special.betaincinv(counts + 1, others, 1 - TAIL), 1)


def bounds_of(counts: Floats, fair: Floats) -> Floats:
    """Return the confidence limit that is furthest from fair in each of N tallies.

    The worst outcome's own limit is among those compared, so the bound holds with chance 95% with
    no correction for their number.
    """
    trials, bounds = counts.sum(axis=1), np.zeros(len(counts))
    # Among outcomes of one size, only the least and the greatest count can give it.
    for share in np.unique(fair):
        alike = counts[:, fair == share]
        least, most = alike.min(axis=1), alike.max(axis=1)
        bounds = np.maximum(bounds, 1 - _once_each(_lower, least, trials - least) / share)
        bounds = np.maximum(bounds, _once_each(_upper, most, trials - most) / share - 1)
    return bounds


def _once_each(limit: Callable[[Floats, Floats], Floats], counts: Floats, others: Floats) -> Floats:
    """Compute a limit once for each distinct pair of counts, which many devices may share."""
    pairs, places = np.unique(counts + 1j * others, return_inverse=True)
    return limit(pairs.real, pairs.imag)[places]


def tail_chances(counts: Floats, others: Floats, fair: Floats) -> Floats:
    """Return the binomial chance of each count or one further off, in the direction seen."""
    excess = counts * (1 - fair) - others * fair
    at_least = np.where(counts > 0, special.betainc(counts, others + 1, fair), 1)
    at_most = np.where(others > 0, special.betaincc(counts + 1, others, fair), 1)
    return np.select([excess > 0, excess < 0], [at_least, at_most], np.minimum(at_least, at_most))


def are_outside(counts: Floats, fair: Floats, tolerance: float) -> Bools:
    """Mark which of N tallies have an outcome whose whole interval lies outside the tolerance.

    A limit is past an edge just where the binomial tail there is under 5%, which is quicker found.
    """
    trials = counts.sum(axis=1, keepdims=True)
    excess = counts - trials * fair
    rows, outcomes = np.nonzero(np.abs(excess) > tolerance * trials * fair)
    own, edge = counts[rows, outcomes], fair[outcomes]
    edge = edge * (1 + tolerance * np.sign(excess[rows, outcomes]))
    others, is_hot = trials[rows, 0] - own, excess[rows, outcomes] > 0
    # Too few of one outcome are too many of the others.
    many, few = np.where(is_hot, own, others), np.where(is_hot, others, own)
    tails = special.betainc(many, few + 1, np.where(is_hot, edge, 1 - edge))
    return np.bincount(rows[tails < TAIL], minlength=len(counts)) > 0


@lru_cache(maxsize=32)
def median_trials(device: Device, tolerance: float) -> int:
    """Return the trials at which a fair device has an even chance of a bound within tolerance."""
    low, high = 0.0, math.log(1e30)
    for _ in range(2):
        grid = low + (high - low) * _GRID
        is_short = ~_is_likely_within(np.zeros(len(device)), np.exp(grid), device.fair, tolerance)
        last_short = np.flatnonzero(is_short[:-1]).max(initial=0)
        low, high = grid[last_short : last_short + 2]
    return round(math.exp(high))


def median_further_trials(counts: Floats, device: Device, tolerance: float) -> Floats:
    """Return the further trials that give each of N tallies an even chance of being in tolerance.

    The device is taken to be fair from now on.
    """
    fair = device.fair
    excess = np.abs(counts - counts.sum(axis=1, keepdims=True) * fair)
    to_dilute = (excess / (fair * tolerance)).max(axis=1)
    plenty = 4 * (median_trials(device, tolerance) + to_dilute)
    is_likely = _is_likely_for_two if len(device) == 2 else _is_likely_within
    return least_enough(lambda more: is_likely(counts, more, fair, tolerance), plenty)


def least_enough(is_enough: Callable[[Floats], Bools], most: Floats) -> Floats:
    """Find to about 1% the least number from 1 to `most` that is enough, in each of N searches."""
    low, high = np.ones(len(most)), most
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        enough = is_enough(middle)
        low = np.where(enough, low, middle)
        high = np.where(enough, middle, high)
    return high


def _is_likely_within(counts: Floats, more: Floats, fair: Floats, tolerance: float) -> Bools:
    """Mark where `more` fair trials have an even chance to bring every limit within tolerance.

    The new counts are independent Poisson variables, given their sum. So the chance is the product
    of their own chances, times the density of their sum at `more` when each is cut to its range,
    over that density when none is (Levin, 1981). All are taken to be normal.
    """
    low, high = _scores_allowed(counts, more, fair, tolerance)
    with np.errstate(all="ignore"):  # where no count will do, the chance comes out as NaN
        inside = special.ndtr(high) - special.ndtr(low)
        at_low, at_high = (np.exp(-x * x / 2) / math.sqrt(math.tau) / inside for x in (low, high))
        means = at_low - at_high
        variance = (1 + low * at_low - high * at_high - means**2) @ fair
        shift = means @ np.sqrt(fair)
        density = np.exp(-(shift**2) / (2 * variance)) / np.sqrt(variance)
        return np.asarray(np.exp(np.log(inside).sum(axis=1)) * density >= 0.5)


def _is_likely_for_two(counts: Floats, more: Floats, fair: Floats, tolerance: float) -> Bools:
    """Mark where `more` fair trials have an even chance to bring two outcomes within tolerance.

    One count fixes the other, so after a lead this is more accurate than `_is_likely_within`.
    """
    low, high = _scores_allowed(counts, more, fair, tolerance) / np.sqrt(1 - fair)
    least = np.maximum(low[:, 0], -high[:, 1])
    most = np.minimum(high[:, 0], -low[:, 1])
    return np.asarray(special.ndtr(most) - special.ndtr(least) >= 0.5)


def _scores_allowed(counts: Floats, more: Floats, fair: Floats, tolerance: float) -> Floats:
    """Return the least and the most new counts that keep each limit within tolerance.

    They are given as Poisson standard scores, (2, N, K).
    """
    trials = (counts.sum(axis=-1) + more)[:, None]
    expected = more[:, None] * fair
    z = special.ndtri(1 - TAIL)

    def edge(side: int) -> Floats:
        """Return the score beyond which a device that is off by the tolerance is not ruled out."""
        off = np.minimum(fair * (1 + side * tolerance), 1)
        skew = (z * z - 1) * (1 - 2 * off) / 6  # Cornish and Fisher's correction
        count = trials * off - side * (z * np.sqrt(trials * off * (1 - off)) + 0.5) + skew
        return np.where(off < 1, (count - counts - expected) / np.sqrt(expected), 40)

    return np.array([edge(-1), edge(1)])
