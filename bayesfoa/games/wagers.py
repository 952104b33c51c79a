"""These functions turn a wager, however it is named, into a pay table on a game's outcomes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.common.inputs import Labelled
from bayesfoa.common.option_syntax import either, shell_word
from bayesfoa.games.device import Device
from bayesfoa.games.game import Game
from bayesfoa.games.labels import as_label, canonical, find, listing, position
from bayesfoa.games.odds import Wagers, read_odds
from bayesfoa.games.pay_tables import UNPRICED, PayTable, read_return
from bayesfoa.numerics.stable import Floats

_ELSE = "else"
_NEIGHBOURS = re.compile(r"neighbou?rs-(\w+)(?:-([0-9]{1,3}))?")
_BY_NUMBERS = re.compile(r"(?:([a-z-]+?)-)?([0-9]+(?:[-/][0-9]+)*)")


def wager_named(given: object, game: Game) -> PayTable:
    """Return the house wager of this name, or a bet on the outcomes named, which may lack odds."""
    if isinstance(given, set | frozenset):
        given = sorted(given, key=str)
    if isinstance(given, tuple | list | range):
        labels = [as_label(member) for member in given]
        return _on_outcomes("+".join(labels), labels, game)
    name = as_label(given)
    if house := game.wagers.get(canonical(name)):
        return house
    if members := game.groups.get(canonical(name)):
        # Another name for the same group, such as r for red, has the same terms.
        twins = [x for key, x in game.wagers.items() if game.groups.get(key) == members]
        return replace(twins[0], name=name) if twins else _on_outcomes(name, [name], game)
    if own := game.members(name):
        return _on_outcomes(game.outcomes[own[0]], [name], game)
    if "+" not in name and (special := _neighbours(name, game) or _by_numbers(name, game)):
        return special
    labels = [label.strip() for label in name.split("+")]
    return _on_outcomes("+".join(labels), labels, game)


def pay_table(name: str, entries: Labelled[object], game: Game) -> PayTable:
    """Make a wager from its returns by outcome. Outcomes left out lose, unless `else` is given."""
    returns: dict[int, float] = {}
    rest, prices = 0.0, []
    try:
        for key, value in entries.items():
            total, odds = read_return(value)
            prices += [odds] if odds else []
            if key == _ELSE and game.members(_ELSE) is None:
                rest = total
                continue
            for index in positions_of(key, game):
                if index in returns:
                    raise InputError(f"{quoted(game.outcomes[index])} is repeated. Give it once.")
                returns[index] = total
    except InputError as error:
        raise InputError(f"In the pay table of {quoted(name)}: {error}") from None
    wager = PayTable(name, tuple(returns.get(i, rest) for i in range(len(game.outcomes))))
    return replace(wager, odds=prices[0] if wager.checked().has_one_price else None)


def from_chips(name: str, chips: Sequence[PayTable]) -> PayTable:
    """Combine a chip on each of several wagers into one wager."""
    if unpriced := [chip.name for chip in chips if not chip.is_priced]:
        raise InputError(
            f"{quoted(name)} needs the house's price for {listing(unpriced)}, which is not "
            "known here. In a game file, list those wagers above it, or give a payout."
        )
    # Long doubles keep sums that should be equal from differing by the order of their terms.
    total = reduce(np.add, (chip.long_returns for chip in chips))
    returns = tuple((total.astype(float) / len(chips)).tolist())
    wager = PayTable(name, returns, chips=sum(chip.chips for chip in chips)).checked()
    return wager.at(read_odds(max(returns))) if wager.has_one_price else wager


def expanded(wagers: Wagers, game: Game) -> list[object]:
    """List the wagers named, with each family of wagers replaced by its members."""
    if isinstance(wagers, str):
        wagers = wagers.split(",")
    if isinstance(wagers, Mapping) or not isinstance(wagers, Iterable):
        raise InputError(f"wagers must list wagers by name, not {quoted(wagers)}.")
    return [one for named in wagers for one in game.families.get(canonical(str(named)), (named,))]


def positions_of(key: object, game: Game) -> list[int]:
    """Return the positions of what a key names: an outcome, a group, a tuple, or a list with +."""
    if isinstance(key, tuple | frozenset | range):
        return _positions([as_label(member) for member in key], game)
    label = as_label(key)
    return game.members(label) or _positions([part.strip() for part in label.split("+")], game)


def _positions(labels: Sequence[str], game: Game) -> list[int]:
    found = []
    for label in labels:
        if (members := game.members(label)) is None:
            raise _unknown(label, game)
        found += members
    return found


def _unknown(label: str, game: Game) -> InputError:
    if not (game.wagers or game.groups):
        return InputError(f"Unknown outcome {quoted(label)}. Choose from {listing(game.outcomes)}.")
    source = game.path or game.name
    lister = either(f"`bayesfoa games {source}`", f"load_game({source!r})")
    return InputError(
        f"Unknown wager or outcome {quoted(label)} on {game.name}. {lister} lists them; a family "
        "goes in --wagers."
    )


def _on_outcomes(name: str, labels: Sequence[str], game: Game) -> PayTable:
    """Make a wager that wins on these labels. It is priced if the game's `payout` allows."""
    wins = set(_positions(labels, game))
    returns = tuple(UNPRICED if i in wins else 0.0 for i in range(len(game.outcomes)))
    wager = PayTable(name, returns).checked()
    if game.payout is None:
        return wager
    slots = sum(game.sizes[i] for i in wins)
    if slots >= game.payout:
        return wager
    profit = game.payout - slots
    return wager.at(
        read_odds(f"{profit:g}/{slots}" if profit % slots else f"{profit / slots:g} to 1")
    )


def _neighbours(name: str, game: Game) -> PayTable | None:
    """Make the neighbours bet of this name, or return None if the name is not of one.

    `neighbours-17` is a chip on 17 and on two pockets each side, and `neighbours-17-3` reaches
    three pockets each side.
    """
    if not (game.wheel and (found := _NEIGHBOURS.fullmatch(canonical(name)))):
        return None
    centre, size = position(found[1], game.wheel, "pocket"), len(game.wheel)
    reach = whole_number(int(found[2] or 2), "The neighbours on each side", 1, (size - 2) // 2)
    pockets = [game.wheel[(centre + step) % size] for step in range(-reach, reach + 1)]
    chips = [wager_named(pocket, game) for pocket in pockets]
    if not all(chip.is_priced for chip in chips):
        return _on_outcomes(name, pockets, game)
    return from_chips(name, chips)


def _by_numbers(name: str, game: Game) -> PayTable | None:
    """Find a house wager that is named by its numbers, or return None for any other name.

    `17-20` is the member of a family with just those numbers. `street-13` is the one member of the
    family `streets` that has that number.
    """
    if not (game.families and (found := _BY_NUMBERS.fullmatch(canonical(name)))):
        return None
    kind, numbers = found[1], {canonical(part) for part in re.split("[-/]", found[2])}
    if kind is None and len(numbers) == 2:  # 1-18 is low
        first, last = sorted(map(int, numbers))
        for group, pockets in game.groups.items():
            if len(pockets) == last - first + 1 > 2 and {*pockets} == {
                *map(str, range(first, last + 1))
            }:
                return replace(wager_named(group, game), name=name)
    if kind is None:
        members = {member for family in game.families.values() for member in family}
        matches = [member for member in members if set(member.split("+")) == numbers]
    elif f"{kind}s" in game.families:
        matches = [x for x in game.families[f"{kind}s"] if set(x.split("+")) >= numbers]
    else:
        return None
    if len(matches) == 1:
        return replace(wager_named(matches[0], game), name=name)
    if matches:
        raise InputError(f"{quoted(name)} may be {listing(matches)}. Give all of its numbers.")
    raise InputError(
        f"{game.name} has no wager {quoted(name)} on its layout. For a chip on each of any "
        "outcomes, join them with +."
    )


def spelled_as_tallied(wager: PayTable, device: Device) -> PayTable:
    index = find(wager.name, device.outcomes)
    return wager if index is None else replace(wager, name=device.outcomes[index])


def as_tallied(tables: Sequence[PayTable], game: Game, device: Device) -> Floats:
    """Return what each wager pays on the tally's outcomes, which may be groups of the game's."""
    returns = np.array([table.returns for table in tables])
    members = [game.members(outcome) or [] for outcome in device.outcomes]
    for own in filter(lambda own: len(own) > 1, members):
        if (varies := np.ptp(returns[:, own], axis=1) > 0).any():
            raise InputError(
                f"A tally of {listing(device.outcomes)} says nothing of the wager "
                f"{quoted(tables[varies.argmax()].name)}. Tally the pockets themselves."
            )
    return returns[:, [own[0] for own in members]]


def refuse_repeats(wager: PayTable, game: Game) -> None:
    """Refuse a wager such as `heads+heads`, which means two trials but would be priced as one."""
    if game.members(wager.name) is not None:
        return
    labels = [label.strip() for label in wager.name.split("+")]
    parts = [frozenset(game.members(label) or ()) for label in labels]
    wins = {place for place, value in enumerate(wager.returns) if value > 1}
    # A pay table may have any name, such as `6+6` for one that wins on 12.
    if len(set(parts)) == len(parts) or wins != set().union(*parts):
        return
    repeated = max(parts, key=parts.count)
    label = labels[parts.index(repeated)]
    event = shell_word(f"{label}: {parts.count(repeated)} in a row")
    raise InputError(
        f"{quoted(wager.name)} names {quoted(label)} more than once, but + means that any of them "
        f"wins one trial. Name each outcome once, or for a run, give `--event {event}` with one "
        "price."
    )


class Subject(NamedTuple):
    """A subject is what a forecast counts: an outcome, or a set of them."""

    name: str
    marks: tuple[float, ...]
    """This has 1 for each of the device's outcomes that counts, and 0 for the rest."""
    fair: float
    """This is its chance in one trial of a fair device."""


def subject_named(given: object, device: Device) -> Subject:
    """Return the subject that is an outcome, a group, or a wager that only wins or loses."""
    game = device.game or Game("", device.outcomes)
    is_one_label = not isinstance(given, set | frozenset | tuple | list | range)
    # A group is only its outcomes here, even where the house gives half of a losing stake back.
    if is_one_label and game.members(name := as_label(given)):
        wager = _on_outcomes(name, [name], game)
    else:
        wager = wager_named(given, game)
    if not wager.has_one_price or any(0 < value <= 1 for value in wager.returns):
        raise InputError(
            f"{quoted(wager.name)} can push or pays several prices, so it has no one count. Name "
            "the outcomes to count, joined with +."
        )
    refuse_repeats(wager, game)
    marks = (as_tallied([wager], game, device)[0] > 1).astype(float)
    name = spelled_as_tallied(wager, device).name
    return Subject(name, tuple(marks.tolist()), float(marks @ device.fair))
