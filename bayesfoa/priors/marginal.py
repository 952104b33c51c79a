"""The posterior distribution of a wager's win probability: curves plus point masses."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bayesfoa.numerics import ROUNDING, Floats
from bayesfoa.priors.parts import Marginals


class Marginal:
    """Q distributions side by side. Quantiles and atoms are for the case Q = 1."""

    def __init__(self, pieces: Sequence[tuple[Floats, Marginals]]) -> None:
        self._pieces = pieces
        self._points = [(w, piece.means) for w, piece in pieces if piece.exceeds is None]
        self._curves = [(w, piece.exceeds) for w, piece in pieces if piece.exceeds is not None]

    @cached_property
    def mean(self) -> Floats:
        return np.asarray(sum((w * piece.means).sum(axis=0) for w, piece in self._pieces))

    @cached_property
    def variance(self) -> Floats:
        return np.asarray(
            sum(
                (w * (piece.variances + (piece.means - self.mean) ** 2)).sum(axis=0)
                for w, piece in self._pieces
            )
        )

    def curve_above(self, x: ArrayLike) -> Floats:
        """The mass above x that is not in point masses."""
        at = np.asarray(x)
        return sum(((w * sf(at)).sum(axis=0) for w, sf in self._curves), np.zeros(at.shape))

    def exceeds(self, x: Floats) -> Floats:
        """P(win probability > x). A point mass at x itself does not count."""
        mass = self.curve_above(x)
        for weights, values in self._points:
            mass = mass + (weights * (values > np.asarray(x, float) * (1 + ROUNDING))).sum(axis=0)
        return np.minimum(mass, 1)

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        """Where the point masses lie, in ascending order, and their masses."""
        if not self._points:
            return np.empty(0), np.empty(0)
        masses, values = (np.concatenate(side)[:, 0] for side in zip(*self._points, strict=True))
        places, index = np.unique(values[masses > 0], return_inverse=True)
        return places, np.bincount(index, masses[masses > 0], len(places)).astype(float)

    def quantiles(self, levels: Sequence[float]) -> Floats:
        """For each level, the least x at which the distribution function reaches it."""
        wanted = np.array(levels)
        places, masses = self.atoms
        if not len(places):
            return self._solve(1 - wanted, np.zeros(len(wanted)), np.ones(len(wanted)))
        from_here = np.append(np.cumsum(masses[::-1])[::-1], 0)
        curve = np.append(self.curve_above(places), 0)
        after = curve[:-1] + from_here[1:]
        first = np.searchsorted(-after, -(1 - wanted) * (1 + 1e-15))
        edges = np.concatenate([[0], places, [1]])
        result = edges[first + 1]
        # What the curves must have above the quantile, if it falls short of the atom.
        remaining = 1 - wanted - from_here[first]
        short = remaining > curve[first]
        if short.any():
            result[short] = self._solve(remaining[short], edges[first][short], result[short])
        return result

    def _solve(self, above: Floats, low: Floats, high: Floats) -> Floats:
        """Where the curves have mass `above` to the right, between `low` and `high`."""
        curves = [(w, piece) for w, piece in self._pieces if piece.exceeds is not None]
        mass = sum(float(w.sum()) for w, _ in curves)
        mean = sum(float((w * piece.means).sum()) for w, piece in curves) / mass
        variance = sum(float((w * (p.variances + (p.means - mean) ** 2)).sum()) for w, p in curves)
        deviation = max(math.sqrt(variance / mass), 1e-17)
        searches = [
            _Search(_score(share / mass), left, right, mean, deviation)
            for share, left, right in zip(above.tolist(), low.tolist(), high.tolist(), strict=True)
        ]
        while unsettled := [search for search in searches if not search.settled]:
            found = self.curve_above([search.x for search in unsettled]).tolist()
            for search, share in zip(unsettled, found, strict=True):
                search.step(_score(share / mass))
        return np.array([search.x for search in searches])


def _score(share_above: float) -> float:
    return -float(special.ndtri(min(max(share_above, 0), 1)))


class _Search:
    """A bracketed secant search on the normal score, which is nearly linear in x.

    SciPy's root finders need three times the evaluations here, and cannot share them
    between the two ends of an interval without a larger overhead still.
    """

    def __init__(
        self, target: float, low: float, high: float, mean: float, deviation: float
    ) -> None:
        self.target, self.low, self.high, self.slope = target, low, high, 1 / deviation
        guess = mean + target * deviation
        self.x = guess if low < guess < high else (low + high) / 2
        self.last: tuple[float, float] | None = None
        self.steps, self.settled = 0, False

    def step(self, score: float) -> None:
        x, miss = self.x, score - self.target
        self.low, self.high = (x, self.high) if miss < 0 else (self.low, x)
        if abs(miss) < 2e-13 or self.high - self.low < 2e-16 * self.high + 1e-18:
            self.settled = True
            return
        if self.last and math.isfinite(miss - self.last[1]) and miss != self.last[1]:
            self.slope = (miss - self.last[1]) / (x - self.last[0])
        self.last, self.steps = (x, miss), self.steps + 1
        guess = x - miss / self.slope
        if abs(miss) < 1e-8 and abs(guess - x) < 2e-16 * x:
            self.settled = True
        elif self.low < guess < self.high and (self.steps < 8 or self.steps % 2):
            self.x = guess
        else:
            self.x = (self.low + self.high) / 2
            self.settled = not self.low < self.x < self.high
