"""Every kind of prior answers the same few questions, on many tallies at once.

A prior breaks into parts: point masses, Dirichlets and densities. A `Block` holds J parts of
one kind. In the shapes of arrays, K counts outcomes, N tallies and Q wagers.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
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
    """This holds the counts of N tallies of one device.

    Arrays put the tallies last, (K, N), so that NumPy's inner loop is long even for a coin.
    """

    def __init__(self, by_outcome: Ints, device: Device) -> None:
        self.whole, self.device = by_outcome, device
        self.seen: Floats = by_outcome.astype(float, order="C")
        self.trials: Floats = self.seen.sum(axis=0)

    def take(self, rows: Ints | Bools | slice) -> Counts:
        return Counts(self.whole[:, rows], self.device)

    @property
    def fair(self) -> Floats:
        """Return the fair probabilities as a column, (K, 1)."""
        return self.device.fair[:, None]

    @cached_property
    def excess(self) -> Floats:
        """Return the counts less their fair expectation, formed in integers to lose no digits."""
        fits_integers = sum(self.device.sizes) <= MAX_SLOTS
        sizes = np.array(self.device.sizes) if fits_integers else self.device.long_sizes
        scaled = self.whole * sizes.sum() - self.trials.astype(np.int64) * sizes[:, None]
        return np.ascontiguousarray(scaled / sizes.sum(), float)

    def deviance(self, probabilities: Floats, excess: Floats) -> Floats:
        """Return the log likelihood ratio of the observed proportions to `probabilities`."""
        expected = np.maximum(self.trials * probabilities, 1e-290)
        total: Floats = stable.deviance(self.seen, expected, excess).sum(axis=-2)
        return total


@dataclass(frozen=True)
class Marginals:
    """These functions give each part's posterior for Q expected scores; arrays are (J, Q)."""

    moments: Callable[[], tuple[Floats, Floats]]
    """This function returns the means and the variances."""
    exceeds: Callable[[Floats], Floats] | None
    """This function returns P(expected score > x). It is None where the parts are point masses."""
    inverse: Callable[[Floats], Floats | None] | None = None
    """This function returns the x with a given mass above it, where a closed form is reliable."""
    betas: tuple[Floats, Floats] | None = None
    """These are the two parameters of each distribution, if all of them are betas."""
    support: Callable[[], tuple[float, float]] = field(default=lambda: (0.0, 1.0))
    """This function returns the least and the greatest score that the curves allow."""


class Block(ABC):
    """A block holds parts of one kind, each with its weight in the family that it came from."""

    weights: Sequence[Fraction]

    @classmethod
    def joined(cls, blocks: Sequence[Self]) -> Sequence[Self]:
        """Merge blocks into as few as this kind allows, keeping the parts in their order."""
        return blocks

    @property
    def is_fair(self) -> Bools:
        return np.zeros(len(self.weights), bool)

    @property
    def allows_anything(self) -> bool:
        """Return whether every tally has positive probability under one of these parts."""
        return True

    @property
    def p_changed(self) -> Floats:
        """Return the chance under each part that the device has been replaced, (J,)."""
        return np.zeros(len(self.weights))

    @abstractmethod
    def log_factors(self, counts: Counts) -> Floats:
        """Return each part's log Bayes factor against the fair device, (J, N)."""

    def next_ratios(self, counts: Counts, outcomes: Ints) -> Floats | None:
        """Return what multiplies each Bayes factor, (J, N), if `outcomes`, (N,), come next.

        That is the predicted over the fair probability. A block returns None if calling
        `log_factors` again is as quick.
        """
        return None

    def quick_log_evidence(self, counts: Counts, log_weights: Floats) -> Floats | None:
        """Return the log of the weighted sum of the Bayes factors, (N,), to within about 1e-9.

        A block returns None if it has no way that is much quicker than `log_factors`.
        """
        return None

    def log_fits(self, counts: Counts) -> tuple[Floats, Floats]:
        """Return the log evidence measured against the observed proportions, as two terms to add.

        The first is each part's own, (J, N), and the second is common to the block, (N,).

        Where the Bayes factors are huge, this is what keeps their differences accurate.
        """
        return self.log_factors(counts), -counts.deviance(counts.fair, counts.excess)

    @abstractmethod
    def mean(self, counts: Counts, weights: Floats) -> Floats:
        """Return the sum of the parts' posterior means, weighted by `weights`, (K, N)."""

    @abstractmethod
    def marginals(self, counts: Counts, scores: Floats) -> Marginals:
        """Return the posterior expected score for each column of `scores`, (K, Q); N is 1 or Q.

        A column gives each outcome a score from 0 to 1. With only 0 and 1, that is the chance
        of the outcomes marked.
        """

    @abstractmethod
    def draw(self, counts: Counts, part: int, size: int, rng: np.random.Generator) -> Floats:
        """Draw the outcome probabilities from one part's posterior after one tally, (size, K)."""

    def hot_runs(self, counts: Counts) -> tuple[Bools, Floats] | None:
        """Return the run of outcomes that each part singles out, and the chance that it is hot.

        The runs are (J, K). The chances are (J, N), each that the part's run is above its fair
        share. A block whose parts single out no runs returns None.
        """
        return None

    def exact_parts(self, trials: int) -> list[ExactPart] | None:
        """Return each part's exact chances for sequences this long, or None if not rational."""
        return None

    def bits_per_trial(self) -> float:
        """Estimate how many bits each trial adds to the common denominator of `exact_parts`."""
        return 0

    def built_from(self, dirichlet: Callable[[str, Floats, Floats], Any], counts: Counts) -> Any:
        """Build the parts' outcome probabilities before any trial, (J, K), for a sampler.

        They are built from the random variables that `dirichlet(name, concentrations, counts)`
        makes, which is given one tally's counts as each of those variables would see them. A block
        that cannot be built in this way returns None.
        """
        return None
