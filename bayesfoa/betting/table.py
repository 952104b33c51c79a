"""From ideal stakes to amounts that a table accepts."""

import numpy as np

from bayesfoa.betting import kelly
from bayesfoa.betting.offer import Offer
from bayesfoa.betting.terms import Terms
from bayesfoa.numerics import ROUNDING, Bools, Floats


def in_chips(
    offer: Offer,
    terms: Terms,
    probabilities: Floats,
    ideal: Floats,
    allowed: Bools,
    bankroll: Floats,
) -> Floats:
    """Round stakes down to chips; raise one to the minimum only if that adds growth.

    What comes out has positive growth and keeps the drawdown limit, or is all zeros.
    """

    def worth(stakes: Floats) -> Floats:
        gains = offer.gains(stakes)
        feasible = stakes.sum(axis=1) <= 1
        if terms.aversion:
            feasible &= kelly.risk(probabilities, gains, terms.aversion) <= 1e-15
        return np.where(feasible, kelly.growth(probabilities, gains), -np.inf)

    amounts = ideal * bankroll
    if terms.chip:
        amounts = np.floor(amounts / terms.chip + 1e-9) * terms.chip
    stakes = np.where(amounts >= terms.smallest * (1 - 1e-12), amounts / bankroll, 0)
    stakes[worth(stakes) <= 0] = 0
    current = worth(stakes)

    edge = offer.edge(probabilities)
    waiting = (stakes == 0) & allowed & ((ideal > 0) | (edge > ROUNDING))
    candidates = np.maximum(amounts, terms.smallest) / bankroll
    ranking = np.argsort(np.where(waiting, -edge, np.inf), axis=1, kind="stable")
    rows = np.arange(len(stakes))
    for wager in ranking.T[: waiting.sum(axis=1).max()]:
        # A wager outside the ideal mix is only a fallback for when nothing in it fits.
        wanted = waiting[rows, wager] & ((ideal[rows, wager] > 0) | (current == 0))
        trial = stakes.copy()
        trial[rows, wager] = candidates[rows, wager]
        value = worth(trial)
        better = wanted & (value > current)
        stakes[better], current[better] = trial[better], value[better]
    return stakes
