"""The most that any prior of a whole class can make of a two-outcome tally."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from bayesfoa.common.errors import InputError, number
from bayesfoa.common.formats import percent
from bayesfoa.common.results import Result, Row
from bayesfoa.games.labels import ByLabel
from bayesfoa.games.odds import OddsLike
from bayesfoa.numerics.stable import ROUNDING
from bayesfoa.staking.offer import Offer, make_offer
from bayesfoa.staking.terms import Terms
from bayesfoa.tallies.doubts import check_shares
from bayesfoa.tallies.tally import Tally, TallyLike


@dataclass(frozen=True, repr=False, eq=False)
class Ceiling(Result):
    """The highest posterior probability that a prior of the class gives each outcome."""

    tally: Tally
    max_bias: float | None
    probabilities: ByLabel[float]
    odds: str | None
    expected_value: float | None
    """The highest that any offered wager can have, if odds were given."""

    @property
    def probability(self) -> float:
        """The ceiling for the leading outcome."""
        return max(self.probabilities.values())

    @property
    def favourable(self) -> bool | None:
        """Whether some prior of the class makes a wager favourable."""
        return None if self.expected_value is None else self.expected_value > ROUNDING

    @property
    def summary(self) -> str:
        kind = "symmetric unimodal prior"
        if self.max_bias is not None:
            kind = f"symmetric prior with a bias of at most {self.max_bias:g}"
        sentence = f"No {kind} gives the leader more than {percent(self.probability, 4)}"
        if self.expected_value is None:
            return f"{sentence}."
        if self.favourable:
            return f"{sentence}, or a wager an edge above {percent(self.expected_value)}."
        return f"{sentence}, so no such prior makes this bet favourable."

    def _record(self) -> Row:
        names = ("max_bias", "probability", "expected_value", "favourable", "summary")
        return {name: getattr(self, name) for name in names}


def applies_to(tally: Tally) -> bool:
    return len(tally.outcomes) == 2 and tally.device.is_level


def ceiling(
    tally: TallyLike,
    odds: OddsLike | None = None,
    *,
    max_bias: float | None = None,
    commission: float = 0,
) -> Ceiling:
    """The ceiling over all symmetric unimodal priors or, with `max_bias`, over all symmetric
    priors that keep theta within 1/2 +- max_bias.

    >>> ceiling([52, 48], 1.9).favourable
    False
    """
    tally = Tally(tally)
    check_shares(tally.device)
    offer = (
        None if odds is None else make_offer(tally.device, odds, None, Terms(commission).commission)
    )
    return ceiling_of(tally, offer, max_bias)


def ceiling_of(tally: Tally, offer: Offer | None, max_bias: float | None) -> Ceiling:
    if not applies_to(tally):
        raise InputError("The ceiling is known only for two outcomes that are equal by design.")
    lead = tally.counts - tally.counts[::-1]
    if max_bias is None:
        highest = (tally.counts + 1) / (tally.trials + 2)
    else:
        max_bias = number(max_bias, "max_bias", 0, 0.5, below=True)
        highest = 0.5 + max_bias * np.tanh(lead * math.atanh(2 * max_bias))
    highest = np.maximum(highest, 0.5)  # the fair device is the trailing outcome's best case
    by_label = ByLabel(tally.outcomes, highest.tolist())
    if offer is None:
        return Ceiling(tally, max_bias, by_label, None, None)
    extremes = np.array([[highest[0], 1 - highest[0]], [1 - highest[1], highest[1]]])
    return Ceiling(tally, max_bias, by_label, offer.reading, float(offer.edge(extremes).max()))
