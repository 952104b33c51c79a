"""How large a bias the counts rule out, with no prior, and how many trials that takes."""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from bayesfoa.games.device import Device
from bayesfoa.numerics.stable import Floats

TAIL = 0.05
LIMITS = {"kind": "Clopper-Pearson", "mass": 1 - 2 * TAIL}
_GRID = np.linspace(0, 1, 200)


def deviation_limits(counts: Floats, fair: Floats) -> tuple[Floats, Floats]:
    """Each outcome's exact one-sided 95% limits (Clopper and Pearson, 1934), relative to fair.

    Outcomes run along the last axis.
    """
    others = counts.sum(axis=-1, keepdims=True) - counts
    low = np.where(counts > 0, special.betaincinv(counts, others + 1, TAIL), 0)
    high = np.where(others > 0, special.betaincinv(counts + 1, others, 1 - TAIL), 1)
    return low / fair - 1, high / fair - 1


def bound_of(low: Floats, high: Floats) -> Floats:
    """The limit furthest from fair. The worst outcome's own limit is among them, so it holds
    with chance 95% with no correction for their number.
    """
    return np.asarray(np.maximum(-low, high).max(axis=-1))


@lru_cache(maxsize=32)
def median_trials(device: Device, tolerance: float) -> int:
    """The trials at which a fair device is as likely as not to have its bound within tolerance."""
    low, high = 0.0, math.log(1e30)
    for _ in range(2):
        grid = low + (high - low) * _GRID
        is_short = ~(_chance_within(np.exp(grid), device.fair, tolerance) >= 0.5)
        last_short = np.flatnonzero(is_short[:-1]).max(initial=0)
        low, high = grid[last_short : last_short + 2]
    return round(math.exp(high))


def _chance_within(trials: Floats, fair: Floats, tolerance: float) -> Floats:
    """The chance that every count of a fair device lies where its limits are within tolerance.

    Counts are independent Poisson variables, given their sum. So it is the product of their own
    chances, times the density of their sum at `trials` when each is cut to its range, over that
    density when none is (Levin, 1981). All are taken to be normal.
    """
    chances, repeats = np.unique(fair, return_counts=True)
    size, z = trials[:, None], special.ndtri(1 - TAIL)

    def edge(off: Floats, side: int) -> Floats:
        """The count beyond which a device this far off is not ruled out, in standard scores."""
        skew = (z * z - 1) * (1 - 2 * off) / 6  # Cornish and Fisher's correction
        count = size * off - side * (z * np.sqrt(size * off * (1 - off)) + 0.5) + skew
        scores = (count - size * chances) / np.sqrt(size * chances)
        return np.where((off > 0) & (off < 1), scores, side * 40)

    with np.errstate(all="ignore"):  # where no count will do, the chance comes out as NaN
        low, high = edge(chances * (1 - tolerance), -1), edge(chances * (1 + tolerance), 1)
        inside = special.ndtr(high) - special.ndtr(low)
        at_low, at_high = (np.exp(-x * x / 2) / math.sqrt(math.tau) / inside for x in (low, high))
        means = at_low - at_high
        variance = (1 + low * at_low - high * at_high - means**2) * chances @ repeats
        shift = means * np.sqrt(chances) @ repeats
        density = np.exp(-(shift**2) / (2 * variance)) / np.sqrt(variance)
        return np.asarray(np.exp(np.log(inside) @ repeats) * density)
