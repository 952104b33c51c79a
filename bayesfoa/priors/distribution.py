"""One outcome's long-run probability is given the methods of a frozen SciPy distribution here."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bayesfoa.common.errors import InputError, quoted
from bayesfoa.common.guesses import SuggestsNames
from bayesfoa.inference.marginal import Marginal
from bayesfoa.numerics.stable import ROUNDING, Floats

if TYPE_CHECKING:
    from bayesfoa.priors.posterior import Posterior

Seed = int | np.random.Generator | np.random.RandomState | None
_SMALL_TAIL = 1e-3


class LikeSciPy(ABC):
    """This gives the methods of a frozen SciPy distribution that follow from `var` and `ppf`."""

    @abstractmethod
    def var(self) -> float: ...

    @abstractmethod
    def ppf(self, q: ArrayLike) -> Any: ...

    def std(self) -> float:
        return math.sqrt(self.var())

    def median(self) -> float:
        return float(self.ppf(0.5))

    def isf(self, q: ArrayLike) -> Any:
        """Return the least value at which `sf` falls to `q`."""
        return self.ppf(1 - np.asarray(q, float))

    def interval(self, confidence: ArrayLike = 0.95) -> tuple[Any, Any]:
        """Return the equal-tailed interval. With point masses it may exceed `confidence`."""
        mass = np.asarray(confidence, float)
        if ((mass < 0) | (mass > 1)).any():
            raise InputError(f"confidence must be from 0 to 1, not {quoted(confidence)}.")
        return self.ppf((1 - mass) / 2), self.ppf((1 + mass) / 2)


@dataclass(frozen=True, repr=False, eq=False)
class OutcomeDistribution(LikeSciPy, SuggestsNames):
    """This is the distribution of one outcome's long-run probability, as `distribution` gives it.

    As in SciPy, a number gives a number and an array an array. It may have point masses, such as
    that of an exactly fair device, and so it has no `pdf`.
    """

    _posterior: Posterior
    _place: int

    @cached_property
    def marginal(self) -> Marginal:
        return self._posterior.marginal(self._scores)

    @cached_property
    def _of_the_rest(self) -> Marginal:
        return self._posterior.marginal(1 - self._scores)

    @property
    def _scores(self) -> Floats:
        scores = np.zeros(len(self._posterior.tally.outcomes))
        scores[self._place] = 1
        return scores

    def mean(self) -> float:
        return float(self.marginal.mean[0])

    def var(self) -> float:
        return float(self.marginal.variance[0])

    def support(self) -> tuple[float, float]:
        """Return the least and the greatest value that is possible."""
        return self.marginal.support

    def sf(self, x: ArrayLike) -> Any:
        """Return the probability of a value above `x`. A point mass just at `x` does not count."""
        at = np.asarray(x, float)
        above = np.where(np.isnan(at), np.nan, at < 0)
        is_inside = (at >= 0) & (at < 1)
        if is_inside.any():
            above[is_inside] = self.marginal.exceeds(at[is_inside])
        return above[()]

    def cdf(self, x: ArrayLike) -> Any:
        """Return the probability of a value of at most `x`."""
        at = np.asarray(x, float)
        below = np.array(1 - self.sf(at))
        # Subtraction loses a small lower tail. That is the upper tail of all the other outcomes.
        is_small = (at > 0) & (below < _SMALL_TAIL)
        if is_small.any():
            places, masses = self.marginal.atoms
            on_points = masses @ (places[:, None] <= at[is_small] * (1 + ROUNDING))
            below[is_small] = on_points + self._of_the_rest.curve_above(1 - at[is_small])
        return below[()]

    def ppf(self, q: ArrayLike) -> Any:
        """Return the least value at which `cdf` reaches `q`, or NaN unless `q` is from 0 to 1."""
        levels = np.asarray(q, float)
        values = np.select([levels == 0, levels == 1], self.support(), np.nan)
        is_inside = (levels > 0) & (levels < 1)
        if is_inside.any():
            values[is_inside] = self.marginal.quantiles(levels[is_inside].tolist())
        return values[()]

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Seed = None) -> Any:
        """Draw independent values. With no `random_state`, NumPy's global one is used."""
        shape = np.empty(() if size is None else size).shape
        draws: Floats = np.empty(0)
        if math.prod(shape):
            all_outcomes = self._posterior.sample(math.prod(shape), seed=seed_from(random_state))
            draws = all_outcomes[:, self._place]
        return draws.reshape(shape)[()]

    def __repr__(self) -> str:
        outcome = quoted(self._posterior.tally.outcomes[self._place])
        return f"<Distribution of P({outcome}): mean {self.mean():.4g}, std {self.std():.4g}>"


def seed_from(random_state: Seed) -> int:
    """Return a seed. One drawn from a generator advances it, so that the next draws differ."""
    if isinstance(random_state, np.random.Generator):
        return int(random_state.integers(2**31))
    if random_state is None or isinstance(random_state, np.random.RandomState):
        return int((random_state or np.random).randint(2**31 - 1))
    return random_state
