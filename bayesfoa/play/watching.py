"""What more trials are worth, before they are seen."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Unpack

import numpy as np

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.errors import whole_number
from bayesfoa.common.results import Result, Row
from bayesfoa.decisions.decision import Decision
from bayesfoa.games.odds import OddsLike
from bayesfoa.numerics.sampling import RunningMean, generator
from bayesfoa.numerics.stable import Floats, Ints
from bayesfoa.priors.base import Prior
from bayesfoa.priors.posterior import Posterior
from bayesfoa.staking.strategy import Strategy, prepare
from bayesfoa.staking.terms import BettingOptions, explains_options
from bayesfoa.tallies.in_memory import MAX_TRIALS
from bayesfoa.tallies.tally import TallyLike

MAX_EXACT_TRIALS = 10**6


@dataclass(frozen=True, repr=False, eq=False)
class Watching(Result):
    """The outlook after `trials` more. The errors are Monte Carlo errors, and 0 when exact."""

    now: Decision
    trials: int
    p_bet: float
    """The chance that the verdict is then bet."""
    growth: float
    """Expected log growth per round then, counting no bet as 0."""
    p_bet_error: float = 0.0
    growth_error: float = 0.0
    draws: int | None = None
    seed: int | None = None

    @property
    def exact(self) -> bool:
        return self.draws is None

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return self.now.case.doubts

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


@explains_options
def value_of_watching(
    tally: TallyLike,
    odds: OddsLike | None = None,
    *,
    trials: int,
    prior: Prior | str | None = None,
    draws: int = 20_000,
    seed: int = 0,
    **options: Unpack[BettingOptions],
) -> Watching:
    """The chance that `trials` more end in a bet, and the expected growth then.

    It is exact for two outcomes and up to a million trials, and sampled otherwise.

    >>> round(value_of_watching([140, 110], 1.95, trials=250).p_bet, 3)
    0.262
    """
    tally, strategy = prepare(tally, odds, prior, **options)
    trials = whole_number(trials, "trials", 0, MAX_TRIALS - tally.trials)
    draws, rng = whole_number(draws, "draws", 2, 10**8), generator(seed)
    now = Decision(Posterior(strategy.prior, tally), strategy)
    if not trials:
        return Watching(now, 0, float(now.bet), now.growth)
    if now.case.misread_by:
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
    bet, growth = np.empty((2, len(futures)))
    for rows in strategy.model.batches(len(futures)):
        advice = strategy.advise(strategy.model.update(futures[rows]))
        bet[rows], growth[rows] = advice.stakes.any(axis=1), advice.growth(advice.stakes)
    return bet, growth
