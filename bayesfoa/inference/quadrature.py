"""A density for two outcomes is integrated here, by quadrature that adapts to the posterior.

It works in z = logit(theta), where the integrand has no singular ends. Panels use nested
Clenshaw-Curtis rules; their nodes include the edges, so a peak cannot hide at one.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

import numpy as np
from scipy import special

from bayesfoa.common.errors import InputError
from bayesfoa.inference.blocks import Block, Counts, Marginals
from bayesfoa.numerics import stable
from bayesfoa.numerics.stable import Floats, Ints

_BATCH = 32
_MAX_PANELS = 3000
_TOLERANCE = 1e-10


def _clenshaw_curtis(order: int) -> tuple[Floats, Floats]:
    nodes = -np.cos(np.pi * np.arange(order + 1) / order)
    moments = [0 if degree % 2 else 2 / (1 - degree**2) for degree in range(order + 1)]
    weights = np.linalg.solve(np.polynomial.chebyshev.chebvander(nodes, order).T, moments)
    return (nodes + 1) / 2, weights / 2


_NODES, _WEIGHTS = _clenshaw_curtis(32)
_ERROR_WEIGHTS = _WEIGHTS.copy()
_ERROR_WEIGHTS[::2] -= _clenshaw_curtis(16)[1]


class Panels:
    """Panels split the range of z finely enough to integrate the posteriors after T tallies.

    `masses` holds each posterior's mass at each node of each panel.
    """

    def __init__(self, log_density: Callable[[Floats], Floats], edges: Floats, seen: Floats):
        self._log_density = log_density
        self._first, self._second = (seen + 1)[:, :, None, None]
        centres = np.log(self._first / self._second)[:, 0]
        widths = np.sqrt(1 / self._first + 1 / self._second)[:, 0]
        # Snapping to a grid lets similar tallies share their break points.
        grid = 2.0 ** np.ceil(np.log2(2 * widths))
        around = (np.round(centres / grid) + np.array([-16, -4, -2, 0, 2, 4, 16])) * grid
        self.edges = np.union1d(edges, np.clip(around, edges[0], edges[-1]))
        for _ in range(80):
            errors = self._integrate()
            rough = errors.max(axis=0) > 1
            if not rough.any() or len(self.edges) > _MAX_PANELS:
                break
            middles = (self.edges[:-1] + self.edges[1:]) / 2
            self.edges = np.union1d(self.edges, middles[rough])
        if errors.sum(axis=1).max() > 1000 + len(self.edges):
            raise InputError(
                "The density is too rough, or underflows, where the posterior lies. Smooth or "
                "widen it, give a SciPy distribution, or use a beta or discrete prior."
            )

    def log_integrand(self, z: Floats) -> Floats:
        """Return the log of density * likelihood * Jacobian, with the last two peaking at 1."""
        total, smaller = self._first + self._second, np.minimum(self._first, self._second)
        side = np.where(self._first > self._second, -1, 1)
        shift = side * (z - np.log(self._first / self._second))
        likelihood = smaller * shift - total * np.log1p(smaller / total * np.expm1(shift))
        logs: Floats = likelihood + self._log_density(z)
        return logs

    def _integrate(self) -> Floats:
        """Integrate on the current panels, and return errors as multiples of the tolerance."""
        widths = np.diff(self.edges)
        self.nodes = self.edges[:-1, None] + widths[:, None] * _NODES
        logs = self.log_integrand(self.nodes)
        top = logs.max(axis=(1, 2), keepdims=True)
        if not np.isfinite(top).all():
            raise InputError("The density is zero everywhere that it was tried between 0 and 1.")
        values = np.exp(logs - top) * widths[:, None]
        total = (values @ _WEIGHTS).sum(axis=1)[:, None, None]
        self.masses: Floats = values * _WEIGHTS / total
        self.log_total: Floats = top + np.log(total)
        tolerance = (_TOLERANCE + 4e-15 * np.abs(top)) * total
        errors: Floats = np.abs(values @ _ERROR_WEIGHTS) / tolerance[:, 0]
        return errors

    def expectation(self, values: Floats) -> Floats:
        expected: Floats = (self.masses * values).sum(axis=(1, 2))
        return expected

    def above(self, z: Floats) -> Floats:
        """Return each posterior's mass above each value in its row of z, (T, Q)."""
        z = np.clip(z, self.edges[0], self.edges[-1])
        panel = np.minimum(np.searchsorted(self.edges, z, side="right"), len(self.edges) - 1)
        widths = self.edges[panel] - z
        logs = self.log_integrand(z[..., None] + widths[..., None] * _NODES)
        partial = np.exp(logs - self.log_total) @ _WEIGHTS * widths
        whole = np.cumsum(self.masses.sum(axis=2)[:, ::-1], axis=1)[:, ::-1]
        rest = np.take_along_axis(np.pad(whole, ((0, 0), (0, 1))), panel, axis=1)
        mass: Floats = partial + rest
        return mass


class Curve(Block):
    """This block holds one symmetric density for two outcomes, as its log in z = logit(theta)."""

    def __init__(self, log_density: Callable[[Floats], Floats], edges: Floats, floor: float):
        self.weights = [Fraction(1)]
        self._log_density, self._floor = log_density, floor
        self.prior = Panels(log_density, edges, np.zeros((2, 1)))

    def _panels(self, seen: Floats) -> Panels:
        panels = Panels(self._log_density, self.prior.edges, seen)
        peaks = panels.nodes.ravel()[panels.masses.reshape(seen.shape[1], -1).argmax(axis=1)]
        if (self._log_density(peaks) < self._floor).any():
            raise InputError(
                "The tally lies where the density underflows to zero. Give a SciPy distribution, "
                "whose log density is known, or a wider prior."
            )
        return panels

    @staticmethod
    def _batches(seen: Floats) -> list[Ints]:
        order = np.argsort((seen[0] + 1) / (seen[1] + 1))
        return [order[start : start + _BATCH] for start in range(0, len(order), _BATCH)]

    def _summary(self, counts: Counts) -> Floats:
        return _summarise(self, counts.seen.tobytes())

    def log_factors(self, counts: Counts) -> Floats:
        peak = stable.deviance(counts.seen + 1, counts.trials / 2 + 1, counts.excess).sum(axis=0)
        return np.asarray(self._summary(counts)[:1] + peak - self.prior.log_total.item())

    def mean(self, counts: Counts, weights: Floats) -> Floats:
        return self._summary(counts)[1:3] * weights

    def marginals(self, counts: Counts, scores: Floats) -> Marginals:
        summary = self._summary(counts)
        means = (summary[1:3] * scores).sum(axis=0, keepdims=True)
        # By symmetry, asking about the second outcome is asking about the first of the mirror.
        hits = (counts.seen * scores).sum(axis=0)
        seen = np.array([hits, counts.trials - hits])
        only = self._panels(seen) if len(hits) == 1 else None

        def exceeds(x: Floats) -> Floats:
            z = special.logit(np.asarray(x, float))
            if only is not None:
                return only.above(z.reshape(1, -1))
            mass, z = np.empty(len(hits)), np.broadcast_to(z, hits.shape)
            for rows in self._batches(seen):
                mass[rows] = self._panels(seen[:, rows]).above(z[rows, None])[:, 0]
            return mass[None]

        return Marginals(lambda: (means, summary[3:]), exceeds, support=self._support)

    def _support(self) -> tuple[float, float]:
        """Find where the density ends, by bisection beyond the last node at which it is not 0."""
        nodes = self.prior.nodes.ravel()
        last = np.flatnonzero(self._log_density(nodes) > -np.inf)[-1]
        beyond = nodes[min(last + 1, len(nodes) - 1)]
        end = stable.boundary(
            lambda z: self._log_density(np.array([z]))[0] > -np.inf, nodes[last], beyond
        )
        low, high = special.expit([-end, end]).round(14).tolist()
        return low, high

    def draw(self, counts: Counts, part: int, size: int, rng: np.random.Generator) -> Floats:
        panels = self._panels(counts.seen)
        steps = np.linspace(0, len(panels.edges) - 1, 256 * (len(panels.edges) - 1) + 1)
        grid = np.interp(steps, np.arange(len(panels.edges)), panels.edges)
        heights = np.exp(panels.log_integrand((grid[:-1] + grid[1:]) / 2) - panels.log_total)
        cumulative = np.cumsum(np.append(0, heights.ravel() * np.diff(grid)))
        z = np.interp(rng.random(size) * cumulative[-1], cumulative, grid)
        return np.column_stack([special.expit(z), special.expit(-z)])


@lru_cache(maxsize=8)
def _summarise(curve: Curve, packed_counts: bytes) -> Floats:
    """Return the log integral, both outcomes' means and the variance for each tally, (4, N)."""
    seen = np.frombuffer(packed_counts).reshape(2, -1)
    summary = np.full((4, seen.shape[1]), math.nan)
    for rows in curve._batches(seen):
        panels = curve._panels(seen[:, rows])
        theta = special.expit(panels.nodes)
        mean = panels.expectation(theta)
        other = panels.expectation(special.expit(-panels.nodes))
        variance = panels.expectation((theta - mean[:, None, None]) ** 2)
        # Equal counts have mean 1/2 exactly; quadrature error must not pose as an edge.
        level = seen[0, rows] == seen[1, rows]
        mean[level] = other[level] = 0.5
        summary[:, rows] = panels.log_total.ravel(), mean, other, variance
    return summary
