"""This module finds the most that any prior of a whole class can make of a two-outcome tally."""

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
from bayesfoa.reading.intake import as_tally
from bayesfoa.reading.keywords import checks_keywords
from bayesfoa.staking.offer import Offer, make_offer
from bayesfoa.staking.terms import Terms
from bayesfoa.tallies.doubts.rules import check_shares
from bayesfoa.tallies.tally import Tally, TallyLike


@dataclass(frozen=True, repr=False, eq=False)
class Ceiling(Result):
    """What `ceiling` returns: the most that any prior of a class can make of a tally.

    Attributes:
        probability: The highest posterior probability that such a prior gives the leading outcome.
        probabilities: The highest posterior probability that such a prior gives each outcome, by
            label. Each has its own best case, so they need not sum to 1.
        expected_value: The highest that any offered wager can have; None without odds.
        favourable: Whether some prior of the class makes a wager favourable; None without odds.
        summary: The finding, in a sentence.
        tally: The tally that was judged.
        max_bias: The bound that defines the class; None for symmetric unimodal priors.
        odds: How the odds were read; None without odds.

    >>> found = ceiling({"heads": 5, "tails": 3}, 2)
    >>> found.probability, round(found.expected_value, 6)
    (0.6, 0.2)

    See also:
        `Comparison`, whose `ceilings` are these.
    """

    tally: Tally
    max_bias: float | None
    probabilities: ByLabel[float]
    odds: str | None
    expected_value: float | None

    @property
    def probability(self) -> float:
        """Return the highest probability that a prior of the class gives the leading outcome."""
        return max(self.probabilities.values())

    @property
    def favourable(self) -> bool | None:
        """Return whether some prior of the class makes a wager favourable."""
        return None if self.expected_value is None else self.expected_value > ROUNDING

    @property
    def summary(self) -> str:
        kind = "symmetric unimodal prior"
        if self.max_bias is not None:
            points = f"{self.max_bias * 100:g}"
            unit = "percentage point" if points == "1" else "percentage points"
            kind = f"symmetric prior with a bias of at most {points} {unit}"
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


@checks_keywords
def ceiling(
    tally: TallyLike,
    odds: OddsLike | None = None,
    *,
    max_bias: float | None = None,
    commission: float = 0,
) -> Ceiling:
    """Find the most that any symmetric unimodal prior can make of a two-outcome tally.

    If a bet is unfavourable at the ceiling, there is no need to argue about which such prior is
    right. With `max_bias`, the class is all symmetric priors within that bound, unimodal or not.

    Args:
        tally: A `Tally` or counts, of two outcomes that are equal by design.
        odds: One price for both, or a price by wager, written as for `decide`.
        max_bias: The furthest that theta may be from 1/2, so 0.01 is one percentage point. It must
            be under 0.5.
        commission: The share of winnings that the house keeps, such as 0.05.

    Returns:
        A `Ceiling`, with the highest probability and, given odds, the highest expected value.

    Raises:
        InputError: If the tally is not of two equal outcomes, or an argument is bad.

    After 52 heads in 100 tosses the ceiling is the uniform prior's 53/102, and odds of 1.9 need
    1/1.9, or 0.5263.

    >>> found = ceiling([52, 48], 1.9)
    >>> round(found.probability, 4), found.favourable
    (0.5196, False)

    See also:
        `compare_priors` and `tipping_point`, which suit any number of outcomes.
    """
    tally = as_tally(tally)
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
