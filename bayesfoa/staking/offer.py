"""This module turns a caller's odds into arrays of what each wager pays on each outcome."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.inputs import is_labelled
from bayesfoa.common.option_syntax import either
from bayesfoa.games.device import Device
from bayesfoa.games.events import YES_OR_NO
from bayesfoa.games.game import Game
from bayesfoa.games.game_files import MAX_WAGERS
from bayesfoa.games.labels import as_label, canonical, listing
from bayesfoa.games.odds import Odds, OddsLike, Wagers, read_odds
from bayesfoa.games.pay_tables import PayTable
from bayesfoa.games.wagers import (
    as_tallied,
    expanded,
    pay_table,
    refuse_repeats,
    spelled_as_tallied,
    wager_named,
)
from bayesfoa.numerics.programmes import cheapest
from bayesfoa.numerics.stable import ROUNDING, Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Offer:
    """This describes the W wagers on offer on a device of K outcomes."""

    names: tuple[str, ...]
    returns: Floats
    """This is the total returned for 1 staked, before commission, (W, K)."""
    odds: tuple[Odds | None, ...]
    """This holds each wager's winning price as it was written, or None where it pays several."""
    commission: float
    chips: tuple[int, ...]
    """This says how many chips each wager takes to place."""
    one_per_outcome: bool = False
    """This is true if wager i wins on outcome i and loses otherwise.

    That needs no products of matrices, which on hundreds of outcomes would take most of the time.
    """

    def _after_commission(self, returns: Floats) -> Floats:
        return (
            returns - np.maximum(returns - 1, 0) * self.commission if self.commission else returns
        )

    @cached_property
    def net_returns(self) -> Floats:
        return self._after_commission(self.returns)

    @cached_property
    def profits(self) -> Floats:
        """Return the profit per unit staked, after commission, (W, K)."""
        return self.net_returns - 1

    @cached_property
    def covers(self) -> Floats:
        """Return 1 where a wager wins on an outcome and 0 elsewhere, (W, K)."""
        return (self.returns > 1).astype(float)

    @cached_property
    def pushes(self) -> Floats:
        """Return 1 where a wager's stake just comes back and 0 elsewhere, (W, K)."""
        return np.asarray(self.returns == 1, float)

    @cached_property
    def payouts(self) -> Floats:
        """Return each wager's highest return, after commission."""
        highest = self.returns.diagonal() if self.one_per_outcome else self.returns.max(axis=1)
        return self._after_commission(np.asarray(highest))

    @cached_property
    def is_plain(self) -> Bools:
        """Mark the plain wagers, which either win at one price or lose the whole stake."""
        return np.asarray(
            ((self.net_returns == self.payouts[:, None]) | (self.returns == 0)).all(axis=1)
        )

    @cached_property
    def _worst(self) -> Floats:
        return np.asarray(self.returns.min(axis=1))

    @cached_property
    def scores(self) -> Floats:
        """Scale each wager's returns to run from 0 to 1, (W, K). A plain wager's are `covers`."""
        worst = self._worst[:, None]
        return np.asarray((self.net_returns - worst) / (self.payouts[:, None] - worst))

    @cached_property
    def break_even(self) -> Floats:
        """Return the expected score (see `scores`) at which each wager breaks even.

        For a plain wager that is a chance of winning, in extended precision. For the others it is
        exactly the score of a push.
        """
        of_a_push = (1 - self._worst) / (self.payouts - self._worst)
        return np.where(self.is_plain, 1 / self.payouts.astype(np.longdouble), of_a_push)

    @cached_property
    def essential(self) -> Bools:
        """Mark the wagers that single-outcome wagers cannot reproduce at the same cost or less."""
        single = self.is_plain & (self.covers.sum(axis=1) == 1)
        best = self.net_returns[single].max(axis=0, initial=1e-20)
        return np.asarray(single | (self.net_returns @ (1 / best) > 1 + ROUNDING))

    @cached_property
    def is_exclusive(self) -> bool:
        return self.one_per_outcome or self.exclusive(slice(None))

    def exclusive(self, wagers: Bools | slice) -> bool:
        """Return whether these wagers are all plain, and at most one of them can win."""
        return bool(self.is_plain[wagers].all() and self.covers[wagers].sum(axis=0).max() <= 1)

    def win(self, probabilities: Floats) -> Floats:
        """Return each wager's chance of winning, (N, W), from those of the outcomes, (N, K)."""
        return probabilities if self.one_per_outcome else probabilities @ self.covers.T

    def edge(self, probabilities: Floats) -> Floats:
        """Return each wager's expected profit per unit staked."""
        if self.one_per_outcome:
            return probabilities * self.payouts - 1.0
        return probabilities @ self.net_returns.T - 1.0

    def gains(self, stakes: Floats) -> Floats:
        """Return the fractional change in wealth on each outcome, (N, K), from stakes, (N, W)."""
        paid = stakes * self.payouts if self.one_per_outcome else stakes @ self.net_returns
        return np.asarray(np.maximum(paid - stakes.sum(axis=-1, keepdims=True), -1))

    def best(self, probabilities: Floats, stakes: Floats) -> Ints:
        """Return the wager of highest expected value, among those staked if there are any."""
        staked = stakes > 0
        value = (self.edge(probabilities) + 1) * (staked | ~staked.any(axis=1, keepdims=True))
        is_tied_for_best = value >= value.max(axis=1, keepdims=True) * (1 - 1e-14)
        return np.asarray(is_tied_for_best.argmax(axis=1))

    @property
    def reading(self) -> str:
        """Say in one line how the odds were read."""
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
        if self.commission:
            parts.append(f"{self.commission * 100:g}% commission")
        return "; ".join(parts)

    def sure_win(self) -> float:
        """Return the most that some split of 1 among the wagers is sure to gain."""
        if self.one_per_outcome:
            return float(1 / (1 / self.payouts).sum() - 1)
        if not self.covers.any(axis=0).all():
            return 0
        # The least that must be staked to have 1 back on every outcome.
        cost = cheapest(
            np.ones(len(self.names)), self.net_returns.T, (1, np.inf), (0, np.inf)
        ).bound
        return 1 / cost - 1 if cost > 0 else math.inf


def make_offer(
    device: Device, odds: OddsLike | None, wagers: Wagers | None = None, commission: float = 0
) -> Offer:
    """Read the odds against a device's outcomes.

    One price applies to `wagers`, by default to every outcome. A mapping offers the wagers that
    it names. The game prices whatever is left.
    """
    named, common = None, None
    if is_labelled(odds):
        named = list(odds.items())
    elif odds is not None:
        common = read_odds(odds)
    has_house_wagers = device.game is not None and bool(device.game.wagers)
    if common and wagers is None and not has_house_wagers:
        return _on_every_outcome(device, common, commission)
    game = device.game or Game("", device.outcomes)
    if wagers is None and named is None:
        wagers = _usual_wagers(game, device, has_price=common is not None)
    names = [] if wagers is None else expanded(wagers, game)
    tables = _pay_tables(names, common, named or [], game, device)
    for table in tables:
        refuse_repeats(table, game)
    _refuse_unpriced(tables, game)
    returns = as_tallied(tables, game, device)
    return Offer(
        tuple(table.name for table in tables),
        returns,
        tuple(table.odds for table in tables),
        commission,
        tuple(table.chips for table in tables),
        one_per_outcome=np.array_equal(returns > 0, np.eye(len(device))),
    )


def offer_on_event(odds: OddsLike | None, wagers: Wagers | None, commission: float) -> Offer:
    """Read the odds on an event. One price is for `yes` alone."""
    if wagers is not None:
        raise InputError("An event is itself the wager, so leave out --wagers.")
    if odds is None:
        how = either("`bayesfoa predict`", "posterior.chance(event)")
        raise InputError(f"Give the event's --odds. For its chance alone, use {how}.")
    return make_offer(YES_OR_NO, odds, None if is_labelled(odds) else ["yes"], commission)


def _on_every_outcome(device: Device, odds: Odds, commission: float) -> Offer:
    size = len(device)
    returns = np.eye(size) * odds.decimal
    return Offer(
        device.outcomes, returns, (odds,) * size, commission, (1,) * size, one_per_outcome=True
    )


def _usual_wagers(game: Game, device: Device, *, has_price: bool) -> tuple[str, ...]:
    """Return the wagers to offer when the caller names none: usually the game's own.

    With one price for all, or a tally of groups, they are the tally's outcomes instead.
    """
    is_grouped = len(device) < len(game.outcomes)
    if has_price or is_grouped or game.offered in ((), game.outcomes):
        return device.outcomes
    return game.offered


def _pay_tables(
    names: Sequence[object],
    common: Odds | None,
    named: Sequence[tuple[object, object]],
    game: Game,
    device: Device,
) -> list[PayTable]:
    """Return pay tables for `names`, at any `common` price, and for the priced wagers `named`."""
    size = len(names) + len(named)
    if size > 2 * MAX_WAGERS:  # too many, even if each is both listed and priced
        raise _wrong_number(size)
    listed = [spelled_as_tallied(wager_named(name, game), device) for name in names]
    if common:
        listed = [table.at(common) for table in listed]
    tables = _merged(listed, _priced(named, game, device))
    if not 0 < len(tables) <= MAX_WAGERS:
        raise _wrong_number(len(tables))
    return tables


def _refuse_unpriced(tables: Sequence[PayTable], game: Game) -> None:
    unpriced = [table.name for table in tables if not table.is_priced]
    if not unpriced:
        return
    other_way = "name a game that has house wagers"
    if game.wagers:
        other_way = f"pick a house wager: {listing([one.name for one in game.wagers.values()])}"
    raise InputError(
        f"No odds were given for {listing(unpriced, 4)}. Pass --odds, or {other_way}. To ask "
        f"only whether the device is fair, use {either('`bayesfoa check`', 'check')}."
    )


def _wrong_number(size: int) -> InputError:
    return InputError(f"Offer from 1 to {MAX_WAGERS:,} wagers; got {size:,}.")


def _priced(named: Iterable[tuple[object, object]], game: Game, device: Device) -> list[PayTable]:
    """Return a pay table for each pair of a wager's name and its price or table."""
    tables = []
    for name, price in named:
        if is_labelled(price):
            tables.append(pay_table(as_label(name), price, game))
        else:
            tables.append(spelled_as_tallied(wager_named(name, game), device).at(read_odds(price)))
    for key in (lambda table: table.shape, lambda table: canonical(table.name)):
        seen = Counter(map(key, tables))
        if twice := [table.name for table in tables if seen[key(table)] > 1]:
            raise InputError(f"Odds for {quoted(twice[-1])} are given twice. Keep the better one.")
    return tables


def _merged(listed: Sequence[PayTable], priced: Sequence[PayTable]) -> list[PayTable]:
    """Return each wager once. One that was priced by name replaces the same wager in `listed`."""
    distinct = {table.returns: table for table in listed}
    by_name = {canonical(table.name): table for table in distinct.values()}
    by_shape = {table.shape: name for name, table in by_name.items()}
    for table in priced:
        name = canonical(table.name)
        by_name[name if name in by_name else by_shape.get(table.shape, name)] = table
    return list(by_name.values())
