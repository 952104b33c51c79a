"""The same tally and odds under several priors."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Unpack

import numpy as np

from bayesfoa.common.doubt import Doubt, notes_of, withholding
from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.formats import chance
from bayesfoa.common.results import Result, Row
from bayesfoa.decisions.ceiling import Ceiling, applies_to, ceiling_of
from bayesfoa.decisions.decision import Decision
from bayesfoa.decisions.doubts import doubts_about, worn_opinion
from bayesfoa.games.odds import OddsLike
from bayesfoa.priors.base import Mixture, Prior, leaves_of
from bayesfoa.priors.families import AlmostFair, Dirichlet, Spread
from bayesfoa.priors.posterior import INTERVAL, Posterior
from bayesfoa.priors.text import as_prior
from bayesfoa.staking.strategy import Strategy, prepare
from bayesfoa.staking.terms import BettingOptions, explains_options
from bayesfoa.tallies.tally import Tally, TallyLike

Priors = Iterable[Prior | str] | Mapping[str, Prior | str] | Prior | str | None

PANEL = (Dirichlet(1), Spread(0.1), Spread(0.03), AlmostFair(), AlmostFair(0.9), Spread(0.003))
"""From credulous to sceptical."""


_DECISIVE = 0.95


def named_priors(priors: Priors, default: Iterable[Prior] = PANEL) -> dict[str, Prior]:
    """Priors by the user's names, or else by their text."""
    if priors is None:
        priors = default
    if isinstance(priors, Prior | str) or not isinstance(priors, Iterable):
        priors = [priors]
    if isinstance(priors, Mapping):
        pairs = [(str(name), as_prior(prior)) for name, prior in priors.items()]
    else:
        pairs = [(str(prior or as_prior(prior)), as_prior(prior)) for prior in priors]
    if not pairs:
        raise InputError("Give at least one prior, or None for the usual choice.")
    # Two spellings of one prior would double its weight, unless the user named them apart.
    names = [name if isinstance(priors, Mapping) else str(prior) for name, prior in pairs]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"The prior {quoted(repeated[0])} is listed twice. List it once.")
    return dict(pairs)


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Result):
    """What `compare_priors` returns: a decision for each prior, and one for their average.

    `to_frame` has a row for each prior, with its best wager, its weight and its verdict.

    Attributes:
        verdict: The verdict of priors that hold at least 95% of the weight; None if there is none.
        robust: Whether all the priors say no bet, or all back the same wager.
        withheld: Whether some prior's stake was held back, as `Decision.withheld` describes.
        summary: The finding, in a sentence.
        names: Each prior by your name for it, or by its text.
        decisions: The decision under each prior, in the order of `names`.
        weights: Each prior's posterior weight among the others, from an equal start.
        averaged: The decision under an equal mixture of the priors, which the data then reweight.
        ceilings: For two equal outcomes, what no prior of a class can exceed; otherwise empty.
        warnings: Reasons to doubt the input or the model.

    >>> found = compare_priors([140, 110], {"open": "uniform", "sure": "fair"}, 1.95)
    >>> found.names, [one.verdict for one in found.decisions]
    (('open', 'sure'), ['bet', 'no bet'])

    See also:
        `plot.comparison` and `plot.priors`, which draw it.
    """

    names: tuple[str, ...]
    decisions: tuple[Decision, ...]
    averaged: Decision
    ceilings: tuple[Ceiling, ...]

    def __len__(self) -> int:
        return len(self.decisions)

    @cached_property
    def weights(self) -> tuple[float, ...]:
        """Each prior's posterior weight among the others."""
        owners = [i for i, one in enumerate(self.decisions) for _ in leaves_of(one.prior)]
        return tuple(np.bincount(owners, self.averaged.posterior.leaf_weights).tolist())

    @property
    def robust(self) -> bool:
        """Whether all the priors say no bet, or all back the same wager."""
        return len({one.best.wager if one.bet else None for one in self.decisions}) == 1

    @property
    def verdict(self) -> str | None:
        """The verdict of priors that hold at least 95% of the weight; None if there is none."""
        weight = self.weight_on_bet
        return "bet" if weight >= _DECISIVE else "no bet" if weight <= 1 - _DECISIVE else None

    @property
    def withheld(self) -> bool:
        """Whether some prior's stake was held back, as `Decision.withheld` describes."""
        return any(one.withheld for one in self.decisions)

    @property
    def misread(self) -> bool:
        return any(one.misread for one in self.decisions)

    @property
    def summary(self) -> str:
        """The finding, in a sentence."""
        if self.withheld:
            held = next(one for one in (self.averaged, *self.decisions) if one.withheld)
            return str(withholding(doubts_about(replace(held.case, is_among_priors=True))))
        size, bets = len(self), [one.bet for one in self.decisions]
        if size == 1:
            return "One prior cannot show whether the verdict is robust; compare several."
        everyone = "both priors" if size == 2 else f"all {size} priors"
        if self.robust:
            agreed = f"back {self.decisions[0].best.wager!r}" if bets[0] else "say no bet"
            return f"The verdict is robust: {everyone} {agreed}."
        if all(bets):
            return f"The choice is not robust: {everyone} bet, but on different wagers."
        if self.verdict is None:
            return (
                f"The verdict is not robust: the answer is to bet under {sum(bets)} of the {size} "
                f"priors, which hold {chance(self.weight_on_bet)} of the posterior weight."
            )
        others = [
            w
            for w, one in zip(self.weights, self.decisions, strict=True)
            if one.verdict != self.verdict
        ]
        return (
            f"{len(others)} of the {size} priors would say otherwise, but the tally leaves "
            f"{'it' if len(others) == 1 else 'them'} {chance(sum(others))} of the weight."
        )

    @cached_property
    def doubts(self) -> tuple[Doubt, ...]:
        case, strategy = replace(self.averaged.case, is_among_priors=True), self.averaged.strategy
        doubts = doubts_about(case)
        if withholding(doubts):
            return doubts
        return (*doubts, *worn_opinion(case, strategy, self.weight_on_bet > 0.5))

    @property
    def weight_on_bet(self) -> float:
        """The posterior weight of the priors that bet."""
        return sum(w for w, one in zip(self.weights, self.decisions, strict=True) if one.bet)

    def rows(self) -> list[Row]:
        rows = []
        for name, one, weight in zip(self.names, self.decisions, self.weights, strict=True):
            low, high = one.win_interval(one.best_index)
            rows.append(
                {"prior": name, "wager": one.best.wager, "probability": one.best.probability}
                | {"low": low, "high": high, "p_correct": one.posterior.p_correct}
                | {"log_evidence": one.posterior.log_evidence, "weight": weight}
                | {"expected_value": one.best.expected_value, "p_favourable": one.best.p_favourable}
                | {"stake": one.best.stake, "total_stake": one.total_stake, "verdict": one.verdict}
                | {"withheld": one.withheld}
            )
        return rows

    def _record(self) -> Row:
        return {
            "robust": self.robust,
            "verdict": self.verdict,
            "withheld": self.withheld,
            "summary": self.summary,
            "interval": INTERVAL,
            "priors": self.rows(),
            "averaged": self.averaged._record(),
            "ceilings": [one._record() for one in self.ceilings],
            "warnings": self.warnings,
            "notes": notes_of(self.doubts),
        }


@explains_options
def compare_priors(
    tally: TallyLike,
    priors: Priors = None,
    odds: OddsLike | None = None,
    *,
    max_bias: float | None = None,
    **options: Unpack[BettingOptions],
) -> Comparison:
    """Decide under each of several priors, and say whether they agree.

    Args:
        tally: A `Tally`, counts by label or in a list, or a frame that `read_tally` can read.
        priors: Priors or their texts, in a list or by your own names. The default is a panel of
            six, from credulous to sceptical.
        odds: One price for all, or a price or pay table by wager, written as for `decide`. A house
            game brings its own.
        max_bias: For two equal outcomes, adds the ceiling over all symmetric priors that keep theta
            this close to 1/2.

    Returns:
        A `Comparison`, with each prior's decision and posterior weight.

    Raises:
        InputError: If `decide` would refuse the arguments, a prior is listed twice, or `max_bias`
            is given for anything but two equal outcomes.

    >>> compare_priors([140, 110], ["uniform", "almost-fair"], 1.95).robust
    False

    See also:
        `tipping_point`, for the prior at which the verdict flips, and `ceiling`.
    """
    named = named_priors(priors)
    return compare_under(*prepare(tally, odds, None, **options), named, max_bias)


def compare_under(
    tally: Tally, strategy: Strategy, named: Mapping[str, Prior], max_bias: float | None = None
) -> Comparison:
    average = Mixture([(1, prior) for prior in named.values()])
    *decisions, averaged = (
        Decision(Posterior(prior, tally), replace(strategy, prior=prior))
        for prior in (*named.values(), average)
    )
    bounds: list[float | None] = [None] if applies_to(tally) else []
    if max_bias is not None:
        bounds.append(max_bias)
    if average.changes and max_bias is None:
        bounds = []  # a ceiling is over priors that assume no change
    ceilings = tuple(ceiling_of(tally, strategy.offer, bound) for bound in bounds)
    return Comparison(tuple(named), tuple(decisions), averaged, ceilings)
