"""This module finds how long one must watch before the frequent outcome is accurate enough."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.errors import InputError, number
from bayesfoa.common.results import Result, Row
from bayesfoa.games.odds import read_odds
from bayesfoa.games.sizes import MAX_TRIALS
from bayesfoa.prediction.arrays import MAX_ROW, average_accuracy, coin_model
from bayesfoa.prediction.averages import average_ceiling, refuse_prior_as_theta
from bayesfoa.prediction.binomial import checked_theta, plain
from bayesfoa.prediction.multinomial import (
    Probabilities,
    checked_probabilities,
    multinomial_accuracy,
)
from bayesfoa.priors.base import Prior, PriorLike
from bayesfoa.priors.text import as_prior

# A density takes a quadrature for every tally, so a search to a million would last half an hour.
MAX_DENSITY_TRIALS = 20_000
# An average over many tallies carries more rounding than the closed form does.
_AVERAGE_SLACK = 1e-13


@dataclass(frozen=True, repr=False)
class WatchPlan(Result):
    """A plan gives the fewest trials to reach an accuracy, on a known device or under a prior."""

    device: tuple[float, ...] | Prior
    goal: str
    target: float
    trials: int
    accuracy: float
    ceiling: float
    _doubts: tuple[Doubt, ...]

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        return self._doubts

    def _record(self) -> Row:
        if isinstance(self.device, Prior):
            given: Row = {"prior": str(self.device)}
        else:
            given = {"probabilities": self.device}
        names = ("goal", "target", "trials", "accuracy", "ceiling", "warnings")
        return given | {name: getattr(self, name) for name in names}


def device_of(theta: float | None, probabilities: Probabilities | None) -> Probabilities:
    if theta is None and probabilities is not None:
        return probabilities
    if theta is None or probabilities is not None:
        raise InputError("Describe the device by either theta, its probabilities or a prior.")
    return [number(theta, "theta", 0, 1), 1 - theta]


def plan(
    probabilities: Probabilities,
    target: float | None = None,
    advantage: float | None = None,
    odds: float | str | None = None,
) -> WatchPlan:
    """Plan the fewest trials that reach the goal on a device of known probabilities."""
    values = checked_probabilities(probabilities)
    wanted, goal = _goal(len(values), target, advantage, odds)
    ceiling, slack = max(values), 4e-16 if len(values) == 2 else 1e-14

    def reached(trials: int) -> bool:
        return bool(multinomial_accuracy(trials, values) >= wanted - slack)

    if wanted > ceiling - 2 * slack and not reached(1):
        raise InputError(
            f"No number of trials gives {goal}: that takes an accuracy of {wanted:.10g}, and on "
            f"this device the accuracy only approaches a ceiling of {ceiling:.10g}."
        )
    trials = _fewest(reached, MAX_TRIALS)
    if trials is None:
        raise InputError(
            f"It takes more than 1e12 trials to get {goal}; the ceiling is {ceiling:.15g}."
        )
    doubts = _generous_odds(odds, wanted, len(values))
    reach = multinomial_accuracy(trials, values)
    return WatchPlan(tuple(values), goal, wanted, trials, reach, ceiling, doubts)


def plan_under_prior(
    prior: PriorLike,
    target: float | None = None,
    advantage: float | None = None,
    odds: float | str | None = None,
) -> WatchPlan:
    """Plan for two outcomes, with the accuracy averaged over a prior for theta."""
    belief = as_prior(prior)
    wanted, goal = _goal(2, target, advantage, odds)
    ceiling = average_ceiling(belief)

    @cache
    def accuracy(trials: int) -> float:
        return average_accuracy(trials, belief)

    def reached(trials: int) -> bool:
        return accuracy(trials) >= wanted - _AVERAGE_SLACK

    if wanted > ceiling - 2 * _AVERAGE_SLACK and not reached(1):
        raise InputError(
            f"No number of trials gives {goal}: that takes an accuracy of {wanted:.10g}, and under "
            f"this prior the accuracy only approaches a ceiling of {ceiling:.10g}."
        )
    has_closed_form = all(block.exact_parts(0) for block in coin_model(belief).blocks)
    limit = MAX_ROW if has_closed_form else MAX_DENSITY_TRIALS
    trials = _fewest(reached, limit)
    if trials is None:
        raise InputError(
            f"It takes more than {limit:,} trials to get {goal}, and under this prior the search "
            f"stops there. That many give an accuracy of {accuracy(limit):.10g}, and the ceiling "
            f"is {ceiling:.10g}. Ask for less."
        )
    doubts = _generous_odds(odds, wanted, 2) + _lopsided(belief)
    return WatchPlan(belief, goal, wanted, trials, accuracy(trials), ceiling, doubts)


def _fewest(reached: Callable[[int], bool], limit: int) -> int | None:
    """Return the fewest trials that reach the goal, or None if `limit` trials do not."""
    # Accuracy never falls with more trials, so double and then bisect. That holds at every theta,
    # and so for the average over any prior, however lopsided.
    low, high = -1, 0
    while not reached(high):
        if high == limit:
            return None
        low, high = high, min(2 * high + 1, limit)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if reached(middle) else (middle, high)
    return high


def _generous_odds(odds: float | str | None, break_even: float, size: int) -> tuple[Doubt, ...]:
    if odds is None or break_even * size >= 1 - 1e-12:
        return ()
    cause = f"These odds would be favourable even on a fair device of {size} outcomes."
    remedy = "If the device has more, give every outcome's probability with --probabilities."
    return (Doubt(cause, remedy),)


def _lopsided(prior: Prior) -> tuple[Doubt, ...]:
    if not prior.favours_some:
        return ()
    cause = "The prior is not symmetric, so the frequent outcome may not be the best prediction."
    remedy = "Backing the outcome that the posterior favours may reach the goal sooner."
    return (Doubt(cause, remedy),)


def _goal(
    size: int, target: float | None, advantage: float | None, odds: float | str | None
) -> tuple[float, str]:
    """Return the accuracy that the one goal given calls for, and that goal in words."""
    if sum(value is not None for value in (target, advantage, odds)) != 1:
        raise InputError("Give exactly one goal: a target accuracy, an advantage, or odds.")
    if odds is not None:
        price = read_odds(odds)
        return 1 / price.decimal, f"break-even at {price}"
    if advantage is not None:
        advantage = number(advantage, "advantage", 0, size - 1)
        return (1 + advantage) / size, f"a {advantage * 100:.6g}% advantage"
    target = number(target, "The target accuracy", 0, 1)
    return target, f"{target * 100:.10g}% accuracy"


def trials_needed(
    theta: ArrayLike | None = None,
    target: float | None = None,
    *,
    advantage: float | None = None,
    odds: float | str | None = None,
    probabilities: Probabilities | None = None,
    prior: PriorLike | None = None,
) -> Any:
    """Find the fewest trials after which the frequent outcome predicts well enough.

    Describe the device by `theta`, `probabilities` or `prior`, and give one of `target`,
    `advantage` and `odds`.

    Args:
        theta: The probability of the first of two outcomes, or an array of them.
        target: The accuracy to reach.
        advantage: The expected profit to reach, per unit staked at fair odds.
        odds: A price at which to break even, written as for `decide`.
        probabilities: Each outcome's true probability, for any number of outcomes.
        prior: A prior for theta, or its text. The accuracy is averaged over it.

    Returns:
        The number of trials, or an array of the shape of `theta`.

    Raises:
        InputError: If there is not exactly one device and one goal, the goal is beyond the
            ceiling, or it takes too many trials: over 1e12 on a known device, a million under a
            prior, or 20,000 under a `Density`.

    A 6% advantage at evens takes an accuracy of 53%. How long must one watch a 45% coin?

    >>> trials_needed(0.45, advantage=0.06)
    71

    And a coin that is only believed to be near fair?

    >>> trials_needed(prior="beta(50)", advantage=0.06)
    133

    See also:
        `accuracy`, its inverse, and `value_of_watching`, for when you already have a tally.
    """
    refuse_prior_as_theta(theta)
    if prior is not None:
        if theta is not None or probabilities is not None:
            known = "probabilities" if theta is None else "theta"
            raise InputError(
                f"Give either {known} or a prior, not both: a known device needs no prior."
            )
        return plan_under_prior(prior, target, advantage, odds).trials
    thetas = np.array(None) if theta is None else checked_theta(theta)
    if thetas.ndim == 1 and len(thetas) > 2 and abs(thetas.sum() - 1) < 1e-9:
        raise InputError(
            "These values of theta sum to 1, like the outcomes of one device. Pass them as "
            "probabilities=, or one at a time if they are separate coins."
        )
    devices = [device_of(one, probabilities) for one in thetas.ravel().tolist()]
    plans = [plan(device, target, advantage, odds) for device in devices]
    return plain(np.reshape([one.trials for one in plans], thetas.shape))
