"""Telling a list of rolls from a list of counts."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from bayesfoa.games.catalogue import load_game
from bayesfoa.numerics.stable import Ints
from bayesfoa.tallies.remedies import look_unequal

_LARGEST_FACE = 100
_FEWEST = 13
_FEWEST_TOSSES = 4
_FEWEST_HEADS = 0.25  # with fewer 1s, they are likelier the first few trials of a large device
_USUAL_SIZES = frozenset([16, 20, 24, 30, 36, 37, 38, 49, 52, 54, 100])
_USUAL_DICE = (4, 6, 8, 10, 12, 20)
_LOG_CHANCE_OF_LOADING = -12  # so that small counts do not pass for the rolls of a loaded die
_SPREADS = (0.01, 0.1, 0.3)


def are_rolls(values: Sequence[object]) -> bool:
    """Whether numbers are plainly outcomes in order.

    The counts of a nearly fair device scatter like Poisson variables, and rolls scatter evenly
    over the faces. A list as long as a usual device has outcomes needs far stronger evidence.
    """
    if len(values) < _FEWEST or not all(
        isinstance(value, int | float | np.number) for value in values
    ):
        return False
    numbers = np.array(values)
    if not ((numbers >= 0) & (numbers <= _LARGEST_FACE)).all() or (numbers % 1).any():
        return False
    seen = np.bincount(numbers.astype(int))
    if (np.diff(numbers) >= 0).all():
        return False
    lead = _log_chance_as_rolls(seen) - _log_chance_as_counts(seen)
    return lead > (12 if len(values) in _USUAL_SIZES else 3)


def are_tosses(values: Sequence[object]) -> bool:
    """Whether a list is all 0s and 1s. As counts, they would hardly be a tally."""
    numbers = [value for value in values if isinstance(value, int | float | np.number)]
    is_binary = len(numbers) == len(values) and set(numbers) == {0, 1}
    if not is_binary or len(numbers) < _FEWEST_TOSSES:
        return False
    return numbers.count(1) >= max(2, _FEWEST_HEADS * len(numbers))


def _log_chance_as_rolls(seen: Ints) -> float:
    """On one die numbered from 0 or 1 up to the highest value seen, or as sums of dice."""
    lowest, highest = np.flatnonzero(seen)[[0, -1]]
    faces = seen[min(lowest, 1) :]
    chances = [-math.inf if look_unequal(faces) else -seen.sum() * math.log(len(faces))]
    if lowest == 1 and highest in _USUAL_DICE and faces.all():
        chances.append(_log_chance_if_loaded(faces) + _LOG_CHANCE_OF_LOADING)
    for game in map(load_game, ("2d6", "3d6")):
        if lowest >= game.dice and highest <= 6 * game.dice:
            chances.append(seen[game.dice :] @ np.log(game.fair[: highest + 1 - game.dice]))
    return float(max(chances))


def _log_chance_if_loaded(faces: Ints) -> float:
    """With a flat prior on the faces' probabilities."""
    log_orders = special.gammaln(faces.sum() + len(faces)) - special.gammaln(len(faces))
    return float(special.gammaln(faces + 1).sum() - log_orders)


def _log_chance_as_counts(seen: Ints) -> float:
    """Negative binomial counts, at the best of a few spreads."""
    values = np.arange(len(seen))
    mean, shape = seen @ values / seen.sum(), 1 / np.square(_SPREADS)[:, None]
    ways = special.gammaln(shape + values) - special.gammaln(shape) - special.gammaln(values + 1)
    logs = ways - shape * np.log1p(mean / shape) + values * np.log(mean / (mean + shape))
    return float((logs @ seen).max())
