"""A TOML game file becomes a `Game` here. `docs/reference/games.md` describes the format."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from bayesfoa.common.errors import InputError, number, quoted, whole_number
from bayesfoa.games.game import Game
from bayesfoa.games.labels import as_label, canonical, listing, position
from bayesfoa.games.odds import read_odds
from bayesfoa.games.pay_tables import PayTable
from bayesfoa.games.sizes import MAX_OUTCOMES, MAX_SLOTS, check_distinct, share_sizes, slot_sizes
from bayesfoa.games.wagers import expanded, from_chips, pay_table, wager_named

FORMAT = 1
MAX_BYTES = 1_000_000
MAX_WAGERS = 1000
_MAX_TEXT = 1000
_MAX_NAMED_IN_ALL = 5000
_TABLES = ("groups", "wagers", "families")
_KEYS = (
    *("format", "name", "about", "outcomes", "slots", "shares", "wheel", "dice", "payout"),
    *("offered", *_TABLES),
)
_DOTTED_NUMBER = re.compile(r"^[ \t]*([\w-]*[0-9])\.([0-9][\w-]*)[ \t]*=", re.MULTILINE)


def read_game_file(path: str) -> Game:
    try:
        with open(os.path.expanduser(path), "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"Cannot read the game {quoted(path, 200)}: {reason}. Check the path."
        ) from None
    try:
        if len(data) > MAX_BYTES:
            raise InputError(f"A game file is limited to {MAX_BYTES:,} bytes.")
        return replace(parsed_game(_text_of(data), Path(path).stem), path=path)
    except InputError as error:
        raise InputError(f"In {quoted(path, 200)}: {error}") from None


def parsed_game(text: str, name: str) -> Game:
    """Make the game that a file's text describes. It is called `name` if the text gives no name."""
    import tomllib

    try:
        keys = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"This is not valid TOML: {error}. Text goes in quotes, as does a key with + in it."
        ) from None
    if type(keys.get("format")) is not int or keys["format"] != FORMAT:
        raise InputError(
            f"The key 'format' is {quoted(keys['format']) if 'format' in keys else 'missing'}, "
            f"but this version of bayesfoa reads game files that start with: format = {FORMAT}"
        )
    if unknown := [key for key in keys if key not in _KEYS]:
        raise InputError(f"Unknown key {listing(unknown)}. Choose from {', '.join(_KEYS)}.")
    game = _device(keys, name)
    _refuse_keys_below_tables(keys, game)
    _refuse_decimal_points(text, keys, game)
    return _with_families(_with_wagers(game, keys), keys)


def _refuse_keys_below_tables(keys: dict[str, Any], game: Game) -> None:
    """Refuse a key that was meant for the game but stands below a table's heading.

    In TOML, any key that follows [wagers] is read as a wager.
    """
    groups = {canonical(name) for name in _section(keys, "groups")}
    for table in _TABLES:
        for key, value in _section(keys, table).items():
            names_outcomes = game.members(key) is not None or (key in groups and table != "groups")
            if (
                key in _KEYS
                and key not in keys
                and not names_outcomes
                and _is_valid_at_top_level(key, value, keys)
            ):
                raise InputError(
                    f"The key {key!r} stands below [{table}], and so is read as one of them. Move "
                    "it above the first table, or if it is one, give it another name."
                )


def _is_valid_at_top_level(key: str, value: object, keys: dict[str, Any]) -> bool:
    """Return whether `value` would be valid for `key` at the top level of a game file."""
    if key == "offered" or key in _TABLES:
        return key == "offered" and isinstance(value, list)
    try:
        _device({"outcomes": keys["outcomes"], key: value}, "")
    except InputError:
        return False
    return True


def _refuse_decimal_points(text: str, keys: dict[str, Any], game: Game) -> None:
    """Refuse a name with a decimal point that is not in quotes.

    In TOML, `over-3.5 = 1.9` is a table `over-3` with the key 5, which could pass for a pay table.
    """
    groups = {canonical(name) for name in _section(keys, "groups")}
    for head, tail in _DOTTED_NUMBER.findall(text):
        name, entries = f"{head}.{tail}", _section(keys, "wagers").get(head)
        is_misread = any(
            isinstance(_section(keys, x).get(head), dict) for x in ("groups", "families")
        )
        is_known = canonical(name) in groups or game.members(name) is not None
        if isinstance(entries, dict):
            is_misread |= is_known or (tail == "5" and len(entries) == 1)
        if is_misread:
            raise InputError(
                f"TOML reads the key {name} as a table {quoted(head)} that holds {quoted(tail)}. "
                f'Put it in quotes: "{name}".'
            )


def _text_of(data: bytes) -> str:
    is_utf16 = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    try:
        return data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeError:
        raise InputError("This is not UTF-8 text. Save it again as UTF-8.") from None


@contextmanager
def _errors_at_key(key: str) -> Iterator[None]:
    """Name `key` in any `InputError` that is raised inside the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"At the key {quoted(key)}: {error}") from None


def _device(keys: dict[str, Any], name: str) -> Game:
    """Make a game from the keys that describe its device, with no wagers yet."""
    with _errors_at_key("outcomes"):
        outcomes = _labels(keys.get("outcomes"))
        check_distinct(outcomes)
        whole_number(len(outcomes), "Their number", 2, MAX_OUTCOMES)
    if "slots" in keys and "shares" in keys:
        raise InputError("Give one of the keys 'slots' and 'shares', not both.")
    if "shares" in keys and "payout" in keys:
        raise InputError("The key 'payout' prices slots, so it cannot go with 'shares'.")
    readers: dict[str, Callable[[Any], Any]] = {
        "name": lambda value: as_label(_text(value)),
        "about": _text,
        "slots": lambda value: slot_sizes(value, outcomes),
        "shares": lambda value: share_sizes(value, outcomes),
        "wheel": lambda value: _wheel(value, outcomes),
        "dice": lambda value: _dice(value, outcomes),
        "payout": lambda value: number(value, "It", 1, MAX_SLOTS, above=True),
    }
    given: dict[str, Any] = {"name": name}
    for key in [key for key in readers if key in keys]:
        with _errors_at_key(key):
            given[key] = readers[key](keys[key])
    return Game(outcomes=outcomes, **given)


def _with_wagers(game: Game, keys: dict[str, Any]) -> Game:
    groups: dict[str, tuple[str, ...]] = {}
    for name, members in _section(keys, "groups").items():
        with _errors_at_key(f"groups.{name}"):
            if game.members(name) is not None:
                raise InputError("An outcome has this name. Give the group another.")
            labels = _labels(members)
            check_distinct(labels)
            groups[canonical(name)] = tuple(
                game.outcomes[position(x, game.outcomes)] for x in labels
            )
    wagers: dict[str, PayTable] = {}
    game = replace(game, groups=groups, wagers=wagers)
    # A large file names the same chips thousands of times, and loads many times quicker for this.
    on_outcomes = cache(lambda label: wager_named(label, game))

    def chip(label: str) -> PayTable:
        is_priced_above = canonical(label) in wagers or canonical(label) in groups
        return wager_named(label, game) if is_priced_above else on_outcomes(label)

    # Chips may lie on the wagers above them, so the game sees each wager as it is added.
    for name, entry in _section(keys, "wagers").items():
        with _errors_at_key(f"wagers.{name}"):
            wagers[canonical(name)] = _wager(as_label(name), entry, game, chip)
    return game


def _wager(name: str, entry: object, game: Game, chip: Callable[[str], PayTable]) -> PayTable:
    if isinstance(entry, dict):
        return pay_table(name, entry, game)
    if isinstance(entry, list):
        return from_chips(name, [*map(chip, _labels(entry))])
    return replace(wager_named(name, game), name=name).at(read_odds(entry))


def _with_families(game: Game, keys: dict[str, Any]) -> Game:
    families: dict[str, tuple[str, ...]] = {}
    game = replace(game, families=families)

    def members(value: object) -> tuple[str, ...]:
        names = tuple(dict.fromkeys(map(str, expanded(_labels(value), game))))
        if len(names) > MAX_WAGERS or sum(map(len, families.values())) > _MAX_NAMED_IN_ALL:
            raise InputError(
                f"A family may have {MAX_WAGERS:,} wagers, and all together {_MAX_NAMED_IN_ALL:,}."
            )
        for name in names:
            wager_named(name, game)
        return names

    for name, value in _section(keys, "families").items():
        with _errors_at_key(f"families.{name}"):
            if canonical(name) in game.wagers or game.members(name) is not None:
                raise InputError("A wager or an outcome has this name. Give the family another.")
            families[canonical(name)] = members(value)
    own = tuple(wager.name for wager in game.wagers.values())
    everything = own or (game.outcomes if game.payout else ())
    if everything and "all" not in game.wagers and game.members("all") is None:
        families.setdefault("all", everything)
    with _errors_at_key("offered"):
        return replace(game, offered=members(keys["offered"]) if "offered" in keys else everything)


def _section(keys: dict[str, Any], name: str) -> dict[str, Any]:
    section = keys.get(name, {})
    with _errors_at_key(name):
        if not isinstance(section, dict) or len(section) > MAX_WAGERS:
            raise InputError(f"It must be a table, [{name}], of at most {MAX_WAGERS:,} names.")
        if len({canonical(key) for key in section}) < len(section):
            raise InputError("Two names differ only in case or spacing. Give each once.")
    return section


def _text(value: object) -> str:
    if not isinstance(value, str) or len(value) > _MAX_TEXT:
        raise InputError(f"It must be text of at most {_MAX_TEXT:,} characters.")
    return " ".join(value.split())


def _labels(value: object) -> tuple[str, ...]:
    if not isinstance(value, list) or not 0 < len(value) <= MAX_OUTCOMES:
        found = "nothing" if value is None else quoted(value)
        raise InputError(
            f'It must list from 1 to {MAX_OUTCOMES:,} names, such as ["a", "b"]; got {found}.'
        )
    return tuple(_text(as_label(item)) for item in value)


def _wheel(value: object, outcomes: Sequence[str]) -> tuple[str, ...]:
    order = [outcomes[position(label, outcomes)] for label in _labels(value)]
    check_distinct(order)
    if missing := [outcome for outcome in outcomes if outcome not in order]:
        raise InputError(f"It must list every outcome, but leaves out {listing(missing)}.")
    return tuple(order)


def _dice(value: object, outcomes: Sequence[str]) -> int:
    dice = whole_number(value, "It", 1, MAX_OUTCOMES)
    sums = [str(dice + step) for step in range(len(outcomes))]
    if list(outcomes) != sums or (len(outcomes) - 1) % dice:
        raise InputError(f"The outcomes must then be every sum of {dice} like dice, in order.")
    return dice
