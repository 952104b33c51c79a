"""Growth-optimal stakes on mutually exclusive wagers, for many devices at once.

Expected log wealth is linear in the probabilities, so the Bayes stake for the next round is
Kelly's at the posterior mean.
"""

import numpy as np
from scipy import special

from bayesfoa.numerics import ROUNDING, Bools, Floats


def growth(probabilities: Floats, gains: Floats) -> Floats:
    """Expected log growth in one round."""
    return np.asarray(special.xlog1py(probabilities, gains).sum(axis=-1))


def risk(probabilities: Floats, gains: Floats, aversion: float) -> Floats:
    """E[wealth ratio ** -aversion] - 1. The drawdown limit holds where this is at most 0."""
    exponent = -aversion * np.log1p(np.maximum(gains, -1 + 1e-16))
    return np.asarray((probabilities * np.expm1(np.minimum(exponent, 600))).sum(axis=-1))


def exclusive_kelly(win: Floats, uncovered: Floats, payouts: Floats, allowed: Bools) -> Floats:
    """Kelly stakes, (N, W). `uncovered` is the chance that no wager wins.

    Wagers join in order of expected return while that beats the cash held in reserve. One
    that adds nothing stays out, which gives the smallest total among equally good stakes.
    """
    returns = np.where(allowed, win * payouts, 0).T
    order = np.argsort(-returns, axis=0, kind="stable")
    ranked = np.take_along_axis(win.T, order, axis=0)
    prices = (1 / payouts)[order]
    # Summing the losers, instead of subtracting the winners from 1, avoids cancellation.
    losing = np.empty_like(ranked)
    losing[-1] = uncovered
    losing[:-1] = uncovered + np.cumsum(ranked[:0:-1], axis=0)[::-1]
    room = 1 - np.cumsum(prices, axis=0)
    improves = np.take_along_axis(returns, order, axis=0) * room - losing > ROUNDING
    admitted = np.logical_and.accumulate(improves & (room > 1e-12), axis=0)
    last = np.maximum(admitted.sum(axis=0, keepdims=True) - 1, 0)
    reserve = np.take_along_axis(losing, last, axis=0) / np.maximum(
        np.take_along_axis(room, last, axis=0), 1e-12
    )
    stakes = np.empty_like(ranked)
    np.put_along_axis(stakes, order, np.maximum(ranked - reserve * prices, 0) * admitted, axis=0)
    return affordable(stakes.T)


def affordable(stakes: Floats) -> Floats:
    """Keep rounding error from taking the total above the bankroll."""
    total = stakes.sum(axis=-1, keepdims=True)
    over = (total > 1 - 1e-13) & (stakes.max(axis=-1, keepdims=True) != total)
    return np.where(over, stakes * ((1 - 1e-13) / np.maximum(total, 1)), stakes)


def exclusive_risk_limited(win: Floats, payouts: Floats, staked: Bools, aversion: float) -> Floats:
    """The best stakes with zero `risk`, given the wagers that Kelly stakes on.

    The limit leaves that set unchanged. Each state's wealth ratio R then solves
    (1 - t) / R + t / R ** (1 + aversion) = price / probability, for one t between 0 and 1.
    """
    prices = staked / payouts
    chance = win * staked
    chance = np.column_stack([chance, np.maximum(1 - chance.sum(axis=1), 0)])
    prices = np.column_stack([prices, 1 - prices.sum(axis=1)])
    possible = chance > 1e-15
    target = np.log(np.where(possible, prices, 1) / np.where(possible, chance, 1))

    def log_losses(mix: Floats, guess: Floats) -> Floats:
        for _ in range(100):  # Newton's method, on a convex and increasing function
            extra = mix * np.expm1(np.minimum(aversion * guess, 600))
            step = (guess + np.log1p(extra) - target) / (1 + aversion * (mix + extra) / (1 + extra))
            guess = guess - step
            if (np.abs(step) <= 1e-9 * np.abs(guess)).all():
                break
        return guess

    low, high = np.zeros((len(win), 1)), np.ones((len(win), 1))
    losses: Floats = target / (1 + aversion)
    for _ in range(40):
        middle = (low + high) / 2
        losses = log_losses(middle, losses)
        excess = (chance * np.expm1(np.minimum(aversion * losses, 600))).sum(axis=1, keepdims=True)
        low, high = np.where(excess > 0, middle, low), np.where(excess > 0, high, middle)
    gains = np.where(possible, np.expm1(-log_losses(high, losses)), -1)
    return affordable(np.maximum(gains[:, :-1] - gains[:, -1:], 0) / payouts * staked)
