"""This module finds how sceptical, or how credulous, a prior must be to change the verdict.

Growing scepticism moves the posterior mean along a straight line towards fair. So each wager's
edge changes sign at most once, and the verdict at most twice: a wager on the leader may stop
paying, and one at generous odds may start.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Unpack

import numpy as np
from scipy import special

from bayesfoa.common.doubt import withholding
from bayesfoa.common.errors import InputError
from bayesfoa.common.formats import from_log
from bayesfoa.common.results import Result, Row
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswer
from bayesfoa.decisions.doubts.rules import doubts_about
from bayesfoa.games.odds import OddsLike
from bayesfoa.inference.belief import Belief
from bayesfoa.inference.blocks import Counts
from bayesfoa.inference.dirichlets import Dirichlets
from bayesfoa.numerics.stable import ROUNDING, Bools, Floats
from bayesfoa.priors.base import Prior, PriorLike, model_of
from bayesfoa.priors.families import MAX_CONCENTRATION, MIN_CONCENTRATION, Fair
from bayesfoa.priors.posterior import Posterior
from bayesfoa.staking.advice import Advice
from bayesfoa.staking.strategy import Strategy, prepare
from bayesfoa.staking.terms import BettingOptions, takes_betting_options
from bayesfoa.tallies.tally import Tally, TallyLike

_GRID_POINTS = 71
_SECTIONS = 16
_REFINEMENTS = 8
_MOST_PAY_TABLES = 100


@dataclass(frozen=True, repr=False, eq=False)
class TippingPoint(Result):
    """What `tipping_point` returns: where the verdict flips as a prior grows more sceptical.

    A flip that never happens is None. The verdict can flip twice, since a wager on the leader may
    stop paying, and one at generous odds may start.

    Attributes:
        p_fair: The prior P(fair) at the flip, the rest of the prior staying as it is. Overwhelming
            evidence rounds it to 1.
        log_odds_fair: The prior P(fair) at the flip as natural log odds, which do not round off.
        bet_below_p_fair: Whether the verdict is bet below that flip, or throughout if there is
            none.
        concentration: The concentration of a symmetric beta or Dirichlet prior at the flip.
        bet_below_concentration: Whether the verdict is bet below that flip, or throughout if there
            is none.
        second_p_fair: The prior P(fair) at which the verdict flips back.
        second_log_odds_fair: The prior P(fair) at the flip back, as natural log odds.
        second_concentration: The concentration at which the verdict flips back.
        exact: False where a minimum, chips or `min_confidence` mean that priors were tried on a
            grid.
        summary: The flips, in words.
        tally: The tally that was judged.
        prior: The prior whose P(fair) was varied.

    After 60 heads in 100 tosses, odds of 1.9 break even where (60 + c) / (100 + 2c) is 1/1.9.

    >>> point = tipping_point([60, 40], 1.9)
    >>> round(point.concentration), point.bet_below_concentration
    (140, True)

    See also:
        `plot.sensitivity`, which draws the edge against the concentration.
    """

    tally: Tally
    prior: Prior
    log_odds_fair: float | None
    bet_below_p_fair: bool
    concentration: float | None
    bet_below_concentration: bool
    second_log_odds_fair: float | None = None
    second_concentration: float | None = None
    exact: bool = True

    @property
    def p_fair(self) -> float | None:
        """Return the prior P(fair) at the flip. Overwhelming evidence rounds it to 1."""
        return None if self.log_odds_fair is None else float(special.expit(self.log_odds_fair))

    @property
    def second_p_fair(self) -> float | None:
        """Return the prior P(fair) at which the verdict flips back, if it does."""
        odds = self.second_log_odds_fair
        return None if odds is None else float(special.expit(odds))

    @property
    def summary(self) -> str:
        """Describe the flips in words."""
        by_odds = [
            f"1 - {from_log(special.log_expit(-x))}" if x > 6 else f"{special.expit(x):.3g}"
            for x in (self.log_odds_fair, self.second_log_odds_fair)
            if x is not None
        ]
        flips = [
            from_log(math.log(x)) for x in (self.concentration, self.second_concentration) if x
        ]
        flips[:1] = [f"a concentration of {flip}" for flip in flips[:1]]
        family = "beta" if len(self.tally.outcomes) == 2 else "Dirichlet"
        return (
            "Varying only this prior's P(fair): "
            f"{self._regions(self.bet_below_p_fair, by_odds, 'value')}. Using one {family} prior "
            f"instead: {self._regions(self.bet_below_concentration, flips, 'concentration')}."
        )

    def _regions(self, bet_first: bool, flips: Sequence[str], varied: str) -> str:
        first, other = ("bet", "no bet") if bet_first else ("no bet", "bet")
        if not flips:
            return f"{first} at every {varied}{'' if self.exact else ' tried'}"
        if len(flips) == 1:
            return f"{first} below {flips[0]}, {other} above"
        return f"{first} below {flips[0]}, {other} from there to {flips[1]}, then {first} again"

    def _record(self) -> Row:
        names = ["p_fair", "log_odds_fair", "bet_below_p_fair", "concentration"]
        names += ["bet_below_concentration", "second_p_fair", "second_log_odds_fair"]
        return {
            name: getattr(self, name)
            for name in (*names, "second_concentration", "exact", "summary")
        }


@takes_betting_options
def tipping_point(
    tally: TallyLike,
    odds: OddsLike | None = None,
    *,
    prior: PriorLike | None = None,
    **options: Unpack[BettingOptions],
) -> TippingPoint:
    """Find the prior P(fair), and the concentration, at which the verdict flips.

    The first varies only the weight that `prior` puts on an exactly fair device. The second
    replaces `prior` with one symmetric beta or Dirichlet, and varies its concentration.

    Args:
        tally: A `Tally`, or counts by label or in a list.
        odds: One price for all, or a price or pay table by wager, written as for `decide`. A house
            game brings its own.
        prior: A prior or its text; `AlmostFair()` by default.

    Returns:
        A `TippingPoint`, with each flip and the verdict below it.

    Raises:
        InputError: If `decide` would refuse the arguments, the prior is a `Changing` one, or
            `min_confidence` is given with more than 100 pay tables.

    >>> print(tipping_point([140, 110], 1.95).summary)  # doctest: +NORMALIZE_WHITESPACE
    Varying only this prior's P(fair): bet below 0.455, no bet above. Using one beta prior
    instead: bet below a concentration of 460, no bet above.

    See also:
        `compare_priors`, for the verdicts of priors that you name, and `ceiling`.
    """
    tally, strategy = prepare(tally, odds, prior, **options)
    if not can_find_tipping_point(strategy):
        raise InputError(
            f"With --min-confidence, a tipping point is limited to {_MOST_PAY_TABLES} pay tables. "
            "Offer fewer, or leave that option out."
        )
    doubts = doubts_about(ProposedAnswer.under_any_prior(tally, strategy))
    if len(tally.history) > 1:  # whether its evidence is stale depends on the stakes
        posterior = Posterior(strategy.prior, tally)
        placement = strategy.advise(posterior.belief).final()
        doubts += doubts_about(ProposedAnswer(posterior, strategy, placement))
    return locate(tally, strategy, withheld=withholding(doubts) is not None)


class _LineOfMeans(NamedTuple):
    """This is the line of posterior means that weigh fair against `start` at odds exp(x) to 1."""

    start: Floats
    low: float
    high: float
    confidence: Callable[[Floats], Floats]
    """This gives each wager's P(favourable) at each x."""


def locate(
    tally: Tally, strategy: Strategy, belief: Belief | None = None, *, withheld: bool = False
) -> TippingPoint:
    if withheld:
        return TippingPoint(tally, strategy.prior, None, False, None, False)
    bet_below_odds, odds = _by_odds_on_fair(belief or strategy.model.update(tally.counts), strategy)
    bet_below, concentrations = _by_concentration(tally, strategy)
    (first_odds, second_odds), (first, second) = (
        [*x, None, None][:2] for x in (odds, concentrations)
    )
    return TippingPoint(
        *(tally, strategy.prior, first_odds, bet_below_odds, first, bet_below),
        second_log_odds_fair=second_odds,
        second_concentration=second,
        exact=_is_exact(strategy),
    )


def can_find_tipping_point(strategy: Strategy) -> bool:
    """Return whether a tipping point can be found in reasonable time.

    It cannot where each prior tried would need an integral for each of hundreds of pay tables.
    """
    return not strategy.terms.min_confidence or (~strategy.offer.is_plain).sum() <= _MOST_PAY_TABLES


def _by_odds_on_fair(belief: Belief, strategy: Strategy) -> tuple[bool, list[float]]:
    """Return whether a credulous prior bets, and the prior log odds of fair at each flip."""
    offer = strategy.offer
    evidence = float(belief.log_bayes_factor[0])
    if belief.model.is_fair.all() or math.isinf(evidence):
        fair = model_of(Fair(), strategy.device).update(belief.counts.whole[:, 0])
        return bool(strategy.advise(fair).bets[0]), []
    biased = belief.given_bias()

    def confidence(x: Floats) -> Floats:
        if_biased = strategy.p_favourable(biased, np.arange(len(offer.names)))
        if_fair = offer.edge(strategy.device.fair) > ROUNDING
        return np.outer(special.expit(-x), if_biased) + np.outer(special.expit(x), if_fair)

    # x is the posterior log odds, which keeps the range the same however strong the evidence.
    bet, flips = _flips(strategy, _LineOfMeans(biased.mean[0], -36, 36, confidence))
    return bet, [flip + evidence for flip in flips]


def _by_concentration(tally: Tally, strategy: Strategy) -> tuple[bool, list[float]]:
    """Return whether a diffuse Dirichlet prior bets, and the concentration at each flip."""
    device, offer = tally.device, strategy.offer
    shift = math.log(device.places / max(tally.trials, 1))

    def confidence(x: Floats) -> Floats:
        rows = [
            [Fraction(total * share) for share in device.fair]
            for total in np.exp(x - shift) * device.places
        ]
        marginals = Dirichlets(rows, device).marginals(
            Counts(tally.counts[:, None], device), offer.scores.T
        )
        assert marginals.exceeds
        return marginals.exceeds(offer.break_even)

    seen = tally.counts / tally.trials if tally.trials else device.fair
    low, high = math.log(MIN_CONCENTRATION) + shift, math.log(MAX_CONCENTRATION) + shift
    bet, flips = _flips(strategy, _LineOfMeans(seen, low, high, confidence))
    return bet, [math.exp(flip - shift) for flip in flips]


def _is_exact(strategy: Strategy) -> bool:
    return not (strategy.terms.smallest or strategy.terms.min_confidence)


def _flips(strategy: Strategy, line: _LineOfMeans) -> tuple[bool, list[float]]:
    """Return the verdict at the credulous end of a line, and each x at which it flips."""

    edges = strategy.offer.edge(np.array([line.start, strategy.device.fair]))
    at_start, if_fair = np.where(np.abs(edges) > ROUNDING, edges, 0)
    crosses = at_start * if_fair < 0
    crossings = np.log(-at_start[crosses] / if_fair[crosses])
    ends = crossings[at_start[crosses] > 0].max(initial=-np.inf)
    resumes = crossings[at_start[crosses] < 0].min(initial=np.inf)
    if ends >= resumes or (at_start + if_fair > 0)[~crosses].any():
        bet, flips = True, []
    else:
        bet = not ends < line.low < resumes
        flips = [float(x) for x in (ends, resumes) if line.low < x < line.high]
    return (
        (bet, flips)
        if _is_exact(strategy) or not (bet or flips)
        else _scanned(strategy, line, flips)
    )


def _scanned(
    strategy: Strategy, line: _LineOfMeans, edge_flips: list[float]
) -> tuple[bool, list[float]]:
    """Find the flips by trying many values of x, where an edge alone is not enough for a bet."""
    fair, least = strategy.device.fair, strategy.terms.min_confidence

    def bets(x: Floats) -> Bools:
        means = np.outer(special.expit(-x), line.start) + np.outer(special.expit(x), fair)
        allowed = np.ones((len(x), len(strategy.offer.names)), bool)
        if least:
            allowed = line.confidence(x) >= least
        bankrolls = np.full(len(x), strategy.terms.bankroll or 1.0)
        return Advice(strategy.offer, strategy.terms, means, allowed, bankrolls).bets

    # Beyond this, an edge at exactly fair odds only fades into rounding error; it never turns.
    grid = np.linspace(line.low, min(line.high, max([20, *edge_flips])), _GRID_POINTS)
    grid = np.union1d(grid, np.add.outer(edge_flips, [-1e-9, 1e-9]))
    verdicts, flips = bets(grid), []
    for place in np.flatnonzero(np.diff(verdicts))[:2]:
        low, high = grid[place : place + 2]
        for _ in range(_REFINEMENTS):
            points = np.linspace(low, high, _SECTIONS + 1)
            flipped = np.append(bets(points[1:-1]) != verdicts[place], True)
            low, high = points[flipped.argmax() :][:2]
        flips.append(float(low))
    return bool(verdicts[0]), flips
