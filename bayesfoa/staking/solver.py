"""Growth-optimal stakes where no closed form applies: overlaps, pay tables and limits."""

import math
from collections.abc import Iterator

import numpy as np

from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.staking import kelly
from bayesfoa.staking.newton import Problems, maximise
from bayesfoa.staking.offer import Offer

_ELEMENTS_AT_ONCE = 2**19
_MOST_GUESSES = 80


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
        problems = Problems(offer.profits[wagers], probabilities[rows], 0 * high, high, budget)
        first = 0 * high if start is None else np.minimum(start[rows[:, None], wagers], high)
        found = within_risk(problems, first, aversion) if aversion else maximise(problems, first)
        found[found < 1e-9 * found.max(axis=1, keepdims=True)] = 0
        stakes[rows[:, None], wagers] = kelly.affordable(found)
    return stakes


def batches(allowed: Bools, outcomes: int) -> Iterator[tuple[Ints, Ints]]:
    """Some rows, (n,), and for each its allowed wagers, (n, w), padded with barred ones."""
    counts = allowed.sum(axis=1)
    widest = max(int(counts.max(initial=0)), 1)
    size = max(_ELEMENTS_AT_ONCE // (widest * max(widest, outcomes)), 1)
    by_width = counts.argsort(kind="stable")
    for first in range(0, len(allowed), size):
        rows = by_width[first : first + size]
        yield rows, (~allowed[rows]).argsort(axis=1, kind="stable")[:, : max(counts[rows[-1]], 1)]


def within_risk(problems: Problems, start: Floats, aversion: float) -> Floats:
    """Find the fear at which the best stakes just keep the drawdown limit.

    Risk falls as fear rises. This steps outwards until the fear is bracketed, and then uses
    false position in the Illinois form.
    """
    size = len(start)
    # For small stakes, the answer is 2 / (1 + aversion) of Kelly, at this fear.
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
    (low, high), (over, under) = ends.T, risks.T
    share = np.clip(over / np.maximum(over - under, 1e-300), 1e-6, 1 - 1e-6)
    with np.errstate(invalid="ignore"):
        between = low + share * (high - low)
    return np.select([np.isinf(low), np.isinf(high)], [high - stride, low + stride], between)


def least_total(profits: Floats, stakes: Floats, cap: float) -> Floats:
    """Among the stakes that pay the same on every outcome, those of smallest total."""
    used = stakes > 1e-8 * stakes.max()
    if not used.any() or np.linalg.matrix_rank(profits[used]) == used.sum():
        return stakes
    from scipy import optimize

    scale, least = stakes.max(), np.zeros(len(stakes))
    found = optimize.linprog(
        np.ones(used.sum()),
        A_eq=profits[used].T,
        b_eq=stakes[used] @ profits[used] / scale,
        bounds=(0, min(cap, 1) / scale),
        options={"primal_feasibility_tolerance": 1e-10},
    )
    if not found.success:
        return stakes
    least[used] = found.x * scale
    return least
