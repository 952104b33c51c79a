"""This module replays a real log, to show what following the advice would have done."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Unpack

import numpy as np

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.errors import InputError, whole_number
from bayesfoa.common.progress import Advance, progress_bar
from bayesfoa.common.results import PlottedResult, Row, frozen
from bayesfoa.decisions.doubts.proposed_answer import ProposedAnswer
from bayesfoa.decisions.doubts.rules import doubts_about
from bayesfoa.decisions.verdict.panel import Priors, named_priors
from bayesfoa.games.declaration import device_options
from bayesfoa.games.odds import OddsLike
from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.play.player import Player, drawdown
from bayesfoa.priors.base import Prior
from bayesfoa.priors.families import AlmostFair
from bayesfoa.reading.intake import as_log
from bayesfoa.staking.strategy import Strategy, prepare
from bayesfoa.staking.terms import BettingOptions, takes_betting_options
from bayesfoa.tallies.doubts.remedies import how_to_declare
from bayesfoa.tallies.tally import Tally, Trials

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class Backtest(PlottedResult):
    """What `backtest` returns: one prior's replay of a log.

    `to_frame` has a row for each prior, and `history()` one for each round. Trials that were only
    watched count as rounds with no stake.

    Attributes:
        log_growth: Natural log of final wealth over the first bankroll.
        wealth: Wealth after each round: money if a bankroll was given, or else a multiple.
        log_wealth: Natural log of wealth over the first bankroll, after each round.
        total_stakes: The fraction of the bankroll staked in each round.
        drawdown: The deepest fall from a peak, as a fraction of that peak.
        bets: The number of rounds with a stake.
        hit_rate: How often the best wager won in those rounds; None if there were none.
        predicted_hit_rate: How often the posterior said that it would.
        others: The replays of any further priors.
        name: The prior by your name for it, or by its text.
        tally: The trials that were replayed.
        watch: How many of the first were only watched.
        warnings: Reasons to doubt the input or the model.

    >>> replay = backtest("HHHT", 2, prior="uniform")
    >>> replay.bets, replay.wealth.round(3).tolist(), round(replay.drawdown, 3)
    (3, [1.0, 1.333, 2.0, 0.8], 0.6)

    See also:
        `plot.wealth`, which draws it.
    """

    name: str
    tally: Tally
    watch: int
    log_wealth: Floats
    total_stakes: Floats
    _wagers: Ints
    _probabilities: Floats
    _won: Bools
    strategy: Strategy
    others: tuple[Backtest, ...] = ()

    @property
    def prior(self) -> Prior:
        return self.strategy.prior

    @property
    def log_growth(self) -> float:
        """Return the natural log of final wealth over the first bankroll."""
        return float(self.log_wealth[-1])

    @property
    def wealth(self) -> Floats:
        """Return the wealth after each round: money if a bankroll was given, or else a multiple."""
        with np.errstate(over="ignore"):
            return (self.strategy.terms.bankroll or 1) * np.exp(self.log_wealth)

    @property
    def drawdown(self) -> float:
        """Return the deepest fall from a peak, as a fraction of that peak."""
        return float(drawdown(self.log_wealth))

    @property
    def bets(self) -> int:
        """Return the number of rounds with a stake."""
        return int(np.count_nonzero(self.total_stakes))

    @property
    def hit_rate(self) -> float | None:
        """Return how often the best wager won, in the rounds with a stake."""
        return float(self._won[self.total_stakes > 0].mean()) if self.bets else None

    @property
    def predicted_hit_rate(self) -> float | None:
        """Return how often the posterior expected the best wager to win, in rounds with a stake."""
        return float(self._probabilities[self.total_stakes > 0].mean()) if self.bets else None

    @cached_property
    def doubts(self) -> tuple[Doubt, ...]:
        answer = ProposedAnswer.under_any_prior(self.tally, self.strategy)
        # Where every prior allows for change, a change is no reason for doubt.
        if all(run.prior.changes for run in (self, *self.others)):
            answer = ProposedAnswer(self.prior.update(self.tally), self.strategy)
        return (*doubts_about(answer), *self._foresight(self.tally))

    def _foresight(self, tally: Tally) -> list[Doubt]:
        """Warn if outcomes taken from the whole log told the early rounds about the later ones."""
        if tally.declared or len(tally.outcomes) == 2 or tally.order is None:
            return []
        outcomes, firsts = np.unique(tally.order, return_index=True)
        first, size = int(firsts.max()), len(tally.outcomes)
        is_late = size * (1 - 1 / size) ** first < 0.01
        was_staked = any(run.total_stakes[: first + 1].any() for run in (self, *self.others))
        if first < self.watch or not (is_late or was_staked):
            return []
        cause = (
            f"{tally.outcomes[outcomes[firsts.argmax()]]!r} first comes up in round {first + 1:,}, "
            "yet the rounds before it are played as if it were known to be possible."
        )
        return [Doubt(cause, how_to_declare(tally.by_label))]

    def history(self) -> pd.DataFrame:
        """Return a frame with a row for each round, numbered from 1.

        It has the `outcome`, the best `wager` and its `probability` beforehand, the `total_stake`,
        and the `wealth` afterwards.
        """
        import pandas as pd

        columns = {
            "outcome": pd.Categorical.from_codes(self.tally.order, self.tally.outcomes),
            "wager": pd.Categorical.from_codes(self._wagers, self.strategy.offer.names),
            "probability": self._probabilities,
            "total_stake": self.total_stakes,
            "wealth": self.wealth,
        }
        return pd.DataFrame(columns, index=pd.RangeIndex(1, self.tally.trials + 1, name="round"))

    def rows(self) -> list[Row]:
        names = ("log_growth", "drawdown", "bets", "hit_rate", "predicted_hit_rate")
        return [
            {"prior": run.name, "wealth": float(run.wealth[-1])}
            | {name: getattr(run, name) for name in names}
            for run in (self, *self.others)
        ]

    def _record(self) -> Row:
        rows = self.rows()
        return (
            {"trials": self.tally.trials, "watch": self.watch}
            | self.strategy.record()
            | rows[0]
            | {"priors": rows, "warnings": self.warnings}
        )


@takes_betting_options
def backtest(
    sequence: Trials,
    odds: OddsLike | None = None,
    *,
    prior: Priors = None,
    watch: int = 0,
    progress: bool | None = None,
    **options: Unpack[BettingOptions],
) -> Backtest:
    """Replay outcomes in order, with each stake set from earlier rounds only.

    Args:
        sequence: Outcomes in order, or what `read_sequence` gives.
        odds: One price for all, or a price or pay table by wager, written as for `decide`. A house
            game brings its own.
        prior: A prior or its text, or several to see side by side; `AlmostFair()` by default.
        watch: How many of the first trials are only watched.
        progress: Whether to show a bar. By default only a terminal gets one.

    Returns:
        The `Backtest` of the first prior, with those of the rest in its `others`.

    Raises:
        InputError: If the trials have no order, `watch` leaves none to bet on, or `decide` would
            refuse the arguments.

    At evens, a uniform prior stakes 0, 1/3, 1/2 and 3/5 on heads, and loses the last.

    >>> round(backtest("HHHT", 2, prior="uniform").wealth[-1].item(), 3)  # 4/3 * 3/2 * 2/5
    0.8

    See also:
        `simulate`, for many runs on a device that you describe.
    """
    tally = as_log(sequence, **device_options(options))
    if tally.order is None or not tally.trials:
        raise InputError("A backtest needs outcomes in order, as read_sequence gives them.")
    for flaw in tally.flaws:
        if flaw.is_about_order:
            raise InputError(
                f"A backtest needs the order of the trials, from read_sequence. {flaw.cause}"
            )
    watch = whole_number(watch, "watch", 0, tally.trials - 1)
    named = named_priors(prior, [AlmostFair()])
    tally, strategy = prepare(tally, odds, None, **options)
    with progress_bar("Replaying", len(named) * (tally.trials - watch), progress) as advance:
        first, *others = (
            _replay(name, tally, watch, replace(strategy, prior=one), advance)
            for name, one in named.items()
        )
    return replace(first, others=tuple(others))


def _replay(name: str, tally: Tally, watch: int, strategy: Strategy, advance: Advance) -> Backtest:
    assert tally.order is not None
    order, size = tally.order, tally.trials
    player = Player(strategy, np.zeros((1, len(tally.outcomes)), np.int64))
    for start in range(0, watch, player.rounds_at_once):
        player.watch(order[start : min(start + player.rounds_at_once, watch), None])
    log_wealth, staked, chance = np.zeros(size), np.zeros(size), np.full(size, math.nan)
    wagers = np.full(size, -1, np.int16)
    for start in range(watch, size, player.rounds_at_once):
        span = slice(start, start + player.rounds_at_once)
        rounds = player.play(order[span, None])
        state, best = rounds.state[:, 0], strategy.offer.best(rounds.means, rounds.stakes)
        log_wealth[span], staked[span] = rounds.log_wealth[:, 0], rounds.stakes.sum(axis=1)[state]
        wagers[span] = best[state]
        chance[span] = strategy.offer.win(rounds.means)[state, best[state]]
        advance(len(state))
    won = strategy.offer.covers[wagers, order] > 0
    return Backtest(
        name, tally, watch, frozen(log_wealth), frozen(staked), wagers, chance, won, strategy
    )
