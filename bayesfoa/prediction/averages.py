"""This module finds the frequent outcome's accuracy, for a known theta or averaged over a prior."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bayesfoa.common.errors import InputError, quoted, whole_number
from bayesfoa.inference.marginal import Marginal
from bayesfoa.prediction.arrays import MAX_ROW, average_accuracy, coin_model
from bayesfoa.prediction.binomial import checked_trials, known_accuracy, plain
from bayesfoa.priors.base import Prior, PriorLike
from bayesfoa.priors.text import as_prior, names_a_family


def accuracy(
    trials: ArrayLike, theta: ArrayLike | None = None, *, prior: PriorLike | None = None
) -> Any:
    """Find the chance that the frequent outcome of `trials` predicts the next.

    Give either `theta` or `prior`. A tie is broken at random.

    Args:
        trials: The number of trials watched, or an array of them. The limit is 1e12 for a known
            theta, and a million under a prior.
        theta: The probability of the first of two outcomes, or an array of them.
        prior: A prior for that probability, or its text. The accuracy is averaged over it.

    Returns:
        A float, or an array of the broadcast shape.

    Raises:
        InputError: If there is not exactly one of `theta` and `prior`, an argument is out of
            range, the arrays do not broadcast, or the prior is not for two outcomes that stay the
            same.

    How good is the prediction after 71 tosses of a 45% coin?

    >>> round(accuracy(71, 0.45), 4)
    0.5302

    It is right 53% of the time, against 55% for someone who knew the coin. And after 100 tosses of
    a coin that is only believed to be near fair?

    >>> round(accuracy(100, prior="beta(50)"), 4)
    0.5281

    See also:
        `trials_needed`, its inverse, and `multinomial_accuracy`, for more outcomes.
    """
    refuse_prior_as_theta(theta)
    if theta is not None and prior is not None:
        raise InputError("Give either theta or a prior, not both: a known theta needs no prior.")
    if theta is not None:
        return known_accuracy(trials, theta)
    if prior is None:
        raise InputError('Give either theta, as 0.45, or a prior, as prior="beta(50)".')
    prior = as_prior(prior)
    lengths = checked_trials(trials)
    whole_number(int(lengths.max(initial=0)), "Under a prior, trials", 0, MAX_ROW)
    averages = [average_accuracy(int(length), prior) for length in lengths.ravel()]
    return plain(np.reshape(averages, lengths.shape))


def refuse_prior_as_theta(theta: object) -> None:
    """Name the right keyword to someone who passed a prior in the place of theta."""
    if isinstance(theta, Prior) or names_a_family(theta):
        raise InputError(
            f"theta must be a probability, and {quoted(str(theta))} is a prior. Pass it as prior=."
        )


def average_ceiling(prior: Prior) -> float:
    """Average `ideal_accuracy` over a prior, which gives the limit of `average_accuracy`."""
    belief = coin_model(prior).update([0, 0])
    # The likelier outcome is the one above a half, so the two excesses add up to its lead.
    return 0.5 + sum(_mean_excess(belief.marginal([outcome])) for outcome in np.eye(2))


def _mean_excess(probability: Marginal) -> float:
    """Return the mean of max(p - 1/2, 0), which is the area under P(p > x) from a half to 1."""
    from scipy import integrate

    places, masses = probability.atoms
    from_atoms = masses @ np.maximum(places - 0.5, 0)
    # Quadrature would step over a narrow prior, so cut the range ever finer towards a half, and
    # around the prior's own bulk.
    towards_half = 0.5 + 0.25 ** np.arange(1, 16)
    bulk = probability.quantiles([1e-9, 0.01, 0.5, 0.99, 1 - 1e-9])
    from_curves, *_ = integrate.quad(
        lambda x: probability.curve_above([x]).item(),
        0.5,
        1,
        points=[cut for cut in (*towards_half, *bulk) if 0.5 < cut < 1],
        epsabs=1e-13,
        epsrel=0,
        limit=200,
        full_output=True,  # a density may miss so tight a tolerance, which is worth no warning
    )
    return float(from_atoms + from_curves)
