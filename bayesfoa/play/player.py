"""Rounds of watching and betting, for backtests and simulations alike."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.staking.strategy import Strategy

ELEMENTS_AT_ONCE = 2**19


@dataclass(frozen=True)
class Rounds:
    """What happened in T rounds of R runs; every array is (T, R)."""

    log_wealth: Floats
    """After the round, relative to the first bankroll."""
    staked: Floats
    wager: Ints
    """The best wager going into the round."""
    probability: Floats
    """The chance that the posterior gave that wager."""
    hit: Floats
    """Whether the frequent outcome came up; shared out where outcomes tied."""


class Player:
    """R runs side by side. Each stake is set from the run's earlier rounds only."""

    def __init__(self, strategy: Strategy, counts: Ints) -> None:
        self.strategy, self.counts = strategy, counts.T.copy()
        self.log_wealth: Floats = np.zeros(len(counts))

    @property
    def rounds_at_once(self) -> int:
        width = max(len(self.counts), len(self.strategy.offer.names))
        return max(ELEMENTS_AT_ONCE // (width * len(self.log_wealth)), 1)

    def play(self, outcomes: Ints) -> Rounds:
        """Play on through `outcomes`, (T, R)."""
        strategy, offer, size = self.strategy, self.strategy.offer, len(self.counts)
        came_up = outcomes == np.arange(size)[:, None, None]
        before = np.cumsum(came_up, axis=1) - came_up + self.counts[:, None]
        self.counts = before[:, -1] + came_up[:, -1]
        leading = before == before.max(axis=0)
        hit = (leading & came_up).any(axis=0) / leading.sum(axis=0)

        tallies, state = _distinct(before.reshape(size, -1))
        state = state.reshape(outcomes.shape)
        means, allowed = beliefs(strategy, tallies.T)
        if strategy.terms.has_table:
            # The stakes depend on the wealth, so each round must wait for the one before.
            means, allowed = means[state.ravel()], allowed[state.ravel()]
            state = np.arange(state.size).reshape(state.shape)
            stakes = self._in_turn(means, allowed, state, outcomes)
        else:
            stakes = strategy.stakes(means, allowed)
        log_gains = np.log1p(offer.gains(stakes))
        path = self.log_wealth + np.cumsum(log_gains[state, outcomes], axis=0)
        self.log_wealth = path[-1]
        best = offer.best(means, stakes)
        chance = offer.win(means)[np.arange(len(best)), best]
        return Rounds(path, stakes.sum(axis=1)[state], best[state], chance[state], hit)

    def _in_turn(self, means: Floats, allowed: Bools, state: Ints, outcomes: Ints) -> Floats:
        strategy, stakes = self.strategy, np.zeros(allowed.shape)
        log_wealth, runs = self.log_wealth.copy(), np.arange(state.shape[1])
        for turn in np.flatnonzero(strategy.has_edge(means, allowed)[state].any(axis=1)):
            rows = state[turn]
            bankroll = (strategy.terms.bankroll or 1) * np.exp(np.clip(log_wealth, -300, 300))
            stakes[rows] = strategy.stakes(means[rows], allowed[rows], bankroll)
            log_wealth += np.log1p(strategy.offer.gains(stakes[rows])[runs, outcomes[turn]])
        return stakes


def beliefs(strategy: Strategy, tallies: Ints) -> tuple[Floats, Bools]:
    """Posterior means, (N, K), and the wagers allowed, (N, W)."""
    model = strategy.model
    means = np.empty(tallies.shape, order="F")
    allowed = np.empty((len(tallies), len(strategy.offer.names)), bool, order="F")
    for rows in model.batches(len(tallies)):
        belief = model.update(tallies[rows])
        means[rows], allowed[rows] = belief.mean, strategy.allowed(belief)
    return means, allowed


def _distinct(counts: Ints) -> tuple[Ints, Ints]:
    """The distinct columns, and where each one is among them. Runs of a coin share most."""
    least = counts.min(axis=1, keepdims=True)
    spans = counts.max(axis=1) - least[:, 0] + 1
    if np.log(spans).sum() > np.log(8 * counts.shape[1]):
        return counts, np.arange(counts.shape[1])
    keys = np.ravel_multi_index(tuple(counts - least), spans)
    present = np.bincount(keys) > 0
    distinct = np.array(np.unravel_index(np.flatnonzero(present), spans)) + least
    return distinct, (np.cumsum(present) - 1)[keys]


def drawdown(log_wealth: Floats, peak: Floats | float = 0) -> Floats:
    """The deepest fall from a peak along the first axis, as a fraction of that peak."""
    peaks = np.maximum(np.maximum.accumulate(log_wealth, axis=0), peak)
    return np.asarray(-np.expm1((log_wealth - peaks).min(axis=0, initial=0)) + 0.0)
