"""The few questions that every kind of prior answers, on many tallies at once.

A prior breaks into parts: point masses, Dirichlets and densities. A `Block` holds J parts of
one kind. In the shapes of arrays, K counts outcomes, N tallies and Q wagers.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np

from bayesfoa.games.device import Device
from bayesfoa.games.sizes import MAX_SLOTS
from bayesfoa.numerics import stable
from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.numerics.urns import ExactPart


class Counts:
    """N tallies. Arrays put the tallies last, (K, N), so that NumPy's inner loop is long even
    for a coin.
    """

    def __init__(self, by_outcome: Ints, device: Device) -> None:
        self.whole, self.device = by_outcome, device
        self.seen: Floats = by_outcome.astype(float, order="C")
        self.trials: Floats = self.seen.sum(axis=0)

    def take(self, rows: Ints | Bools | slice) -> Counts:
        return Counts(self.whole[:, rows], self.device)

    @property
    def fair(self) -> Floats:
        """The fair probabilities, (K, 1)."""
        return self.device.fair[:, None]

    @cached_property
    def excess(self) -> Floats:
        """Counts less their fair expectation, formed in integers so that nothing cancels."""
        fits_integers = sum(self.device.sizes) <= MAX_SLOTS
        sizes = np.array(self.device.sizes) if fits_integers else self.device.long_sizes
        scaled = self.whole * sizes.sum() - self.trials.astype(np.int64) * sizes[:, None]
        return np.ascontiguousarray(scaled / sizes.sum(), float)

    def deviance(self, probabilities: Floats, excess: Floats) -> Floats:
        """How much better the observed proportions explain the counts than `probabilities` do."""
        expected = np.maximum(self.trials * probabilities, 1e-290)
        total: Floats = stable.deviance(self.seen, expected, excess).sum(axis=-2)
        return total


@dataclass(frozen=True)
class Marginals:
    """Each part's posterior for Q expected scores; arrays are (J, Q)."""

    moments: Callable[[], tuple[Floats, Floats]]
    """The means and the variances."""
    exceeds: Callable[[Floats], Floats] | None
    """P(sum > x), or None where the parts are point masses at their means."""
    inverse: Callable[[Floats], Floats | None] | None = None
    """The x with a given mass above it, where a closed form can be trusted to give it."""


class Block(ABC):
    """Parts of one kind. Each has a weight within the prior family that it came from."""

    weights: Sequence[Fraction]

    @classmethod
    def joined(cls, blocks: Sequence[Self]) -> Sequence[Self]:
        """The same parts in the same order, in as few blocks as this kind allows."""
        return blocks

    @property
    def is_fair(self) -> Bools:
        return np.zeros(len(self.weights), bool)

    @property
    def allows_anything(self) -> bool:
        """Whether every tally has positive probability under one of these parts."""
        return True

    @property
    def p_changed(self) -> Floats:
        """Under each part, the chance that the device has been replaced, (J,)."""
        return np.zeros(len(self.weights))

    @abstractmethod
    def log_factors(self, counts: Counts) -> Floats:
        """Log Bayes factors against the fair device, (J, N)."""

    def next_ratios(self, counts: Counts, outcomes: Ints) -> Floats | None:
        """By what each Bayes factor is multiplied if these outcomes, (N,), come next, (J, N).

        That is the predicted over the fair probability. None where `log_factors` is as quick.
        """
        return None

    def log_fits(self, counts: Counts) -> tuple[Floats, Floats]:
        """Log evidence against the observed proportions, in two terms: each part's own, (J, N),
        and one common to the block, (N,).

        Where the Bayes factors are huge, this is what keeps their differences accurate.
        """
        return self.log_factors(counts), -counts.deviance(counts.fair, counts.excess)

    @abstractmethod
    def mean(self, counts: Counts, weights: Floats) -> Floats:
        """The parts' posterior means, summed with `weights`, (K, N)."""

    @abstractmethod
    def marginals(self, counts: Counts, scores: Floats) -> Marginals:
        """The expected score, for each column of `scores`, (K, Q); N is 1 or Q.

        A column gives each outcome a score from 0 to 1. With only 0 and 1, that is the chance
        of the outcomes marked.
        """

    @abstractmethod
    def draw(self, counts: Counts, part: int, size: int, rng: np.random.Generator) -> Floats:
        """Draws from one part's posterior after one tally, (size, K)."""

    def hot_runs(self, counts: Counts) -> tuple[Bools, Floats] | None:
        """For parts that each single out a run of outcomes: the runs, (J, K), and the chance
        under each part that its run is above fair, (J, N).
        """
        return None

    def exact_parts(self, trials: int) -> list[ExactPart] | None:
        """Each part's chance of a sequence of this length as a fraction, where it is one."""
        return None

    def bits_per_trial(self) -> float:
        """Roughly how much each trial adds to the common denominator of `exact_parts`."""
        return 0

    def built_from(self, dirichlet: Callable[[str, Floats, Floats], Any], counts: Counts) -> Any:
        """The parts' outcome probabilities before any trial, (J, K), or None if they cannot be
        built from the random variables that `dirichlet(name, concentrations, counts)` makes.

        It is given the counts of one tally, as each of those variables would see them.
        """
        return None
