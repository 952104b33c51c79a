"""The wagers on offer, as arrays of what each one pays on each outcome."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.formats import percent
from bayesfoa.games.odds import Odds
from bayesfoa.numerics.stable import ROUNDING, Bools, Floats, Ints
from bayesfoa.tallies.tally import Tally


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
        return self._after_commission(np.asarray(self.returns.max(axis=1)))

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

    def exclusive(self, wagers: Bools | slice = slice(None)) -> bool:
        """Whether these wagers are plain, and at most one of them can win."""
        if self.one_per_outcome:
            return True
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
        edge = self.edge(tally.device.fair)
        if edge.max() <= ROUNDING:
            return []
        best = int(edge.argmax())
        odds = self.odds[best]
        advice = "Check them, and that no outcome is missing from the tally"
        if odds and odds.notation == "decimal" and odds.decimal >= 100:
            advice += f", and that {odds.written} was not meant as American odds, +{odds.written}"
        cause = (
            f"These odds would be favourable even on a perfectly fair device: "
            f"{self.names[best]!r} would gain {percent(edge[best])} of each stake."
        )
        return [Doubt(cause, f"{advice}.")]
