"""Is the evidence real? Checks on luck and on order, which need little or nothing of the prior."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.results import Result, Row
from bayesfoa.decisions.change import Change
from bayesfoa.decisions.exchangeability import OrderChecks
from bayesfoa.numerics import stable
from bayesfoa.numerics.beta_tail import beta_sf
from bayesfoa.numerics.stable import Floats, Ints
from bayesfoa.staking.offer import Offer
from bayesfoa.tallies.tally import Tally

# The fixed alternatives of the e-value: betas around break-even, worth this many wins.
_ALTERNATIVES = np.array([1.0, 10, 100, 1000, 10_000])
_SHARES_AT_RISK = 2 ** (-np.arange(1, 31) / 2)
_MAX_TRANSFORM = 4e6


@dataclass(frozen=True, repr=False, eq=False)
class Evidence(Result):
    """`Decision.evidence`."""

    tally: Tally
    _offer: Offer
    _order: OrderChecks

    @cached_property
    def _leader(self) -> tuple[int, float, bool]:
        return hot_leader(self.tally.counts, self.tally.device.long_sizes)

    @property
    def leader(self) -> str:
        """The outcome whose count is the most surprisingly high."""
        return self.tally.outcomes[self._leader[0]]

    @property
    def p_leader(self) -> float:
        """The chance that a fair device shows some outcome as hot as the leader."""
        return self._leader[1]

    @property
    def p_leader_exact(self) -> bool:
        """False where the tally is so large that `p_leader` is only an upper bound."""
        return self._leader[2]

    @cached_property
    def log_e_value(self) -> float:
        return float(log_e_values(self.tally.counts[None], self._offer)[0])

    @property
    def e_value(self) -> float:
        """Evidence against "no offered wager is favourable", valid however often one looks.

        Passing 20 is significant at 5%. It is capped at 1e300, where `log_e_value` is not.
        """
        return math.exp(min(self.log_e_value, math.log(1e300)))

    @property
    def p_serial(self) -> float | None:
        """P-value for each trial's independence of the last; None without a long enough log."""
        return self._order.p_serial

    @property
    def p_drift(self) -> float | None:
        """P-value for the proportions' staying the same through the log."""
        return self._order.p_drift

    @property
    def change(self) -> Change | None:
        """Whether the device changed, and when; None for counts with no history."""
        return self._order.change

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return tuple(self._order.doubts)

    def _record(self) -> Row:
        names = ["leader", "p_leader", "p_leader_exact", "e_value", "log_e_value"]
        record = {name: getattr(self, name) for name in (*names, "p_serial", "p_drift")}
        return record | {"change": self.change and self.change._record()}


def log_e_values(counts: Ints, offer: Offer) -> Floats:
    """For each of N tallies, the evidence for each wager's being favourable, averaged."""
    plain, logs = offer.is_plain, []
    if plain.any():
        wins = offer.win(counts.astype(float))[:, plain]
        logs.append(_likelihood_ratios(counts, wins, offer.break_even[plain].astype(float)))
    logs += [_wealth(counts, profits)[:, None] for profits in offer.profits[~plain]]
    return stable.log_sum(np.hstack(logs).T) - math.log(len(plain))


def _likelihood_ratios(counts: Ints, wins: Floats, needed: Floats) -> Floats:
    """For wagers that win or lose: the log likelihood ratio against break-even, averaged over a
    fixed distribution of win probabilities above it.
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
    """For a pay table: log wealth from staking a fixed share every round, averaged over shares."""
    log_gains = np.log1p(np.outer(_SHARES_AT_RISK / -profits.min(), profits))
    return stable.log_sum(log_gains @ counts.T) - math.log(len(_SHARES_AT_RISK))


def hot_leader(counts: Ints, slots: Floats) -> tuple[int, float, bool]:
    """The hottest outcome, the chance that a fair device has one so hot, and if that is exact.

    An outcome's heat is its binomial tail, P(X >= count). For each size of outcome there is a
    least count that is as hot as the leader's, and the chance sought is that some outcome reaches
    its own. Bonferroni's sum bounds it, and `_any_reaches` gives it exactly.
    """
    trials, total = int(counts.sum()), slots.sum()

    def tail(count: Ints, size: Floats) -> Floats:
        inside = np.clip(count, 1, max(trials, 1))
        chance = beta_sf(max(trials, 1) - inside + 1, inside, 1 - size / total)
        return np.where(count > trials, 0, np.where(count < 1, 1, chance))

    tails = tail(counts, slots)
    fair = (trials * slots / total).astype(float)
    leader = int(np.lexsort([(fair - counts) / np.sqrt(fair + 1), tails])[0])
    if not trials or not tails[leader]:
        return leader, float(tails[leader]), True
    sizes, repeats = np.unique(slots, return_counts=True)
    # For each size of outcome, the least count that is as surprising as the leader's.
    low, limits = np.zeros(len(sizes), np.int64), np.full(len(sizes), trials + 1)
    own = sizes == slots[leader]
    low[own], limits[own] = counts[leader] - 1, counts[leader]
    while (limits - low > 1).any():
        middle = (low + limits + 1) // 2
        hot = tail(middle, sizes) <= tails[leader] * (1 + 1e-12)
        low, limits = np.where(hot, low, middle), np.where(hot, middle, limits)
    union = float(repeats @ tail(limits, sizes))
    # The sum is exact if two outcomes cannot both be hot, and within union**2 / 2 otherwise.
    if union < 1e-6 or np.sort(np.repeat(limits, repeats))[:2].sum() > trials:
        return leader, min(union, 1), True
    length = 2 ** math.ceil(math.log2(12 * math.sqrt(trials) + 64))
    if length * len(sizes) > _MAX_TRANSFORM:
        return leader, min(union, 1), False
    means = (trials * sizes / total).astype(float)
    return leader, _any_reaches(trials, means, repeats, limits, length), True


def _any_reaches(trials: int, means: Floats, repeats: Ints, limits: Ints, length: int) -> float:
    """Multinomial counts are independent Poisson counts N, given their sum (Levin, 1981):

        P(no count reaches its limit) = P(every N < its limit, sum N = trials) / P(sum N = trials).

    Both are convolutions, which Fourier transforms of this `length` turn into products.
    """
    free = capped = np.ones(length // 2 + 1, complex)
    for mean, repeat, limit in zip(means, repeats, limits, strict=True):
        reach = 12 * math.sqrt(mean) + 30
        values = np.arange(max(int(mean - reach), 0), int(mean + reach))
        pmf = np.exp(stable.poisson_log_pmf(values.astype(float), mean))
        free = free * np.fft.rfft(np.bincount(values % length, pmf, length)) ** repeat
        below = np.bincount(values % length, pmf * (values < limit), length)
        capped = capped * np.fft.rfft(below) ** repeat
    whole, rest = (np.fft.irfft(transform)[trials % length] for transform in (free, capped))
    return float(np.clip(1 - rest / whole, 0, 1))
