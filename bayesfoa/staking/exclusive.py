"""This module finds exactly the best whole-chip stakes on wagers that exclude one another.

Once the total stake T is fixed, the gain when wager i wins is its payout times its own stake, less
T. So growth is a sum of one term per wager, and only "the stakes add up to T" ties them. Put a
price on each chip, a Lagrange multiplier, and every wager can choose its stake alone. That bounds
the growth at T, and a stake's regret is how far it falls short of its wager's own choice. Stakes
can beat the best so far only if their regrets add up to less than the bound's lead, which leaves
few totals, and few stakes at each. Dynamic programming tries them all.

A drawdown limit is a sum of one term per wager too, and gets a multiplier of its own.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.staking import kelly
from bayesfoa.staking.limits import Limits

_STEPS_IN_A_MINIMUM = 64  # where there are no chips; the amounts are polished afterwards
_MOST_WORK = 1_000_000  # stakes that are weighed, in all
_MOST_BOUNDS = 40_000  # ranges of totals in play at once, times wagers
_SECTIONS = 12
_BISECTIONS = 36
_RUIN = -1e6
_CLEARLY = 1e-12


def best_stakes(limits: Limits, ideal: Floats, stakes: Floats) -> tuple[Floats, float]:
    """Return stakes for one bettor that are at least as good as these, and their shortfall.

    The shortfall is the share of the best growth that they may still miss. It is 0 unless the
    search reaches its limit on work.
    """
    if not limits.high.any():
        return stakes, 0
    problem = _ChipSearch(limits, ideal[0], stakes)
    totals, bounds, prices, unsearched = problem.promising_totals()
    for place in np.argsort(-bounds, kind="stable"):
        if (lead := bounds[place] - problem.to_beat) <= 0:
            break
        problem.try_every_split(int(totals[place]), prices[place], lead)
        if problem.work_left < 0:
            unsearched = max(unsearched, bounds[place])
            break
    stakes = problem.stakes
    if not limits.has_chips:
        stakes = limits.better(stakes, limits.polished(stakes)[:, None])
    growth, unlimited = limits.growth(np.stack([stakes, ideal], axis=1) @ limits.profits)[0]
    bound = min(unsearched, unlimited)
    return stakes, 1 - growth / bound if bound > growth else 0


class _PartialStakes(NamedTuple):
    """This lists ways to stake on the wagers considered so far, or the choices on one wager."""

    chips: Ints
    regret: Floats
    growth: Floats
    risk: Floats

    def take(self, rows: Ints | Bools) -> _PartialStakes:
        return _PartialStakes(
            self.chips[rows], self.regret[rows], self.growth[rows], self.risk[rows]
        )


class _ChipSearch:
    """This searches for one bettor's best stakes, and remembers the best found so far.

    Stakes and totals are in chips. Arrays are (totals, wagers) unless they say otherwise.
    """

    def __init__(self, limits: Limits, ideal: Floats, stakes: Floats) -> None:
        self.limits, self.is_open = limits, limits.high[0] > 0
        profits, chances = limits.profits[0, self.is_open], limits.chances[0]
        self.wins, self.payouts = (profits > 0) @ chances, profits.max(axis=1) + 1
        self.all_lose = chances[(profits <= 0).all(axis=0)].sum()
        self.chip = limits.chip[0] or limits.low.min() / _STEPS_IN_A_MINIMUM
        self.units = np.maximum(np.rint(limits.unit[0, self.is_open] / self.chip), 1)
        self.least = np.rint(limits.low[0, self.is_open] / self.chip)
        self.most = np.floor(limits.high[0, self.is_open] / self.chip + 1e-6)
        self.risk_price = self._risk_price(ideal @ limits.profits[0], chances)
        self.work_left = _MOST_WORK
        self.stakes = stakes
        """These are the best stakes so far, as fractions of the bankroll, (1, W)."""

    @property
    def to_beat(self) -> float:
        return float(self.limits.values(self.stakes[:, None])[0, 0]) * (1 + _CLEARLY)

    def _consider(self, chips: Floats) -> None:
        """Keep the best of these rows of stakes, if it beats the best so far."""
        rivals = np.zeros((1, len(chips), len(self.is_open)))
        rivals[..., self.is_open] = chips * self.chip
        self.stakes = self.limits.better(self.stakes, rivals)

    def _risk_price(self, gains: Floats, chances: Floats) -> float:
        """Return the Lagrange multiplier of the drawdown limit.

        Any would be valid. This is the one at which scaling the ideal stakes gains nothing.
        """
        aversion, fraction = self.limits.aversion, self.limits.fraction
        if not aversion or kelly.risk(chances, gains, aversion) < -1e-6 * abs(chances @ gains):
            return 0
        more_growth = chances @ (gains / np.maximum(fraction + gains, 1e-12))
        more_risk = -aversion * chances @ (gains * (1 + _risk(gains, aversion + 1)))
        return float(max(more_growth, 0) / more_risk) if more_risk > 0 else 0

    def _terms(self, chances: Floats | float, gains: Floats) -> tuple[Floats, Floats]:
        """Return what outcomes with these gains add to the growth, and to the risk."""
        ratios, aversion = gains / self.limits.fraction, self.limits.aversion
        logs = np.where(ratios > _CLEARLY - 1, np.log1p(np.maximum(ratios, _CLEARLY - 1)), _RUIN)
        return chances * logs, chances * _risk(gains, aversion) if aversion else 0 * logs

    def _worth(self, stakes: Floats, totals: Floats | int, prices: Floats | float) -> Floats:
        """Return each wager's own term of the Lagrangian."""
        growth, risk = self._terms(self.wins, (self.payouts * stakes - totals) * self.chip)
        return np.asarray(growth - self.risk_price * risk - prices * self.chip * stakes)

    def _gain_at(self, slopes: Floats) -> Floats:
        """Return the gain at which growth, less the price of risk, has these slopes."""
        fraction, aversion = self.limits.fraction, self.limits.aversion or 0
        log_wealth = -np.log(slopes)
        for _ in range(50 if self.risk_price else 0):  # Newton's method, in logs
            whole = 1 - fraction + np.exp(log_wealth)
            of_risk = np.log(self.risk_price * aversion) - (aversion + 1) * np.log(whole)
            log_slopes = np.logaddexp(-log_wealth, of_risk)
            steepening = np.exp(of_risk - log_slopes) * (
                (aversion + 1) * np.exp(log_wealth) / whole - 1
            )
            step = (log_slopes - np.log(slopes)) / (1 + steepening)
            log_wealth = log_wealth + np.clip(step, -2, 2)
            if np.abs(step).max() < 1e-10:
                break
        return np.asarray(np.exp(log_wealth) - fraction)

    def _peaks(self, totals: Floats | int, prices: Floats | float) -> Floats:
        """Return each wager's best stake at a price per chip, if it could be any number."""
        gains = self._gain_at(prices / np.maximum(self.wins * self.payouts, 1e-100))
        return np.asarray((gains / self.chip + totals) / self.payouts)

    def _choices(
        self, totals: Floats | int, prices: Floats | float, relaxed: bool = False
    ) -> Floats:
        """Return each wager's best accepted stake: 0, or one beside the peak of its concave term.

        The relaxed problem has neither chips nor a minimum.
        """
        if relaxed:
            return np.asarray(np.clip(self._peaks(totals, prices), 0, self.most))
        below = np.floor(self._peaks(totals, prices) / self.units) * self.units
        near = np.clip([below, below + self.units], self.least, self.most)
        rivals = np.concatenate([0 * near[:1], near])
        best = self._worth(rivals, totals, prices).argmax(axis=0)
        return np.asarray(np.take_along_axis(rivals, best[None], axis=0)[0])

    def _prices(self, totals: Floats, relaxed: bool = False) -> Floats:
        """Return the price per chip at which the wagers' own choices add up to each total.

        Any price would give a valid bound.
        """
        low, high = np.full(totals.shape, -12.0), np.full(totals.shape, 12.0)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            wanted = self._choices(totals, np.exp(middle), relaxed).sum(axis=1, keepdims=True)
            low, high = np.where(wanted > totals, (middle, high), (low, middle))
        return np.asarray(np.exp(high))

    def _bounds(self, totals: Floats, prices: Floats, relaxed: bool = False) -> Floats:
        """Return an upper bound on growth at each total. Unless `relaxed`, try its stakes too."""
        choices = self._choices(totals, prices, relaxed)
        if not relaxed:
            self._consider(choices)
        growth, risk = self._terms(self.all_lose, -totals * self.chip)
        rest = growth - self.risk_price * risk + prices * self.chip * totals
        return np.asarray(self._worth(choices, totals, prices).sum(axis=1) + rest[:, 0])

    def _most_curvature(self, totals: Floats) -> Floats:
        """Return the Lagrangian's greatest curvature in the total, which is where all lose."""
        aversion, lost = self.limits.aversion or 0, totals * self.chip
        of_growth = np.maximum(self.limits.fraction - lost, 1e-100) ** -2
        of_risk = self.risk_price * aversion * (aversion + 1) * (1 + _risk(-lost, aversion + 2))
        return np.asarray((of_growth + of_risk) * self.chip**2)

    def _range_of_totals(self) -> tuple[Floats, Floats]:
        """Return the first and last totals whose bound may beat the best stakes so far.

        The relaxed bound is concave in the total, so those totals form an interval around the total
        of the best stakes.
        """
        most = np.floor(min(self.limits.budget[0] / self.chip * (1 + 1e-12), self.most.sum()))
        steps = np.geomspace(1, most + 1, 16).round()
        probes = np.clip(
            np.rint(self.stakes.sum() / self.chip) + np.array([-steps, steps]), 0, most
        )
        column = probes.reshape(-1, 1)
        is_past = self._bounds(column, self._prices(column, True), True).reshape(
            2, -1
        ) < self.to_beat * (1 - 1e-9)
        is_past[:, -1] = True
        first, last = probes[[0, 1], is_past.argmax(axis=1)]
        return np.array([first]), np.array([last])

    def promising_totals(self) -> tuple[Ints, Floats, Floats, float]:
        """Return the totals whose bound beats the best so far, with those bounds and their prices.

        The last value returned is a bound on any totals that were too many to list.

        Ranges of totals are cut ever finer. At one price, the bound within a range passes that at
        its ends by at most its curvature times its length squared over 8.
        """
        (firsts, lasts), unsearched = self._range_of_totals(), -np.inf
        while True:
            edges = np.floor(np.linspace(firsts, lasts + 1, _SECTIONS + 1, axis=1))
            is_filled = np.diff(edges) > 0
            firsts, lasts = edges[:, :-1][is_filled], edges[:, 1:][is_filled] - 1
            prices = self._prices((firsts + lasts)[:, None] / 2)
            bounds = np.maximum(*(self._bounds(ends[:, None], prices) for ends in (firsts, lasts)))
            bounds += self._most_curvature(lasts) * (lasts - firsts) ** 2 / 8
            best_first = np.argsort(-bounds, kind="stable")[: (bounds > self.to_beat).sum()]
            if (firsts == lasts)[best_first].all():
                return (
                    firsts[best_first].astype(np.int64),
                    bounds[best_first],
                    prices[best_first, 0],
                    unsearched,
                )
            kept, dropped = np.split(
                best_first, [max(_MOST_BOUNDS // len(self.wins) // _SECTIONS, 8)]
            )
            firsts, lasts, unsearched = (
                firsts[kept],
                lasts[kept],
                bounds[dropped].max(initial=unsearched),
            )

    def _options(self, total: int, price: float, lead: float) -> list[_PartialStakes]:
        """List, for each wager, the stakes whose regret is under `lead`."""
        chosen, peaks = self._choices(total, price), self._peaks(total, price)
        centres = np.clip(np.rint(peaks / self.units) * self.units, self.least, self.most)
        best, reach = self._worth(chosen, total, price), 2
        while True:
            near = centres + np.arange(-reach, reach + 1)[:, None] * self.units
            stakes = np.vstack([0 * centres, near])
            regrets = best - self._worth(stakes, total, price)
            regrets[1:][(near < self.least) | (near > self.most)] = np.inf
            self.work_left -= stakes.size // 10
            if (regrets[[1, -1]] >= lead).all() or self.work_left < 0:
                break
            reach *= 4
        growth, risk = self._terms(self.wins, (self.payouts * stakes - total) * self.chip)
        columns = zip(stakes.T.astype(np.int64), regrets.T, growth.T, risk.T, strict=True)
        return [_PartialStakes(*column).take(column[1] < lead) for column in columns]

    def try_every_split(self, total: int, price: float, lead: float) -> None:
        """Consider the best stakes of this total that keep the drawdown limit."""
        options = self._options(total, price, lead)
        chips = np.array([own.chips[0] for own in options])
        undecided = [i for i, own in enumerate(options) if len(own.chips) > 1]
        growth, risk = self._terms(self.all_lose, np.array([-total * self.chip]))
        fixed = np.array([own for own in options if len(own.chips) == 1]).reshape(-1, 4).sum(axis=0)
        states = _PartialStakes(
            np.array([round(fixed[0])]), fixed[1:2], growth + fixed[2], risk + fixed[3]
        )
        spans = np.array([[options[i].chips.min(), options[i].chips.max()] for i in undecided])
        trail = []
        for done, wager in enumerate(undecided, 1):
            own = options[wager]
            self.work_left -= len(states.chips) * len(own.chips) + 200
            if self.work_left < 0 or not len(states.chips):
                return
            every = _PartialStakes(
                *(np.add.outer(a, b).ravel() for a, b in zip(states, own, strict=True))
            )
            (least, most), left = spans[done:].sum(axis=0), total - every.chips
            kept = np.flatnonzero((every.regret < lead) & (left >= least) & (left <= most))
            kept = kept[_undominated(every.take(kept))]
            states = every.take(kept)
            trail.append(np.divmod(kept, len(own.chips)))
        sound = np.flatnonzero((states.chips == total) & (states.risk <= 0))
        if not len(sound):
            return
        state = sound[states.growth[sound].argmax()]
        for wager, (parents, picks) in zip(undecided[::-1], trail[::-1], strict=True):
            chips[wager], state = options[wager].chips[picks[state]], parents[state]
        self._consider(chips[None])


def _risk(gains: Floats, aversion: float) -> Floats:
    return kelly.risk(np.ones(1), gains[..., None], aversion)


def _undominated(states: _PartialStakes) -> Ints:
    """Return the states that no other with as many chips beats in both growth and risk."""
    order = np.lexsort((states.risk, -states.growth, states.chips))
    # Each number of chips gets a lower band of ranks, so that one running minimum serves all.
    bands = np.unique(states.chips[order], return_inverse=True)[1] * (len(order) + 1)
    ranks = np.unique(states.risk[order], return_inverse=True)[1] - bands
    is_record = np.diff(np.minimum.accumulate(ranks), prepend=len(order) + 1) < 0
    return np.asarray(order[is_record])
