"""This module finds the chance of a run: one outcome so many times in a row, within n trials.

Outcome k has the chance p, and a run of it must be r long. Let a(n) be the chance of a run within
n trials. The first run ends at trial n, and is of k, just if the last r trials are k and those
before them were *clear* for k: they held no run, and did not end in k. So

    ends_k(n)  = clear_k(n - r) p^r
    a(n)       = a(n - 1) + the sum of ends(n) over outcomes
    clear_k(n) = (1 - a(n - 1)) (1 - p) - the sum of ends(n) over the other outcomes

with clear_k(0) = 1. The chance a(n) is only ever added to, so a tiny one keeps its digits.

The hazard of a first run soon settles to a constant. From there on, the wait is geometric.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from bayesfoa.numerics.stable import Floats, Ints

MAX_RUN = 1000

# The hazard gains about a digit for each length of run that goes by, so this many settle it.
_LENGTHS_TO_SETTLE = 30
_LOG_OF_UNDERFLOW = -750
_CELLS_AT_ONCE = 2**22


class RunChances:
    """This gives the chance of a run on each of N devices, for up to `trials` trials.

    `chances` holds those of the K outcomes whose runs count, (K, N), and they need not sum to 1.
    `lengths` says how long a run of each must be, (K,).
    """

    def __init__(self, chances: Floats, lengths: Ints, trials: float = math.inf) -> None:
        # A run whose chance underflows never comes, so there is no need to wait out its length.
        with np.errstate(divide="ignore"):
            log_likeliest = np.minimum(np.log(chances.max(axis=1)), -1e-18)
        lengths = np.minimum(lengths, 1 + _LOG_OF_UNDERFLOW // log_likeliest).astype(np.int64)
        self._steps = _steps_to_follow(int(lengths.max()), trials)
        self._within, last_ends = _follow(chances, lengths, self._steps)
        self._hazard = np.clip(last_ends / np.maximum(1 - self._within[-2], 1e-300), 0, 1 - 1e-16)

    def within(self, trials: int) -> Floats:
        """Return the chance of a run within this many trials, (N,)."""
        if trials <= self._steps:
            return np.asarray(self._within[trials])
        so_far = self._within[-1]
        later = -np.expm1((trials - self._steps) * np.log1p(-self._hazard))
        return np.asarray(so_far + (1 - so_far) * later)

    def median_trials(self) -> int | None:
        """Return the fewest trials that make a run on the first device as likely as not.

        It is None where the number is beyond the range of a float.
        """
        within, hazard = self._within[:, 0], float(self._hazard[0])
        if within[-1] >= 0.5:
            return int((within >= 0.5).argmax())
        if hazard < 1e-300:
            return None
        return self._steps + math.ceil(math.log(0.5 / (1 - within[-1])) / math.log1p(-hazard))


def _steps_to_follow(longest: int, trials: float) -> int:
    return int(min(trials, _LENGTHS_TO_SETTLE * (longest + 1)))


def _follow(chances: Floats, lengths: Ints, steps: int) -> tuple[Floats, Floats]:
    """Run the recursion. Return a(n) from 0 to `steps`, (steps + 1, N), and its last rise."""
    at_once = chances ** lengths[:, None]
    outcomes, shortest, longest = np.arange(len(lengths)), lengths.min(), lengths.max()
    within = np.zeros((steps + 1, chances.shape[1]))
    # The rows before `longest` stand for trials before the first, when no run can begin.
    clear = np.zeros((longest + steps + 1, *chances.shape))
    clear[longest] = 1
    # No run begins and ends within fewer than `shortest` trials, so that many go in one step.
    for start in range(1, steps + 1, shortest):
        n = np.arange(start, min(start + shortest, steps + 1))
        ends = clear[longest + n[:, None] - lengths, outcomes] * at_once
        any_ends = ends.sum(axis=1)
        within[n] = np.minimum(within[start - 1] + any_ends.cumsum(axis=0), 1)
        others_end = any_ends[:, None] - ends
        clear[longest + n] = (1 - within[n - 1, None]) * (1 - chances) - others_end
    return within, any_ends[-1]


def chance_of_run(chance: ArrayLike, length: int, trials: int) -> Floats:
    """Return the chance of a run of one outcome within `trials`, for each chance of the outcome."""
    chances = np.asarray(chance, float)
    batches = 1 + chances.size * _steps_to_follow(length, trials) // _CELLS_AT_ONCE
    found = [
        RunChances(batch[None], np.array([length]), trials).within(trials)
        for batch in np.array_split(chances.ravel(), batches)
    ]
    return np.concatenate(found).reshape(chances.shape)
