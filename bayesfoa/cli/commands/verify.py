"""This module defines `bayesfoa verify`."""

from typing import Annotated

import bayesfoa as bf
from bayesfoa.cli.options import (
    Json,
    OnePrior,
    option,
)
from bayesfoa.cli.output import show


def verify(
    prior: OnePrior = None,
    max_trials: Annotated[int, option("Check every tally up to this size.", "N")] = 100,
    outcomes: Annotated[str | None, option("How many outcomes, or their names.", "K")] = None,
    game: Annotated[str | None, option("A game, for its number of outcomes.", "NAME")] = None,
    as_json: Json = False,
) -> None:
    """Check in exact arithmetic that no prediction beats the frequent outcome.

    \b
    Example:
      bayesfoa verify --prior "beta(2, 5)" --max-trials 200
    """
    show(bf.verify_optimality(prior, max_trials, outcomes=outcomes, game=game), as_json)
