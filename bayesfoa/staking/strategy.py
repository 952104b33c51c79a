"""This module holds the one stake rule, which decisions, screening and play all call."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TypeVar, Unpack

import numpy as np

from bayesfoa.common.results import Row
from bayesfoa.games.declaration import device_options
from bayesfoa.games.device import Device
from bayesfoa.games.events import Event, read_event
from bayesfoa.games.odds import OddsLike
from bayesfoa.inference.belief import Belief, Forecast, Model
from bayesfoa.inference.events import EventBelief, belief_about
from bayesfoa.numerics.stable import Floats, Ints
from bayesfoa.priors.base import Prior, PriorLike, model_of
from bayesfoa.priors.text import as_prior
from bayesfoa.reading.intake import as_tally
from bayesfoa.staking.advice import Advice
from bayesfoa.staking.offer import Offer, make_offer, offer_on_event
from bayesfoa.staking.terms import BettingOptions, Terms
from bayesfoa.tallies.doubts.rules import check_shares
from bayesfoa.tallies.tally import Tally, TallyLike

AnyForecast = TypeVar("AnyForecast", bound=Forecast)


def prepare(
    data: TallyLike,
    odds: OddsLike | None,
    prior: PriorLike | None,
    event: str | Event | None = None,
    **options: Unpack[BettingOptions],
) -> tuple[Tally, Strategy]:
    """Check a caller's arguments, and return the tally and how to bet on its device."""
    tally = as_tally(data, **device_options(options))
    check_shares(tally.device)
    rest: Row = dict(options)
    wagers = rest.pop("wagers", None)
    terms = Terms(**rest)
    if event is None:
        offer = make_offer(tally.device, odds, wagers, terms.commission)
    else:
        event = read_event(event, tally.device)
        offer = offer_on_event(odds, wagers, terms.commission)
    return tally, Strategy(as_prior(prior), tally.device, offer, terms, event)


@dataclass(frozen=True, eq=False)
class Strategy:
    """This holds all that turns counts into stakes: a prior, an offer and the terms of play."""

    prior: Prior
    device: Device
    offer: Offer
    terms: Terms
    event: Event | None = None
    """With an event, the offer is on its `yes` and `no`, and not on the device's outcomes."""

    @property
    def fair(self) -> Floats:
        """Return the chance on a fair device of each outcome that the offer pays on."""
        return self.event.fair if self.event else self.device.fair

    def forecast(self, belief: AnyForecast) -> AnyForecast | EventBelief:
        """Turn a belief about the device into one about the outcomes that the offer pays on."""
        if self.event is None:
            return belief
        assert isinstance(belief, Belief)  # only a decision has an event, and it has one tally
        return belief_about(self.event, belief)

    @property
    def model(self) -> Model:
        return model_of(self.prior, self.device)

    def record(self) -> Row:
        """Return the inputs, for a result's JSON."""
        return {"prior": str(self.prior), "odds": self.offer.reading, "terms": self.terms.given()}

    def p_favourable(self, belief: Forecast, wagers: Ints, rows: Ints | None = None) -> Floats:
        """Return the probability that each wager's true expected value is positive."""
        is_plain = self.offer.is_plain[wagers]
        if is_plain.all() or not is_plain.any():
            scores, break_even = self.offer.scores[wagers], self.offer.break_even[wagers]
            return self.forecast(belief).exceeds(scores, break_even, rows)
        # The plain wagers are computed separately, so that they keep their closed form.
        rows = np.arange(len(wagers)) % len(belief.mean) if rows is None else rows
        chances = np.empty(len(wagers))
        for kind in (is_plain, ~is_plain):
            chances[kind] = self.p_favourable(belief, wagers[kind], rows[kind])
        return chances

    def advise(self, belief: Forecast) -> Advice:
        """Advise on each tally by Kelly's rule at the posterior mean, within the terms of play."""
        chances = self.forecast(belief).mean
        rows, least = len(chances), self.terms.min_confidence
        allowed = np.ones((rows, len(self.offer.names)), bool, order="F")
        bankrolls = np.full(rows, self.terms.bankroll or 1.0)
        advice = Advice(self.offer, self.terms, chances, allowed, bankrolls)
        if not least or not advice.has_edge.any():
            return advice
        is_confident = allowed & advice.has_edge[:, None]
        tallies, wagers = np.nonzero(is_confident)
        is_confident[tallies, wagers] = self.p_favourable(belief, wagers, tallies) >= least
        return replace(advice, allowed=is_confident)
