"""This module picks what to plot of a wager: its chance of winning, or a pay table's edge."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeGuard

import numpy as np

from bayesfoa.common.errors import InputError
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.games.device import Device
from bayesfoa.games.events import Event
from bayesfoa.inference.marginal import Marginal
from bayesfoa.numerics.stable import ROUNDING, Bools, Floats
from bayesfoa.priors.posterior import Posterior
from bayesfoa.staking.strategy import Strategy
from bayesfoa.tallies.tally import Tally
from bayesfoa.views.plot.lettering import literal


@dataclass(frozen=True, eq=False)
class PlottedQuantity:
    """This is a probability or an edge to plot, which is linear in the expected score.

    A score is a wager's return on an outcome, scaled to run from 0 to 1.
    """

    label: str
    in_words: str
    """This is the label as plain text, for a caption."""
    scores: Floats
    break_even: float | None
    """This is the expected score at which the wager breaks even."""
    origin: float = 0
    scale: float = 1
    event: Event | None = None
    """With an event, the scores are those of its `yes` and `no`."""

    def marginal(self, posterior: Posterior) -> Marginal:
        """Return the distribution of the expected score."""
        return posterior.marginal(self.scores, self.event)

    def if_fair(self, device: Device) -> float:
        """Return the expected score on a fair device."""
        return float(self.scores @ (self.event or device).fair)

    def shown(self, score: Any) -> Any:
        """Convert an expected score to the value on the axis."""
        return self.origin + self.scale * np.asarray(score, float)

    def estimate(self, posterior: Posterior) -> Floats:
        """Return the posterior mean, and the two ends of the 95% equal-tailed interval."""
        marginal = self.marginal(posterior)
        return np.asarray(self.shown([marginal.mean[0], *marginal.quantiles([0.025, 0.975])]))

    def written(self, means: Iterable[float]) -> tuple[list[str], str]:
        """Format the means and break-even, with enough decimals that a near miss reads as one."""
        if self.break_even is None:
            return [f"{mean:z.2%}" for mean in means], ""
        needed = float(self.shown(self.break_even))
        values = [*means, needed]
        nearest = min((gap for x in values if (gap := abs(x - needed)) > ROUNDING), default=1)
        decimals = next((n for n in range(2, 8) if 100 * nearest > 10**-n), 8)
        *figures, even = (f"{value:z.{decimals}%}" for value in values)
        return figures, even


def of_wager(strategy: Strategy, wager: int) -> PlottedQuantity:
    offer = strategy.offer
    if not offer.is_plain[wager]:
        return edge_of(strategy, wager)
    label, needed = f"probability of {_name(strategy, wager)}", float(offer.break_even[wager])
    in_words = f"the chance of {offer.names[wager]!r}"
    return PlottedQuantity(label, in_words, offer.scores[wager], needed, event=strategy.event)


def edge_of(strategy: Strategy, wager: int) -> PlottedQuantity:
    offer = strategy.offer
    label, needed = f"edge of {_name(strategy, wager)}", float(offer.break_even[wager])
    worst, best = offer.profits[wager].min(), offer.profits[wager].max()
    in_words, scores = f"the edge of {offer.names[wager]!r}", offer.scores[wager]
    return PlottedQuantity(label, in_words, scores, needed, worst, best - worst, strategy.event)


def _name(strategy: Strategy, wager: int) -> str:
    name = literal(strategy.offer.names[wager])
    return f"{name} to {event_name(strategy.event)}" if strategy.event else name


def event_name(event: Event) -> str:
    return f'"{literal(str(event), 60)}"'


def of_event(event: Event) -> PlottedQuantity:
    label = f"probability of {event_name(event)}"
    in_words = f"the chance of {str(event)!r}"
    return PlottedQuantity(label, in_words, np.array([1.0, 0.0]), None, event=event)


def of_outcome(tally: Tally, index: int, break_even: float | None) -> PlottedQuantity:
    scores = np.eye(1, len(tally.outcomes), index)[0]
    name = tally.outcomes[index]
    label, in_words = f"probability of {literal(name)}", f"the chance of {name!r}"
    return PlottedQuantity(label, in_words, scores, break_even)


def sold_alone(strategy: Strategy) -> Bools:
    """Mark the wagers that win on a single outcome of the next trial, and lose on the rest."""
    offer = strategy.offer
    return np.asarray(offer.is_plain & (offer.covers.sum(axis=1) == 1) & (not strategy.event))


def is_priced(result: object) -> TypeGuard[Decision]:
    """Return whether a plot may show the odds. Those of a misread tally would suggest a bet."""
    return isinstance(result, Decision) and not result.misread


def straight_prices(strategy: Strategy) -> dict[int, float]:
    """Return the break-even probability of each outcome that is offered alone, to win or lose."""
    offer, alone = strategy.offer, np.flatnonzero(sold_alone(strategy))
    return {int(offer.covers[i].argmax()): float(offer.break_even[i]) for i in alone}


def stakes_by_outcome(result: Posterior | Decision) -> Floats:
    """Share each wager's stake among the outcomes on which it wins, and total them by outcome."""
    if isinstance(result, Posterior) or result.event:
        return np.zeros(len(result.tally.outcomes))
    covers = result.strategy.offer.covers
    return np.asarray([*result.stakes.values()] / covers.sum(axis=1) @ covers)


def split(result: Posterior | Decision) -> tuple[Posterior, dict[int, float]]:
    """Return the posterior, and the break-even probability of each outcome offered alone."""
    if isinstance(result, Posterior):
        return result, {}
    if not isinstance(result, Decision):
        raise InputError("This plot takes a Posterior or a Decision.")
    return result.posterior, straight_prices(result.strategy) if is_priced(result) else {}
