"""This module seeds random numbers, and makes estimates that carry their Monte Carlo error."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bayesfoa.common.errors import whole_number


def generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(whole_number(seed, "seed", 0, 2**63))


class Estimate(NamedTuple):
    """An estimate is a sampled value with its Monte Carlo standard error."""

    value: float
    error: float


def quantile(values: ArrayLike, level: float) -> Estimate:
    """Estimate a quantile. Its error is half the span of one standard error in rank each way."""
    step = math.sqrt(level * (1 - level) / np.size(values))
    levels = np.clip([level - step, level, level + step], 0, 1)
    low, middle, high = np.quantile(np.asarray(values, float), levels, method="inverted_cdf")
    return Estimate(float(middle), float(high - low) / 2)


@dataclass
class RunningMean:
    """This keeps the mean of independent values that arrive in batches, in constant memory."""

    size: int = 0
    mean: float = 0.0
    squares: float = 0.0

    def add(self, values: ArrayLike) -> None:
        batch = np.asarray(values, float)
        if not batch.size:
            return
        mean, size = float(batch.mean()), self.size + batch.size
        shift = mean - self.mean
        self.squares += float(batch.var()) * batch.size + shift**2 * self.size * batch.size / size
        self.mean += shift * batch.size / size
        self.size = size

    @property
    def estimate(self) -> Estimate | None:
        if not self.size:
            return None
        error = math.sqrt(self.squares / (self.size - 1) / self.size) if self.size > 1 else math.nan
        return Estimate(self.mean, error)

    @property
    def chance(self) -> Estimate | None:
        """Estimate a chance from yes-or-no values. Its error is above 0 even if they all agree."""
        if not self.size:
            return None
        shrunk = (self.mean * self.size + 1) / (self.size + 2)
        return Estimate(self.mean, math.sqrt(shrunk * (1 - shrunk) / self.size))
