"""How long one must watch before the frequent outcome is accurate enough."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bayesfoa.common.doubt import Doubt
from bayesfoa.common.errors import InputError, number
from bayesfoa.common.results import Result, Row
from bayesfoa.games.odds import read_odds
from bayesfoa.games.sizes import MAX_TRIALS
from bayesfoa.prediction.binomial import checked_theta, plain
from bayesfoa.prediction.multinomial import (
    Probabilities,
    checked_probabilities,
    multinomial_accuracy,
)


@dataclass(frozen=True, repr=False)
class WatchPlan(Result):
    """The fewest trials that reach a target accuracy on a known device."""

    probabilities: tuple[float, ...]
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
        names = ("probabilities", "goal", "target", "trials", "accuracy", "ceiling", "warnings")
        return {name: getattr(self, name) for name in names}


def device_of(theta: float | None, probabilities: Probabilities | None) -> Probabilities:
    if theta is None and probabilities is not None:
        return probabilities
    if theta is None or probabilities is not None:
        raise InputError("Describe the device by either theta or its probabilities.")
    return [number(theta, "theta", 0, 1), 1 - theta]


def plan(
    probabilities: Probabilities,
    target: float | None = None,
    advantage: float | None = None,
    odds: float | str | None = None,
) -> WatchPlan:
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
    # Accuracy never falls with more trials, so double and then bisect.
    low, high = -1, 0
    while not reached(high):
        if high == MAX_TRIALS:
            raise InputError(
                f"It takes more than 1e12 trials to get {goal}; the ceiling is {ceiling:.15g}."
            )
        low, high = high, min(2 * high + 1, MAX_TRIALS)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if reached(middle) else (middle, high)
    doubts = []
    if odds is not None and wanted * len(values) < 1 - 1e-12:
        doubts.append(
            Doubt(
                f"These odds would be favourable even on a fair device of {len(values)} outcomes.",
                "If the device has more, give every outcome's probability with --probabilities.",
            )
        )
    reach = multinomial_accuracy(high, values)
    return WatchPlan(tuple(values), goal, wanted, high, reach, ceiling, tuple(doubts))


def _goal(
    size: int, target: float | None, advantage: float | None, odds: float | str | None
) -> tuple[float, str]:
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
) -> Any:
    """Find the fewest trials after which the frequent outcome predicts well enough.

    Describe the device by `theta` or `probabilities`, and give one of `target`, `advantage` and
    `odds`.

    Args:
        theta: The probability of the first of two outcomes, or an array of them.
        target: The accuracy to reach.
        advantage: The expected profit to reach, per unit staked at fair odds.
        odds: A price at which to break even, written as for `decide`.
        probabilities: Each outcome's true probability, for any number of outcomes.

    Returns:
        The number of trials, or an array of the shape of `theta`.

    Raises:
        InputError: If there is not exactly one device and one goal, or 1e12 trials do not reach the
            goal.

    A 6% advantage at evens takes an accuracy of 53%. How long must one watch a 45% coin?

    >>> trials_needed(0.45, advantage=0.06)
    71

    See also:
        `accuracy`, its inverse, and `value_of_watching`, for a device whose bias is unknown.
    """
    thetas = np.array(None) if theta is None else checked_theta(theta)
    if thetas.ndim == 1 and len(thetas) > 2 and abs(thetas.sum() - 1) < 1e-9:
        raise InputError(
            "These values of theta sum to 1, like the outcomes of one device. Pass them as "
            "probabilities=, or one at a time if they are separate coins."
        )
    devices = [device_of(one, probabilities) for one in thetas.ravel().tolist()]
    plans = [plan(device, target, advantage, odds) for device in devices]
    return plain(np.reshape([one.trials for one in plans], thetas.shape))
