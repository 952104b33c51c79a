"""Special functions that stay accurate at 1e12 trials.

Differences of log gamma values cancel catastrophically there. Each log gamma is written as
Stirling's formula plus its remainder, and the large terms are cancelled by hand, as in
Loader's binomial algorithm.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

ROUNDING = 1e-13
"""A relative edge this small may be rounding error, so it counts as none."""

_STIRLING_SERIES = (
    *(1 / 12, -1 / 360, 1 / 1260, -1 / 1680),
    *(1 / 1188, -691 / 360360, 1 / 156, -3617 / 122400),
)
_STIRLING_FROM = 8
_ASYMPTOTIC_FROM = 3e6
_ABOVE_MINUS_ONE = -1 + 2.0**-53


def _polynomial(x: Floats, coefficients: tuple[float, ...]) -> Floats:
    """Horner's rule in place; the lowest power comes first."""
    total = x * coefficients[-1]
    for coefficient in coefficients[-2:0:-1]:
        total += coefficient
        total *= x
    return total + coefficients[0]


def stirling_remainder(z: Floats) -> Floats:
    """log gamma(z) less Stirling's formula."""
    inverse = 1 / np.maximum(z, _STIRLING_FROM)
    remainder = inverse * _polynomial(inverse * inverse, _STIRLING_SERIES)
    small = z < _STIRLING_FROM
    if small.any():
        x = z[small]
        remainder[small] = special.gammaln(x) - (x - 0.5) * np.log(x) + x - math.log(math.tau) / 2
    return remainder


def deviance(observed: Floats, expected: Floats, excess: Floats) -> Floats:
    """observed log(observed / expected) - excess, where excess is observed - expected.

    The caller passes the excess because it can form it without cancellation.
    """
    result: Floats = observed * np.log1p(np.maximum(excess / expected, _ABOVE_MINUS_ONE)) - excess
    size = np.abs(excess)
    cancels = (size > 32) & (size < 0.1 * expected)
    if cancels.any():
        ratio = excess / (observed + expected)
        square = ratio * ratio
        tail = square * _polynomial(square, (2 / 3, 2 / 5, 2 / 7, 2 / 9, 2 / 11, 2 / 13))
        np.copyto(result, ratio * (excess + observed * tail), where=cancels)
    return result


def log1p_less_x(x: Floats) -> Floats:
    """log(1 + x) - x, to full relative precision."""
    series = x * x * _polynomial(x, tuple((-1) ** (n + 1) / n for n in range(2, 18)))
    return np.where(np.abs(x) < 0.1, series, np.log1p(x) - x)


def dirichlet_volume(concentrations: Floats, counts: Floats) -> Floats:
    """The Occam factor: what is left of a Dirichlet's log evidence besides its deviances.

    Outcomes run along the second axis from the end.
    """

    def share(prior: Floats, seen: Floats) -> Floats:
        stirling = stirling_remainder(prior + seen) - stirling_remainder(prior)
        return stirling - 0.5 * np.log1p(seen / prior)

    whole = share(concentrations.sum(axis=-2), counts.sum(axis=-2))
    volume: Floats = share(concentrations, counts).sum(axis=-2) - whole
    return volume


def dirichlet_log_factor(
    concentrations: Floats, counts: Floats, shares: Floats, excess: Floats
) -> Floats:
    """Log Bayes factor of a Dirichlet against fixed `shares`.

    `excess` is how far concentrations plus counts lie above their shares of the total. If the
    Dirichlet is not centred on the shares, its own deviance from them is still to subtract.
    """
    updated = concentrations + counts
    expected = updated.sum(axis=-2, keepdims=True) * shares
    factor: Floats = deviance(updated, expected, excess).sum(axis=-2)
    return factor + dirichlet_volume(concentrations, counts)


def poisson_log_pmf(count: ArrayLike, mean: ArrayLike) -> Floats:
    """Log Poisson probability, accurate at any mean."""
    count, rate = np.broadcast_arrays(np.asarray(count, float), np.maximum(mean, 1e-290))
    positive = np.maximum(count, 1)
    scale = 0.5 * np.log(math.tau * positive) + stirling_remainder(positive)
    return -deviance(count, rate, count - rate) - np.where(count > 0, scale, 0)


def binomial_log_pmf(count: Ints, trials: int, probability: float) -> Floats:
    """Log binomial probability, as two Poisson counts given their sum."""
    first = poisson_log_pmf(count, trials * probability)
    second = poisson_log_pmf(trials - count, trials * (1 - probability))
    return first + second - poisson_log_pmf(np.array([trials], float), trials)


def beta_sf(a: ArrayLike, b: ArrayLike, x: ArrayLike) -> Floats:
    """P(Beta(a, b) > x). Long doubles are honoured where their extra digits matter."""
    a, b, x = np.broadcast_arrays(a, b, x)
    plain_a, plain_b, plain_x = (np.asarray(value, float) for value in (a, b, x))
    smaller = np.minimum(plain_a, plain_b)
    # The quick routine rounds 1 - x, which is harmless unless the density is very high.
    gentle = (plain_a + plain_b < 2000 * np.sqrt(smaller)) & (plain_x > 1e-3) & (plain_x < 0.999)
    if gentle.all():
        quick: Floats = special.betainc(plain_b, plain_a, 1 - plain_x)
        return quick
    result = np.empty(plain_x.shape)
    huge = smaller >= _ASYMPTOTIC_FROM
    low = ~(gentle | huge) & (plain_x <= 0.5)
    high = ~(huge | low)
    result[low] = special.betaincc(plain_a[low], plain_b[low], plain_x[low])
    complement = np.asarray(1 - x[high], float)
    result[high] = special.betainc(plain_b[high], plain_a[high], complement)
    steep = high & ~gentle & (result > 1e-3)
    complement = np.asarray(1 - x[steep], float)
    result[steep] = 1 - special.betaincc(plain_b[steep], plain_a[steep], complement)
    if huge.any():
        result[huge] = _beta_sf_asymptotic(a[huge], b[huge], x[huge])
    return result


def _beta_sf_asymptotic(a: Floats, b: Floats, x: Floats) -> Floats:
    """Temme's uniform expansion; its error falls as min(a, b) ** -1.5."""
    x = x.astype(np.longdouble)
    gap = np.asarray(b * x - a * (1 - x), float)
    a, b = np.asarray(a, float), np.asarray(b, float)
    scale = np.sqrt(a * b / (a + b))
    score = np.clip(gap / scale, -45, 45)
    gap = score * scale
    # The signed root of the deviance is score * sqrt(1 + score * bend).
    series = tuple(2 * (-1) ** n / n for n in range(3, 14))
    bend = scale**3 * (_polynomial(gap / a, series) / a**2 - _polynomial(-gap / b, series) / b**2)
    stretch = np.sqrt(1 + score * bend)
    root = score * stretch
    correction = bend / (stretch * (1 + stretch)) * np.exp(-root * root / 2) / math.sqrt(math.tau)
    tail: Floats = np.clip(special.ndtr(-root) + correction, 0, 1)
    return tail


def normalised(log_weights: Floats) -> Floats:
    """Weights that sum to 1 down the first axis."""
    weights: Floats = np.exp(log_weights - log_weights.max(axis=0))
    weights /= weights.sum(axis=0)
    return weights


def log_sum(log_values: Floats) -> Floats:
    """log of the sum down the first axis; quicker on small arrays than SciPy's."""
    total: Floats = np.logaddexp.reduce(log_values, axis=0)
    return total


def exact(value: float) -> Fraction:
    """The number that a float was meant to be: 0.1 is 1/10, and 1/3 is 1/3."""
    simple = Fraction(value).limit_denominator(10**5)
    return simple if abs(simple - value) <= 2 * math.ulp(value) else Fraction(repr(float(value)))


def extended(value: Fraction) -> np.longdouble:
    """A fraction as a long double."""
    head = float(value)
    return np.longdouble(head) + float(value - Fraction(head))


def boundary(holds: Callable[[float], bool], inside: float, outside: float) -> float:
    """Bisect to where `holds` stops being true, going from `inside` to `outside`."""
    for _ in range(44):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return inside
