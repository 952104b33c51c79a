"""The wagers on offer, as arrays of what each one pays on each outcome."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayesfoa.common.doubt import Doubt, Effect
from bayesfoa.common.formats import percent
from bayesfoa.games.odds import Odds
from bayesfoa.numerics.stable import ROUNDING, Bools, Floats, Ints
from bayesfoa.tallies.doubts import set_doubts
from bayesfoa.tallies.remedies import how_to_declare, likeliest_game
from bayesfoa.tallies.tally import Tally

_TOO_GOOD = 0.1 + 1e-9


@dataclass(frozen=True, eq=False)
class Offer:
    """W wagers on a device of K outcomes."""

    names: tuple[str, ...]
    returns: Floats
    """The total returned for 1 staked, before commission, (W, K)."""
    odds: tuple[Odds | None, ...]
    """Each wager's winning price as it was written; None where it pays several."""
    commission: float
    chips: tuple[int, ...]
    """How many chips each wager takes to place."""
    one_per_outcome: bool = False
    """Whether wager i wins on outcome i and loses otherwise, which needs no matrices."""

    def _after_commission(self, returns: Floats) -> Floats:
        return (
            returns - np.maximum(returns - 1, 0) * self.commission if self.commission else returns
        )

    @cached_property
    def net_returns(self) -> Floats:
        return self._after_commission(self.returns)

    @cached_property
    def profits(self) -> Floats:
        """The profit per unit staked, after commission, (W, K)."""
        return self.net_returns - 1

    @cached_property
    def covers(self) -> Floats:
        """1 where a wager wins, (W, K)."""
        return (self.returns > 1).astype(float)

    @cached_property
    def pushes(self) -> Floats:
        """1 where a wager's stake just comes back, (W, K)."""
        return np.asarray(self.returns == 1, float)

    @cached_property
    def payouts(self) -> Floats:
        """Each wager's highest return, after commission."""
        highest = self.returns.diagonal() if self.one_per_outcome else self.returns.max(axis=1)
        return self._after_commission(np.asarray(highest))

    @cached_property
    def is_plain(self) -> Bools:
        """Which wagers either win at one price or lose the whole stake."""
        return np.asarray(
            ((self.net_returns == self.payouts[:, None]) | (self.returns == 0)).all(axis=1)
        )

    @cached_property
    def _worst(self) -> Floats:
        return np.asarray(self.returns.min(axis=1))

    @cached_property
    def scores(self) -> Floats:
        """The returns scaled to run from 0 to 1, (W, K). For a plain wager they are `covers`."""
        worst = self._worst[:, None]
        return np.asarray((self.net_returns - worst) / (self.payouts[:, None] - worst))

    @cached_property
    def break_even(self) -> Floats:
        """The expected score at which each wager breaks even: for a plain one, its chance of
        winning, in extended precision. For the others it is exactly the score of a push.
        """
        of_a_push = (1 - self._worst) / (self.payouts - self._worst)
        return np.where(self.is_plain, 1 / self.payouts.astype(np.longdouble), of_a_push)

    @cached_property
    def essential(self) -> Bools:
        """The wagers that single-outcome wagers cannot reproduce at the same cost or less."""
        single = self.is_plain & (self.covers.sum(axis=1) == 1)
        best = self.net_returns[single].max(axis=0, initial=1e-20)
        return np.asarray(single | (self.net_returns @ (1 / best) > 1 + ROUNDING))

    @cached_property
    def is_exclusive(self) -> bool:
        return self.one_per_outcome or self.exclusive(slice(None))

    def exclusive(self, wagers: Bools | slice) -> bool:
        """Whether these wagers are plain, and at most one of them can win."""
        return bool(self.is_plain[wagers].all() and self.covers[wagers].sum(axis=0).max() <= 1)

    def win(self, probabilities: Floats) -> Floats:
        """Each wager's win probability, (N, K) to (N, W)."""
        return probabilities if self.one_per_outcome else probabilities @ self.covers.T

    def edge(self, probabilities: Floats) -> Floats:
        """Each wager's expected profit per unit staked."""
        if self.one_per_outcome:
            return probabilities * self.payouts - 1.0
        return probabilities @ self.net_returns.T - 1.0

    def gains(self, stakes: Floats) -> Floats:
        """The change in wealth, as a fraction, on each outcome: (N, W) to (N, K)."""
        paid = stakes * self.payouts if self.one_per_outcome else stakes @ self.net_returns
        return np.asarray(np.maximum(paid - stakes.sum(axis=-1, keepdims=True), -1))

    def best(self, probabilities: Floats, stakes: Floats) -> Ints:
        """The wager of highest expected value, among those staked if there are any."""
        staked = stakes > 0
        value = (self.edge(probabilities) + 1) * (staked | ~staked.any(axis=1, keepdims=True))
        tied = value >= value.max(axis=1, keepdims=True) * (1 - 1e-14)
        # The first of the tied; argmax is slow along a short axis.
        size = len(self.names)
        return np.asarray(size - (tied * np.arange(size, 0, -1)).max(axis=1))

    @property
    def reading(self) -> str:
        """How the odds were read, in a line."""
        by_odds: dict[str, list[str]] = {}
        for name, odds, is_plain in zip(self.names, self.odds, self.is_plain, strict=True):
            price = str(odds) if is_plain else "a pay table"
            by_odds.setdefault(price, []).append(name)
        parts = [
            f"{odds} on {', '.join(names) if len(names) < 5 else f'{len(names)} wagers'}"
            for odds, names in by_odds.items()
        ]
        if self.one_per_outcome and len(parts) == 1:
            parts = [f"{self.odds[0]} on every outcome"]
        if len(parts) > 6:
            parts[5:] = [f"{len(parts) - 5} more prices"]
        return "; ".join(parts + [f"{self.commission * 100:g}% commission"] * bool(self.commission))

    def doubts_about(self, tally: Tally) -> list[Doubt]:
        """Odds that a fair device would beat. If the device is a guess, that may be why."""
        edges = self.edge(tally.device.fair)
        if edges.max() <= ROUNDING:
            return []
        best, remedy = int(edges.argmax()), ""
        if (odds := self.odds[best]) and odds.notation == "decimal" and odds.decimal >= 100:
            remedy = f"If {odds.written} is American odds, write +{odds.written}. "
        pays = f"{self.names[best]!r} would gain {percent(edges[best])} of each stake"
        guess = f"the {len(tally.outcomes):,} outcomes listed"
        if not tally.declared and edges[best] > _TOO_GOOD and (sure := self.sure_win()) > _TOO_GOOD:
            cause = f"If {guess} are all there are, these odds are a sure win of {percent(sure)}."
        elif set_doubts(tally):
            cause = f"{pays} even on a fair device of {guess}, and those may not be all."
        else:
            cause = f"These odds would be favourable even on a perfectly fair device: {pays}."
            remedy += "Check them, and that no outcome is missing from the tally."
            return [Doubt(cause, remedy)]
        return [Doubt(cause, remedy + _declare_if_sure(tally), Effect.WITHHOLD)]

    def sure_win(self) -> float:
        """The most that some split of 1 among the wagers gains, whatever comes up."""
        if self.one_per_outcome:
            return float(1 / (1 / self.payouts).sum() - 1)
        if not self.covers.any(axis=0).all():
            return 0
        from scipy import optimize

        wagers, outcomes = self.returns.shape
        cheapest = optimize.linprog(np.ones(wagers), -self.net_returns.T, -np.ones(outcomes))
        return float(1 / cheapest.fun - 1) if cheapest.success and cheapest.fun else math.inf


def _declare_if_sure(tally: Tally) -> str:
    """Where no outcome seems to be missing, the odds are the likelier mistake."""
    game = likeliest_game(tally.by_label)
    if set_doubts(tally) or (game and len(game.outcomes) > len(tally.outcomes) > 2):
        return how_to_declare(tally.by_label)
    option = f"--game {game.name}" if game and game.outcomes == tally.outcomes else "--outcomes"
    return (
        "Check the odds, and that no outcome is missing. Only if both are right, confirm the "
        f"device with {option} ({option.split()[0][2:]}= in Python)."
    )
