"""This module judges one tally, and perhaps odds, under several priors."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Unpack

import numpy as np

from bayesfoa.common.doubt import Doubt, notes_of, withholding
from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.results import PlottedResult, Row
from bayesfoa.decisions.doubts.prior import bold_stake
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswer
from bayesfoa.decisions.doubts.rules import doubts_about
from bayesfoa.decisions.verdict.agreement import on_beliefs, on_verdicts
from bayesfoa.decisions.verdict.ceiling import Ceiling, applies_to, ceiling_of
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.decisions.verdict.panel import Priors, are_odds, named_priors
from bayesfoa.games.declaration import device_options
from bayesfoa.games.events import Event, read_event
from bayesfoa.games.labels import UnknownLabel, listing
from bayesfoa.games.odds import OddsLike
from bayesfoa.priors.base import Mixture, Prior
from bayesfoa.priors.posterior import INTERVAL, Interval, Posterior
from bayesfoa.priors.predictive import EventChance
from bayesfoa.reading.intake import as_tally
from bayesfoa.staking.strategy import Strategy, prepare
from bayesfoa.staking.terms import BettingOptions, takes_betting_options
from bayesfoa.tallies.tally import Tally, TallyLike

NEGLIGIBLE_WEIGHT = 0.01
"""A prior with less weight than this is all but ruled out, and its stake is not shown."""

_DECISIVE = 0.95


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(PlottedResult):
    """What `compare_priors` returns: each prior's belief and, given odds, its decision.

    `to_frame` has a row for each prior, with its weight, its chance of a correct call, and its mean
    and interval for the best wager, or with no odds for the leader. `comparison[name]` is one
    prior's decision, or with no odds its posterior.

    The frame's `log_evidence` is measured against the fair device: it is the natural log of how
    many times better the prior explains the tally than an exactly fair device does.

    Attributes:
        verdict: The verdict of priors that hold at least 95% of the weight; None if there is none,
            as with no odds.
        robust: Whether all the priors say no bet, or all back the same wager; None with no odds.
        withheld: Whether some prior's stake was held back, as `Decision.withheld` describes. With
            no odds, whether the input is very likely misread.
        summary: The finding, in a sentence.
        names: Each prior by your name for it, or by its text.
        posteriors: The posterior under each prior, in the order of `names`.
        decisions: The decision under each prior, in the order of `names`; empty with no odds.
        weights: Each prior's posterior weight among the others, from an equal start.
        averaged: The decision under an equal mixture of the priors, which the data then reweight;
            None with no odds.
        ceilings: For two equal outcomes, what no prior of a class can exceed; otherwise empty.
        tally: The tally that was judged.
        event: The event that was asked about, as in `Decision.event`, or None.
        warnings: Reasons to doubt the input or the model.

    >>> found = compare_priors([140, 110], {"open": "uniform", "sure": "fair"}, 1.95)
    >>> found.names, [one.verdict for one in found.decisions]
    (('open', 'sure'), ['bet', 'no bet'])

    See also:
        `plot.comparison` and `plot.priors`, which draw it.
    """

    names: tuple[str, ...]
    decisions: tuple[Decision, ...]
    averaged: Decision | None
    ceilings: tuple[Ceiling, ...]
    _beliefs: tuple[Posterior, ...] = ()
    """With no odds, and so no decisions, this holds each posterior and lastly their mixture's."""
    event: Event | None = None

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __getitem__(self, name: str) -> Decision | Posterior:
        """Return one prior's decision by its name, or its posterior if there are no odds."""
        if name not in self.names:
            raise UnknownLabel(
                f"No prior is named {quoted(name)}. Choose from {listing(self.names)}."
            )
        return (self.decisions or self.posteriors)[self.names.index(name)]

    @property
    def posteriors(self) -> tuple[Posterior, ...]:
        return tuple(one.posterior for one in self.decisions) or self._beliefs[:-1]

    @property
    def _mixed(self) -> Posterior:
        return self._beliefs[-1] if self.averaged is None else self.averaged.posterior

    @property
    def tally(self) -> Tally:
        return self._mixed.tally

    @cached_property
    def weights(self) -> tuple[float, ...]:
        """Return each prior's posterior weight among the others."""
        sizes = [len(one.leaf_weights) for one in self.posteriors]
        owners = np.repeat(np.arange(len(self)), sizes)
        return tuple(np.bincount(owners, self._mixed.leaf_weights).tolist())

    @property
    def robust(self) -> bool | None:
        """Return whether all the priors say no bet, or all back the same wager."""
        if not self.decisions:
            return None
        return len({one.best.wager if one.bet else None for one in self.decisions}) == 1

    @property
    def verdict(self) -> str | None:
        """Return the verdict of priors that hold at least 95% of the weight, or else None."""
        if not self.decisions:
            return None
        if self.weight_on_bet >= _DECISIVE:
            return "bet"
        return "no bet" if self.weight_on_bet <= 1 - _DECISIVE else None

    @property
    def withheld(self) -> bool:
        """Return whether some prior's stake was held back, as `Decision.withheld` describes."""
        if not self.decisions:
            return withholding(self.doubts) is not None
        return any(one.withheld for one in self.decisions)

    @property
    def misread(self) -> bool:
        return any(one.misread for one in self.decisions) if self.decisions else self.withheld

    @property
    def summary(self) -> str:
        """State the finding in a sentence."""
        if self.withheld or self.misread:
            decisions = filter(None, (self.averaged, *self.decisions))
            held = next((one for one in decisions if one.withheld or one.misread), None)
            doubts = self._doubts_of(held.case) if held else self.doubts
            return str(withholding(doubts) or (held and held.reason))
        if self.decisions:
            return on_verdicts(self.decisions, self.weights, self.verdict, bool(self.robust))
        what = "the event" if self.event else f"{leader_of(self.tally)!r} next time"
        means = [self.chance_under(one) for one in self.posteriors]
        return on_beliefs(self.names, what, means, self.weights if self.tally.trials else None)

    @cached_property
    def doubts(self) -> tuple[Doubt, ...]:
        if self.averaged is None:
            ahead = self.event.trials if self.event else 1
            return self._doubts_of(ProposedAnswer(self._mixed, trials_ahead=ahead))
        return (*self._doubts_of(self.averaged.case), *self._first_bold_stake(self.averaged))

    def _first_bold_stake(self, averaged: Decision) -> list[Doubt]:
        """Warn of the first bold stake that a reader might follow, from the heaviest prior down."""
        if self.verdict == "no bet":
            return []
        by_weight = np.argsort(self.weights)[::-1].tolist()
        shown = [
            (quoted(self.names[place]), self.decisions[place])
            for place in by_weight
            if self.weights[place] >= NEGLIGIBLE_WEIGHT
        ]
        # Where the priors disagree, the average is only one course of those on offer.
        shown.insert(0 if self.verdict else len(shown), ("the average of the priors", averaged))
        for name, decision in shown:
            doubts = bold_stake(decision.case) if decision.bet else []
            if doubts:
                return [replace(one, cause=f"Under {name}: {one.cause}") for one in doubts]
        return []

    def _doubts_of(self, answer: ProposedAnswer) -> tuple[Doubt, ...]:
        return doubts_about(replace(answer, compared=self.posteriors))

    @property
    def weight_on_bet(self) -> float:
        """Return the posterior weight of the priors that bet."""
        return sum(w for w, one in zip(self.weights, self.decisions, strict=False) if one.bet)

    def rows(self) -> list[Row]:
        rows = []
        for place, posterior in enumerate(self.posteriors):
            fit = {"p_correct": posterior.p_correct, "log_evidence": posterior.log_evidence}
            fit["weight"] = self.weights[place]
            if self.decisions:
                estimate, verdict = _best_wager(self.decisions[place])
            else:
                estimate, verdict = self._estimate(posterior), {"verdict": None}
            rows.append({"prior": self.names[place]} | estimate | fit | verdict)
        return rows

    def chance_under(self, posterior: Posterior) -> float:
        """Return one posterior's chance of the event, or else of the leader."""
        return posterior.chance(self.event) if self.event else posterior.mean[leader_of(self.tally)]

    def _estimate(self, posterior: Posterior) -> Row:
        name = str(self.event or leader_of(self.tally))
        if self.event:
            marginal = posterior.marginal(np.array([1.0, 0.0]), self.event)
            interval = Interval(*marginal.quantiles([0.025, 0.975]).tolist())
        else:
            interval = posterior.interval(name)
        return {"outcome": name, "probability": self.chance_under(posterior)} | interval._asdict()

    def _record(self) -> Row:
        return {
            "event": self.event and EventChance(self._mixed, self.event).summarised(),
            "robust": self.robust,
            "verdict": self.verdict,
            "withheld": self.withheld,
            "summary": self.summary,
            "interval": INTERVAL,
            "priors": self.rows(),
            "averaged": self.averaged and self.averaged._record(),
            "ceilings": [one._record() for one in self.ceilings],
            "warnings": self.warnings,
            "notes": notes_of(self.doubts),
        }


def leader_of(tally: Tally) -> str:
    """Return the outcome that is furthest ahead of its fair share."""
    return tally.outcomes[int((tally.counts / tally.device.fair).argmax())]


def _best_wager(decision: Decision) -> tuple[Row, Row]:
    """Return two parts of a row: the best wager's chance of winning, and what is staked on it."""
    best = decision.best
    low, high = decision.win_interval(decision.best_index)
    estimate = {"wager": best.wager, "probability": best.probability, "low": low, "high": high}
    return estimate, {
        "expected_value": best.expected_value,
        "p_favourable": best.p_favourable,
        "stake": best.stake,
        "total_stake": decision.total_stake,
        "verdict": decision.verdict,
        "withheld": decision.withheld,
    }


@takes_betting_options
def compare_priors(
    tally: TallyLike,
    priors: Priors = None,
    odds: OddsLike | None = None,
    *,
    event: str | Event | None = None,
    max_bias: float | None = None,
    **options: Unpack[BettingOptions],
) -> Comparison:
    """Compare what several priors make of a tally and, given odds, whether they agree on a bet.

    Args:
        tally: A `Tally`, counts by label or in a list, or a frame that `read_tally` can read.
        priors: Priors or their texts, in a list or by your own names. The default is a panel of
            six, from credulous to sceptical.
        odds: One price for all, or a price or pay table by wager, written as for `decide`. A house
            game brings its own. With none, the priors' beliefs alone are compared.
        event: An event to judge in place of the next trial, as for `decide`.
        max_bias: For two equal outcomes, adds the ceiling over all symmetric priors that keep theta
            this close to 1/2. It is absolute: 0.01 is one percentage point.

    Returns:
        A `Comparison`, with each prior's posterior, weight and decision.

    Raises:
        InputError: If `decide` would refuse the arguments, a prior is listed twice, or `max_bias`
            is given for an event, or for anything but two equal outcomes.

    >>> compare_priors([140, 110], ["uniform", "almost-fair"], 1.95).robust
    False

    See also:
        `tipping_point`, for the prior at which the verdict flips, and `ceiling`.
    """
    if odds is None and are_odds(priors):
        raise InputError(f"The second argument is the priors. Write odds={quoted(priors)}.")
    named = named_priors(priors)
    tally = as_tally(tally, **device_options(options))
    game = tally.device.game
    has_house_odds = event is None and bool(game and (game.offered or options.get("wagers")))
    if odds is not None or has_house_odds:
        return compare_under(*prepare(tally, odds, None, event, **options), named, max_bias)
    terms = [name for name, value in options.items() if value is not None]
    if terms:
        raise InputError(
            f"--{terms[0].replace('_', '-')} is for staking, and so needs --odds. Leave it out to "
            "compare beliefs alone."
        )
    event = None if event is None else read_event(event, tally.device)
    return compare_under(tally, None, named, max_bias, event)


def compare_under(
    tally: Tally,
    strategy: Strategy | None,
    named: Mapping[str, Prior],
    max_bias: float | None = None,
    event: Event | None = None,
) -> Comparison:
    """Compare priors under a strategy or, with no strategy, on the `event` or the leader."""
    event = strategy.event if strategy else event
    if event and max_bias is not None:
        raise InputError("A ceiling is for the next trial, and not an event. Leave out --max-bias.")
    average = Mixture([(1, prior) for prior in named.values()])
    beliefs = tuple(Posterior(prior, tally) for prior in (*named.values(), average))
    # A ceiling is for one trial, and over priors that assume no change.
    has_ceiling = applies_to(tally) and not average.changes and not event
    bounds: list[float | None] = [None] if has_ceiling else []
    if max_bias is not None:
        bounds = [None, max_bias]
    offer = strategy.offer if strategy else None
    ceilings = tuple(ceiling_of(tally, offer, bound) for bound in bounds)
    if strategy is None:
        return Comparison(tuple(named), (), None, ceilings, beliefs, event)
    *decisions, averaged = (Decision(one, replace(strategy, prior=one.prior)) for one in beliefs)
    return Comparison(tuple(named), tuple(decisions), averaged, ceilings, event=event)
