"""This module finds growth-optimal stakes where no closed form applies.

That is so with overlapping wagers, pay tables and limits.

Newton's method works on many problems at once. It maximises the Lagrangian
E[log R] - m / aversion * E[R ** -aversion] of the wealth ratio R, where
m is the Lagrange multiplier of the drawdown limit, and 0 without one. Divided by 1 + m, so that
nothing overflows, that is an expected utility whose slope is

    (1 - w) / R + w / R ** (1 + aversion),    with w = m / (1 + m).

Every step stays within the bounds and the budget and raises the utility, so stopping early still
gives sound stakes.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from bayesfoa.numerics.programmes import cheapest
from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.staking import kelly
from bayesfoa.staking.offer import Offer

_BOLD_STEPS = 8
_MOST_STEPS = 400
_SETTLED = 1e-6  # the error after such a step is about its square
_MOST_EXTRA_CURVATURE = 1.7  # below 2, a Newton step is sure to gain
_ELEMENTS_AT_ONCE = 2**19
_MOST_GUESSES = 80


class StakingProblems(NamedTuple):
    """This holds N problems of staking on W wagers and K outcomes.

    A wager that is barred has both bounds at zero.
    """

    profits: Floats
    """These are the profits per unit staked, (N, W, K)."""
    chances: Floats
    """These are the probabilities of the outcomes, (N, K)."""
    low: Floats
    high: Floats
    """`low` and `high` are the bounds on each stake, (N, W)."""
    budget: Floats
    """This is the most that may be staked in all, (N,)."""

    def take(self, rows: Ints | Bools) -> StakingProblems:
        return StakingProblems(*(values[rows] for values in self))

    def gains(self, stakes: Floats) -> Floats:
        return np.asarray((stakes[:, None] @ self.profits)[:, 0])


def maximise(
    problems: StakingProblems,
    stakes: Floats,
    log_multiplier: Floats | None = None,
    aversion: float = 0,
) -> Floats:
    """Return the best stakes, starting from feasible ones.

    Each problem may have its own multiplier.
    """
    best, rows, price = stakes.copy(), np.arange(len(stakes)), 0 * problems.budget
    # A bound that the budget implies would only get in the way.
    problems = problems._replace(
        high=np.where(problems.high < problems.budget[:, None], problems.high, 2)
    )
    # Wagers that pay alike would make the equations singular.
    ridge = 1e-10 * (problems.profits**2 @ problems.chances[..., None])[..., 0] + 1e-300
    gains = problems.gains(stakes)
    slopes, bends = _utility(problems.chances, gains, log_multiplier, aversion)
    for number in range(_MOST_STEPS):
        is_bold, last_price = number < _BOLD_STEPS, price
        step, price = _step(problems, stakes, slopes, bends, ridge, price, is_bold)
        change = problems.gains(step)
        squares = change * change
        curvature = np.vecdot(bends, squares) + 1e-300
        # Along the step, the utility gains about t * (slopes . change) - t^2 * curvature / 2.
        # That peaks at t = promise, which is 1 for a pure Newton step. A step that pinning has
        # bent may overshoot, or not climb at all.
        promise = np.vecdot(slopes, change) / curvature
        length = np.where(promise > 0.999, 1, np.maximum(promise, 0))
        if is_bold:
            length *= (stakes + step).sum(axis=1) <= problems.budget + 1e-14
        else:
            length = np.minimum(length, _reach(problems, stakes, step))
        # Each outcome's curvature is monotone in its wealth, so the larger at the two ends bounds
        # it all the way. If that bound is under twice the curvature assumed, the step must gain.
        for _ in range(60):
            after = gains + length[:, None] * change
            slopes, later_bends = _utility(problems.chances, after, log_multiplier, aversion)
            too_far = (
                np.vecdot(np.maximum(bends, later_bends), squares)
                > _MOST_EXTRA_CURVATURE * curvature
            )
            if not too_far.any():
                break
            length[too_far] /= 2
        stakes = _onto_bounds(problems, stakes + length[:, None] * step)
        best[rows], gains, bends = stakes, after, later_bends
        # A change is small only beside both the largest gain and the wealth that is left.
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
            log_multiplier = None if log_multiplier is None else log_multiplier[moving]
    return best


def _utility(
    chances: Floats, gains: Floats, log_multiplier: Floats | None, aversion: float
) -> tuple[Floats, Floats]:
    """Return the utility's slope and downward curvature on each outcome, times its chance."""
    wealth = np.maximum(1 + gains, 1e-30)
    if log_multiplier is None:
        slopes = chances / wealth  # log R has the slope 1 / R, and the curvature -1 / R^2
        return slopes, slopes / wealth
    # With w = expit(log m), the slope is ((1 - w) + w R^-aversion) / R. Differentiating again
    # brings down a factor of 1 on the first term, and of 1 + aversion on the second.
    log_risk_term = special.log_expit(log_multiplier)[:, None] - aversion * np.log(wealth)
    growth_term = special.expit(-log_multiplier)[:, None]
    risk_term = np.exp(np.minimum(log_risk_term, 400))
    slopes = chances * (growth_term + risk_term) / wealth
    bends = chances * (growth_term + (1 + aversion) * risk_term) / wealth**2
    return slopes, bends


def _step(
    problems: StakingProblems,
    stakes: Floats,
    slopes: Floats,
    bends: Floats,
    ridge: Floats,
    price: Floats,
    is_bold: bool,
) -> tuple[Floats, Floats]:
    """Return Newton's step in the stakes that are free to move, and the budget's shadow price.

    A stake that the step would take past a bound is pinned there, and the rest are solved again.
    Pinning them all at once is quick. Pinning only those already at a bound cannot cycle.
    """
    # Wealth is 1 + stakes @ profits. So by the chain rule the gradient is g = profits @ slopes,
    # and the Hessian is -H, where H = profits @ diag(bends) @ profits'.
    gradient, identity = problems.profits @ slopes[..., None], np.eye(stakes.shape[1])
    hessian = (problems.profits * bends[:, None]) @ problems.profits.mT
    scale = slopes.sum(axis=1, keepdims=True)
    hessian += (1e-14 * hessian + (scale * ridge)[..., None]) * identity
    below, above = problems.low - stakes, problems.high - stakes
    # A stake at a bound is freed if its gradient, less the price of the budget, pulls it inwards.
    pull, noise = gradient[..., 0] - price[:, None], 1e-15 * scale
    free = ((below < 0) | (pull > noise)) & ((above > 0) | (pull < -noise))
    spare = np.maximum(problems.budget - stakes.sum(axis=1), 0)
    wanted, pinned = gradient, 0 * stakes
    while True:
        column = free[..., None]
        # The quadratic model is best where H step = g - price, in the rows of the free stakes.
        equations = np.where(column & column.mT, hessian, identity)
        step = np.linalg.solve(equations, wanted * column)[..., 0] + pinned
        price = np.maximum(step.sum(axis=1) - spare, 0)
        if price.any():
            # Each unit of price takes H^-1 1 off the step. Choose it to remove just the overspend.
            per_price = np.linalg.solve(equations, 1.0 * column)[..., 0]
            price /= np.where(free.any(axis=1), per_price.sum(axis=1), np.inf)
            step -= price[:, None] * per_price
        inside = np.minimum(np.maximum(step, below), above)
        blocked = free & (inside != step) & (is_bold | (inside == 0))
        if not blocked.any():
            return step, price
        free &= ~blocked
        pinned += inside * blocked
        wanted = gradient - hessian @ pinned[..., None]  # the gradient once those have moved


def _reach(problems: StakingProblems, stakes: Floats, step: Floats) -> Floats:
    """Return how much of a step, up to all of it, stays within the bounds."""
    room = np.where(step < 0, problems.low, problems.high) - stakes
    fractions = np.divide(room, step, out=np.ones(step.shape), where=np.abs(step) > np.abs(room))
    return np.asarray(fractions.min(axis=1))


def _onto_bounds(problems: StakingProblems, stakes: Floats) -> Floats:
    """Put stakes that are within rounding error of a bound on it."""
    slack = 1e-13 * stakes.max(axis=1, keepdims=True)
    stakes = np.where(stakes > problems.high - slack, problems.high, stakes)
    return np.where(stakes < problems.low + slack, problems.low, stakes)


def solve(
    offer: Offer,
    probabilities: Floats,
    allowed: Bools,
    caps: Floats,
    start: Floats | None = None,
    aversion: float | None = None,
) -> Floats:
    """Maximise growth for N devices, with each stake at most its row's cap.

    With an `aversion`, `kelly.risk` is held to zero as well, which `start` must exceed.
    """
    stakes = np.zeros(allowed.shape)
    for rows, wagers in batches(allowed, probabilities.shape[1]):
        high = np.minimum(caps[rows, None], 1) * allowed[rows[:, None], wagers]
        budget = np.full(len(rows), kelly.MOST_STAKED)
        problems = StakingProblems(
            offer.profits[wagers], probabilities[rows], 0 * high, high, budget
        )
        first = 0 * high if start is None else np.minimum(start[rows[:, None], wagers], high)
        found = within_risk(problems, first, aversion) if aversion else maximise(problems, first)
        found[found < 1e-9 * found.max(axis=1, keepdims=True)] = 0
        stakes[rows[:, None], wagers] = kelly.affordable(found)
    return stakes


def batches(allowed: Bools, outcomes: int) -> Iterator[tuple[Ints, Ints]]:
    """Yield batches of rows, (n,), and their allowed wagers padded with barred ones, (n, w)."""
    counts = allowed.sum(axis=1)
    widest = max(int(counts.max(initial=0)), 1)
    size = max(_ELEMENTS_AT_ONCE // (widest * max(widest, outcomes)), 1)
    by_width = counts.argsort(kind="stable")
    for first in range(0, len(allowed), size):
        rows = by_width[first : first + size]
        yield rows, (~allowed[rows]).argsort(axis=1, kind="stable")[:, : max(counts[rows[-1]], 1)]


def within_risk(problems: StakingProblems, start: Floats, aversion: float) -> Floats:
    """Find the Lagrange multiplier at which the best stakes just keep the drawdown limit.

    Risk falls as the multiplier rises. This steps outwards until its log is bracketed, and then
    uses false position in the Illinois form.
    """
    size = len(start)
    # For a small stake x on a profit with mean u and mean square v, E[R^-a] is about
    # 1 - a x u + a (1 + a) x^2 v / 2. That is 1 at x = 2 / (1 + a) of Kelly's u / v. The slope
    # (1 + m) u - (1 + m (1 + a)) x v is 0 there if m = (a - 1) / (a + 1).
    guess = np.full(size, math.log(max(aversion - 1, 1e-3) / (aversion + 1)))
    stakes = problems.low + (start - problems.low) * min(2 / (1 + aversion), 1)
    best, rows = problems.low.copy(), np.arange(size)
    ends, risks = np.tile([-np.inf, np.inf], (size, 1)), np.tile([1.0, -1.0], (size, 1))
    last_side = np.full(size, -1)
    for number in range(_MOST_GUESSES):
        some = problems.take(rows)
        stakes[rows] = found = maximise(some, stakes[rows], guess[rows], aversion)
        gains = some.gains(found)
        risk = np.log1p(np.maximum(kelly.risk(some.chances, gains, aversion), -1 + 1e-16))
        tolerance = 1e-10 * np.minimum(aversion * np.abs((some.chances * gains).sum(axis=1)), 1)
        is_safe = risk <= 0
        best[rows[is_safe]] = found[is_safe]
        side = is_safe.astype(int)
        # Illinois: when the same end moves twice, halve the other's value, so that it moves too.
        risks[rows, 1 - side] /= np.where(side == last_side[rows], 2, 1)
        ends[rows, side], risks[rows, side], last_side[rows] = (
            guess[rows],
            risk + tolerance / 2,
            side,
        )
        is_open = ~(is_safe & (risk >= -tolerance)) & (np.diff(ends[rows])[:, 0] > 1e-11)
        rows = rows[is_open & (np.abs(guess[rows]) < 2000)]
        if not len(rows):
            break
        guess[rows] = _next_guess(ends[rows], risks[rows], stride=0.1 * 3.0 ** min(number, 9))
    return best


def _next_guess(ends: Floats, risks: Floats, stride: float) -> Floats:
    """Return the next log multiplier: by false position if bracketed, or else a stride outwards."""
    (low, high), (over, under) = ends.T, risks.T
    share = np.clip(over / np.maximum(over - under, 1e-300), 1e-6, 1 - 1e-6)
    with np.errstate(invalid="ignore"):
        between = low + share * (high - low)
    return np.select([np.isinf(low), np.isinf(high)], [high - stride, low + stride], between)


def least_total(profits: Floats, stakes: Floats, cap: float) -> Floats:
    """Return the stakes of smallest total among those that pay the same on every outcome."""
    used = stakes > 1e-8 * stakes.max()
    if not used.any() or np.linalg.matrix_rank(profits[used]) == used.sum():
        return stakes
    scale, least = stakes.max(), np.zeros(len(stakes))
    gains = stakes[used] @ profits[used] / scale
    found = cheapest(
        np.ones(used.sum()),
        profits[used].T,
        (gains, gains),
        (0, min(cap, 1) / scale),
        primal_feasibility_tolerance=1e-10,
    )
    if found.values is None:
        return stakes
    least[used] = found.values * scale
    return least
