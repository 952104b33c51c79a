"""A prediction array is any rule for calling the next of two outcomes from the counts so far."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bayesfoa.common.errors import InputError, number, quoted, whole_number
from bayesfoa.common.results import frozen
from bayesfoa.games.declaration import Outcomes, device_of_equal_outcomes
from bayesfoa.games.device import numbered
from bayesfoa.inference.belief import Model
from bayesfoa.numerics.stable import Floats, binomial_log_pmf
from bayesfoa.prediction.binomial import checked_theta, plain
from bayesfoa.priors.base import PriorLike, model_of
from bayesfoa.priors.text import as_prior

MAX_ROW = 10**6


@dataclass(frozen=True, init=False, eq=False)
class PredictionArray:
    """A prediction array is a rule for calling the next of two outcomes from the counts so far.

    Its entry phi is the chance of calling the first outcome, when that came up `count` times in
    `trials`. Theta is the first outcome's probability.

    Args:
        phi: The rows, of lengths 1, 2, 3 and so on from no trials, or a function of (trials,
            count).

    Raises:
        InputError: If a row has the wrong length, or an entry is not from 0 to 1.

    >>> contrarian = PredictionArray(lambda trials, count: count < trials / 2)
    >>> round(contrarian.accuracy(3, 0.6), 4)
    0.4704

    See also:
        `verify_optimality`, which checks that no rule beats the frequent outcome.
    """

    _row: Callable[[int], Floats]

    def __init__(self, phi: Iterable[Iterable[float]] | Callable[[int, int], float]) -> None:
        if callable(phi):
            row = partial(_computed_row, phi)
        elif isinstance(phi, Iterable):
            row = partial(_listed_row, [_checked_row(k, values) for k, values in enumerate(phi)])
        else:
            raise InputError(f"A prediction array is rows or a function, not {quoted(phi)}.")
        object.__setattr__(self, "_row", row)

    @classmethod
    def _from_rows(cls, row: Callable[[int], Floats]) -> PredictionArray:
        array = object.__new__(cls)
        object.__setattr__(array, "_row", row)
        return array

    @classmethod
    def frequent_outcome(cls) -> PredictionArray:
        """Return the array that calls the outcome seen most often, and tosses a coin on a tie."""
        return cls._from_rows(_frequent_row)

    @classmethod
    def bayes_optimal(cls, prior: PriorLike) -> PredictionArray:
        """Return the array that calls the likelier outcome under `prior`, or tosses on a tie."""
        return cls._from_rows(partial(_optimal_row, coin_model(prior)))

    def row(self, trials: int) -> Floats:
        """Return an array of phi for each count from 0 to `trials`."""
        return self._row(whole_number(trials, "trials", 0, MAX_ROW))

    def p_correct(self, trials: int, count: int, theta: ArrayLike) -> Any:
        """Return the chance that the call after `count` in `trials` is right, given `theta`."""
        phi = self.row(trials)[whole_number(count, "count", 0, int(trials))]
        return plain(_correct(phi, checked_theta(theta)))

    def posterior_p_correct(self, trials: int, count: int, prior: PriorLike) -> float:
        """Return the chance under `prior` that the call after `count` in `trials` is right."""
        count = whole_number(count, "count", 0, whole_number(trials, "trials", 0, MAX_ROW))
        mean = coin_model(prior).update([count, trials - count]).mean[0, 0]
        return float(self.p_correct(trials, count, mean))

    def accuracy(self, trials: int, theta: ArrayLike) -> Any:
        """Return the chance of a right call after `trials`, over all counts, given `theta`."""
        phi, thetas = self.row(trials), checked_theta(theta)
        counts = np.arange(len(phi))
        sums = [
            np.exp(binomial_log_pmf(counts, len(phi) - 1, one)) @ _correct(phi, one)
            for one in thetas.ravel().tolist()
        ]
        return plain(np.reshape(sums, thetas.shape))

    def average_accuracy(self, trials: int, prior: PriorLike | None = None) -> float:
        """Return the accuracy after `trials`, averaged over `prior`; `AlmostFair()` by default."""
        phi, model = self.row(trials), coin_model(prior)
        tallies, chances = model.futures([0, 0], len(phi) - 1)
        likely = chances > 0
        return float(chances[likely] @ _correct(phi[likely], model.means(tallies[likely])[:, 0]))


def _correct(phi: Any, theta: Any) -> Any:
    return 1 - phi + (2 * phi - 1) * theta


def coin_model(prior: PriorLike | None) -> Model:
    """Lay a prior out for two outcomes that are equal by design."""
    return model_of(as_prior(prior), numbered(2))


def _checked_row(trials: int, values: Iterable[Any]) -> Floats:
    row = list(values) if isinstance(values, Iterable) else []
    if len(row) != trials + 1:
        raise InputError(f"Row {trials} of a prediction array needs {trials + 1} entries.")
    entries = (float(x) if isinstance(x, bool | np.bool_) else x for x in row)
    return frozen(np.array([number(x, f"An entry in row {trials}", 0, 1) for x in entries]))


def _computed_row(phi: Callable[[int, int], float], trials: int) -> Floats:
    return _checked_row(trials, [phi(trials, count) for count in range(trials + 1)])


def _listed_row(rows: list[Floats], trials: int) -> Floats:
    if trials >= len(rows):
        raise InputError(f"The array has {len(rows)} rows, so it says nothing of {trials} trials.")
    return rows[trials]


def _frequent_row(trials: int) -> Floats:
    return np.asarray((1 + np.sign(2 * np.arange(trials + 1) - trials)) / 2)


def _optimal_row(model: Model, trials: int) -> Floats:
    """Return phi for each count: 1 or 0 by the posterior's likelier outcome, and 1/2 on a tie."""
    tallies = model.futures([0, 0], trials)[0]
    possible = np.concatenate(
        [np.isfinite(model.update(tallies[i]).log_evidence) for i in model.batches(trials + 1)]
    )
    lead = np.zeros(trials + 1)
    lead[possible] = model.means(tallies[possible]) @ [1, -1]
    return np.asarray((1 + np.sign(lead) * (np.abs(lead) > 1e-15)) / 2)


def average_accuracy(trials: int, prior: PriorLike | None = None) -> float:
    """Average the frequent outcome's accuracy over a prior, for two outcomes.

    Args:
        trials: The number of trials watched, up to a million.
        prior: A prior or its text; `AlmostFair()` by default.

    Returns:
        The chance, before any trial is seen, that the prediction will be right.

    Raises:
        InputError: If `trials` is out of range, or the prior is not for two outcomes that stay the
            same.

    >>> round(average_accuracy(1, "uniform"), 6)
    0.666667

    See also:
        `accuracy`, for a known theta.
    """
    return PredictionArray.frequent_outcome().average_accuracy(trials, prior)


def covariance(prior: PriorLike, *, outcomes: Outcomes = 2) -> float:
    """Find the covariance of two trials' showing the first outcome.

    Args:
        prior: A prior or its text.
        outcomes: The device's equally likely outcomes: their number, or their labels.

    Returns:
        The covariance, which is the prior variance of that outcome's probability.

    Raises:
        InputError: If the prior does not suit these outcomes, or is a `Changing` one.

    >>> round(covariance("uniform"), 6)  # 1/12
    0.083333

    See also:
        `Prior.spread`, for the same on a relative scale.
    """
    device = device_of_equal_outcomes(outcomes)
    belief = model_of(as_prior(prior), device).update([0] * len(device))
    return float(belief.marginal(np.eye(1, len(device))).variance[0])
