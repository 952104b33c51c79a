"""This module gathers the checks on a decision's evidence into one result."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.results import Result, Row
from bayesfoa.decisions.evidence.change_point import Change
from bayesfoa.decisions.evidence.exchangeability import OrderChecks
from bayesfoa.decisions.evidence.luck import chance_if_picked, hot_leader
from bayesfoa.decisions.evidence.misfit import log_misfit
from bayesfoa.numerics import stable
from bayesfoa.numerics.beta_tail import beta_sf
from bayesfoa.numerics.stable import Floats, Ints
from bayesfoa.staking.offer import Offer
from bayesfoa.tallies.tally import Tally

# The fixed alternatives of the e-value: betas around break-even, worth this many wins.
_ALTERNATIVES = np.array([1.0, 10, 100, 1000, 10_000])
_SHARES_AT_RISK = 2 ** (-np.arange(1, 31) / 2)


@dataclass(frozen=True, repr=False, eq=False)
class Evidence(Result):
    """`Decision.evidence`: checks on luck and on order, which need little or nothing of the prior.

    Attributes:
        tally: The tally that was checked.
        leader: The outcome whose count is the most surprisingly high.
        p_leader: The chance that a fair device shows some outcome as hot as the leader.
        p_leader_exact: False where the tally is so large that `p_leader` is only an upper bound.
        p_leader_if_picked: Where the leader is tallied against all the rest, `p_leader` as it would
            be if it was picked for leading; otherwise None.
        e_value: Evidence against "no offered wager is favourable", valid however often one looks.
            Passing 20 is significant at 5%. None for an event.
        log_e_value: Its natural log.
        log_misfit: Natural log of how much better `Worn` explains the tally than the prior does.
            From log 20 on, the prior does not fit. None under a `Changing` prior, and where `Worn`
            is refused.
        p_serial: A p-value for each trial's independence of the last; None without a long enough
            log.
        p_drift: A p-value for the proportions' staying the same, or None without a long enough log.
        change: Whether the device changed, and when; None for counts with no history.
    """

    tally: Tally
    _offer: Offer | None
    """This is None where the wagers are on an event, which the trials so far have not played."""
    order: OrderChecks

    @cached_property
    def _leader(self) -> tuple[int, float, bool]:
        return hot_leader(self.tally.counts, self.tally.device.long_sizes)

    @property
    def leader(self) -> str:
        """Return the outcome whose count is the most surprisingly high."""
        return self.tally.outcomes[self._leader[0]]

    @property
    def p_leader(self) -> float:
        """Return the chance that a fair device shows some outcome as hot as the leader."""
        return self._leader[1]

    @property
    def p_leader_exact(self) -> bool:
        """Return False where the tally is so large that `p_leader` is only an upper bound."""
        return self._leader[2]

    @property
    def p_leader_if_picked(self) -> float | None:
        """Return the chance of so hot a leader, supposing that it was picked for leading.

        This applies where the leader is tallied against all the rest, since `p_leader` then
        supposes that it was named beforehand. Otherwise it is None.
        """
        return chance_if_picked(self.tally)

    @cached_property
    def log_e_value(self) -> float | None:
        if self._offer is None:
            return None
        return float(log_e_values(self.tally.counts[None], self._offer)[0])

    @property
    def e_value(self) -> float | None:
        """Return the evidence against "no offered wager is favourable".

        It is valid however often one looks, and passing 20 is significant at 5%. It is capped at
        1e300, where `log_e_value` is not.
        """
        if self.log_e_value is None:
            return None
        return math.exp(min(self.log_e_value, math.log(1e300)))

    @cached_property
    def log_misfit(self) -> float | None:
        """Return how much better `Worn` explains the tally than the prior, as a natural log."""
        return log_misfit(self.order.posterior)

    @property
    def p_serial(self) -> float | None:
        """Return a p-value for each trial's independence of the last, given a long enough log."""
        return self.order.p_serial

    @property
    def p_drift(self) -> float | None:
        """Return a p-value for the proportions' staying the same through the log."""
        return self.order.p_drift

    @property
    def change(self) -> Change | None:
        """Return whether the device changed, and when; None for counts with no history."""
        return self.order.change

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return tuple(self.order.doubts)

    def _record(self) -> Row:
        names = [
            "leader",
            "p_leader",
            "p_leader_exact",
            "p_leader_if_picked",
            "e_value",
            "log_e_value",
            "log_misfit",
        ]
        record = {name: getattr(self, name) for name in (*names, "p_serial", "p_drift")}
        return record | {"change": self.change and self.change._record()}


def log_e_values(counts: Ints, offer: Offer) -> Floats:
    """Return the log e-value of each of N tallies, averaging the e-values of the wagers."""
    plain, logs = offer.is_plain, []
    if plain.any():
        wins = offer.win(counts.astype(float))[:, plain]
        logs.append(_likelihood_ratios(counts, wins, offer.break_even[plain].astype(float)))
    logs += [_wealth(counts, profits)[:, None] for profits in offer.profits[~plain]]
    return stable.log_sum(np.hstack(logs).T) - math.log(len(plain))


def _likelihood_ratios(counts: Ints, wins: Floats, needed: Floats) -> Floats:
    """Return the log likelihood ratio against break-even of each wager that just wins or loses.

    The ratio is averaged over a fixed distribution of win probabilities above break-even.
    """
    trials = counts.sum(axis=1, keepdims=True)
    seen = np.stack([wins, trials - wins], axis=1)
    even = np.stack([needed, 1 - needed])
    prior = _ALTERNATIVES[:, None, None, None] * even / even.min(axis=0)
    ratio = stable.dirichlet_log_factor(prior, seen, even, seen - trials[:, None] * even)
    before = beta_sf(prior[..., 0, :], prior[..., 1, :], needed)
    after = beta_sf(prior[..., 0, :] + wins, prior[..., 1, :] + seen[:, 1], needed)
    with np.errstate(divide="ignore"):  # a tail that underflows understates, which is safe
        logs = ratio + np.log(after / before)
    return stable.log_sum(logs) - math.log(len(_ALTERNATIVES))


def _wealth(counts: Ints, profits: Floats) -> Floats:
    """Return a pay table's log e-value: the wealth from staking a fixed share every round.

    The wealth is averaged over several shares before its log is taken.
    """
    log_gains = np.log1p(np.outer(_SHARES_AT_RISK / -profits.min(), profits))
    return stable.log_sum(log_gains @ counts.T) - math.log(len(_SHARES_AT_RISK))
