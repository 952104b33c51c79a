"""This module finds the average roll, and how often a fair device does as badly or as well."""

import math

import numpy as np
from scipy import fft, special

from bayesfoa.games.device import Device
from bayesfoa.games.labels import is_numeral
from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.tallies.tally import Tally

_MOST_SUMS = 2**20
_NEARLY_NORMAL_FROM = 1000  # rolls of the rarest face


def faces_of(device: Device) -> Floats | None:
    """Return the outcomes as numbers, or None if their average would mean nothing."""
    if len(device) == 2 or device.wheel or not all(map(is_numeral, device.outcomes)):
        return None
    return np.array(device.outcomes, float)


def averages_of(device: Device, counts: Ints) -> list[float | None]:
    faces = faces_of(device)
    if faces is None:
        return [None] * len(counts)
    pairs = zip((counts @ faces).tolist(), counts.sum(axis=1).tolist(), strict=True)
    return [total / trials if trials else None for total, trials in pairs]


def p_equal_averages(device: Device, counts: Ints) -> float | None:
    """Test whether G devices with the same faces have the same average; None if it cannot be.

    If they do, the N rolls might as well have been dealt among them at random. The share of the
    sum of squares that lies between devices, times N - 1, is then chi-square on G - 1 degrees of
    freedom.
    """
    faces, rolled = faces_of(device), counts[counts.any(axis=1)].astype(float)
    if faces is None or len(rolled) < 2 or np.count_nonzero(rolled.sum(axis=0)) < 2:
        return None
    trials, pooled = rolled.sum(axis=1), rolled.sum(axis=0)
    centred = faces - np.average(faces, weights=pooled)
    # A device with n rolls and a centred total t adds n * (t / n)^2 to the sum of squares between.
    between = ((rolled @ centred) ** 2 / trials).sum()
    statistic = (trials.sum() - 1) * between / (pooled @ centred**2)
    return float(special.chdtrc(len(rolled) - 1, statistic))


def chance_of_average(tally: Tally) -> float | None:
    """Return the chance of an average as far off or further, in the direction seen, if known."""
    faces, fair = faces_of(tally.device), tally.device.fair
    if faces is None or not tally.trials:
        return None
    return _chance_of_total(faces, fair, tally.trials, float(tally.counts @ faces))


def are_far_off(device: Device, counts: Ints, level: float) -> Bools:
    """Mark which of N tallies have an average whose two-sided chance is under `level`.

    The normal law decides all but those so near to the line that its error could matter.
    """
    faces, fair = faces_of(device), device.fair
    if faces is None:
        return np.zeros(len(counts), bool)
    mean = faces @ fair
    deviation = math.sqrt((faces - mean) ** 2 @ fair)
    skew, kurtosis = (((faces - mean) / deviation) ** power @ fair for power in (3, 4))
    trials, totals = counts.sum(axis=1), counts @ faces
    root = np.sqrt(np.maximum(trials, 1))
    # This is how far a total's z-score lies past the two-sided critical value, z.
    beyond = np.abs(totals - trials * mean) / (deviation * root) + special.ndtri(level / 2)
    # By the Cornish-Fisher expansion, the true critical value differs from z by about
    #     skew (z^2 - 1) / (6 root) + (kurtosis - 3) (z^3 - 3z) / (24 root^2).
    # For z near 3 those factors are 1.3 and 0.75, so 3 leaves room for both. Totals also move in
    # steps, and the line may fall anywhere within one.
    step = np.diff(np.sort(faces)).max() / deviation
    error = (3 * abs(skew) + step) / root + 3 * (abs(kurtosis - 3) + 1) / root**2
    is_far, near = beyond > 0, np.flatnonzero((np.abs(beyond) < error) & (trials > 0))
    # Tallies with the same trials and total share a chance. A complex number packs the pair.
    pairs, places = np.unique(trials[near] + 1j * totals[near], return_inverse=True)
    chances = [_chance_of_total(faces, fair, int(pair.real), pair.imag) for pair in pairs]
    is_far[near] = np.array([p is not None and 2 * p < level for p in chances], bool)[places]
    return np.asarray(is_far)


def _chance_of_total(faces: Floats, fair: Floats, trials: int, total: float) -> float | None:
    """Return the chance of a total as far off or further on its side; None if it is not known."""
    side = 1 if total >= trials * (faces @ fair) else -1
    # Flip the faces so that the tail sought is the upper one, and scale to steps of 1 from 0.
    least = (side * faces).min()
    unit = math.gcd(*map(int, side * faces - least))
    steps, total = (side * faces - least) / unit, (side * total - trials * least) / unit
    sums = trials * steps.max() + 1
    if sums <= _MOST_SUMS:
        return float(_chances_of_sums(steps, fair, trials, int(sums))[round(total) :].sum())
    # Uneven gaps between the faces leave the total lumpy until every face has come up often.
    if trials * fair.min() < _NEARLY_NORMAL_FROM and steps.max() >= len(faces):
        return None
    excess = total - 0.5 - trials * (steps @ fair)  # with the correction for continuity
    variance = trials * ((steps - steps @ fair) ** 2 @ fair)
    return float(special.ndtr(-excess / math.sqrt(variance)))


def _chances_of_sums(steps: Floats, fair: Floats, trials: int, sums: int) -> Floats:
    """Convolve one roll with itself, as a power of its transform. No sum wraps round the end."""
    length = fft.next_fast_len(sums, real=True)
    one_roll = np.bincount(steps.astype(np.int64), fair, length)
    return np.asarray(np.maximum(fft.irfft(fft.rfft(one_roll) ** trials, length)[:sums], 0))
