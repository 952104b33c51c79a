"""The accuracy function for two outcomes is computed here in closed form."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.games.sizes import MAX_TRIALS
from bayesfoa.numerics.stable import Floats


class WorstCase(NamedTuple):
    """`worst_shortfall` returns the largest `shortfall` and its `theta` as this named tuple."""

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


def checked_trials(trials: ArrayLike) -> Floats:
    return _checked(trials, "trials", MAX_TRIALS, "a whole number from 0 to 1e12", whole=True)


def plain(values: Any) -> Any:
    """Return a Python number for a scalar, and an array as it is."""
    return np.asarray(values).item() if np.ndim(values) == 0 else values


def ideal_accuracy(theta: ArrayLike) -> Any:
    """Find the accuracy of someone who knows theta, which is the limit of `accuracy`.

    Args:
        theta: The probability of the first of two outcomes, or an array of them.

    Returns:
        The larger of theta and 1 - theta, as a float or an array.

    Raises:
        InputError: If theta is not from 0 to 1.

    >>> ideal_accuracy(0.25)
    0.75

    See also:
        `shortfall`, for the gap between the two.
    """
    theta = checked_theta(theta)
    return plain(np.maximum(theta, 1 - theta))


def shortfall(trials: ArrayLike, theta: ArrayLike) -> Any:
    """Find how far `accuracy` falls short of `ideal_accuracy`, to full relative precision.

    Args:
        trials: The number of trials watched, up to 1e12, or an array of them.
        theta: The probability of the first of two outcomes, or an array of them.

    Returns:
        The accuracy lost by not knowing theta: a float, or an array of the broadcast shape.

    Raises:
        InputError: If an argument is out of range, or the two do not broadcast.

    >>> round(shortfall(1, 0.6), 6)  # 0.6 - (0.6 * 0.6 + 0.4 * 0.4)
    0.08

    See also:
        `worst_shortfall`, for its largest value over theta.
    """
    trials = checked_trials(trials)
    theta = checked_theta(theta)
    try:
        np.broadcast_shapes(trials.shape, theta.shape)
    except ValueError:
        raise InputError(
            f"trials of shape {trials.shape} and theta of shape {theta.shape} do not broadcast."
        ) from None
    rarer = np.minimum(theta, 1 - theta)
    gap, freedom = 1 - 2 * rarer, 2 * np.floor((np.maximum(trials, 1) + 1) / 2)
    # I_m(a, a) is found by Student's t, which stays quick and accurate where betainc does not.
    with np.errstate(divide="ignore"):
        score = gap * np.sqrt(freedom) / (2 * np.sqrt(rarer * (1 - rarer)))
    return plain(gap * np.where(trials > 0, special.stdtr(freedom, -score), 0.5))


def known_accuracy(trials: ArrayLike, theta: ArrayLike) -> Any:
    """Return the frequent outcome's accuracy for a known theta."""
    return ideal_accuracy(theta) - shortfall(trials, theta)


def worst_shortfall(trials: int) -> WorstCase:
    """Find the theta at which not knowing it costs the most accuracy.

    Args:
        trials: The number of trials watched.

    Returns:
        A named tuple of that `theta`, above 1/2, and its `shortfall`.

    Raises:
        InputError: If `trials` is not a whole number from 0 to 1e12.

    After one trial the shortfall is (2 theta - 1) (1 - theta).

    >>> [round(value, 4) for value in worst_shortfall(1)]
    [0.75, 0.125]

    See also:
        `shortfall`, and `plot.shortfalls`.
    """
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
