"""These special functions stay accurate at 1e12 trials.

Differences of log gamma values cancel catastrophically there. Each log gamma is written as
Stirling's formula plus its remainder, and the large terms are cancelled by hand, as in
Catherine Loader (2000), "Fast and Accurate Computation of Binomial Probabilities".
"""

import math
from collections.abc import Callable, Sequence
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
_ABOVE_MINUS_ONE = -1 + 2.0**-53


def polynomial(x: Floats, coefficients: Sequence[Any]) -> Floats:
    """Evaluate a polynomial by Horner's rule. The lowest power's coefficient comes first."""
    total: Floats = x * coefficients[-1]
    for coefficient in coefficients[-2:0:-1]:
        total += coefficient
        total *= x
    total += coefficients[0]
    return total


def stirling_remainder(z: Floats) -> Floats:
    """Return log gamma(z) less Stirling's formula."""
    inverse = 1 / np.maximum(z, _STIRLING_FROM)
    remainder = inverse * polynomial(inverse * inverse, _STIRLING_SERIES)
    if (small := z < _STIRLING_FROM).any():
        x = z[small]
        remainder[small] = special.gammaln(x) - (x - 0.5) * np.log(x) + x - math.log(math.tau) / 2
    return remainder


def deviance(observed: Floats, expected: Floats, excess: Floats) -> Floats:
    """Return observed * log(observed / expected) - excess, where excess is observed - expected.

    The caller passes the excess because it can form it without cancellation.
    """
    result: Floats = observed * np.log1p(np.maximum(excess / expected, _ABOVE_MINUS_ONE)) - excess
    size = np.abs(excess)
    cancels = (size > 32) & (size < 0.1 * expected)
    if cancels.any():
        ratio = excess / (observed + expected)
        square = ratio * ratio
        tail = square * polynomial(square, (2 / 3, 2 / 5, 2 / 7, 2 / 9, 2 / 11, 2 / 13))
        np.copyto(result, ratio * (excess + observed * tail), where=cancels)
    return result


def log1p_less_x(x: Floats) -> Floats:
    """Return log(1 + x) - x, to full relative precision."""
    series = x * x * polynomial(x, tuple((-1) ** (n + 1) / n for n in range(2, 18)))
    return np.where(np.abs(x) < 0.1, series, np.log1p(x) - x)


def dirichlet_volume(concentrations: Floats, counts: Floats) -> Floats:
    """Return the log Occam factor, which is a Dirichlet's log evidence apart from its deviances.

    Outcomes run along the second axis from the end.
    """
    prior, seen = (
        np.concatenate([values, values.sum(axis=-2, keepdims=True)], axis=-2)
        for values in (concentrations, counts)
    )
    terms = stirling_remainder(prior + seen) - stirling_remainder(prior)
    terms -= 0.5 * np.log1p(seen / prior)
    return np.asarray(terms[..., :-1, :].sum(axis=-2) - terms[..., -1, :])


def dirichlet_log_factor(
    concentrations: Floats, counts: Floats, probabilities: Floats, excess: Floats
) -> Floats:
    """Return the log Bayes factor of a Dirichlet against fixed `probabilities`.

    `excess` is how far concentrations plus counts lie above their share of the total. If the
    Dirichlet is not centred on the probabilities, its own deviance from them is still to subtract.
    """
    updated = concentrations + counts
    expected = updated.sum(axis=-2, keepdims=True) * probabilities
    factor: Floats = deviance(updated, expected, excess).sum(axis=-2)
    return factor + dirichlet_volume(concentrations, counts)


def dirichlet_log_fit(concentrations: Floats, counts: Floats) -> Floats:
    """Return a Dirichlet's log evidence, measured against the observed proportions.

    The concentrations are given in long doubles.

    The posterior mean is a compromise. The evidence is the Occam factor, less how far that mean
    lies from the prior and how far it lies from the counts.
    """
    prior, trials = concentrations.astype(float), counts.sum(axis=-2, keepdims=True)
    worth = prior.sum(axis=-2, keepdims=True)
    mean = (prior + counts) / (worth + trials)
    # This is counts - trials * mean, over one denominator so that nothing cancels.
    numerator = counts * concentrations.sum(axis=-2, keepdims=True) - concentrations * trials
    excess = numerator.astype(float) / (worth + trials)
    from_prior = deviance(prior, worth * mean, -excess).sum(axis=-2)
    from_counts = deviance(counts, np.maximum(trials * mean, 1e-290), excess).sum(axis=-2)
    return np.asarray(dirichlet_volume(prior, counts) - from_prior - from_counts)


def poisson_log_pmf(count: ArrayLike, mean: ArrayLike) -> Floats:
    """Return the log Poisson probability of `count`, accurately at any mean."""
    count, rate = np.broadcast_arrays(np.asarray(count, float), np.maximum(mean, 1e-290))
    positive = np.maximum(count, 1)
    scale = 0.5 * np.log(math.tau * positive) + stirling_remainder(positive)
    return -deviance(count, rate, count - rate) - np.where(count > 0, scale, 0)


def binomial_log_pmf(count: Ints, trials: int, probability: float) -> Floats:
    """Return the log binomial probability, found as that of two Poisson counts given their sum."""
    first = poisson_log_pmf(count, trials * probability)
    second = poisson_log_pmf(trials - count, trials * (1 - probability))
    return first + second - poisson_log_pmf(np.array([trials], float), trials)


def normalised(log_weights: Floats) -> Floats:
    """Turn log weights into weights that sum to 1 down the first axis."""
    weights: Floats = log_weights - log_weights.max(axis=0)
    np.exp(weights, out=weights)
    weights /= weights.sum(axis=0)
    return weights


def log_sum(log_values: Floats) -> Floats:
    """Return the log of the sum of exponentials down the first axis.

    On small arrays this is quicker than SciPy's `logsumexp`.
    """
    total: Floats = np.logaddexp.reduce(log_values, axis=0)
    return total


def log_orders(rows: Ints) -> Floats:
    """Return the log number of orders in which each row of counts could have come."""
    return np.asarray(special.gammaln(rows.sum(axis=1) + 1) - special.gammaln(rows + 1).sum(axis=1))


def exact(value: float) -> Fraction:
    """Return the fraction that a float was meant to be: 0.1 is 1/10, and 0.333... is 1/3."""
    simple = Fraction(value).limit_denominator(10**5)
    return simple if abs(simple - value) <= 2 * math.ulp(value) else Fraction(repr(float(value)))


def extended(value: Fraction) -> np.longdouble:
    """Convert a fraction to a long double."""
    head = float(value)
    return np.longdouble(head) + float(value - Fraction(head))


def boundary(holds: Callable[[float], bool], inside: float, outside: float) -> float:
    """Bisect to where `holds` stops being true, going from `inside` to `outside`."""
    for _ in range(44):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return inside
