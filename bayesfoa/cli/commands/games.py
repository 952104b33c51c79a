"""This module defines `bayesfoa games`."""

import os
from typing import Annotated

from typer import Argument

from bayesfoa.cli.options import Json, option
from bayesfoa.cli.output import say, show, show_card, show_json
from bayesfoa.common.errors import InputError
from bayesfoa.games.catalogue import HOUSE_GAMES, RULES, game_text, load_game
from bayesfoa.games.game import Game
from bayesfoa.views.cards.games import catalogue_card
from bayesfoa.views.files import replacing


def games(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="A game, or a .toml file.")] = None,
    output: Annotated[str | None, option("Copy a built-in game to a .toml file.", "PATH")] = None,
    as_json: Json = False,
) -> None:
    """List the games, or one game's wagers, pay tables and house edges.

    \b
    Examples:
      bayesfoa games craps
      bayesfoa games european-roulette --output our-wheel.toml
    """
    game = None if name is None else load_game(name)
    if output is not None:
        _copy(game, output)
    if game is not None:
        show(game, as_json)
        return
    about = RULES | {house: load_game(house).about for house in HOUSE_GAMES}
    rows = [{"name": name, "about": text} for name, text in about.items()]
    if as_json:
        show_json({"games": rows})
    else:
        show_card(catalogue_card(rows))


def _copy(game: Game | None, output: str) -> None:
    if game is None or game.path:
        raise InputError("--output copies a built-in game. Name one, such as craps.")
    if not output.lower().endswith(".toml"):
        raise InputError(f"The output {output!r} must end in .toml.")
    if os.path.exists(output):  # it may hold the user's own edits
        raise InputError(f"{output!r} already exists. Delete it, or give another name.")
    with replacing(output) as stream:
        stream.write(game_text(game))
    say(f"Wrote {output}. Edit it, and pass it to --game.")
