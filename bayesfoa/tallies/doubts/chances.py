"""These functions find how likely a list of numbers is, as counts or as trials in order.

Both chances are taken under the default prior, so that the two readings can be compared.
"""

import math
from functools import cache

import numpy as np

from bayesfoa.games.bare_device import BareDevice
from bayesfoa.games.catalogue import load_game
from bayesfoa.games.labels import canonical
from bayesfoa.numerics.almost_fair import log_chance_of_sequence
from bayesfoa.numerics.stable import Floats, Ints, log_orders, log_sum

_LOG_RANGE_OF_TRIALS = 30  # the number of trials is spread evenly over about so many e-folds
USUAL_SIZES = frozenset([4, 6, 8, 10, 12, 20, 37, 38, 100])
# It is a coincidence if a log has as many trials as a device has outcomes.
_LOG_COINCIDENCE = math.log(30)
_USUAL_DICE = ("d4", "d6", "d8", "d10", "d12", "d20", "d100")
_SUMS_OF_DICE = ("2d6", "3d6")


def log_chance_of_counts(rows: Ints, device: BareDevice) -> float:
    """Return the log chance of all these rows of counts, and of their numbers of trials."""
    trials = rows.sum(axis=1)
    of_counts = log_orders(rows) + log_chance_of_sequence(rows, device.fair, device.places)
    of_trials = -np.log(_LOG_RANGE_OF_TRIALS * (trials + 1.0))
    return float((of_counts + of_trials).sum())


def log_chance_of_trials(rows: Ints, declared: BareDevice | None) -> float:
    """Return the log chance of the rows if each lists trials in order.

    The trials are of the declared device or, if there is none, of one of the usual devices.
    """
    if declared is None:
        chances = [_on_device(rows, device) for device in _usual_devices(rows)]
        chances += [_on_device(rows, _device_of(name), is_fair=True) for name in _SUMS_OF_DICE]
    else:
        chances = [_on_device(rows, declared)]
    possible = np.isfinite(chances).any(axis=0)
    if not possible.all():
        return -math.inf
    averaged = log_sum(np.array(chances)) - math.log(len(chances))
    is_coincidence = rows.shape[1] in (USUAL_SIZES if declared is None else [len(declared)])
    return float((averaged - _LOG_COINCIDENCE * is_coincidence).sum())


def _usual_devices(rows: Ints) -> tuple[BareDevice, ...]:
    pockets = 38 if rows.max() == 37 else 37  # a log in numbers may write 00 as 37
    wheel = BareDevice(tuple(map(str, range(pockets))))
    return BareDevice(("0", "1")), *map(_device_of, _USUAL_DICE), wheel


@cache
def _device_of(name: str) -> BareDevice:
    game = load_game(name)
    return BareDevice(game.outcomes, game.slots)


def _on_device(rows: Ints, device: BareDevice, *, is_fair: bool = False) -> Floats:
    """Return each row's log chance as a sequence of trials of this device.

    It is minus infinity for a row with a number that is not one of the outcomes.
    """
    numbers, codes = np.unique(rows, return_inverse=True)
    by_label = {canonical(label): place for place, label in enumerate(device.outcomes)}
    strange = len(device)
    places = np.array([by_label.get(str(number), strange) for number in numbers.tolist()])
    counts = np.zeros((len(rows), strange + 1), np.int64)
    np.add.at(counts, (np.arange(len(rows))[:, None], places[codes.reshape(rows.shape)]), 1)

    is_possible, seen = counts[:, strange] == 0, counts[:, :strange]
    if not is_possible.any():
        return np.full(len(rows), -np.inf)
    if is_fair:
        return np.where(is_possible, seen @ np.log(device.fair), -np.inf)
    return np.where(is_possible, log_chance_of_sequence(seen, device.fair, device.places), -np.inf)
