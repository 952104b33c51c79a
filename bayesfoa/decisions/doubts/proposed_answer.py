"""This module gathers what an answer rests on, for one device or for a group of them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayesfoa.decisions.evidence.exchangeability import OrderChecks
from bayesfoa.games.device import Device
from bayesfoa.inference.belief import Belief
from bayesfoa.numerics.stable import Bools
from bayesfoa.priors.base import Prior
from bayesfoa.priors.families import AlmostFair
from bayesfoa.priors.posterior import Posterior
from bayesfoa.staking.advice import Placement
from bayesfoa.staking.offer import Offer
from bayesfoa.staking.strategy import Strategy
from bayesfoa.tallies.collection import TallyGroup
from bayesfoa.tallies.tally import Tally


@dataclass(frozen=True, eq=False)
class ProposedAnswer:
    """This is the answer for one device, before the rules have looked for doubts.

    A rule skips an answer that lacks what it checks.
    """

    posterior: Posterior
    strategy: Strategy | None = None
    placement: Placement | None = None
    """These are the stakes as they would be if no doubt withheld them."""
    compared: tuple[Posterior, ...] = ()
    """In a comparison, this holds each prior's posterior. A remedy must not single one out."""
    is_called_biased: bool = False
    """This is true if a check of fairness would say `biased`, were there no doubt."""
    trials_ahead: int = 1
    """The answer is about this many further trials."""

    @classmethod
    def under_any_prior(cls, tally: Tally, strategy: Strategy) -> ProposedAnswer:
        """Build an answer under the default prior, for a question with many priors or no stake."""
        return cls(Posterior(AlmostFair(), tally), strategy)

    @property
    def tally(self) -> Tally:
        return self.posterior.tally

    @cached_property
    def order(self) -> OrderChecks:
        return OrderChecks(self.posterior)

    @property
    def offer(self) -> Offer | None:
        return self.strategy.offer if self.strategy else None

    @property
    def is_bet(self) -> bool:
        return self.placement is not None and bool(self.placement.stakes.any())

    @property
    def is_no_bet(self) -> bool:
        """Return whether stakes were sought and none found. A check of fairness seeks none."""
        return self.placement is not None and not self.is_bet


@dataclass(frozen=True, eq=False)
class ProposedAnswers:
    """This holds the answers for N devices with the same outcomes, as arrays for the prefilters."""

    group: TallyGroup
    prior: Prior
    strategy: Strategy | None = None
    belief: Belief | None = None
    placement: Placement | None = None
    posterior: Posterior | None = None
    """This is a lone device's posterior, where it is known and would be slow to find again."""
    are_called_biased: Bools | None = None

    @property
    def device(self) -> Device:
        return self.group.device

    @cached_property
    def is_bet(self) -> Bools:
        if self.placement is None:
            return np.zeros(len(self.group), bool)
        return np.asarray(self.placement.stakes.any(axis=1))

    @property
    def is_no_bet(self) -> Bools:
        return ~self.is_bet & (self.placement is not None)

    @property
    def is_called_biased(self) -> Bools:
        if self.are_called_biased is None:
            return np.zeros(len(self.group), bool)
        return self.are_called_biased

    def answer(self, member: int, *, is_whole: bool) -> ProposedAnswer:
        """Return one device's answer, with its whole record or with its bare counts."""
        tally = self.group.tally(member) if is_whole else self.group.bare_tally(member)
        placement = self.placement and self.placement.row(member)
        posterior = self.posterior or Posterior(self.prior, tally)
        is_biased = self.are_called_biased is not None and bool(self.are_called_biased[member])
        return ProposedAnswer(posterior, self.strategy, placement, is_called_biased=is_biased)
