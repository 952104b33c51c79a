"""This module describes each wager on offer, as a decision reports it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from bayesfoa.common.results import Row
from bayesfoa.games.pay_tables import described
from bayesfoa.numerics.stable import ROUNDING, Floats, exact
from bayesfoa.priors.posterior import Posterior
from bayesfoa.staking.offer import Offer
from bayesfoa.staking.strategy import Strategy
from bayesfoa.staking.terms import Terms


class Wager(NamedTuple):
    """One wager on offer, as `Decision.wagers` and `Decision.best` give it.

    Attributes:
        wager: Its name.
        odds: Decimal odds; None for a wager that pays several prices.
        probability: The chance that it wins the next round.
        expected_value: The expected profit per unit staked.
        p_favourable: The probability that its true expected value is positive.
        break_even_odds: The decimal odds at which the expected value is 0; None where `odds` is.
        stake: The fraction of the bankroll to put on it.
        amount: That stake as money; None without a bankroll.
        hedge: Whether it is staked with no edge of its own, because it steadies the other stakes.
    """

    wager: str
    odds: float | None
    probability: float
    expected_value: float
    p_favourable: float
    break_even_odds: float | None
    stake: float
    amount: float | None
    hedge: bool


def appraised(posterior: Posterior, strategy: Strategy, stakes: Floats) -> tuple[Wager, ...]:
    """Return a `Wager` for everything on offer, in the order offered."""
    belief, offer, terms = posterior.belief, strategy.offer, strategy.terms
    chances = strategy.forecast(belief).mean[0]
    losses = np.maximum(1 - offer.returns, 0) @ chances
    columns = zip(
        offer.names,
        offer.odds,
        offer.win(chances).tolist(),
        offer.edge(chances).tolist(),
        strategy.p_favourable(belief, np.arange(len(offer.names))).tolist(),
        losses.tolist(),
        stakes.tolist(),
        strict=True,
    )
    return tuple(
        Wager(
            name,
            odds.decimal if odds else None,
            win,
            edge,
            confidence,
            break_even_odds(win, loss, terms.commission) if odds else None,
            stake,
            _amount(stake, terms),
            stake > 0 and edge <= ROUNDING,
        )
        for name, odds, win, edge, confidence, loss, stake in columns
    )


def wager_rows(
    wagers: Sequence[Wager], offer: Offer, p_push: Mapping[str, float], outcomes: Sequence[str]
) -> list[Row]:
    """Return each wager as a row of a frame, with its pushes and any pay table."""
    return [
        wager._asdict()
        | {"p_push": p_push[wager.wager]}
        | {"expected_value_decided": float(per_decided(wager.expected_value, p_push[wager.wager]))}
        | {"pays": None if is_plain else described(returns.tolist(), outcomes)}
        for wager, is_plain, returns in zip(wagers, offer.is_plain, offer.returns, strict=True)
    ]


def per_decided(edge: Any, p_push: Any) -> Any:
    """Return the edge per decided wager, which leaves pushes out. Arrays work too."""
    return edge / np.maximum(1 - p_push, 1e-300)


def break_even_odds(win: float, expected_loss: float, commission: float) -> float:
    return 1 + expected_loss / win / (1 - commission) if win else math.inf


def _amount(stake: float, terms: Terms) -> float | None:
    if terms.bankroll is None:
        return None
    amount = stake * terms.bankroll
    if terms.chip:
        return float(round(amount / terms.chip) * exact(terms.chip))
    # Rounding error must not put an amount outside the table's limits.
    return amount and min(max(amount, terms.smallest), terms.table_max or math.inf)
