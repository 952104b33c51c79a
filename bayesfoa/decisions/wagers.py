"""Each wager on offer, as a decision reports it."""

from typing import NamedTuple

import numpy as np

from bayesfoa.numerics.stable import ROUNDING, Floats
from bayesfoa.priors.posterior import Posterior
from bayesfoa.staking.strategy import Strategy
from bayesfoa.staking.terms import Terms


class Wager(NamedTuple):
    """One wager on offer. `stake` is a fraction of the bankroll, and `amount` is money."""

    wager: str
    odds: float
    probability: float
    expected_value: float
    p_favourable: float
    break_even_odds: float
    stake: float
    amount: float | None
    hedge: bool
    """Staked despite a negative expected value, because it steadies the other stakes."""


def appraised(posterior: Posterior, strategy: Strategy, stakes: Floats) -> tuple[Wager, ...]:
    """Every wager, in the order offered."""
    belief, offer, terms = posterior.belief, strategy.offer, strategy.terms
    columns = zip(
        offer.names,
        offer.odds,
        offer.win(belief.mean)[0].tolist(),
        offer.edge(belief.mean)[0].tolist(),
        strategy.p_favourable(belief, np.arange(len(offer.names))).tolist(),
        stakes.tolist(),
        strict=True,
    )
    return tuple(
        Wager(
            name,
            odds.decimal,
            win,
            edge,
            confidence,
            1 + (1 / win - 1) / (1 - terms.commission) if win else np.inf,
            stake,
            _amount(stake, terms),
            stake > 0 and edge <= ROUNDING,
        )
        for name, odds, win, edge, confidence, stake in columns
    )


def _amount(stake: float, terms: Terms) -> float | None:
    if terms.bankroll is None:
        return None
    amount = stake * terms.bankroll
    return round(amount / terms.chip) * terms.chip if terms.chip else amount
