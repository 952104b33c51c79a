"""The few questions that every kind of prior answers, on many tallies at once.

A prior breaks into parts: point masses, Dirichlets and densities. A `Block` holds J parts of
one kind. In the shapes of arrays, K counts outcomes, N tallies and Q wagers.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bayesfoa.inference.counts import Counts
from bayesfoa.numerics.stable import Bools, Floats, Ints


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
    """Parts of one kind. Each has a share in the weight of the prior that it came from."""

    shares: Sequence[Fraction]

    @classmethod
    def joined(cls, blocks: Sequence[Block]) -> Sequence[Block]:
        """The same parts in the same order, in as few blocks as this kind allows."""
        return blocks

    @property
    def is_fair(self) -> Bools:
        return np.zeros(len(self.shares), bool)

    @property
    def allows_anything(self) -> bool:
        """Whether every tally has positive probability under one of these parts."""
        return True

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
