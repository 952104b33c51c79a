"""This module averages over theta whatever depends on the next m trials.

Given theta, the count in m trials is binomial, and any event's chance is a sum of such binomials.
In the angle arcsin(sqrt(theta)), every one of them is a bump of the same width, 1 / (2 sqrt(m)).
So one quadrature rule that resolves that width averages them all. It is built from the posterior's
survival function, which is the one thing that every kind of prior can give.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre
from scipy import special

from bayesfoa.inference.marginal import Marginal
from bayesfoa.numerics import stable
from bayesfoa.numerics.stable import Floats

_DEGREE = 32
_CHEBYSHEV_POINTS = chebyshev.chebpts2(_DEGREE + 1)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_CHEBYSHEV_POINTS, _DEGREE)).T
_GAUSS_POINTS, _GAUSS_WEIGHTS = legendre.leggauss(_DEGREE)
_BUMPS_IN_A_PIECE = 8
_TOLERANCE = 1e-11
_NEGLIGIBLE_WEIGHT = 1e-30


class QuadratureRule(NamedTuple):
    """The mean of a function of theta is the sum of its values at `thetas`, times `weights`."""

    thetas: Floats
    weights: Floats


def rule_for(marginal: Marginal, trials: int) -> QuadratureRule:
    """Return a rule that gives the posterior mean of any chance that concerns `trials` trials."""
    rules = [QuadratureRule(*marginal.atoms)]
    if marginal.curve_mass:
        bump = 0.5 / np.sqrt(max(trials, 1))
        rules += [_rule_on(panel, bump) for panel in _panels(marginal, bump)]
    thetas, weights = map(np.concatenate, zip(*rules, strict=True))
    matters = np.abs(weights) > _NEGLIGIBLE_WEIGHT
    return QuadratureRule(np.clip(thetas[matters], 0, 1), weights[matters])


class _Panel(NamedTuple):
    """On this range of angles, the posterior's mass below an angle is a Chebyshev series."""

    start: float
    width: float
    coefficients: Floats


def _panels(marginal: Marginal, bump: float) -> Iterator[_Panel]:
    """Halve the range of angles until each part is a polynomial, and yield those with mass.

    The survival function only falls, so no peak of the posterior can hide between two points.
    """
    starts, width = np.zeros(1), np.pi / 2
    while len(starts):
        thetas = np.sin(starts[:, None] + width * (_CHEBYSHEV_POINTS + 1) / 2) ** 2
        above = marginal.curve_above(thetas.ravel()).reshape(thetas.shape)
        above[thetas == 0] = marginal.curve_mass  # some of it may lie too near 0 for a float
        coefficients = (above[:, :1] - above) @ _TO_COEFFICIENTS
        # Mass that is misplaced within a panel matters only as far as a bump varies across it.
        errors = np.abs(coefficients[:, -4:]).sum(axis=1) * min(width / bump, 1)
        is_rough = errors > _TOLERANCE
        for place in np.flatnonzero(~is_rough & coefficients.any(axis=1)):
            yield _Panel(starts[place], width, coefficients[place])
        width /= 2
        starts = np.concatenate([starts[is_rough], starts[is_rough] + width])


def _rule_on(panel: _Panel, bump: float) -> QuadratureRule:
    """Cut a panel into pieces a few bumps wide, and weight Gauss's points by the density there."""
    pieces = int(np.ceil(panel.width / (_BUMPS_IN_A_PIECE * bump)))
    shares = (np.arange(pieces)[:, None] + (_GAUSS_POINTS + 1) / 2) / pieces
    densities = chebyshev.chebval(2 * shares - 1, chebyshev.chebder(panel.coefficients))
    thetas = np.sin(panel.start + panel.width * shares) ** 2
    return QuadratureRule(thetas.ravel(), (densities * _GAUSS_WEIGHTS / pieces).ravel())


def count_chances(marginal: Marginal, trials: int) -> Floats:
    """Return the chance of each count from 0 to `trials`, where theta has this distribution.

    A beta gives a beta-binomial, and the rest gives a binomial at each point of its rule.
    """
    count = np.arange(trials, dtype=float)
    # From one count to the next, the number of orders grows by this factor.
    log_orders = np.log((trials - count) / (count + 1))
    chances = np.zeros(trials + 1)
    betas, rest = marginal.without_betas()
    for weight, hits, misses in betas:
        if weight > _NEGLIGIBLE_WEIGHT:
            log_odds = np.log((hits + count) / (misses + count[::-1]))
            chances += weight * _from_ratios(log_orders + log_odds)
    for theta, weight in zip(*rule_for(rest, trials), strict=True):
        low, high = _likely_counts(theta, trials)
        chances[low : high + 1] += weight * _from_ratios(
            log_orders[low:high] + special.logit(theta)
        )
    return np.maximum(chances, 0)


def _likely_counts(theta: float, trials: int) -> tuple[int, int]:
    """Return the range of counts outside which a binomial has under 1e-40 of its mass."""
    mean = trials * theta
    reach = 14 * np.sqrt(mean * (1 - theta)) + 100 if 0 < theta < 1 else 0
    return int(max(mean - reach, 0)), int(min(mean + reach, trials))


def _from_ratios(log_ratios: Floats) -> Floats:
    """Return the distribution in which each chance has the given log ratio to the one before.

    This needs no gamma function, so it holds at any concentration. The sums run outwards from the
    likeliest count, which keeps them small, and so accurate, wherever there is mass.
    """
    peak = np.append(0, log_ratios.cumsum()).argmax()
    below = -log_ratios[:peak][::-1].cumsum()[::-1]
    above = log_ratios[peak:].cumsum()
    return stable.normalised(np.concatenate([below, [0], above]))
