"""This module estimates what more trials are worth, before they are seen."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Unpack

import numpy as np

from bayesfoa.common.doubt import Doubt, withholding
from bayesfoa.common.errors import whole_number
from bayesfoa.common.results import Result, Row
from bayesfoa.decisions.verdict.decision import Decision
from bayesfoa.games.odds import OddsLike
from bayesfoa.games.sizes import MAX_TRIALS
from bayesfoa.numerics.sampling import RunningMean, generator
from bayesfoa.numerics.stable import Floats, Ints
from bayesfoa.priors.base import PriorLike
from bayesfoa.priors.posterior import Posterior
from bayesfoa.staking.strategy import Strategy, prepare
from bayesfoa.staking.terms import BettingOptions, takes_betting_options
from bayesfoa.tallies.tally import TallyLike

MAX_EXACT_TRIALS = 10**6


@dataclass(frozen=True, repr=False, eq=False)
class Watching(Result):
    """What `value_of_watching` returns: the outlook after more trials, before they are seen.

    Attributes:
        p_bet: The chance that the verdict is then bet.
        growth: Expected log growth per round then, counting no bet as 0.
        p_bet_error: The Monte Carlo standard error of `p_bet`; 0 when exact.
        growth_error: The Monte Carlo standard error of `growth`; 0 when exact.
        exact: Whether every future tally was summed over, with no sampling.
        now: The `Decision` on the tally as it stands.
        trials: The number of further trials.
        draws: The number of futures sampled; None when exact.
        seed: Their seed; None when exact.
        warnings: Reasons to doubt the input or the model.

    Under a uniform prior, two tosses show 0, 1 or 2 heads with equal chance. At evens, only the tie
    is no bet.

    >>> outlook = value_of_watching([0, 0], 2, trials=2, prior="uniform")
    >>> outlook.now.verdict, round(outlook.p_bet, 4), outlook.exact
    ('no bet', 0.6667, True)

    See also:
        `Decision`, whose `growth` is that of betting now.
    """

    now: Decision
    trials: int
    p_bet: float
    growth: float
    p_bet_error: float = 0.0
    growth_error: float = 0.0
    draws: int | None = None
    seed: int | None = None

    @property
    def exact(self) -> bool:
        return self.draws is None

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return self.now.doubts

    def rows(self) -> list[Row]:
        names = ("trials", "p_bet", "p_bet_error", "growth", "growth_error", "exact")
        return [{name: getattr(self, name) for name in names}]

    def _record(self) -> Row:
        now = {
            "trials": self.now.tally.trials,
            "verdict": self.now.verdict,
            "growth": self.now.growth,
        }
        rest = {"draws": self.draws, "seed": self.seed, "now": now, "warnings": self.warnings}
        return self.rows()[0] | self.now.strategy.record() | rest


@takes_betting_options
def value_of_watching(
    tally: TallyLike,
    odds: OddsLike | None = None,
    *,
    trials: int,
    prior: PriorLike | None = None,
    draws: int = 20_000,
    seed: int = 0,
    **options: Unpack[BettingOptions],
) -> Watching:
    """Find the chance that more trials end in a bet, and the expected growth then.

    It is exact for two outcomes and up to a million trials, and sampled otherwise.

    Args:
        tally: The trials so far: a `Tally`, or counts by label or in a list.
        odds: One price for all, or a price or pay table by wager, written as for `decide`. A house
            game brings its own.
        trials: How many more trials would be watched.
        prior: A prior or its text; `AlmostFair()` by default.
        draws: How many futures to sample, where the answer is not exact.
        seed: The seed of the random numbers.

    Returns:
        A `Watching`, with that outlook and the decision as it stands.

    Raises:
        InputError: If `decide` would refuse the arguments, or the prior is a `Changing` one.

    >>> round(value_of_watching([140, 110], 1.95, trials=250).p_bet, 3)
    0.262

    See also:
        `trials_needed`, for a device whose bias is known, and `simulate`.
    """
    tally, strategy = prepare(tally, odds, prior, **options)
    trials = whole_number(trials, "trials", 0, MAX_TRIALS - tally.trials)
    draws, rng = whole_number(draws, "draws", 2, 10**8), generator(seed)
    now = Decision(Posterior(strategy.prior, tally), strategy)
    if not trials:
        return Watching(now, 0, float(now.bet), now.growth)
    if withholding(now.doubts):
        return Watching(now, trials, 0.0, 0.0)
    if len(tally.outcomes) == 2 and trials <= MAX_EXACT_TRIALS:
        futures, chances = strategy.model.futures(tally.counts, trials)
        futures, chances = futures[chances > 1e-30], chances[chances > 1e-30]
        bet, growth = _outlook(strategy, futures)
        return Watching(now, trials, min(float(chances @ bet), 1), float(chances @ growth))
    bets, growths = RunningMean(), RunningMean()
    for rows in strategy.model.batches(draws):
        devices = now.posterior.belief.draw(min(rows.stop, draws) - rows.start, rng)
        bet, growth = _outlook(strategy, tally.counts + rng.multinomial(trials, devices))
        bets.add(bet)
        growths.add(growth)
    assert bets.chance
    assert growths.estimate
    errors = bets.chance.error, growths.estimate.error
    return Watching(now, trials, bets.mean, growths.mean, *errors, draws, seed)


def _outlook(strategy: Strategy, futures: Ints) -> tuple[Floats, Floats]:
    """Return whether each future tally leads to a bet, and the expected growth after it."""
    bet, growth = np.empty((2, len(futures)))
    for rows in strategy.model.batches(len(futures)):
        advice = strategy.advise(strategy.model.update(futures[rows]))
        bet[rows], growth[rows] = advice.stakes.any(axis=1), advice.growth(advice.stakes)
    return bet, growth
