"""This module plays rounds of watching and betting, for backtests and simulations alike."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.inference.belief import Forecast, Model
from bayesfoa.inference.replay import (
    ROUNDS_AT_ONCE,
    Replay,
    past_changes,
    running_counts,
    through_changes,
)
from bayesfoa.inference.stretches import MOST_STRETCHES, ChangeFilter
from bayesfoa.numerics.stable import Floats, Ints
from bayesfoa.priors.changing import Changing
from bayesfoa.staking.advice import Advice
from bayesfoa.staking.strategy import Strategy

_ELEMENTS_AT_ONCE = 2**18
_ROWS_AHEAD = 32


@dataclass(frozen=True)
class Rounds:
    """This records T rounds of R runs. Rounds with the same tally may share a state."""

    log_wealth: Floats
    """This is the log wealth after each round, relative to the first bankroll, (T, R)."""
    hit: Floats
    """This is 1 where the frequent outcome came up, shared out where outcomes tied, (T, R)."""
    state: Ints
    """This gives each round's row in `means` and `stakes`, (T, R)."""
    means: Floats
    stakes: Floats


class Player:
    """This plays R runs side by side. Each stake is set from the run's earlier rounds only."""

    def __init__(self, strategy: Strategy, counts: Ints) -> None:
        """Start from these counts, (R, K).

        Under a changing prior they must be zero, as `watch` gives that prior its trials in order.
        """
        self.strategy, self.counts = strategy, counts.T.copy()
        self.log_wealth: Floats = np.zeros(len(counts))
        self._replay = Replay(model_for(strategy))
        self._changes: ChangeFilter | None = None
        self.rounds_at_once = max(_ELEMENTS_AT_ONCE // (width_of(strategy) * len(counts)), 1)
        if isinstance(strategy.prior, Changing):
            lifetimes = strategy.prior.lifetimes
            self._changes = ChangeFilter(self._replay.model, lifetimes, len(counts), MOST_STRETCHES)
            self.rounds_at_once = ROUNDS_AT_ONCE

    def watch(self, outcomes: Ints) -> None:
        """See up to `rounds_at_once` outcomes, (T, R), with no stake."""
        added = running_counts(outcomes, len(self.counts))[:, -1]
        self.counts = self.counts + added
        if self._changes:
            past_changes(self._changes, outcomes)

    def play(self, outcomes: Ints) -> Rounds:
        """Play on through up to `rounds_at_once` outcomes, (T, R)."""
        strategy, (length, runs) = self.strategy, outcomes.shape
        rounds, run = np.ogrid[:length, :runs]
        added = running_counts(outcomes, len(self.counts))
        before, self.counts = self.counts[:, None] + added[:, :-1], self.counts + added[:, -1]
        most = before.max(axis=0)
        hit = (before[outcomes, rounds, run] == most) / np.count_nonzero(before == most, axis=0)

        belief: Forecast
        if self._changes:
            belief, state = through_changes(self._changes, outcomes), rounds * runs + run
        elif shared := _distinct(before):
            tallies, state = shared
            belief, self._replay = strategy.model.update(tallies.T), Replay(strategy.model)
        else:
            belief, state = self._replay.through(before, outcomes), rounds * runs + run
        advice = strategy.advise(belief)
        if strategy.terms.has_table:
            advice = advice.take(state.ravel(), advice.bankrolls[state.ravel()])
            state = rounds * runs + run
            stakes = self._at_the_table(advice, state, outcomes)
        else:
            stakes = advice.stakes
        gains = strategy.offer.gains(stakes)[state, outcomes]
        path = self.log_wealth + np.cumsum(np.log1p(gains), axis=0)
        self.log_wealth = path[-1]
        return Rounds(path, hit, state, advice.chances, stakes)

    def _at_the_table(self, advice: Advice, state: Ints, outcomes: Ints) -> Floats:
        """Return stakes that depend on the wealth, and so on the stakes before them.

        Several rounds are solved at once, on a guess at the wealth going into each. Those up to
        the first wrong guess are then final, and the rest give the next guess. That takes a
        fraction of the time of one round after another.
        """
        strategy, stakes, runs = self.strategy, np.zeros(advice.allowed.shape), state.shape[1]
        turns = np.flatnonzero(advice.has_edge[state].any(axis=1))
        ahead = max(_ROWS_AHEAD // runs, 1)
        log_wealth, guesses = self.log_wealth, np.ones((ahead, runs))  # as multiples of the wealth
        while len(turns):
            rows, guesses = state[turns[:ahead]].ravel(), guesses[: len(turns)]
            bankroll = (strategy.terms.bankroll or 1) * np.exp(np.clip(log_wealth, -300, 300))
            stakes[rows] = advice.take(rows, (bankroll * guesses).ravel()).stakes
            gains = strategy.offer.gains(stakes[rows])[
                np.arange(len(rows)), outcomes[turns[:ahead]].ravel()
            ]
            gains = gains.reshape(guesses.shape)
            if strategy.terms.chip:  # a slightly wrong guess gives the same chips
                after = np.maximum(1 + np.cumsum(gains * guesses, axis=0), 1e-300)
            else:
                after = np.cumprod(1 + gains, axis=0)
            is_wrong = (np.abs(after[:-1] - guesses[1:]) > 1e-12 * after[:-1]).any(axis=1)
            final = int(np.append(is_wrong, True).argmax())
            log_wealth, turns = log_wealth + np.log(after[final]), turns[final + 1 :]
            later = np.minimum(np.arange(final, final + ahead), len(after) - 1)
            guesses = np.maximum(after[later] / after[final], 1e-6)
        return stakes


def model_for(strategy: Strategy) -> Model:
    """Return the model that the bettor takes each device to be drawn from."""
    prior = strategy.prior
    if isinstance(prior, Changing):
        return prior.model(strategy.device)
    if prior.changes:
        raise InputError(
            f"{quoted(str(prior))} cannot be played round by round, as only a part of it changes. "
            "Put the whole mixture inside: changing(0.9*fair + 0.1*beta(50))."
        )
    return strategy.model


def width_of(strategy: Strategy) -> int:
    """Return the longest axis, besides the tallies, of the arrays that a round needs."""
    return max(len(strategy.device), len(strategy.offer.names), len(model_for(strategy).owners))


def _distinct(before: Ints) -> tuple[Ints, Ints] | None:
    """Return the distinct tallies and each round's index among them; None if few are shared.

    The runs of a coin share most, and simulating it then takes less than half the time.
    """
    if len(before) > 4:
        return None
    least = before[:, 0].min(axis=1)[:, None, None]
    spans = before[:, -1].max(axis=1) - least.ravel() + 1
    if np.log(spans).sum() > np.log(2 * before[0].size):
        return None
    keys = np.ravel_multi_index(tuple(before - least), spans)
    present = np.bincount(keys.ravel()) > 0
    distinct = np.array(np.unravel_index(np.flatnonzero(present), spans)) + least[:, 0]
    return distinct, (np.cumsum(present) - 1)[keys]


def drawdown(log_wealth: Floats, peak: Floats | float = 0) -> Floats:
    """Return the deepest fall from a peak along the first axis, as a fraction of that peak."""
    peaks = np.maximum(np.maximum.accumulate(log_wealth, axis=0), peak)
    return np.asarray(-np.expm1((log_wealth - peaks).min(axis=0, initial=0)) + 0.0)
