"""The wagers on offer: which outcomes each one wins on, and what it pays."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.formats import percent
from bayesfoa.common.inputs import is_labelled
from bayesfoa.games.catalogue import Game
from bayesfoa.games.device import Device
from bayesfoa.games.labels import as_label, canonical, find, listing, position
from bayesfoa.games.odds import Odds, OddsLike, Wagers, read_odds
from bayesfoa.numerics.stable import ROUNDING, Bools, Floats, Ints
from bayesfoa.tallies.tally import Tally

MAX_WAGERS = 1000


@dataclass(frozen=True, eq=False)
class Offer:
    """W wagers on a device of K outcomes."""

    names: tuple[str, ...]
    covers: Floats
    """1 where a wager wins on an outcome, (W, K)."""
    odds: tuple[Odds, ...]
    commission: float
    one_per_outcome: bool = False

    @cached_property
    def payouts(self) -> Floats:
        """Decimal odds after commission on the winnings."""
        return np.array([odds.decimal - (odds.decimal - 1) * self.commission for odds in self.odds])

    @cached_property
    def break_even(self) -> Floats:
        """The win probability at which each wager breaks even, in extended precision."""
        return 1 / self.payouts.astype(np.longdouble)

    @cached_property
    def essential(self) -> Bools:
        """The wagers that single-outcome wagers cannot reproduce at the same cost or less."""
        single = self.covers.sum(axis=1) == 1
        best = (self.covers[single] * self.payouts[single, None]).max(axis=0, initial=1e-9)
        return np.asarray(single | (self.covers @ (1 / best) * self.payouts > 1 + ROUNDING))

    def exclusive(self, wagers: Bools | slice = slice(None)) -> bool:
        """Whether at most one of these wagers can win."""
        return self.one_per_outcome or bool(self.covers[wagers].sum(axis=0).max() <= 1)

    def win(self, probabilities: Floats) -> Floats:
        """Each wager's win probability, (N, K) to (N, W)."""
        return probabilities if self.one_per_outcome else probabilities @ self.covers.T

    def edge(self, probabilities: Floats) -> Floats:
        """Each wager's expected profit per unit staked."""
        return self.win(probabilities) * self.payouts - 1.0

    def gains(self, stakes: Floats) -> Floats:
        """The change in wealth, as a fraction, on each outcome: (N, W) to (N, K)."""
        returned = stakes * self.payouts
        paid = returned if self.one_per_outcome else returned @ self.covers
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
        for name, odds in zip(self.names, self.odds, strict=True):
            by_odds.setdefault(str(odds), []).append(name)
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
        written = self.odds[best].written
        advice = "Check them, and that no outcome is missing from the tally"
        if self.odds[best].notation == "decimal" and self.odds[best].decimal >= 100:
            advice += f", and that {written} was not meant as American odds, +{written}"
        cause = (
            f"These odds would be favourable even on a perfectly fair device: "
            f"{self.names[best]!r} would gain {percent(edge[best])} of each stake."
        )
        return [Doubt(cause, f"{advice}.")]


def make_offer(
    device: Device, odds: OddsLike | None, wagers: Wagers | None = None, commission: float = 0
) -> Offer:
    """Read the odds against a device's outcomes.

    One value prices `wagers`, by default every outcome. A mapping offers the wagers that it
    names. A roulette game prices whatever is left.
    """
    game = device.game
    by_name = is_labelled(odds)
    common = None if by_name or odds is None else read_odds(odds)
    size = len(device.outcomes)
    if wagers is None and not by_name:
        prices = tuple(common or _house_odds(game, slots) for slots in device.sizes)
        return Offer(device.outcomes, np.eye(size), prices, commission, one_per_outcome=True)

    offered: dict[frozenset[int], tuple[str, Odds | None]] = {}
    for wager in _expanded(wagers, game):
        name, cover = _resolve(wager, device, game)
        offered[cover] = name, None
    for wager, price in odds.items() if is_labelled(odds) else ():
        name, cover = _resolve(wager, device, game)
        if cover in offered and offered[cover][1]:
            raise InputError(f"Odds for {quoted(name)} are given twice. Keep the better one.")
        offered[cover] = name, read_odds(price)
        if len(offered) > MAX_WAGERS:
            break
    if not 0 < len(offered) <= MAX_WAGERS:
        raise InputError(f"Offer from 1 to {MAX_WAGERS:,} wagers; got {len(offered):,}.")
    covers = np.zeros((len(offered), size))
    for row, cover in zip(covers, offered, strict=True):
        row[list(cover)] = 1
    prices = tuple(
        price or common or _house_odds(game, sum(device.sizes[i] for i in cover))
        for cover, (_, price) in offered.items()
    )
    return Offer(tuple(name for name, _ in offered.values()), covers, prices, commission)


def _house_odds(game: Game | None, slots: int) -> Odds:
    if game is None or game.payout is None:
        raise InputError(
            "No odds were given. Pass --odds (odds= in Python), or name a roulette --game, "
            "which brings its own."
        )
    return read_odds(
        f"{game.payout - slots}/{slots}"
        if game.payout % slots
        else f"{game.payout // slots - 1} to 1"
    )


def _expanded(wagers: Any, game: Game | None) -> list[Any]:
    if wagers is None:
        return []
    if isinstance(wagers, str):
        wagers = wagers.split(",")
    if isinstance(wagers, Mapping) or not isinstance(wagers, Iterable):
        raise InputError(f"wagers must list wagers by name, not {quoted(wagers)}.")
    families = game.families if game else {}
    return [member for wager in wagers for member in families.get(canonical(str(wager)), (wager,))]


def _resolve(wager: Any, device: Device, game: Game | None) -> tuple[str, frozenset[int]]:
    """A wager's name, and the positions of the outcomes that it wins on."""
    if isinstance(wager, set | frozenset):
        wager = sorted(wager, key=str)
    if isinstance(wager, tuple | list | range):
        members = [as_label(member) for member in wager]
    elif (index := find(wager, device.outcomes)) is not None:
        return device.outcomes[index], frozenset([index])
    else:
        members = [member.strip() for member in as_label(wager).split("+")]
    cover = frozenset(i for member in members for i in _covered(member, device, game))
    if not 0 < len(cover) < len(device.outcomes):
        raise InputError(f"The wager {quoted(wager)} must win on some outcomes and lose on others.")
    return "+".join(members), cover


def _covered(member: str, device: Device, game: Game | None) -> list[int]:
    if game is None or not game.groups or find(member, device.outcomes) is not None:
        return [position(member, device.outcomes, "outcome in the odds:")]
    if canonical(member) not in (*game.groups, *game.outcomes):
        raise InputError(
            f"Unknown wager {quoted(member)} on {game.name}. Name a pocket, a group "
            f"({', '.join(game.groups)}) or, with --wagers, a family ({', '.join(game.families)})."
        )
    pockets = set(game.covered(canonical(member)))
    tallied = [set(game.covered(canonical(outcome))) for outcome in device.outcomes]
    inside = [i for i, group in enumerate(tallied) if group <= pockets]
    if sum(len(tallied[i]) for i in inside) < len(pockets):
        raise InputError(
            f"A tally of {listing(device.outcomes)} says nothing of the wager {quoted(member)}. "
            "Tally the pockets themselves."
        )
    return inside
