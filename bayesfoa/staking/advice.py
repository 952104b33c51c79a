"""This module holds the stake rule's advice: a verdict and stakes, each worked out on request."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bayesfoa.numerics.stable import ROUNDING, Bools, Floats, Ints
from bayesfoa.staking import chips, exclusive, kelly, proof, solver
from bayesfoa.staking.ideal import ideal_stakes
from bayesfoa.staking.limits import Limits, smallest_amounts
from bayesfoa.staking.offer import Offer
from bayesfoa.staking.terms import Terms

_LIKELIEST = 3
_MOST_CELLS_SEARCHED = 12_000


class Placement(NamedTuple):
    """This holds the final stakes for N tallies, and how the minimum and chips moved them."""

    stakes: Floats
    ideal: Floats
    shortfall: Floats
    """This is the share of the best possible growth that the stakes may still miss, (N,)."""
    raised: Bools
    """This marks where the minimum pushed a stake, and with it the total, above the ideal."""
    chances: Floats
    """These are the posterior means that the stakes rest on, (N, K)."""

    @classmethod
    def of_ideal(cls, stakes: Floats, chances: Floats) -> Placement:
        return cls(stakes, stakes, np.zeros(len(stakes)), np.zeros(stakes.shape, bool), chances)

    def row(self, tally: int) -> Placement:
        return Placement._make(field[tally : tally + 1] for field in self)


@dataclass(frozen=True, eq=False)
class Advice:
    """This works out the stakes of N bettors on W wagers, as fractions of each bankroll, (N, W)."""

    offer: Offer
    terms: Terms
    chances: Floats
    """These are the posterior means of the K outcomes, (N, K)."""
    allowed: Bools
    """This marks the wagers that are likely enough to be favourable, (N, W)."""
    bankrolls: Floats

    def take(self, rows: Ints, bankrolls: Floats) -> Advice:
        """Return the advice for the bettors in `rows`, as if they had these bankrolls."""
        return Advice(self.offer, self.terms, self.chances[rows], self.allowed[rows], bankrolls)

    @cached_property
    def has_edge(self) -> Bools:
        return np.asarray(((self.offer.edge(self.chances) > ROUNDING) & self.allowed).any(axis=1))

    @property
    def bets(self) -> Bools:
        """Mark the bettors whose verdict is to bet, without working out their final stakes.

        Without a minimum or chips, any edge is worth some stake.
        """
        if not self.terms.smallest:
            return self.has_edge
        # A tipping point asks this of hundreds of priors, and is many times quicker if one stake
        # settles it. A search finds the rare mix that pays where no single wager does.
        bets = self._one_stake_pays()
        rows = np.flatnonzero(self.has_edge & ~bets)
        if len(rows) and self.offer.returns.size <= _MOST_CELLS_SEARCHED:
            unlimited = replace(self, terms=replace(self.terms, table_max=None))
            bets[rows] = unlimited.take(rows, self.bankrolls[rows])._in_chips(moves=1).any(axis=1)
        return bets

    def _one_stake_pays(self) -> Bools:
        """Mark the bettors for whom the least stake on a promising wager pays within the limits."""
        offer, terms = self.offer, self.terms
        amounts = smallest_amounts(offer, terms)
        stakes = amounts / self.bankrolls[:, None]
        is_open = self.allowed & (stakes < 1) & (amounts <= (terms.table_max or np.inf))
        promise = stakes * (
            offer.edge(self.chances) - stakes * (self.chances @ offer.profits.T**2) / 2
        )
        likeliest = np.argsort(np.where(is_open, -promise, np.inf), axis=1)[:, :_LIKELIEST]
        tried = np.take_along_axis(np.where(is_open, stakes, 0), likeliest, axis=1)
        gains = tried[..., None] * offer.profits[likeliest]
        pays = kelly.growth(self.chances[:, None], gains) > 0
        if terms.aversion:
            pays &= kelly.risk(self.chances[:, None], gains, terms.aversion) <= 0
        return np.asarray(pays.any(axis=1) & self.has_edge)

    @cached_property
    def ideal(self) -> Floats:
        """Return the stakes before any table minimum or rounding to chips."""
        ideal, rows = np.zeros(self.allowed.shape, order="F"), self.has_edge
        if rows.any():
            ideal[rows] = ideal_stakes(
                self.offer, self.terms, self.chances[rows], self.allowed[rows], self.bankrolls[rows]
            )
        return ideal

    @cached_property
    def stakes(self) -> Floats:
        """Return stakes that the table accepts, by a search quick enough to run every round."""
        return self._in_chips(chips.MOST_MOVES) if self.terms.smallest else self.ideal

    def _in_chips(self, moves: int) -> Floats:
        stakes, rows = np.zeros(self.allowed.shape), self.has_edge
        if rows.any():
            stakes[rows] = chips.in_chips(
                self.offer,
                self.terms,
                self.chances[rows],
                self.ideal[rows],
                self.allowed[rows],
                self.bankrolls[rows],
                moves,
            )
        return stakes

    def growth(self, stakes: Floats) -> Floats:
        """Return the expected log growth of each bankroll in one round, (N,)."""
        return kelly.growth(self.chances, self.offer.gains(stakes))

    def final(self, proofs: int = 1) -> Placement:
        """Return the stakes for someone who will really place them.

        Among stakes that pay alike it takes the smallest total. At a table with chips or a
        minimum, it proves the stakes best, or improves them, for up to `proofs` bettors.
        """
        offer, terms, ideal, stakes = self.offer, self.terms, self.ideal, self.stakes.copy("K")
        if not terms.smallest:
            if not offer.is_exclusive:
                caps = (terms.table_max or np.inf) / self.bankrolls
                for row in np.flatnonzero(np.count_nonzero(stakes, axis=1) > 1):
                    stakes[row] = solver.least_total(offer.profits, stakes[row], caps[row])
            return Placement.of_ideal(stakes, self.chances)

        reached = self.growth(stakes) / np.maximum(self.growth(ideal), 1e-300)
        shortfall = np.where(ideal.any(axis=1), 1 - reached, 0)
        is_open = shortfall > (0 if offer.is_exclusive else proof.EXACT)
        for row in np.flatnonzero(is_open)[:proofs, None]:
            stakes[row], shortfall[row] = self._proved(row)
        amounts = stakes * self.bankrolls[:, None]
        at_minimum = np.isclose(amounts, smallest_amounts(offer, terms), atol=0)
        is_more = stakes.sum(axis=1) > ideal.sum(axis=1) * (1 + 1e-6)
        raised = at_minimum & (stakes > ideal * (1 + 1e-6)) & is_more[:, None]
        return Placement(stakes, ideal, shortfall, raised, self.chances)

    def _proved(self, row: Ints) -> tuple[Floats, float]:
        """Search for one bettor's best stakes, and return them with their possible shortfall."""
        ideal, stakes = self.ideal[row], self.stakes[row]
        every_wager = np.arange(len(self.offer.names))[None]
        chances, allowed, bankroll = self.chances[row], self.allowed[row], self.bankrolls[row]
        limits = Limits.of(self.offer, self.terms, every_wager, chances, allowed, ideal, bankroll)
        if limits.values(stakes[:, None])[0, 0] < 0:
            return stakes, 0  # a cautious bettor's one minimum stake, chosen from them all
        prove = exclusive.best_stakes if self.offer.is_exclusive else proof.proved
        return prove(limits, ideal, stakes)
