"""How sceptical, or how credulous, a prior must be to change the verdict."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Unpack

import numpy as np
from scipy import special

from bayesfoa.common.formats import from_log
from bayesfoa.common.results import Result, Row
from bayesfoa.games.odds import OddsLike
from bayesfoa.inference.belief import Belief, Model
from bayesfoa.numerics.stable import Floats, boundary
from bayesfoa.priors.base import Prior, leaves_of, model_of
from bayesfoa.priors.families import MAX_CONCENTRATION, MIN_CONCENTRATION, Dirichlet, Fair
from bayesfoa.staking.strategy import Strategy, prepare
from bayesfoa.staking.terms import BettingOptions, explains_options
from bayesfoa.tallies.tally import Tally, TallyLike


@dataclass(frozen=True, repr=False, eq=False)
class TippingPoint(Result):
    """Where the verdict flips as a prior grows more sceptical; None where it never does."""

    tally: Tally
    prior: Prior
    log_odds_fair: float | None
    """The prior log odds on exactly fair at the flip, the rest of the prior staying as it is."""
    bet_below_p_fair: bool
    """The verdict below the flip, or throughout if there is none."""
    concentration: float | None
    """The concentration of a symmetric beta or Dirichlet prior at the flip."""
    bet_below_concentration: bool

    @property
    def p_fair(self) -> float | None:
        """The prior P(fair) at the flip. Overwhelming evidence rounds it to 1."""
        return None if self.log_odds_fair is None else float(special.expit(self.log_odds_fair))

    @property
    def summary(self) -> str:
        first, second = (
            "bet" if bet else "no bet"
            for bet in (self.bet_below_p_fair, self.bet_below_concentration)
        )
        if self.log_odds_fair is None:
            first += " at any prior P(fair)"
        elif self.log_odds_fair > 6:
            first += f" until the prior odds on fair pass {from_log(self.log_odds_fair)} to 1"
        else:
            first += f" while the prior P(fair) is below {self.p_fair:.3g}"
        family = "beta" if len(self.tally.outcomes) == 2 else "Dirichlet"
        if self.concentration is None:
            second += f" under every symmetric {family}"
        else:
            second += f" under a {family} of concentration below "
            second += from_log(math.log(self.concentration))
        return f"{first[0].upper()}{first[1:]}; {second}."

    def _record(self) -> Row:
        names = ["p_fair", "log_odds_fair", "bet_below_p_fair"]
        names += ["concentration", "bet_below_concentration", "summary"]
        return {name: getattr(self, name) for name in names}


@explains_options
def tipping_point(
    tally: TallyLike,
    odds: OddsLike | None = None,
    *,
    prior: Prior | str | None = None,
    **options: Unpack[BettingOptions],
) -> TippingPoint:
    """Find the prior P(fair), and the concentration, at which the verdict flips.

    >>> print(tipping_point([140, 110], 1.95).summary)
    Bet while the prior P(fair) is below 0.455; bet under a beta of concentration below 460.
    """
    return locate(*prepare(tally, odds, prior, **options))


def locate(tally: Tally, strategy: Strategy) -> TippingPoint:
    def under_concentration(log_concentration: float) -> Belief:
        value = min(max(math.exp(log_concentration), MIN_CONCENTRATION), MAX_CONCENTRATION)
        return model_of(Dirichlet(value), tally.device).update(tally.counts)

    grid = np.linspace(math.log(MIN_CONCENTRATION), math.log(MAX_CONCENTRATION), 31)
    flip, bet_below = _first_flip(strategy, under_concentration, grid)
    concentration = None if flip is None else math.exp(flip)

    leaves = [*leaves_of(strategy.prior), *leaves_of(Fair())]
    model = Model(
        [(weight / 2, leaf._block(tally.device)) for weight, leaf in leaves], tally.device
    )
    belief = model.update(tally.counts)
    evidence = float(belief.log_bayes_factor[0])
    if model.is_fair.all() or math.isinf(evidence):
        bet = bool(strategy.advise(belief).any())
        return TippingPoint(tally, strategy.prior, None, bet, concentration, bet_below)
    # Searching on the posterior odds keeps the range the same however strong the evidence.
    flip, bet = _first_flip(strategy, belief.with_fair_odds, np.linspace(-36, 36, 37))
    log_odds = None if flip is None else flip + evidence
    return TippingPoint(tally, strategy.prior, log_odds, bet, concentration, bet_below)


def _first_flip(
    strategy: Strategy, belief_at: Callable[[float], Belief], grid: Floats
) -> tuple[float | None, bool]:
    def bets(x: float) -> bool:
        return bool(strategy.advise(belief_at(x)).any())

    first = bets(grid[0])
    for inside, outside in zip(grid.tolist(), grid.tolist()[1:], strict=False):
        if bets(outside) != first:
            flip = boundary(lambda x: bets(x) == first, inside, outside)
            belief = belief_at(flip)
            # At exactly fair odds the edge only fades into rounding error; it never turns.
            faded = np.allclose(belief.mean, belief.counts.fair.T, rtol=1e-11, atol=0)
            return (None if faded else flip), first
    return None, first
