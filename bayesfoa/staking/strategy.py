"""The one stake rule. Decisions, screening, backtests and simulations all call it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple, Unpack

import numpy as np

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.results import Row
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.device import Device
from bayesfoa.games.odds import OddsLike
from bayesfoa.inference.belief import Belief, Model
from bayesfoa.numerics.stable import ROUNDING, Bools, Floats, Ints
from bayesfoa.priors.base import Prior, model_of
from bayesfoa.priors.text import as_prior
from bayesfoa.staking import chips, kelly, proof, solver
from bayesfoa.staking.ideal import ideal_stakes
from bayesfoa.staking.offer import Offer
from bayesfoa.staking.offering import make_offer
from bayesfoa.staking.table import Table, smallest_amounts
from bayesfoa.staking.terms import BettingOptions, Terms
from bayesfoa.tallies.doubts import check_shares, withholding
from bayesfoa.tallies.tally import Tally, TallyLike, as_tally


def prepare(
    data: TallyLike,
    odds: OddsLike | None,
    prior: Prior | str | None,
    **options: Unpack[BettingOptions],
) -> tuple[Tally, Strategy]:
    """Check a caller's arguments, and return the tally and how to bet on its device."""
    tally = as_tally(data, Declaration.taken_from(options))
    check_shares(tally.device)
    rest: Row = dict(options)
    wagers = rest.pop("wagers", None)
    terms = Terms(**rest)
    offer = make_offer(tally.device, odds, wagers, terms.commission)
    return tally, Strategy(
        as_prior(prior), tally.device, offer, terms, tuple(withholding(tally, offer))
    )


class Advice(NamedTuple):
    """The stakes for N tallies, and how the table's minimum and chips bent them."""

    stakes: Floats
    ideal: Floats
    shortfall: Floats
    """The share of the best possible growth that the stakes may still miss, (N,)."""
    raised: Bools
    """Where the minimum pushed a stake, and with it the total, above the ideal."""


@dataclass(frozen=True, eq=False)
class Strategy:
    """A prior, an offer and terms of play: all that turns counts into stakes."""

    prior: Prior
    device: Device
    offer: Offer
    terms: Terms
    stopped_by: tuple[Doubt, ...] = ()
    """The doubts under which it stakes nothing."""

    @property
    def regardless(self) -> Strategy:
        """The same rule with its doubts set aside."""
        return replace(self, stopped_by=())

    def withholds(self, belief: Belief) -> Bools:
        """For each tally, whether there would be a stake but for a doubt."""
        if not self.stopped_by:
            return np.zeros(len(belief.mean), bool)
        return self.regardless.bets(belief.mean, self.regardless.allowed(belief))

    @property
    def model(self) -> Model:
        return model_of(self.prior, self.device)

    def record(self) -> Row:
        """The inputs, for a result's JSON."""
        return {"prior": str(self.prior), "odds": self.offer.reading, "terms": self.terms.given()}

    def p_favourable(self, belief: Belief, wagers: Ints, rows: Ints | None = None) -> Floats:
        """The probability that each wager's true expected value is positive."""
        is_plain = self.offer.is_plain[wagers]
        if is_plain.all() or not is_plain.any():
            marginal = belief.marginal(self.offer.scores[wagers], rows)
            return marginal.exceeds(self.offer.break_even[wagers])
        # Asked apart, the plain wagers keep their closed form.
        rows = np.arange(len(wagers)) % len(belief.mean) if rows is None else rows
        chances = np.empty(len(wagers))
        for kind in (is_plain, ~is_plain):
            chances[kind] = self.p_favourable(belief, wagers[kind], rows[kind])
        return chances

    def allowed(self, belief: Belief) -> Bools:
        """The wagers that are likely enough to be favourable, (N, W)."""
        allowed = np.full((len(belief.mean), len(self.offer.names)), not self.stopped_by, order="F")
        if self.terms.min_confidence:
            allowed &= self.has_edge(belief.mean, allowed)[:, None]
            rows, wagers = np.nonzero(allowed)
            if len(rows):
                confidence = self.p_favourable(belief, wagers, rows)
                allowed[rows, wagers] = confidence >= self.terms.min_confidence
        return allowed

    def has_edge(self, probabilities: Floats, allowed: Bools) -> Bools:
        return np.asarray(((self.offer.edge(probabilities) > ROUNDING) & allowed).any(axis=1))

    def bets(self, probabilities: Floats, allowed: Bools) -> Bools:
        """The verdict alone. Without a minimum or chips, any edge is worth some stake."""
        if not self.terms.smallest:
            return self.has_edge(probabilities, allowed)
        # Whether a smallest stake is worth placing hardly depends on the largest.
        unlimited = replace(self, terms=replace(self.terms, table_max=None))
        return np.asarray(unlimited.stakes(probabilities, allowed, moves=1).any(axis=1))

    def advise(self, belief: Belief) -> Floats:
        """Stakes as fractions of the bankroll, (N, W)."""
        return self.stakes(belief.mean, self.allowed(belief))

    def stakes(
        self,
        probabilities: Floats,
        allowed: Bools,
        bankroll: Floats | None = None,
        moves: int = chips.MOST_MOVES,
    ) -> Floats:
        """Stakes at posterior means; `bankroll`, one for each row, replaces that of the terms."""
        offer, terms = self.offer, self.terms
        (rows,) = self.has_edge(probabilities, allowed).nonzero()
        stakes = np.zeros(allowed.shape, order="F")  # sums over a few wagers are then far quicker
        if not len(rows):
            return stakes
        funds = np.full(len(rows), terms.bankroll or 1) if bankroll is None else bankroll[rows]
        chances, allowed = probabilities[rows], allowed[rows]
        found = ideal_stakes(offer, terms, chances, allowed, funds)
        if terms.smallest:
            found = chips.in_chips(offer, terms, chances, found, allowed, funds, moves)
        stakes[rows] = found
        return stakes

    def settle(self, belief: Belief, proofs: int = 1) -> Advice:
        """`advise`, for stakes that someone will really place.

        Among stakes that pay alike it takes the smallest total. At a table with chips or a
        minimum, it proves the stakes best, or improves them, for up to `proofs` tallies.
        """
        means, allowed, terms = belief.mean, self.allowed(belief), self.terms
        stakes = self.stakes(means, allowed)
        shortfall, raised = np.zeros(len(stakes)), np.zeros(stakes.shape, bool)
        if not terms.smallest:
            if not self.offer.is_exclusive:
                cap = (terms.table_max or np.inf) / (terms.bankroll or 1)
                for row in np.flatnonzero(np.count_nonzero(stakes, axis=1) > 1):
                    stakes[row] = solver.least_total(self.offer.profits, stakes[row], cap)
            return Advice(stakes, stakes, shortfall, raised)
        unrounded = replace(self, terms=replace(terms, table_min=None, chip=None))
        ideal = unrounded.stakes(means, allowed)
        rows = np.flatnonzero(ideal.any(axis=1))
        shortfall[rows] = 1 - self.growth(means[rows], stakes[rows]) / np.maximum(
            self.growth(means[rows], ideal[rows]), 1e-300
        )
        every_wager, funds = np.arange(stakes.shape[1])[None], np.array([terms.bankroll])
        for row in np.flatnonzero(shortfall > proof.EXACT)[:proofs, None]:
            table = Table.of(
                self.offer, terms, every_wager, means[row], allowed[row], ideal[row], funds
            )
            if table.values(stakes[row][:, None])[0, 0] >= 0:
                stakes[row], shortfall[row] = proof.proved(table, ideal[row], stakes[row])
            else:  # a cautious bettor's one minimum stake, which was chosen from them all
                shortfall[row] = 0
        at_minimum = np.isclose(stakes * funds, smallest_amounts(self.offer, terms), atol=0)
        is_more = stakes.sum(axis=1) > ideal.sum(axis=1) * (1 + 1e-6)
        raised = at_minimum & (stakes > ideal * (1 + 1e-6)) & is_more[:, None]
        return Advice(stakes, ideal, shortfall, raised)

    def growth(self, probabilities: Floats, stakes: Floats) -> Floats:
        return kelly.growth(probabilities, self.offer.gains(stakes))
