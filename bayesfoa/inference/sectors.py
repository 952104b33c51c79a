"""Parts of a prior in which one run of outcomes is hot or cold, and all else is level.

The run's true share is a beta variable, so each part is a beta-binomial update on two counts:
inside the run and outside it. Any wager's expected score is linear in that variable.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from bayesfoa.games.device import Device
from bayesfoa.inference.blocks import Block, Marginals
from bayesfoa.inference.counts import Counts
from bayesfoa.inference.dirichlets import SHARP
from bayesfoa.numerics import stable
from bayesfoa.numerics.beta_tail import BetaTail
from bayesfoa.numerics.stable import ROUNDING, Bools, Floats, Ints


class Sectors(Block):
    """J parts. Each has a run, marked in a row of `runs`, and that run's exact beta prior."""

    def __init__(
        self,
        runs: Bools,
        betas: Sequence[tuple[Fraction, Fraction]],
        shares: Sequence[Fraction],
        device: Device,
    ) -> None:
        self.runs, self.betas, self.shares, self.device = runs, betas, shares, device

    @classmethod
    def joined(cls, blocks: Sequence[Block]) -> Sequence[Block]:
        own = [block for block in blocks if isinstance(block, Sectors)]
        betas = [beta for block in own for beta in block.betas]
        shares = [share for block in own for share in block.shares]
        return [cls(np.vstack([block.runs for block in own]), betas, shares, own[0].device)]

    @cached_property
    def _long_betas(self) -> Floats:
        """The concentrations inside and outside each run, (J, 2, 1)."""
        convert = {beta: [stable.extended(side) for side in beta] for beta in set(self.betas)}
        return np.array([convert[beta] for beta in self.betas])[..., None]

    @cached_property
    def concentrations(self) -> Floats:
        return self._long_betas.astype(float)

    @cached_property
    def _worth(self) -> Floats:
        return np.asarray(self.concentrations.sum(axis=1))

    @cached_property
    def _long_fair(self) -> Floats:
        """The fair shares inside and outside each run, (J, 2, 1)."""
        return np.asarray(self._long_betas / self._long_betas.sum(axis=1, keepdims=True))

    @cached_property
    def _long_tilts(self) -> Floats:
        """How each outcome's ratio to fair changes with its run's share, (J, K)."""
        return np.where(self.runs, 1 / self._long_fair[:, 0], -1 / self._long_fair[:, 1])

    @cached_property
    def tilts(self) -> Floats:
        return self._long_tilts.astype(float)

    @cached_property
    def _marks(self) -> Floats:
        return self.runs.astype(float)

    def _split(self, counts: Counts) -> Floats:
        """The counts inside and outside each run, (J, 2, N)."""
        hits = self._marks @ counts.seen
        return np.stack([hits, counts.trials - hits], axis=1)

    def _excess(self, split: Floats, counts: Counts) -> Floats:
        """How far those counts lie above their fair expectation."""
        return np.asarray(split - counts.trials * self._long_fair, float)

    def _shifts(self, counts: Counts) -> Floats:
        """Each run's posterior mean share less its fair share, (J, N)."""
        if self not in counts.kept:  # a replay needs them twice
            shifts = counts.kept[self] = self._marks @ counts.excess
            shifts /= self._worth + counts.trials
        return counts.kept[self]

    def log_factors(self, counts: Counts) -> Floats:
        split, fair = self._split(counts), self._long_fair.astype(float)
        return stable.dirichlet_log_factor(
            self.concentrations, split, fair, self._excess(split, counts)
        )

    def next_ratios(self, counts: Counts, outcomes: Ints) -> Floats:
        ratios: Floats = self.tilts.take(outcomes, axis=1)
        ratios *= self._shifts(counts)
        ratios += 1
        return ratios

    def log_fits(self, counts: Counts) -> tuple[Floats, Floats]:
        """Each run is measured from the one that explains the most, and that from the counts."""
        split, every = self._split(counts), np.arange(len(counts.trials))
        expected = np.maximum(counts.trials * self._long_fair, 1e-290)
        explained = stable.deviance(split, expected, split - expected).sum(axis=1)
        best = explained.argmax(axis=0)
        behind = explained - explained[best, every]
        # Between runs of one size, the difference has a form in which nothing cancels.
        top, top_expected = (values[best, :, every].T for values in (split, expected))
        from_top = stable.deviance(split, np.maximum(top, 1e-290), split - top)
        from_top += (split - top) * np.log(np.maximum(top, 1e-290) / top_expected).astype(float)
        is_alike = (expected == top_expected).all(axis=1) & (top > 0).all(axis=0)
        behind = np.where(is_alike, from_top.sum(axis=1), behind).astype(float)
        ratios = top / top_expected
        sizes = self.device.long_sizes[:, None]
        shares = sizes / sizes.sum() * np.where(self.runs[best].T, ratios[0], ratios[1])
        excess = (counts.whole - counts.trials * shares).astype(float)
        own = stable.dirichlet_log_fit(self._long_betas, split) + behind
        return own, -counts.deviance(shares.astype(float), excess)

    def mean(self, counts: Counts, weights: Floats) -> Floats:
        shifts = self._shifts(counts) * weights
        return np.asarray(counts.fair * np.maximum(weights.sum(axis=0) + self.tilts.T @ shifts, 0))

    def p_hot(self, counts: Counts) -> Floats:
        """Under each part, the chance that its run's share is above fair, (J, N)."""
        inside, outside = (self._long_betas + self._split(counts)).swapaxes(0, 1)
        return BetaTail(inside, outside).above(self._long_fair[:, 0])

    def marginals(self, counts: Counts, scores: Floats) -> Marginals:
        # Long doubles are slow, and only a very sharp posterior needs them.
        kind = np.longdouble if self._worth.max() + counts.trials.max() > SHARP else float
        sizes, betas = self.device.long_sizes[:, None].astype(kind), self._long_betas.astype(kind)
        weighted = sizes / sizes.sum() * scores
        tilts = self.tilts if kind is float else self._long_tilts
        if_fair, slopes = weighted.sum(axis=0), tilts @ weighted
        # Where the score falls with the run's share, it rises with the share outside the run.
        is_falling, updated = slopes < 0, betas + self._split(counts)
        share = BetaTail(*(np.where(is_falling, updated[:, 1 - i], updated[:, i]) for i in (0, 1)))
        fair = np.where(is_falling, betas[:, 1], betas[:, 0]) / betas.sum(axis=1)
        is_level = np.abs(slopes) < 1e-14
        steepness = np.where(is_level, 1, np.abs(slopes))

        def moments() -> tuple[Floats, Floats]:
            means, variances = share.moments()
            rise = np.abs(slopes)
            return (if_fair + rise * (means - fair)).astype(float), (rise**2 * variances).astype(
                float
            )

        def exceeds(x: Floats) -> Floats:
            needed = np.clip(fair + (x - if_fair) / steepness, 0, 1)
            return np.where(is_level, if_fair > x * (1 + ROUNDING), share.above(needed))

        return Marginals(moments, exceeds)

    def draw(self, counts: Counts, part: int, size: int, rng: np.random.Generator) -> Floats:
        shares = rng.dirichlet((self.concentrations + self._split(counts))[part, :, 0], size)
        ratios = shares / self._long_fair[part, :, 0].astype(float)
        return np.asarray(
            self.device.fair * np.where(self.runs[part], ratios[:, :1], ratios[:, 1:])
        )
