"""The few questions that every kind of prior answers, on many tallies at once.

A prior breaks into parts: point masses, Dirichlets and densities. A `Block` holds J parts of
one kind. Arrays put the N tallies last, (K, N) or (J, N), so that NumPy's inner loop is long
even for a coin.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from bayesfoa.numerics import stable
from bayesfoa.numerics.beta_tail import BetaTail
from bayesfoa.numerics.stable import Bools, Floats, Ints


class Counts:
    """N tallies of a device whose outcomes cover `slots` equally likely slots each."""

    def __init__(self, by_outcome: Ints, slots: Ints) -> None:
        self.whole, self.slots = by_outcome, slots
        self.seen: Floats = by_outcome.astype(float, order="C")
        self.trials: Floats = self.seen.sum(axis=0)

    def take(self, rows: Ints | Bools | slice) -> Counts:
        return Counts(self.whole[:, rows], self.slots)

    @cached_property
    def fair(self) -> Floats:
        shares: Floats = self.slots[:, None] / self.slots.sum()
        return shares

    @cached_property
    def excess(self) -> Floats:
        """Counts less their fair expectation, formed in integers so that nothing cancels."""
        total = self.slots.sum()
        scaled = self.whole * total - self.trials.astype(np.int64) * self.slots[:, None]
        return np.ascontiguousarray(scaled / total)

    def deviance(self, shares: Floats, excess: Floats) -> Floats:
        """How much better the observed proportions explain the counts than `shares` do."""
        expected = np.maximum(self.trials * shares, 1e-290)
        total: Floats = stable.deviance(self.seen, expected, excess).sum(axis=-2)
        return total


@dataclass(frozen=True)
class Marginals:
    """Each part's posterior for Q sums of outcome probabilities; arrays are (J, Q)."""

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
    def marginals(self, counts: Counts, covers: Floats) -> Marginals:
        """The sum over the outcomes marked in each column of `covers`, (K, Q); N is 1 or Q."""

    @abstractmethod
    def draw(self, counts: Counts, part: int, size: int, rng: np.random.Generator) -> Floats:
        """Draws from one part's posterior after one tally, (size, K)."""


class Dirichlets(Block):
    """Dirichlet parts, a row of exact concentrations for each."""

    def __init__(self, rows: Sequence[Sequence[Fraction]], slots: Sequence[int]) -> None:
        self.rows, self.slots, self.shares = rows, slots, [Fraction(1)] * len(rows)

    @classmethod
    def joined(cls, blocks: Sequence[Block]) -> Sequence[Block]:
        own = [block for block in blocks if isinstance(block, Dirichlets)]
        return [cls([row for block in own for row in block.rows], own[0].slots)]

    @cached_property
    def _extended(self) -> Floats:
        convert = {value: stable.extended(value) for value in set().union(*self.rows)}
        return np.array([[convert[value] for value in row] for row in self.rows])

    @cached_property
    def concentrations(self) -> Floats:
        return self._extended.astype(float)

    @cached_property
    def _totals(self) -> Floats:
        totals: Floats = self.concentrations.sum(axis=1, keepdims=True)
        return totals

    @cached_property
    def _tilt(self) -> tuple[Floats, Floats | None]:
        """How far an asymmetric part's centre lies from fair, as excess and as deviance."""
        slots = np.array(self.slots)
        centred = self._extended.sum(axis=1, keepdims=True) * slots / slots.sum()
        excess = (self._extended - centred).astype(float)
        excess[np.abs(excess) < 1e-15 * centred] = 0
        distance = stable.deviance(self.concentrations, centred.astype(float), excess)
        return excess[:, :, None], distance.sum(axis=1, keepdims=True) if excess.any() else None

    def log_factors(self, counts: Counts) -> Floats:
        excess, distance = self._tilt
        prior = self.concentrations[:, :, None]
        factors = stable.dirichlet_log_factor(
            prior, counts.seen, counts.fair, counts.excess + excess
        )
        if distance is None:
            return factors
        # Subtracting a large distance cancels, so go by the counts where they lie nearer to fair.
        seen = counts.deviance(counts.fair, counts.excess)
        return np.where(seen < distance, self._fits(counts) + seen, factors - distance)

    def log_fits(self, counts: Counts) -> tuple[Floats, Floats]:
        fits = self._fits(counts)
        return fits - fits.max(axis=0), fits.max(axis=0)

    def _fits(self, counts: Counts) -> Floats:
        prior, total = self.concentrations[:, :, None], self._totals[:, :, None]
        mean = (prior + counts.seen) / (total + counts.trials)
        cross = counts.whole * self._extended.sum(axis=1)[:, None, None]
        cross -= self._extended[:, :, None] * counts.trials
        pull = cross.astype(float) / (total + counts.trials)
        moved = stable.deviance(prior, total * mean, -pull).sum(axis=1)
        volume = stable.dirichlet_volume(prior, counts.seen)
        return np.asarray(volume - moved - counts.deviance(mean, pull))

    def mean(self, counts: Counts, weights: Floats) -> Floats:
        scaled = weights / (self._totals + counts.trials)
        mean: Floats = scaled.sum(axis=0) * counts.seen + self.concentrations.T @ scaled
        return mean

    def marginals(self, counts: Counts, covers: Floats) -> Marginals:
        sharp = np.count_nonzero(self._totals + counts.trials > 1e6)
        prior = self._extended if sharp else self.concentrations
        hits = (counts.seen * covers).sum(axis=0)
        a = prior @ covers + hits
        tail = BetaTail(a, prior @ (1.0 - covers) + (counts.trials - hits))
        return Marginals(tail.moments, tail.above, tail.quick_inverse)

    def draw(self, counts: Counts, part: int, size: int, rng: np.random.Generator) -> Floats:
        return rng.dirichlet(self.concentrations[part] + counts.seen[:, 0], size)


class Points(Block):
    """Point masses. Row j of `index` picks atom j's exact probabilities out of `values`."""

    def __init__(
        self,
        values: Sequence[Fraction],
        index: Ints,
        shares: Sequence[Fraction],
        slots: Sequence[int],
    ) -> None:
        self.values, self.index, self.shares, self.slots = values, index, shares, slots

    @classmethod
    def at(
        cls, atoms: Sequence[Sequence[Fraction]], shares: Sequence[Fraction], slots: Sequence[int]
    ) -> Points:
        places = {value: i for i, value in enumerate(set().union(*atoms))}
        index = np.array([[places[value] for value in atom] for atom in atoms])
        return cls(list(places), index, shares, slots)

    @classmethod
    def joined(cls, blocks: Sequence[Block]) -> Sequence[Block]:
        own = [block for block in blocks if isinstance(block, Points)]
        starts = np.cumsum([0] + [len(block.values) for block in own])
        index = np.vstack([block.index + start for block, start in zip(own, starts, strict=False)])
        values = [value for block in own for value in block.values]
        return [cls(values, index, [s for block in own for s in block.shares], own[0].slots)]

    @cached_property
    def _extended(self) -> Floats:
        return np.array([stable.extended(value) for value in self.values])[self.index]

    @cached_property
    def probabilities(self) -> Floats:
        return self._extended.astype(float)

    @cached_property
    def _tilts(self) -> Floats:
        """Each probability over its fair value, less 1."""
        tilts: Floats = self._extended * sum(self.slots) / np.array(self.slots) - 1
        tilts[np.abs(tilts) < 4 * np.finfo(np.longdouble).eps] = 0
        return tilts.astype(float)

    @cached_property
    def _logs(self) -> tuple[Floats, Floats]:
        """Log ratios to fair, and the expected log ratio per trial of a fair device."""
        fair = np.array(self.slots) / sum(self.slots)
        ratios = np.where(self.probabilities > 0, self.probabilities / fair, 1)
        near = np.abs(self._tilts) < 0.5
        close = np.where(near, self._tilts, 0)
        logs = np.where(near, np.log1p(close), np.log(ratios))
        terms = fair * np.where(near, stable.log1p_less_x(close), logs - self._tilts)
        # An order-free sum gives mirrored atoms the very same drift.
        return logs, np.array([[math.fsum(row)] for row in terms.tolist()])

    @property
    def is_fair(self) -> Bools:
        return np.asarray(~self._tilts.any(axis=1))

    @property
    def allows_anything(self) -> bool:
        return bool(self.probabilities.all(axis=1).any())

    def _ruled_out(self, counts: Counts, logs: Floats) -> Floats:
        if not self.probabilities.all():
            logs[(self.probabilities == 0) @ counts.seen > 0] = -np.inf
        return logs

    def log_factors(self, counts: Counts) -> Floats:
        logs, drift = self._logs
        return self._ruled_out(counts, logs @ counts.excess + drift * counts.trials)

    def log_fits(self, counts: Counts) -> tuple[Floats, Floats]:
        logs, drift = self._logs
        best = self.log_factors(counts).argmax(axis=0)
        shares = self._extended[best].T
        excess = (counts.whole - counts.trials * shares).astype(float)
        leaning = logs @ counts.excess
        behind = leaning - np.take_along_axis(leaning, best[None], axis=0)
        behind += (drift - drift[best, 0]) * counts.trials
        return self._ruled_out(counts, behind), -counts.deviance(shares.astype(float), excess)

    def mean(self, counts: Counts, weights: Floats) -> Floats:
        return self.probabilities.T @ weights

    def marginals(self, counts: Counts, covers: Floats) -> Marginals:
        values = self.probabilities @ covers
        return Marginals(lambda: (values, 0 * values), None)

    def draw(self, counts: Counts, part: int, size: int, rng: np.random.Generator) -> Floats:
        return np.tile(self.probabilities[part], (size, 1))
