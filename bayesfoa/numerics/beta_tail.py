"""This module finds the upper tail of a beta distribution, within 1e-12 for any parameters.

SciPy's `betainc` serves moderate ones. For large ones it slows down and loses digits, and
rounding x to a double alone can cost 1e-10, so they go to Temme's uniform expansion.

N. M. Temme (1987), "Incomplete Laplace integrals: uniform asymptotic expansion with application to
the incomplete beta function", SIAM Journal on Mathematical Analysis 18, 1638-1663.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bayesfoa.numerics.stable import Bools, Floats, log1p_less_x, polynomial

_TERMS = 14
_EXPANSION_FROM = 100
_EXPANSION_REACH = 0.3
_SAFE_DISTANCE_FROM_HALF = 0.499
_FEW = 500


class BetaTail:
    """This gives the tails of an array of beta distributions, using long doubles where needed."""

    def __init__(self, a: ArrayLike, b: ArrayLike) -> None:
        self._given = a, b
        self._a, self._b = np.asarray(a, float), np.asarray(b, float)
        self._well_conditioned = not np.count_nonzero(~_is_well_conditioned(self._a, self._b))

    def above(self, x: ArrayLike) -> Floats:
        plain = np.asarray(x, float)
        well_conditioned = (
            self._well_conditioned and np.abs(plain - 0.5).max(initial=0) < _SAFE_DISTANCE_FROM_HALF
        )
        if well_conditioned and self._a.size < _FEW:
            return np.asarray(special.betainc(self._b, self._a, 1 - plain))
        exact = (
            (self._a, self._b, plain)
            if well_conditioned
            else (*self._given, np.asarray(x, np.longdouble))
        )
        a, b, at = np.broadcast_arrays(*exact)
        gap = np.asarray(b * at - a * (1 - at), float)
        smaller = np.asarray(np.minimum(a, b), float)
        central = (smaller >= _EXPANSION_FROM) & (np.abs(gap) < _EXPANSION_REACH * smaller)
        result, rest = np.empty(gap.shape), ~central
        if central.any():
            chosen = (np.asarray(values[central], float) for values in (a, b, gap))
            result[central] = _expansion(*chosen, well_conditioned=bool(well_conditioned))
        result[rest] = _from_scipy(a[rest], b[rest], at[rest])
        return result

    def moments(self) -> tuple[Floats, Floats]:
        total = self._a + self._b
        means = self._a / total
        return means, means * self._b / (total * (total + 1))

    def quick_inverse(self, above: Floats) -> Floats | None:
        return (
            np.asarray(special.betaincinv(self._a, self._b, 1.0 - above))
            if self._well_conditioned
            else None
        )


def beta_sf(a: ArrayLike, b: ArrayLike, x: ArrayLike) -> Floats:
    """Return P(Beta(a, b) > x)."""
    return BetaTail(a, b).above(x)


def _is_well_conditioned(a: Floats, b: Floats) -> Bools:
    """Return whether the density is low enough for the rounding of x to be harmless."""
    return a + b < 2000.0 * np.sqrt(np.minimum(a, b))


def _from_scipy(a: Floats, b: Floats, x: Floats) -> Floats:
    """Hand SciPy whichever of x and 1 - x is small, and ask for the tail that it does best."""
    a, b, complement, x = (np.asarray(values, float) for values in (a, b, 1 - x, x))
    well_conditioned = _is_well_conditioned(a, b) & (np.abs(x - 0.5) < _SAFE_DISTANCE_FROM_HALF)
    result, low = np.empty(x.shape), ~well_conditioned & (x <= 0.5)
    result[low] = special.betaincc(a[low], b[low], x[low])
    result[~low] = special.betainc(b[~low], a[~low], complement[~low])
    steep = ~(low | well_conditioned) & (result > 1e-3)
    result[steep] = 1 - special.betaincc(b[steep], a[steep], complement[steep])
    return result


def _expansion(a: Floats, b: Floats, gap: Floats, *, well_conditioned: bool) -> Floats:
    """Return the upper tail by Temme's uniform expansion, where `gap` is (a + b) x - a.

    In the signed root of the deviance, the density is a normal one times a slowly varying
    factor. That factor's Taylor series is integrated term by term.
    """
    curve = (lambda t: np.log1p(t) - t) if well_conditioned else log1p_less_x
    deviance = np.maximum(-a * curve(gap / a) - b * curve(-gap / b), 0)
    root, variance = np.copysign(np.sqrt(2 * deviance), gap), 1 / a + 1 / b
    powers = np.ones((_TERMS, len(a)))
    powers[1] = (b - a) / (a + b)
    for n in range(2, _TERMS):
        np.multiply(powers[n - 1], powers[1], out=powers[n])
    terms = _taylor_coefficients() @ powers
    for n in range(_TERMS - 3, -1, -1):
        terms[n] += (n + 1) * variance * terms[n + 2]
    scale = np.sqrt(variance)
    correction = scale * polynomial(scale * root, list(terms[1:])) / terms[0]
    tail = special.ndtr(-root) + correction * np.exp(-deviance) / math.sqrt(math.tau)
    return np.asarray(np.clip(tail, 0, 1))


@cache
def _taylor_coefficients() -> Floats:
    """Return the Taylor coefficients of t / y, by power of t and then of the skew g.

    Here y solves y y' = t (1 + g y - (1 - g^2) y^2 / 4).
    """
    one, skew = np.polynomial.Polynomial([1]), np.polynomial.Polynomial([0, 1])
    y = [0 * one, one]
    for n in range(2, _TERMS + 1):
        square = sum(y[i] * y[n - 1 - i] for i in range(n))
        known = sum(y[i] * y[n + 1 - i] for i in range(2, n))
        y.append((skew * y[n - 1] - (1 - skew**2) / 4 * square) / (n + 1) - known / 2)
    factor = [one]
    for n in range(1, _TERMS):
        factor.append(-sum((y[i + 1] * factor[n - i] for i in range(1, n + 1)), 0 * one))
    return np.array([np.pad(term.coef, (0, _TERMS))[:_TERMS] for term in factor])
