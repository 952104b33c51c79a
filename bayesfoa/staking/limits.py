"""This module says which stakes a table accepts, and how good a set of stakes is there."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.staking import kelly, solver
from bayesfoa.staking.offer import Offer
from bayesfoa.staking.solver import StakingProblems, maximise
from bayesfoa.staking.terms import Terms


@dataclass(frozen=True, eq=False)
class Limits:
    """This holds the limits on N bettors with W wagers each, as fractions of each bankroll.

    A stake is 0, or from `low` to `high` in steps of `unit`. A barred wager has `high` 0.
    """

    profits: Floats
    """These are the profits per unit staked on each of K outcomes, (N, W, K)."""
    chances: Floats
    low: Floats
    high: Floats
    unit: Floats
    """This is the step between stakes, (N, W). It is 0 throughout where there are no chips."""
    chip: Floats
    """This is one chip, (N,).

    A wager's unit is one chip, or several if it takes several to place.
    """
    budget: Floats
    """This is the most that each bettor may stake in all, (N,)."""
    fraction: float
    """This is the Kelly fraction. Fractional Kelly is full Kelly on this share of the bankroll."""
    aversion: float | None

    @classmethod
    def of(
        cls,
        offer: Offer,
        terms: Terms,
        wagers: Ints,
        chances: Floats,
        allowed: Bools,
        ideal: Floats,
        bankroll: Floats,
    ) -> Limits:
        """Build the limits for the wagers that `wagers` picks from the offer for each row.

        The columns of `allowed` and `ideal` follow those of `wagers`.
        """
        funds = bankroll[:, None]
        unit = (terms.chip or 0) * np.array(offer.chips)[wagers]
        low = smallest_amounts(offer, terms)[wagers]
        high = np.minimum(funds, terms.table_max or np.inf) + 0 * unit
        if terms.chip:
            high = np.floor(high / unit + 1e-9) * unit
        high = high * (allowed & (low <= high * (1 + 1e-9)))
        budget = ideal.sum(axis=1) if terms.kelly_fraction < 1 else np.ones(len(ideal))
        return cls(
            offer.profits[wagers],
            chances,
            low / funds,
            high / funds,
            unit / funds,
            (terms.chip or 0) / bankroll,
            budget * (1 + 1e-12),
            terms.kelly_fraction,
            terms.aversion,
        )

    @property
    def has_chips(self) -> bool:
        return bool(self.chip[0])

    def take(self, rows: Ints | Bools) -> Limits:
        arrays = {name: x[rows] for name, x in vars(self).items() if isinstance(x, np.ndarray)}
        return replace(self, **arrays)  # type: ignore[arg-type]

    def down(self, stakes: Floats) -> Floats:
        """Return the largest accepted stakes that are at most these."""
        stakes = np.minimum(stakes, self.high)
        if self.has_chips:
            stakes = np.floor(stakes / self.unit + 1e-9) * self.unit
        return np.where(stakes >= self.low * (1 - 1e-9), np.maximum(stakes, self.low), 0)

    def up(self, stakes: Floats) -> Floats:
        """Return the next accepted stakes above these. A stake at the maximum stays there."""
        return self.down(np.maximum(stakes + self.unit, self.low))

    def growth(self, gains: Floats) -> Floats:
        """Return the growth, (N, M), of M choices in each row, from their gains, (N, M, K)."""
        logs = np.log1p(np.maximum(gains / self.fraction, -1 + 1e-16))
        return np.asarray((logs @ self.chances[..., None])[..., 0])

    def risk(self, gains: Floats) -> Floats:
        if not self.aversion:
            return np.zeros(gains.shape[:-1])
        return kelly.risk(self.chances[:, None], gains, self.aversion)

    def values(self, choices: Floats) -> Floats:
        """Return the growth of each of (N, M, W) choices, or -inf if it breaks a limit."""
        gains, totals = choices @ self.profits, choices.sum(axis=-1)
        is_sound = (totals <= self.budget[:, None]) & (self.risk(gains) <= 0)
        if totals.max() > self.fraction * (1 - 1e-9):
            is_sound &= gains.min(axis=-1) > self.fraction * (1e-12 - 1)
        return np.where(is_sound, self.growth(gains), -np.inf)

    def better(self, stakes: Floats, choices: Floats) -> Floats:
        """Keep these stakes unless one of the choices is clearly better, and then take the best."""
        choices = np.concatenate([stakes[:, None], choices], axis=1)
        values = self.values(choices)
        values[:, 0] += 1e-12 * np.abs(values[:, 0]) + 1e-300
        return np.asarray(choices[np.arange(len(stakes)), values.argmax(axis=1)])

    def polished(self, stakes: Floats) -> Floats:
        """Return the best amounts on the wagers already staked, at a table without chips.

        The result may break the drawdown limit.
        """
        staked, share = stakes > 0, self.fraction
        low, high = self.low * staked / share, self.high * staked / share
        budget = np.minimum(self.budget / share, kelly.MOST_STAKED)
        fits = low.sum(axis=1) < budget
        problems = StakingProblems(self.profits, self.chances, low, high, budget).take(fits)
        found = maximise(problems, problems.low)
        if self.aversion and share == 1:
            risky = kelly.risk(problems.chances, problems.gains(found), self.aversion) > 0
            found[risky] = solver.within_risk(problems.take(risky), found[risky], self.aversion)
        stakes = stakes.copy()
        stakes[fits] = share * found
        return self.down(stakes)


def smallest_amounts(offer: Offer, terms: Terms) -> Floats:
    """Return the least amount that each wager accepts.

    A wager of several chips, such as voisins, needs them all.
    """
    if not terms.chip:
        return np.full(len(offer.names), terms.smallest)
    unit = terms.chip * np.array(offer.chips)
    return np.asarray(np.ceil(terms.smallest / unit - 1e-9) * unit)


def paid_in_chips(profits: Floats, stakes: Floats, terms: Terms) -> tuple[Floats, Floats]:
    """Return each stake in chips, (W,), and its profits rounded down to whole chips, (W, K)."""
    chips = np.rint(stakes * (terms.bankroll or 1) / (terms.chip or 1))
    return chips, np.floor(chips[:, None] * profits + 1e-6)


def spoiled_by_chips(profits: Floats, stakes: Floats, chances: Floats, terms: Terms) -> Bools:
    """Mark the stakes, (N, W), that lose their edge when payouts are rounded down to chips."""
    rows, wagers = np.nonzero(stakes)
    _, paid = paid_in_chips(profits[wagers], stakes[rows, wagers], terms)
    had_edge = np.vecdot(profits[wagers], chances[rows]) > 0
    is_spoiled = np.zeros(stakes.shape, bool)
    is_spoiled[rows, wagers] = had_edge & (np.vecdot(paid, chances[rows]) <= 0)
    return is_spoiled
