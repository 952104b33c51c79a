"""This module defines `bayesfoa streak`."""

from typing import Annotated

from typer import Argument

import bayesfoa as bf
from bayesfoa.cli.options import Json, option
from bayesfoa.cli.output import show


def streak(
    length: Annotated[int, Argument(metavar="LENGTH", help="How many times in a row.")],
    chance: Annotated[float | None, option("The chance in one trial of what ran.", "P")] = None,
    game: Annotated[str | None, option("A fair device, in place of --chance.", "NAME")] = None,
    outcome: Annotated[
        str | None, option("What ran, as 1 or red; any outcome if not given.", "NAME")
    ] = None,
    trials: Annotated[int | None, option("How many trials you played in all.", "N")] = None,
    as_json: Json = False,
) -> None:
    """Say how often a streak comes by luck alone.

    \b
    Examples:
      bayesfoa streak 9 --chance 35% --trials 2000
      bayesfoa streak 10 --game european-roulette --outcome red
    """
    show(bf.streak(length, chance=chance, game=game, outcome=outcome, trials=trials), as_json)
