"""This module updates the Dirichlet parts of a prior. A beta is a Dirichlet of two outcomes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np

from bayesfoa.games.device import Device
from bayesfoa.inference.blocks import Block, Counts, Marginals
from bayesfoa.numerics import stable
from bayesfoa.numerics.beta_tail import BetaTail
from bayesfoa.numerics.gamma_sums import chance_positive
from bayesfoa.numerics.stable import Floats, Ints
from bayesfoa.numerics.urns import ExactPart, bits_per_draw, over_one_denominator, urn

# Past this many trials, rounding a concentration to a double shows in a tail probability.
LONG_DOUBLES_FROM = 1e6


class Dirichlets(Block):
    """This block holds J Dirichlets, each given by a row of exact concentrations."""

    def __init__(self, rows: Sequence[Sequence[Fraction]], device: Device) -> None:
        self.rows, self.device, self.weights = rows, device, [Fraction(1)] * len(rows)

    @classmethod
    def joined(cls, blocks: Sequence[Self]) -> Sequence[Self]:
        return [cls([row for block in blocks for row in block.rows], blocks[0].device)]

    @cached_property
    def _long_concentrations(self) -> Floats:
        convert = {value: stable.extended(value) for value in set().union(*self.rows)}
        return np.array([[convert[value] for value in row] for row in self.rows])

    @cached_property
    def concentrations(self) -> Floats:
        """Return the concentrations as ordinary floats, (J, K)."""
        return self._long_concentrations.astype(float)

    @cached_property
    def _totals(self) -> Floats:
        """Return each part's total concentration, which is the trials it is worth, (J, 1)."""
        totals: Floats = self.concentrations.sum(axis=1, keepdims=True)
        return totals

    @cached_property
    def _offset_from_fair(self) -> tuple[Floats, Floats | None]:
        """Measure how far each part's centre lies from fair, in two ways.

        The first is the excess over the concentrations of a part centred on fair, (J, K, 1). The
        second is a deviance, (J, 1), or None if every part is centred on fair.
        """
        sizes = self.device.long_sizes
        centred = self._long_concentrations.sum(axis=1, keepdims=True) * sizes / sizes.sum()
        excess = (self._long_concentrations - centred).astype(float)
        excess[np.abs(excess) < 1e-15 * centred] = 0
        distance = stable.deviance(self.concentrations, centred.astype(float), excess)
        return excess[:, :, None], distance.sum(axis=1, keepdims=True) if excess.any() else None

    def log_factors(self, counts: Counts) -> Floats:
        prior_excess, prior_distance = self._offset_from_fair
        factors = stable.dirichlet_log_factor(
            self.concentrations[:, :, None], counts.seen, counts.fair, counts.excess + prior_excess
        )
        if prior_distance is None:
            return factors
        # Subtracting a large distance cancels, so go by the counts where they lie nearer to fair.
        counts_distance = counts.deviance(counts.fair, counts.excess)
        return np.where(
            counts_distance < prior_distance,
            self._log_fits(counts) + counts_distance,
            factors - prior_distance,
        )

    def next_ratios(self, counts: Counts, outcomes: Ints) -> Floats:
        hits = counts.seen[outcomes, np.arange(len(outcomes))]
        predicted = (self.concentrations[:, outcomes] + hits) / (self._totals + counts.trials)
        return np.asarray(predicted / self.device.fair[outcomes])

    def log_fits(self, counts: Counts) -> tuple[Floats, Floats]:
        fits = self._log_fits(counts)
        return fits - fits.max(axis=0), fits.max(axis=0)

    def _log_fits(self, counts: Counts) -> Floats:
        return stable.dirichlet_log_fit(self._long_concentrations[:, :, None], counts.seen)

    def mean(self, counts: Counts, weights: Floats) -> Floats:
        """Return the weighted sum over parts of (concentration + count) / (total + trials)."""
        per_trial = weights / (self._totals + counts.trials)
        mean: Floats = per_trial.sum(axis=0) * counts.seen + self.concentrations.T @ per_trial
        return mean

    def marginals(self, counts: Counts, scores: Floats) -> Marginals:
        if np.count_nonzero(scores * (1 - scores)):
            return self._weighted_sums(counts, scores)
        # A plain sum of a Dirichlet's probabilities has a beta distribution.
        is_sharp = np.count_nonzero(self._totals + counts.trials > LONG_DOUBLES_FROM)
        prior = self._long_concentrations if is_sharp else self.concentrations
        hits = (counts.seen * scores).sum(axis=0)
        betas = prior @ scores + hits, prior @ (1.0 - scores) + (counts.trials - hits)
        tail = BetaTail(*betas)
        return Marginals(tail.moments, tail.above, tail.quick_inverse, betas)

    def _weighted_sums(self, counts: Counts, scores: Floats) -> Marginals:
        """Return the marginals where some scores lie strictly between 0 and 1.

        A Dirichlet is independent gamma variables over their total. So a weighted sum passes x just
        if the gammas, weighted by their scores less x, add up to more than zero.
        """
        levels, level_of = _levels(scores)
        seen = np.broadcast_to(counts.seen, scores.shape)
        shapes = np.stack(
            [
                self.concentrations @ at_level + (seen * at_level).sum(axis=0)
                for at_level in (level_of == level for level in range(levels.shape[1]))
            ],
            axis=-1,
        )

        def moments() -> tuple[Floats, Floats]:
            totals = shapes.sum(axis=-1)
            means = (shapes * levels).sum(axis=-1) / totals
            squares = (shapes * (levels - means[..., None]) ** 2).sum(axis=-1)
            return means, squares / (totals * (totals + 1))

        def exceeds(x: Floats) -> Floats:
            return chance_positive(
                shapes, (levels - np.asarray(x, float)[..., None]) * (shapes[0] > 0)
            )

        return Marginals(moments, exceeds)

    def draw(self, counts: Counts, part: int, size: int, rng: np.random.Generator) -> Floats:
        return rng.dirichlet(self.concentrations[part] + counts.seen[:, 0], size)

    def exact_parts(self, trials: int) -> list[ExactPart]:
        return [urn(*over_one_denominator(row), trials) for row in self.rows]

    def bits_per_trial(self) -> float:
        return sum(map(bits_per_draw, self.rows))

    def built_from(self, dirichlet: Callable[[str, Floats, Floats], Any], counts: Counts) -> Any:
        return dirichlet("dirichlet_parts", self.concentrations, counts.seen.T)


def _levels(scores: Floats) -> tuple[Floats, Ints]:
    """Return each wager's distinct scores, (Q, L), and which of them each outcome has, (K, Q)."""
    order = scores.argsort(axis=0)
    rising = np.take_along_axis(scores, order, axis=0)
    ranks = (np.diff(rising, axis=0, prepend=rising[:1]) > 0).cumsum(axis=0)
    level_of = np.empty_like(ranks)
    np.put_along_axis(level_of, order, ranks, axis=0)
    levels = np.zeros((scores.shape[1], ranks.max() + 1))
    levels[np.arange(scores.shape[1]), ranks] = rising
    return levels, level_of
