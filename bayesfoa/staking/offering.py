"""From a caller's odds and wagers to the offer."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.inputs import is_labelled
from bayesfoa.games.device import Device
from bayesfoa.games.game import Game
from bayesfoa.games.game_files import MAX_WAGERS
from bayesfoa.games.labels import as_label, canonical, find, listing
from bayesfoa.games.odds import OddsLike, Wagers, read_odds
from bayesfoa.games.pay_tables import PayTable
from bayesfoa.games.wagers import expanded, pay_table, wager_named
from bayesfoa.numerics.stable import Floats
from bayesfoa.staking.offer import Offer


def make_offer(
    device: Device, odds: OddsLike | None, wagers: Wagers | None = None, commission: float = 0
) -> Offer:
    """Read the odds against a device's outcomes.

    One price applies to `wagers`, by default to every outcome. A mapping offers the wagers that
    it names. The game prices whatever is left.
    """
    named = list(odds.items()) if is_labelled(odds) else None
    common = None if named is not None or odds is None else read_odds(odds)
    if common and wagers is None and not (device.game and device.game.wagers):
        size = len(device)
        diagonal = np.eye(size) * common.decimal
        return Offer(device.outcomes, diagonal, (common,) * size, commission, (1,) * size, True)
    game = device.game or Game("", device.outcomes)
    if wagers is None and named is None:
        by_outcome = common or not game.offered or len(device) < len(game.outcomes)
        wagers = device.outcomes if by_outcome or game.offered == game.outcomes else game.offered
    names = [] if wagers is None else expanded(wagers, game)
    if (size := len(names) + len(named or ())) > 2 * MAX_WAGERS:
        raise _wrong_number(size)
    listed = [_spelled_as_tallied(wager_named(name, game), device) for name in names]
    tables = _merged(
        [one.at(common) if common else one for one in listed], _priced(named or [], game, device)
    )
    if not 0 < len(tables) <= MAX_WAGERS:
        raise _wrong_number(len(tables))
    if unpriced := [table.name for table in tables if not table.is_priced]:
        other_way = "name a game that has house wagers"
        if game.wagers:
            other_way = f"pick a house wager: {listing([one.name for one in game.wagers.values()])}"
        raise InputError(
            f"No odds were given for {listing(unpriced, 4)}. Pass --odds (odds= in Python), or "
            f"{other_way}."
        )
    returns = _as_tallied(tables, game, device)
    return Offer(
        tuple(table.name for table in tables),
        returns,
        tuple(table.odds for table in tables),
        commission,
        tuple(table.chips for table in tables),
        one_per_outcome=np.array_equal(returns > 0, np.eye(len(device))),
    )


def _wrong_number(size: int) -> InputError:
    return InputError(f"Offer from 1 to {MAX_WAGERS:,} wagers; got {size:,}.")


def _spelled_as_tallied(wager: PayTable, device: Device) -> PayTable:
    index = find(wager.name, device.outcomes)
    return wager if index is None else replace(wager, name=device.outcomes[index])


def _priced(named: Iterable[tuple[object, object]], game: Game, device: Device) -> list[PayTable]:
    """The wagers of a mapping, each with its price or its pay table."""
    tables = []
    for name, price in named:
        if is_labelled(price):
            tables.append(pay_table(as_label(name), price, game))
        else:
            tables.append(_spelled_as_tallied(wager_named(name, game), device).at(read_odds(price)))
    for key in (lambda table: table.shape, lambda table: canonical(table.name)):
        seen = Counter(map(key, tables))
        if twice := [table.name for table in tables if seen[key(table)] > 1]:
            raise InputError(f"Odds for {quoted(twice[-1])} are given twice. Keep the better one.")
    return tables


def _merged(listed: Sequence[PayTable], priced: Sequence[PayTable]) -> list[PayTable]:
    """The wagers listed, each once. One that was priced by name takes the place of its twin."""
    distinct = {table.returns: table for table in listed}
    by_name = {canonical(table.name): table for table in distinct.values()}
    by_shape = {table.shape: name for name, table in by_name.items()}
    for table in priced:
        name = canonical(table.name)
        by_name[name if name in by_name else by_shape.get(table.shape, name)] = table
    return list(by_name.values())


def _as_tallied(tables: Sequence[PayTable], game: Game, device: Device) -> Floats:
    """The returns on the tally's outcomes, which may be groups of the game's."""
    returns = np.array([table.returns for table in tables])
    members = [game.members(outcome) or [] for outcome in device.outcomes]
    for own in filter(lambda own: len(own) > 1, members):
        if (varies := np.ptp(returns[:, own], axis=1) > 0).any():
            raise InputError(
                f"A tally of {listing(device.outcomes)} says nothing of the wager "
                f"{quoted(tables[varies.argmax()].name)}. Tally the pockets themselves."
            )
    return returns[:, [own[0] for own in members]]
