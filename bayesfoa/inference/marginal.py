"""The posterior of a wager's expected score mixes continuous curves with point masses.

A score runs from 0 on the wager's worst outcome to 1 on its best. For a wager that only wins or
loses, the expected score is the chance of winning.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from bayesfoa.inference.blocks import Marginals
from bayesfoa.numerics.stable import ROUNDING, Floats

_NORMAL = NormalDist()


class Marginal:
    """This holds the distributions of Q expected scores. Quantiles and atoms need Q = 1."""

    def __init__(self, pieces: Sequence[tuple[Floats, Marginals]]) -> None:
        self._pieces = pieces
        self._points = [(w, piece.moments()[0]) for w, piece in pieces if piece.exceeds is None]
        self._curves = [(w, piece.exceeds) for w, piece in pieces if piece.exceeds is not None]

    @property
    def mean(self) -> Floats:
        return _moments(self._pieces)[1]

    @property
    def variance(self) -> Floats:
        return _moments(self._pieces)[2]

    @property
    def curve_mass(self) -> float:
        """Return the mass that is not in point masses."""
        return float(sum(weights.sum() for weights, _ in self._curves))

    @property
    def support(self) -> tuple[float, float]:
        """Return the least and the greatest value that any part with weight allows."""
        curves = [piece for w, piece in self._pieces if piece.exceeds is not None and w.any()]
        ends = [*self.atoms[0].tolist(), *(end for piece in curves for end in piece.support())]
        return min(ends), max(ends)

    def without_betas(self) -> tuple[list[Floats], Marginal]:
        """Return each part that is a beta, as its weight and two parameters, and then the rest."""
        betas = [
            np.hstack([w, *piece.betas], dtype=float) for w, piece in self._pieces if piece.betas
        ]
        rest = Marginal([(w, piece) for w, piece in self._pieces if not piece.betas])
        return [row for rows in betas for row in rows], rest

    def curve_above(self, x: ArrayLike) -> Floats:
        """Return the mass above x, leaving out the point masses."""
        at = np.asarray(x)
        masses = [(w * sf(at)).sum(axis=0) for w, sf in self._curves] or [np.zeros(at.shape)]
        return np.asarray(sum(masses[1:], masses[0]))

    def exceeds(self, x: Floats) -> Floats:
        """Return P(expected score > x). A point mass at x itself does not count."""
        mass = self.curve_above(x)
        for weights, values in self._points:
            mass = mass + (weights * (values > np.asarray(x, float) * (1 + ROUNDING))).sum(axis=0)
        return np.minimum(mass, 1)

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        """Return where the point masses lie, in ascending order, and their masses."""
        if not self._points:
            return np.empty(0), np.empty(0)
        masses, values = (np.concatenate(side)[:, 0] for side in zip(*self._points, strict=True))
        totals: dict[float, float] = defaultdict(float)
        for value, mass in sorted(zip(values.tolist(), masses.tolist(), strict=True)):
            if mass:
                totals[value] += mass
        return np.array(list(totals)), np.array(list(totals.values()))

    def quantiles(self, levels: Sequence[float]) -> Floats:
        """Return, for each level, the least x at which the distribution function reaches it."""
        wanted = np.array(levels)
        (weights, first_piece), *others = self._pieces
        if first_piece.inverse and len(weights) == 1 and not others:
            quick = first_piece.inverse(1.0 - wanted)
            if quick is not None:
                return np.asarray(quick[0])
        places, masses = self.atoms
        if not len(places):
            return self._solve(1 - wanted, np.zeros(len(wanted)), np.ones(len(wanted)))
        from_here = np.array([0, *masses[::-1]]).cumsum()[::-1]
        curve = np.array([*self.curve_above(places), 0])
        after = curve[:-1] + from_here[1:]
        first = (-after).searchsorted((wanted - 1) * (1 + 1e-15))
        edges = np.array([0, *places, 1])
        result: Floats = edges[first + 1]
        # The curves must have this much mass above the quantile, if it falls short of the atom.
        remaining = 1 - wanted - from_here[first]
        short = remaining > curve[first]
        if short.any():
            result[short] = self._solve(remaining[short], edges[first][short], result[short])
        return result

    def _solve(self, above: Floats, low: Floats, high: Floats) -> Floats:
        """Find the x between `low` and `high` to whose right the curves have the mass `above`."""
        curves = [(w, piece) for w, piece in self._pieces if piece.exceeds is not None]
        mass, mean, variance = (value.item() for value in _moments(curves))
        deviation = max(math.sqrt(variance), 1e-17)
        searches = [
            _QuantileSearch(_normal_score(share / mass), left, right, mean, deviation)
            for share, left, right in zip(above.tolist(), low.tolist(), high.tolist(), strict=True)
        ]
        while unsettled := [search for search in searches if not search.settled]:
            found = self.curve_above([search.x for search in unsettled]).tolist()
            for search, share in zip(unsettled, found, strict=True):
                search.step(_normal_score(share / mass))
        return np.array([search.x for search in searches])


def _moments(pieces: Sequence[tuple[Floats, Marginals]]) -> tuple[Floats, Floats, Floats]:
    """Return the total mass of these pieces, and the mean and variance of their mixture."""
    parts = [(weights, *piece.moments()) for weights, piece in pieces]
    mass = np.asarray(sum(w.sum(axis=0) for w, _, _ in parts))
    mean = sum((w * means).sum(axis=0) for w, means, _ in parts) / mass
    variance = sum((w * (own + (means - mean) ** 2)).sum(axis=0) for w, means, own in parts) / mass
    return mass, mean, variance


def _normal_score(share_above: float) -> float:
    """Return the standard normal z that has this share of the mass above it."""
    if 0 < share_above < 1:
        return -_NORMAL.inv_cdf(share_above)
    return math.inf if share_above <= 0 else -math.inf


class _QuantileSearch:
    """This finds a quantile by a bracketed secant search on the normal score, nearly linear in x.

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
        # The next guess's error is unknown at first. A secant's is about the product of two misses.
        error = math.inf
        if self.last and math.isfinite(miss - self.last[1]) and miss != self.last[1]:
            self.slope = (miss - self.last[1]) / (x - self.last[0])
            error = abs(miss * self.last[1])
        self.last, self.steps = (x, miss), self.steps + 1
        guess = x - miss / self.slope
        if abs(miss) < 1e-8 and (error < 1e-13 or abs(guess - x) < 2e-16 * x):
            self.x, self.settled = min(max(guess, self.low), self.high), True
        elif self.low < guess < self.high and (self.steps < 8 or self.steps % 2):
            self.x = guess
        else:
            self.x = (self.low + self.high) / 2
            self.settled = not self.low < self.x < self.high
