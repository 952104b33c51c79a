"""This module finds growth-optimal stakes on mutually exclusive wagers, for many devices at once.

Expected log wealth is linear in the probabilities, so the Bayes stake for the next round is
Kelly's at the posterior mean.
"""

import numpy as np
from scipy import special

from bayesfoa.numerics.stable import ROUNDING, Bools, Floats

MOST_STAKED = 1 - 1e-13


def growth(probabilities: Floats, gains: Floats) -> Floats:
    """Return the expected log growth in one round."""
    return np.asarray(special.xlog1py(probabilities, gains).sum(axis=-1))


def risk(probabilities: Floats, gains: Floats, aversion: float) -> Floats:
    """Return E[wealth ratio ** -aversion] - 1. The drawdown limit holds where this is at most 0."""
    exponent = -aversion * np.log1p(np.maximum(gains, -1 + 1e-16))
    return np.asarray((probabilities * np.expm1(np.minimum(exponent, 600))).sum(axis=-1))


def exclusive_kelly(win: Floats, uncovered: Floats, payouts: Floats, allowed: Bools) -> Floats:
    """Return the Kelly stakes, (N, W). `uncovered` is the chance that no wager wins.

    By Kelly (1956), as Smoczynski and Tomkins (2010) put it, the stake on a wager that wins with
    chance p at decimal odds o is p - b / o. The reserve b is the cash left unstaked:

        b = (1 - sum of p) / (1 - sum of 1 / o), over the wagers staked.

    Wagers join in order of expected return p o, while that beats the reserve. One that adds
    nothing stays out, which gives the smallest total among equally good stakes.
    """
    expected_return = win * payouts * allowed
    reserve = _reserve(win, uncovered, payouts, expected_return)[:, None]
    joins = expected_return > reserve * (1 + ROUNDING)
    stakes = (win - reserve / payouts) * joins + 0.0
    return affordable(stakes) if np.count_nonzero(reserve < 1e-12) else stakes


def _reserve(win: Floats, uncovered: Floats, payouts: Floats, expected_return: Floats) -> Floats:
    """Return the share of the bankroll that is left unstaked.

    It is the chance that the wagers admitted all lose, over what is left of 1 after buying a return
    of 1 on each of them.
    """
    order = (-expected_return).argsort(axis=1, kind="stable")
    best_first = np.arange(len(win))[:, None], order
    chances, returns = win[best_first], expected_return[best_first]
    # Summing the losers, instead of subtracting the winners from 1, avoids cancellation.
    from_worst = np.concatenate([uncovered[:, None], chances[:, :0:-1]], axis=1)
    all_lose = from_worst.cumsum(axis=1)[:, ::-1]
    left = 1.0 - (1 / payouts)[order].cumsum(axis=1)
    admitted = (returns * left - all_lose > ROUNDING) & (left > 1e-12) & (returns > 0)
    # Each wager admitted lowers the reserve, so the last of them gives the least.
    reserves = all_lose / np.maximum(left, 1e-12)
    return np.asarray(np.minimum.reduce(reserves, axis=1, where=admitted, initial=1.0))


def affordable(stakes: Floats) -> Floats:
    """Scale stakes down to total just under 1, since a chance that rounds to 1 can still lose."""
    total = stakes.sum(axis=-1, keepdims=True)
    return np.asarray(stakes * (MOST_STAKED / np.maximum(total, MOST_STAKED)))
