"""Newton's method for growth-optimal stakes between bounds, on many problems at once.

It maximises the expected utility of the wealth ratio R, whose slope is

    (1 - fear) / R + fear / R ** (1 + aversion).

With no fear that is log wealth; a drawdown limit sets the fear. Every step stays within the
bounds and the budget and raises the utility, so stopping early still gives sound stakes.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from bayesfoa.numerics.stable import Bools, Floats, Ints

_BOLD_STEPS = 8
_MOST_STEPS = 400
_SETTLED = 1e-6  # the error after such a step is about its square
_MOST_EXTRA_CURVATURE = 1.7  # below 2, a Newton step is sure to gain


class Problems(NamedTuple):
    """N problems of W wagers on K outcomes. A wager that is barred has both bounds at zero."""

    profits: Floats
    """(N, W, K)."""
    chances: Floats
    """(N, K)."""
    low: Floats
    high: Floats
    """(N, W)."""
    budget: Floats
    """The most that may be staked in all, (N,)."""

    def take(self, rows: Ints | Bools) -> Problems:
        return Problems(*(values[rows] for values in self))

    def gains(self, stakes: Floats) -> Floats:
        return np.asarray((stakes[:, None] @ self.profits)[:, 0])


def maximise(
    problems: Problems, stakes: Floats, fear_odds: Floats | None = None, aversion: float = 0
) -> Floats:
    """The best stakes, from feasible ones. `fear_odds` is the log odds of each problem's fear."""
    best, rows, price = stakes.copy(), np.arange(len(stakes)), 0 * problems.budget
    # A bound that the budget implies would only get in the way.
    problems = problems._replace(
        high=np.where(problems.high < problems.budget[:, None], problems.high, 2)
    )
    # Wagers that pay alike would make the equations singular.
    ridge = 1e-10 * (problems.profits**2 @ problems.chances[..., None])[..., 0] + 1e-300
    gains = problems.gains(stakes)
    slopes, bends = _utility(problems.chances, gains, fear_odds, aversion)
    for number in range(_MOST_STEPS):
        is_bold, last_price = number < _BOLD_STEPS, price
        step, price = _step(problems, stakes, slopes, bends, ridge, price, is_bold)
        change = problems.gains(step)
        squares = change * change
        curvature = np.vecdot(bends, squares) + 1e-300
        # A step that pinning has bent may overshoot, or not climb at all.
        promise = np.vecdot(slopes, change) / curvature
        length = np.where(promise > 0.999, 1, np.maximum(promise, 0))
        if is_bold:
            length *= (stakes + step).sum(axis=1) <= problems.budget + 1e-14
        else:
            length = np.minimum(length, _reach(problems, stakes, step))
        for _ in range(60):
            after = gains + length[:, None] * change
            slopes, later_bends = _utility(problems.chances, after, fear_odds, aversion)
            too_far = (
                np.vecdot(np.maximum(bends, later_bends), squares)
                > _MOST_EXTRA_CURVATURE * curvature
            )
            if not too_far.any():
                break
            length[too_far] /= 2
        stakes = _onto_bounds(problems, stakes + length[:, None] * step)
        best[rows], gains, bends = stakes, after, later_bends
        size = np.minimum(np.abs(gains).max(axis=1, keepdims=True), 1 + gains)
        moving = (np.abs(change) > _SETTLED * size + 1e-15).any(axis=1)
        moving |= np.abs(price - last_price) > _SETTLED * last_price
        if not moving.any():
            break
        if not moving.all():
            problems = problems.take(moving)
            rows, stakes, gains, slopes, bends, ridge, price = (
                values[moving] for values in (rows, stakes, gains, slopes, bends, ridge, price)
            )
            fear_odds = None if fear_odds is None else fear_odds[moving]
    return best


def _utility(
    chances: Floats, gains: Floats, fear_odds: Floats | None, aversion: float
) -> tuple[Floats, Floats]:
    """The utility's slope and its downward curvature on each outcome, times its chance."""
    wealth = np.maximum(1 + gains, 1e-30)
    if fear_odds is None:
        slopes = chances / wealth
        return slopes, slopes / wealth
    log_fear = special.log_expit(fear_odds)[:, None] - aversion * np.log(wealth)
    calm, fear = special.expit(-fear_odds)[:, None], np.exp(np.minimum(log_fear, 400))
    return chances * (calm + fear) / wealth, chances * (calm + (1 + aversion) * fear) / wealth**2


def _step(
    problems: Problems,
    stakes: Floats,
    slopes: Floats,
    bends: Floats,
    ridge: Floats,
    price: Floats,
    is_bold: bool,
) -> tuple[Floats, Floats]:
    """Newton's step in the stakes that are free to move, and the shadow price of the budget.

    A stake that the step would take past a bound is pinned there, and the rest are solved again.
    Pinning them all at once is quick. Pinning only those already at a bound cannot cycle.
    """
    gradient, identity = problems.profits @ slopes[..., None], _identity(stakes.shape[1])
    hessian = (problems.profits * bends[:, None]) @ problems.profits.mT
    scale = slopes.sum(axis=1, keepdims=True)
    hessian += (1e-14 * hessian + (scale * ridge)[..., None]) * identity
    below, above = problems.low - stakes, problems.high - stakes
    pull, noise = gradient[..., 0] - price[:, None], 1e-15 * scale
    free = ((below < 0) | (pull > noise)) & ((above > 0) | (pull < -noise))
    spare = np.maximum(problems.budget - stakes.sum(axis=1), 0)
    wanted, pinned = gradient, 0 * stakes
    while True:
        column = free[..., None]
        equations = np.where(column & column.mT, hessian, identity)
        step = np.linalg.solve(equations, wanted * column)[..., 0] + pinned
        price = np.maximum(step.sum(axis=1) - spare, 0)
        if price.any():
            per_price = np.linalg.solve(equations, 1.0 * column)[..., 0]
            price /= np.where(free.any(axis=1), per_price.sum(axis=1), np.inf)
            step -= price[:, None] * per_price
        inside = np.minimum(np.maximum(step, below), above)
        blocked = free & (inside != step) & (is_bold | (inside == 0))
        if not blocked.any():
            return step, price
        free &= ~blocked
        pinned += inside * blocked
        wanted = gradient - hessian @ pinned[..., None]


@lru_cache(maxsize=4)
def _identity(size: int) -> Floats:
    return np.eye(size)


def _reach(problems: Problems, stakes: Floats, step: Floats) -> Floats:
    """How much of a step, up to all of it, stays within the bounds."""
    room = np.where(step < 0, problems.low, problems.high) - stakes
    shares = np.divide(room, step, out=np.ones(step.shape), where=np.abs(step) > np.abs(room))
    return np.asarray(shares.min(axis=1))


def _onto_bounds(problems: Problems, stakes: Floats) -> Floats:
    """Put stakes that are within rounding error of a bound on it."""
    slack = 1e-13 * stakes.max(axis=1, keepdims=True)
    stakes = np.where(stakes > problems.high - slack, problems.high, stakes)
    return np.where(stakes < problems.low + slack, problems.low, stakes)
