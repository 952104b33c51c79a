"""From ideal stakes to amounts that a table accepts."""

import numpy as np

from bayesfoa.numerics.stable import Bools, Floats
from bayesfoa.staking import kelly
from bayesfoa.staking.offer import Offer
from bayesfoa.staking.terms import Terms

# Rounding can unbalance a hedged mix, so smaller versions of it are tried too.
_SCALES = np.array([1, 0.999999, 0.97, 0.93, 0.87, 0.8, 0.7, 0.6, 0.5, 0.35, 0.2, 0.1, 0])


def in_chips(
    offer: Offer,
    terms: Terms,
    probabilities: Floats,
    ideal: Floats,
    allowed: Bools,
    bankroll: Floats,
) -> Floats:
    """The best of several roundings: it has positive growth and keeps the limits, or is zero.

    Each rounding keeps the largest few ideal stakes, rounds them down to whole chips, and
    raises any that fall short to the minimum.
    """
    amounts = ideal * bankroll * _SCALES[:, None, None]
    if terms.chip:
        amounts = np.floor(amounts / terms.chip + 1e-9) * terms.chip
    rounded = np.maximum(amounts, terms.smallest) / bankroll
    ranks = np.argsort(np.argsort(-ideal, axis=1, kind="stable"), axis=1)
    budget = ideal.sum(axis=1) * (1 + 1e-9) if terms.kelly_fraction < 1 else 1
    stakes, current, rows = np.zeros_like(ideal), np.zeros(len(ideal)), np.arange(len(ideal))

    def consider(trials: Floats, wanted: Bools | bool) -> None:
        gains, totals = offer.gains(trials), trials.sum(axis=-1)
        # A cautious bettor goes over budget only to place any bet at all.
        feasible = (
            wanted
            & (gains.min(axis=-1) > -1)
            & (totals <= 1)
            & ((totals <= budget) | (current == 0))
        )
        if terms.aversion:
            feasible &= kelly.risk(probabilities, gains, terms.aversion) <= 0
        values = np.where(feasible, kelly.growth(probabilities, gains), 0)
        pick = values.argmax(axis=0)
        better = values[pick, rows] > current
        stakes[better], current[better] = trials[pick, rows][better], values[pick, rows][better]

    for kept in range(1, (ideal > 0).sum(axis=1).max() + 1):
        consider(rounded * ((ranks < kept) & (ideal > 0)), True)
    # Where nothing of the mix fits, a single wager at the minimum still may.
    stuck = current == 0
    promising = allowed & (offer.edge(probabilities) > 0) & stuck[:, None]
    for wager in np.flatnonzero(promising.any(axis=0)):
        alone = (np.arange(ideal.shape[1]) == wager) * terms.smallest / bankroll
        consider(alone[None], promising[:, wager])
    return stakes
