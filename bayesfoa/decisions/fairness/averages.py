"""The average roll, and how often a fair device does as badly or as well."""

import math

import numpy as np
from scipy import fft, special

from bayesfoa.games.device import Device
from bayesfoa.games.labels import is_numeral
from bayesfoa.numerics.stable import Floats, Ints
from bayesfoa.tallies.tally import Tally

_MOST_SUMS = 2**20
_NEARLY_NORMAL_FROM = 1000  # rolls of the rarest face


def faces_of(device: Device) -> Floats | None:
    """The outcomes as numbers, if their average means something."""
    if len(device) == 2 or device.wheel or not all(map(is_numeral, device.outcomes)):
        return None
    return np.array(device.outcomes, float)


def averages_of(device: Device, counts: Ints) -> list[float | None]:
    faces = faces_of(device)
    if faces is None:
        return [None] * len(counts)
    pairs = zip((counts @ faces).tolist(), counts.sum(axis=1).tolist(), strict=True)
    return [total / trials if trials else None for total, trials in pairs]


def chance_of_average(tally: Tally) -> float | None:
    """That of an average as far off or further, in the direction seen; None if it is not known."""
    faces, fair = faces_of(tally.device), tally.device.fair
    if faces is None or not tally.trials:
        return None
    mean = faces @ fair
    side = 1 if tally.counts @ faces >= tally.trials * mean else -1
    # Turned so that the tail sought is the upper one, and scaled to steps of 1 from 0.
    steps = side * faces - (side * faces).min()
    steps = steps / math.gcd(*map(int, steps))
    total = tally.counts @ steps
    sums = tally.trials * steps.max() + 1
    if sums <= _MOST_SUMS:
        return float(_chances_of_sums(steps, fair, tally.trials, int(sums))[round(total) :].sum())
    if tally.trials * fair.min() < _NEARLY_NORMAL_FROM and steps.max() >= len(faces):
        return None
    excess = total - 0.5 - tally.trials * (steps @ fair)
    variance = tally.trials * ((steps - steps @ fair) ** 2 @ fair)
    return float(special.ndtr(-excess / math.sqrt(variance)))


def _chances_of_sums(steps: Floats, fair: Floats, trials: int, sums: int) -> Floats:
    length = fft.next_fast_len(sums, real=True)
    one_roll = np.bincount(steps.astype(np.int64), fair, length)
    return np.asarray(np.maximum(fft.irfft(fft.rfft(one_roll) ** trials, length)[:sums], 0))
