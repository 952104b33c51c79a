"""The built-in games are made by a few rules, or read from the files in `house/`."""

import json
import os
import re
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.games.game import Game
from bayesfoa.games.game_files import FORMAT, parsed_game, read_game_file
from bayesfoa.games.sizes import MAX_OUTCOMES, MAX_SLOTS

HOUSE_GAMES = ("european-roulette", "american-roulette", "french-roulette", "craps", "big-six")
RULES = {
    "coin": "Heads and tails.",
    "digits": "The digits 0 to 9.",
    "dN": f"A die of N faces, from d2 to d{MAX_OUTCOMES}.",
    "NdM": "The sum of N dice of M faces each, such as 2d6.",
}

GameLike: TypeAlias = str | os.PathLike[str] | Game
"""A game may be given by its built-in name, by the path of a game file, or as a `Game`."""


def load_game(game: GameLike) -> Game:
    """Load a built-in game by its name, or a game file by its path.

    Args:
        game: "coin", "digits", a die from "d2" to "d1000", a sum of dice such as "2d6",
            "european-roulette", "american-roulette", "french-roulette", "craps" or "big-six"; or a
            path that ends in `.toml`. A `Game` comes back as it is.

    Returns:
        The `Game`, whose `to_frame` lists the house wagers.

    Raises:
        InputError: If the name is unknown, or the file cannot be read as a game.

    What does the house keep on a place bet on 6?

    >>> edges = load_game("craps").to_frame().set_index("wager")
    >>> edges.loc["place-6", ["house_edge", "house_edge_decided"]].astype(float).round(4).tolist()
    [0.0046, 0.0152]

    That is 0.46% a roll, or 1.52% of each wager that is decided.

    See also:
        `Tally` and `decide`, whose `game` takes the same names.
    """
    if isinstance(game, Game):
        return game
    if isinstance(game, os.PathLike) or str(game).lower().endswith(".toml"):
        return read_game_file(os.fspath(game))
    return _built_in(str(game).strip().lower().replace("_", "-").replace(" ", "-"))


def game_text(game: Game) -> str:
    """Write a built-in game as the text of a game file, from which users can start their own."""
    if game.name in HOUSE_GAMES:
        return _house_text(game.name)
    keys = {"format": FORMAT, "name": game.name, "outcomes": game.outcomes, "slots": game.slots}
    keys["dice"] = game.dice if game.dice > 1 else None
    return "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items() if value)


def _house_text(name: str) -> str:
    from importlib.resources import files

    return (files("bayesfoa.games") / "house" / f"{name}.toml").read_text(encoding="utf-8")


@lru_cache(maxsize=32)
def _built_in(name: str) -> Game:
    if name in HOUSE_GAMES:
        return parsed_game(_house_text(name), name)
    if name in ("coin", "digits"):
        outcomes = ("heads", "tails") if name == "coin" else tuple("0123456789")
        return Game(name, outcomes, about=RULES[name])
    dice = re.fullmatch(r"([1-9][0-9]?)?d([0-9]{1,4})", name)
    if dice and 2 <= int(dice[2]) <= MAX_OUTCOMES:
        return _sum_of_dice(int(dice[1] or 1), int(dice[2]))
    raise InputError(
        f"Unknown game {quoted(name)}. Choose coin, digits, d2 to d{MAX_OUTCOMES}, a sum such as "
        f"2d6, {', '.join(HOUSE_GAMES)}, or a file that ends in .toml."
    )


def _sum_of_dice(dice: int, faces: int) -> Game:
    sums = tuple(str(total) for total in range(dice, dice * faces + 1))
    if dice == 1:
        return Game(f"d{faces}", sums, about=f"A die of {faces} faces.")
    if faces**dice > MAX_SLOTS or len(sums) > MAX_OUTCOMES:
        raise InputError(
            f"{dice}d{faces} passes the limit of {MAX_SLOTS:,} ways to fall, or of "
            f"{MAX_OUTCOMES:,} sums. Tally the dice one by one, with `--game d{faces}`."
        )
    ways = np.ones(1, np.int64)
    for _ in range(dice):
        ways = np.convolve(ways, np.ones(faces, np.int64))
    about = f"The sum of {dice} dice of {faces} faces."
    return Game(f"{dice}d{faces}", sums, tuple(ways.tolist()), about=about, dice=dice)
