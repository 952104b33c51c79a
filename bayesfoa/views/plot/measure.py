"""What a plot shows of a wager: its chance of winning or, if it has a pay table, its edge."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.decisions.decision import Decision
from bayesfoa.numerics.stable import Floats
from bayesfoa.priors.posterior import Posterior
from bayesfoa.staking.offer import Offer
from bayesfoa.tallies.tally import Tally
from bayesfoa.views.plot.style import literal


@dataclass(frozen=True, eq=False)
class Measure:
    """A quantity that is linear in the expected score."""

    label: str
    scores: Floats
    break_even: float | None
    """As an expected score."""
    origin: float = 0
    scale: float = 1

    def shown(self, score: Any) -> Any:
        return self.origin + self.scale * np.asarray(score, float)


def of_wager(offer: Offer, wager: int) -> Measure:
    name, needed = literal(offer.names[wager]), float(offer.break_even[wager])
    if offer.is_plain[wager]:
        return Measure(f"probability of {name}", offer.scores[wager], needed)
    worst, best = offer.profits[wager].min(), offer.profits[wager].max()
    return Measure(f"edge of {name}", offer.scores[wager], needed, worst, best - worst)


def of_outcome(tally: Tally, index: int, break_even: float | None) -> Measure:
    scores = np.eye(1, len(tally.outcomes), index)[0]
    return Measure(f"probability of {literal(tally.outcomes[index])}", scores, break_even)


def straight_prices(offer: Offer) -> dict[int, float]:
    """The break-even probability of each outcome that is offered alone, to win or lose."""
    alone = offer.is_plain & (offer.covers.sum(axis=1) == 1)
    return {
        int(offer.covers[i].argmax()): float(offer.break_even[i]) for i in np.flatnonzero(alone)
    }


def split(result: Posterior | Decision) -> tuple[Posterior, dict[int, float]]:
    """The posterior, and the break-even probability of each outcome that is offered alone."""
    if isinstance(result, Posterior):
        return result, {}
    if not isinstance(result, Decision):
        raise InputError("This plot takes a Posterior or a Decision.")
    return result.posterior, straight_prices(result.strategy.offer)
