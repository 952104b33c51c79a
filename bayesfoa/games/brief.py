"""A true device, described by only the outcomes that differ from the rest."""

import math

import numpy as np

from bayesfoa.common.errors import InputError, number, quoted
from bayesfoa.common.inputs import Labelled
from bayesfoa.games.declaration import Declaration
from bayesfoa.games.game import Game
from bayesfoa.games.sizes import positions
from bayesfoa.games.wagers import positions_of


def is_brief(probabilities: Labelled[float]) -> bool:
    """Whether they leave something to the other outcomes."""
    pairs = list(probabilities.items())
    total = math.fsum(number(p, "Each of the device's probabilities", 0, 1) for _, p in pairs)
    return total < 1 - 1e-9


def spelled_out(probabilities: Labelled[float], declaration: Declaration) -> dict[str, float]:
    """A probability for each outcome. Within a key such as `4+21`, and among the outcomes that
    no key names, they keep their fair proportions.
    """
    if declaration.labels() is None:
        raise InputError(
            "The device's probabilities sum to less than 1. Give every outcome's, or name the "
            "other outcomes with --game or --outcomes, and they share the rest."
        )
    device = declaration.device()
    game, found = device.game or Game("", device.outcomes), np.full(len(device), np.nan)
    for key, probability in probabilities.items():
        labels = [game.outcomes[i] for i in positions_of(key, game)]
        places = positions(labels, device.outcomes)
        if len(set(places)) < len(places) or not np.isnan(found[places]).all():
            raise InputError(f"An outcome in {quoted(key)} is given twice. Give each once.")
        found[places] = probability * device.fair[places] / device.fair[places].sum()
    if not (rest := np.isnan(found)).any():
        raise InputError(f"The device's probabilities must sum to 1, not {found.sum():.12g}.")
    found[rest] = (1 - found[~rest].sum()) * device.fair[rest] / device.fair[rest].sum()
    return dict(zip(device.outcomes, found.tolist(), strict=True))
