"""This module updates point masses: the fair device, discrete priors, and a favoured outcome."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np

from bayesfoa.games.device import Device
from bayesfoa.inference.blocks import Block, Counts, Marginals
from bayesfoa.numerics import stable
from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.numerics.urns import ExactPart, over_one_denominator, urn


class Points(Block):
    """This block holds J atoms, each a point mass at one set of outcome probabilities.

    Row j of `index` picks atom j's exact probabilities out of `values`, so that a thousand atoms of
    a thousand outcomes need only a few fractions.
    """

    def __init__(
        self, values: Sequence[Fraction], index: Ints, weights: Sequence[Fraction], device: Device
    ) -> None:
        self.values, self.index, self.weights, self.device = values, index, weights, device

    @classmethod
    def at(
        cls, atoms: Sequence[Sequence[Fraction]], weights: Sequence[Fraction], device: Device
    ) -> Points:
        places = {value: i for i, value in enumerate(set().union(*atoms))}
        index = np.array([[places[value] for value in atom] for atom in atoms])
        return cls(list(places), index, weights, device)

    @classmethod
    def joined(cls, blocks: Sequence[Self]) -> Sequence[Self]:

        values: list[Fraction] = []
        indexes = []
        for block in blocks:
            indexes.append(block.index + len(values))
            values += block.values
        weights = [share for block in blocks for share in block.weights]
        return [cls(values, np.vstack(indexes), weights, blocks[0].device)]

    @cached_property
    def _long_probabilities(self) -> Floats:
        return np.array([stable.extended(value) for value in self.values])[self.index]

    @cached_property
    def probabilities(self) -> Floats:
        """Return each atom's outcome probabilities as ordinary floats, (J, K)."""
        return self._long_probabilities.astype(float)

    @cached_property
    def _tilts(self) -> Floats:
        """Return each probability over its fair value, less 1."""
        sizes = self.device.long_sizes
        tilts: Floats = self._long_probabilities * sizes.sum() / sizes - 1
        tilts[np.abs(tilts) < 4 * np.finfo(np.longdouble).eps] = 0
        return tilts.astype(float)

    @cached_property
    def _log_ratios(self) -> Floats:
        """Return the log of each probability over its fair value, or 0 for a zero probability."""
        ratios = np.where(self.probabilities > 0, self.probabilities / self.device.fair, 1)
        is_near = np.abs(self._tilts) < 0.5
        return np.where(is_near, np.log1p(self._tilts * is_near), np.log(ratios))

    @cached_property
    def _drift(self) -> Floats:
        """Return what a fair device's trial adds on average to each log Bayes factor, (J, 1)."""
        # The tilts average to zero, so taking them off removes only what would cancel.
        is_near = np.abs(self._tilts) < 0.5
        curvature = np.where(
            is_near, stable.log1p_less_x(self._tilts * is_near), self._log_ratios - self._tilts
        )
        # An order-free sum gives mirrored atoms the very same drift.
        return np.array([[math.fsum(row)] for row in (self.device.fair * curvature).tolist()])

    @property
    def is_fair(self) -> Bools:
        return np.asarray(~self._tilts.any(axis=1))

    @property
    def allows_anything(self) -> bool:
        return bool(self.probabilities.all(axis=1).any())

    def _without_impossible(self, counts: Counts, logs: Floats) -> Floats:
        """Rule out each atom that gives probability zero to an outcome that was seen."""
        if not self.probabilities.all():
            logs[(self.probabilities == 0) @ counts.seen > 0] = -np.inf
        return logs

    def log_factors(self, counts: Counts) -> Floats:
        from_excess = self._log_ratios @ counts.excess
        return self._without_impossible(counts, from_excess + self._drift * counts.trials)

    def log_fits(self, counts: Counts) -> tuple[Floats, Floats]:
        """Measure each atom's fit from the best atom's, and that from the observed proportions."""
        best = self.log_factors(counts).argmax(axis=0)
        from_excess = self._log_ratios @ counts.excess
        behind = from_excess - from_excess[best, np.arange(len(best))]
        behind += (self._drift - self._drift[best, 0]) * counts.trials
        best_atom = self._long_probabilities[best].T
        excess = (counts.whole - counts.trials * best_atom).astype(float)
        best_fit = -counts.deviance(best_atom.astype(float), excess)
        return self._without_impossible(counts, behind), best_fit

    def mean(self, counts: Counts, weights: Floats) -> Floats:
        return self.probabilities.T @ weights

    def marginals(self, counts: Counts, scores: Floats) -> Marginals:
        values = self.probabilities @ scores
        return Marginals(lambda: (values, 0 * values), None)

    def draw(self, counts: Counts, part: int, size: int, rng: np.random.Generator) -> Floats:
        return np.tile(self.probabilities[part], (size, 1))

    def exact_parts(self, trials: int) -> list[ExactPart]:
        atoms = ([self.values[i] for i in row] for row in self.index.tolist())
        return [urn(over_one_denominator(atom)[0], 0, trials) for atom in atoms]

    def bits_per_trial(self) -> float:
        return math.log2(over_one_denominator(self.values)[1])

    def built_from(self, dirichlet: Callable[[str, Floats, Floats], Any], counts: Counts) -> Any:
        return self.probabilities
