"""The accuracy function for two outcomes, in closed form."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.numerics.stable import Floats
from bayesfoa.tallies.in_memory import MAX_TRIALS


class WorstCase(NamedTuple):
    theta: float
    shortfall: float


def _checked(values: ArrayLike, name: str, high: float, wanted: str, whole: bool) -> Floats:
    try:
        if np.asarray(values).dtype.kind not in "iufO":
            raise TypeError
        array = np.asarray(values, float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be {wanted}, not {quoted(values)}.") from None
    bad = ~((array >= 0) & (array <= high)) | (whole & (array != np.floor(array)))
    if bad.any():
        raise InputError(f"{name} must be {wanted}, not {array[bad][0]:g}.")
    return array


def checked_theta(theta: ArrayLike) -> Floats:
    return _checked(theta, "theta", 1, "a probability from 0 to 1", whole=False)


def plain(values: Any) -> Any:
    """A Python number for a scalar, and an array otherwise."""
    return np.asarray(values).item() if np.ndim(values) == 0 else values


def ideal_accuracy(theta: ArrayLike) -> Any:
    """The accuracy of someone who knows theta, which is the limit of `accuracy`."""
    theta = checked_theta(theta)
    return plain(np.maximum(theta, 1 - theta))


def shortfall(trials: ArrayLike, theta: ArrayLike) -> Any:
    """How far `accuracy` falls short of `ideal_accuracy`, to full relative precision."""
    trials = _checked(trials, "trials", MAX_TRIALS, "a whole number from 0 to 1e12", whole=True)
    theta = checked_theta(theta)
    try:
        np.broadcast_shapes(trials.shape, theta.shape)
    except ValueError:
        raise InputError(
            f"trials of shape {trials.shape} and theta of shape {theta.shape} do not broadcast."
        ) from None
    rarer = np.minimum(theta, 1 - theta)
    gap, freedom = 1 - 2 * rarer, 2 * np.floor((np.maximum(trials, 1) + 1) / 2)
    # I_m(a, a) as Student's t, which stays quick and accurate where betainc does not.
    with np.errstate(divide="ignore"):
        score = gap * np.sqrt(freedom) / (2 * np.sqrt(rarer * (1 - rarer)))
    return plain(gap * np.where(trials > 0, special.stdtr(freedom, -score), 0.5))


def accuracy(trials: ArrayLike, theta: ArrayLike) -> Any:
    """The chance that the frequent outcome of `trials` predicts the next, given theta.

    Both arguments broadcast. How good is the prediction after 71 tosses of a 45% coin?

    >>> round(accuracy(71, 0.45), 4)
    0.5302

    Right 53% of the time, against 55% for someone who knew the coin.
    """
    return ideal_accuracy(theta) - shortfall(trials, theta)


def worst_shortfall(trials: int) -> WorstCase:
    """The theta above 1/2 at which the shortfall is largest, and that shortfall."""
    from scipy import optimize

    trials = whole_number(trials, "trials", 0, MAX_TRIALS)
    if not trials:
        return WorstCase(1.0, 0.5)
    scale = 0.5 / math.sqrt(trials)
    found = optimize.minimize_scalar(
        lambda step: -shortfall(trials, 0.5 + step * scale) / scale,
        bounds=(0, 1),
        options={"xatol": 1e-10},
    )
    theta = 0.5 + float(found.x) * scale
    return WorstCase(theta, shortfall(trials, theta))
