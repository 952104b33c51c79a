"""The one stake rule. Decisions, screening, backtests and simulations all call it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Unpack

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
from bayesfoa.staking import chips, kelly, solver
from bayesfoa.staking.offer import Offer
from bayesfoa.staking.offering import make_offer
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
        return np.asarray(self.regardless.advise(belief).any(axis=1))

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

    def advise(self, belief: Belief) -> Floats:
        """Stakes as fractions of the bankroll, (N, W)."""
        return self.stakes(belief.mean, self.allowed(belief))

    def unrounded(self, belief: Belief) -> Floats:
        """The stakes if the table had no minimum and no chips."""
        return replace(self, terms=replace(self.terms, table_min=None, chip=None)).advise(belief)

    def overstaked(self, belief: Belief, stakes: Floats) -> Bools:
        """Where the table's minimum has pushed a stake above what the rule would choose."""
        if not self.terms.smallest:
            return np.zeros_like(stakes, bool)
        return np.asarray(stakes > self.unrounded(belief) * (1 + 1e-6))

    def has_edge(self, probabilities: Floats, allowed: Bools) -> Bools:
        return np.asarray(((self.offer.edge(probabilities) > ROUNDING) & allowed).any(axis=1))

    def stakes(
        self, probabilities: Floats, allowed: Bools, bankroll: Floats | None = None
    ) -> Floats:
        """Stakes at posterior means; `bankroll`, one for each row, replaces that of the terms."""
        terms, (rows,) = self.terms, self.has_edge(probabilities, allowed).nonzero()
        if len(rows) < len(allowed):
            stakes = np.zeros(allowed.shape, order="F")
            if len(rows):
                funds = None if bankroll is None else bankroll[rows]
                stakes[rows] = self.stakes(probabilities[rows], allowed[rows], funds)
            return stakes
        full, closed_form = self._kelly(probabilities, allowed)
        if not (terms.has_table or terms.aversion):
            return terms.kelly_fraction * full
        funds = np.full(len(rows), terms.bankroll or 1) if bankroll is None else bankroll
        caps = (terms.table_max or np.inf) / funds
        ideal = self._limited(probabilities, allowed, caps, full, closed_form)
        if not terms.smallest:
            return ideal
        return chips.in_chips(self.offer, terms, probabilities, ideal, allowed, funds[:, None])

    def growth(self, probabilities: Floats, stakes: Floats) -> Floats:
        return kelly.growth(probabilities, self.offer.gains(stakes))

    def _limited(
        self, probabilities: Floats, allowed: Bools, caps: Floats, full: Floats, closed_form: bool
    ) -> Floats:
        """Fractional Kelly, solved again where it breaks the maximum or the drawdown limit."""
        if self.offer.exclusive():  # a limit never brings in a wager that Kelly leaves out
            allowed = full > 0
        stakes = self._under_maximum(probabilities, allowed, caps, self.terms.kelly_fraction * full)
        if not (aversion := self.terms.aversion):
            return stakes
        risky = kelly.risk(probabilities, self.offer.gains(stakes), aversion) > 0
        if not risky.any():
            return stakes
        chances = probabilities[risky]
        safer = np.full(stakes[risky].shape, np.inf)
        if closed_form:
            staked = full[risky] > 0
            uncovered = (chances * (1 - staked @ self.offer.covers)).sum(axis=1)
            win, payouts = self.offer.win(chances), self.offer.payouts
            safer = kelly.exclusive_risk_limited(win, uncovered, payouts, staked, aversion)
        for i in np.flatnonzero(safer.max(axis=1) > np.minimum(caps[risky], 1)):
            safer[i] = solver.solve(
                self.offer, chances[i], allowed[risky][i], caps[risky][i], aversion
            )
        if self.terms.kelly_fraction < 1:
            budget = stakes[risky].sum(axis=1, keepdims=True)
            safer *= budget / np.maximum(safer.sum(axis=1, keepdims=True), budget)
        stakes[risky] = safer
        return stakes

    def _under_maximum(
        self, probabilities: Floats, allowed: Bools, caps: Floats, stakes: Floats
    ) -> Floats:
        """A lone stake is simply cut to the maximum. Among several, cutting one moves the rest."""
        fraction = self.terms.kelly_fraction
        alone = ((stakes > 0).sum(axis=1) == 1) & self.offer.exclusive()
        stakes[alone] = np.minimum(stakes[alone], caps[alone, None])
        for row in np.flatnonzero(stakes.max(axis=1) > caps):
            cap = caps[row] / fraction
            solved = solver.solve(self.offer, probabilities[row], allowed[row], cap, None)
            stakes[row] = np.minimum(fraction * solved, caps[row])
        return stakes

    def _kelly(self, probabilities: Floats, allowed: Bools) -> tuple[Floats, bool]:
        """Full Kelly stakes, and whether they came from the closed form."""
        offer = self.offer
        if offer.one_per_outcome:
            nothing = np.zeros(len(probabilities))
            return kelly.exclusive_kelly(probabilities, nothing, offer.payouts, allowed), True
        # A wager is only redundant if the wagers that reproduce it are sure to be allowed.
        used = offer.essential | bool(self.terms.min_confidence)
        if not offer.exclusive(used):
            rows = zip(probabilities, allowed & used, strict=True)
            return np.array([solver.solve(offer, p, ok, np.inf, None) for p, ok in rows]), False
        stakes = np.zeros(allowed.shape)
        uncovered = probabilities @ (1 - offer.covers[used].sum(axis=0))
        stakes[:, used] = kelly.exclusive_kelly(
            offer.win(probabilities)[:, used], uncovered, offer.payouts[used], allowed[:, used]
        )
        return stakes, True
