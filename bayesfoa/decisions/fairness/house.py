"""This module finds how far off a device may be before a house wager on it becomes favourable."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bayesfoa.decisions.fairness.bounds import median_trials
from bayesfoa.games.device import Device
from bayesfoa.games.game import Game
from bayesfoa.games.wagers import wager_named
from bayesfoa.numerics.stable import ROUNDING, Floats

_WIDEST_TOLERANCE = 0.99


class House(NamedTuple):
    """This holds what a check needs to know of a game's W house wagers."""

    margin: float
    """No wager is favourable while every outcome is within this of its fair share."""
    trials_needed: int | None
    """A fair device has an even chance to show that margin in so many trials; None if it is 0."""
    profits: Floats
    """This is each wager's mean profit on each of the tally's outcomes, (W, K)."""
    fair: Floats

    def is_beaten_by(self, outcome: int, deviation: float) -> bool:
        """Return whether a wager gains if one outcome is so far off, and the rest in proportion."""
        chances = self.fair * (1 - deviation * self.fair[outcome] / (1 - self.fair[outcome]))
        chances[outcome] = self.fair[outcome] * (1 + deviation)
        gains_more = self.profits @ chances > np.maximum(self.profits @ self.fair, 0) + ROUNDING
        return bool(gains_more.any())


@lru_cache(maxsize=32)
def house_of(device: Device) -> House | None:
    """Return the house behind a device, or None if it has no game with house wagers."""
    game = device.game
    if game is None or not (game.wagers or game.payout):
        return None
    profits = _profits_of_wagers(game)
    if not len(profits):
        return None
    margin = min(_margin_of(own, game.fair) for own in profits)
    margin = margin if margin > ROUNDING else 0.0
    trials_needed = median_trials(device, min(margin, _WIDEST_TOLERANCE)) if margin else None
    # A tally's outcome may be a group, such as red, which stands for its members in proportion.
    members = [game.members(outcome) or [] for outcome in device.outcomes]
    tallied = [np.average(profits[:, own], axis=1, weights=game.fair[own]) for own in members]
    return House(margin, trials_needed, np.transpose(tallied), device.fair)


def _profits_of_wagers(game: Game) -> Floats:
    named = {name for family in game.families.values() for name in family}
    wagers = [*game.wagers.values(), *(wager_named(x, game) for x in {*named, *game.outcomes})]
    return np.array([wager.returns for wager in wagers if wager.is_priced]) - 1


def _margin_of(profits: Floats, fair: Floats) -> float:
    """Return the least relative deviation at which a wager with these profits breaks even.

    Deviations d add sum(f d c) to the edge, and must keep sum(f d) at 0. So any constant m may be
    taken from the profits c, and the most that |d| <= t can add is t sum(f |c - m|), with m at the
    median of c. That must make up the house's edge, -sum(f c).
    """
    rising = profits.argsort()
    median = profits[rising][fair[rising].cumsum().searchsorted(0.5)]
    return float(-(fair @ profits) / (fair @ np.abs(profits - median)))
