"""In these parts of a prior one run of outcomes is hot or cold, and the rest stay in proportion.

The run's true share is a beta variable, so each part is a beta-binomial update on two counts:
inside the run and outside it. Any wager's expected score is linear in that variable.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import compress
from typing import Any, Self

import numpy as np

from bayesfoa.games.device import Device
from bayesfoa.inference.blocks import Block, Counts, Marginals
from bayesfoa.inference.dirichlets import LONG_DOUBLES_FROM
from bayesfoa.numerics import stable
from bayesfoa.numerics.beta_tail import BetaTail
from bayesfoa.numerics.stable import ROUNDING, Bools, Floats, Ints
from bayesfoa.numerics.tabulated_betas import TabulatedBetas
from bayesfoa.numerics.urns import ExactPart, Tallies, bits_per_draw, over_one_denominator, urn

_ELEMENTS_IN_CACHE = 2**15


class Sectors(Block):
    """This block holds J parts, each with a run, marked in a row of `runs`, and its exact beta."""

    def __init__(
        self,
        runs: Bools,
        betas: Sequence[tuple[Fraction, Fraction]],
        weights: Sequence[Fraction],
        device: Device,
    ) -> None:
        self.runs, self.betas, self.weights, self.device = runs, betas, weights, device

    @classmethod
    def joined(cls, blocks: Sequence[Self]) -> Sequence[Self]:
        runs = np.vstack([block.runs for block in blocks])
        betas = [beta for block in blocks for beta in block.betas]
        weights = [weight for block in blocks for weight in block.weights]
        return [cls(runs, betas, weights, blocks[0].device)]

    @cached_property
    def _long_betas(self) -> Floats:
        """Return the concentrations inside and outside each run, (J, 2, 1)."""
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
        """Return the fair shares inside and outside each run, (J, 2, 1)."""
        return np.asarray(self._long_betas / self._long_betas.sum(axis=1, keepdims=True))

    @cached_property
    def _long_tilts(self) -> Floats:
        """Return the slope of each outcome's ratio to fair against its run's share, (J, K)."""
        return np.where(self.runs, 1 / self._long_fair[:, 0], -1 / self._long_fair[:, 1])

    @cached_property
    def tilts(self) -> Floats:
        return self._long_tilts.astype(float)

    @cached_property
    def _marks(self) -> Floats:
        return self.runs.astype(float)

    def _split(self, counts: Counts) -> Floats:
        """Return the counts inside and outside each run, (J, 2, N)."""
        hits = self._marks @ counts.seen
        return np.stack([hits, counts.trials - hits], axis=1)

    def _excess(self, split: Floats, counts: Counts) -> Floats:
        """Return how far the counts inside and outside each run exceed their fair expectation."""
        return np.asarray(split - counts.trials * self._long_fair, float)

    def _shifts(self, counts: Counts) -> Floats:
        """Return each run's posterior mean share less its fair share, (J, N)."""
        shifts: Floats = self._marks @ counts.excess
        shifts /= self._worth + counts.trials
        return shifts

    def log_factors(self, counts: Counts) -> Floats:
        split, fair = self._split(counts), self._long_fair.astype(float)
        return stable.dirichlet_log_factor(
            self.concentrations, split, fair, self._excess(split, counts)
        )

    @cached_property
    def _tabulated(self) -> TabulatedBetas:
        return TabulatedBetas(self.concentrations[..., 0])

    def quick_log_evidence(self, counts: Counts, log_weights: Floats) -> Floats | None:
        if counts.trials.max() > self._tabulated.most_trials:
            return None
        trials = counts.trials.astype(np.int64)
        evidence, begun = np.full(len(trials), stable.log_sum(log_weights)[0]), trials.nonzero()[0]
        size = max(_ELEMENTS_IN_CACHE // len(self.runs), 1)
        for start in range(0, len(begun), size):
            some = begun[start : start + size]
            hits = (self._marks @ counts.seen[:, some]).astype(np.int64)
            scores = self._tabulated.log_factors(hits, trials[some]) + log_weights
            # `log_sum` takes a log for every term, where this takes one for each tally.
            top = scores.max(axis=0)
            scores -= top
            evidence[some] = top + np.log(np.exp(scores, out=scores).sum(axis=0))
        return evidence

    def next_ratios(self, counts: Counts, outcomes: Ints) -> Floats:
        ratios: Floats = self.tilts.take(outcomes, axis=1)
        ratios *= self._shifts(counts)
        ratios += 1
        return ratios

    def log_fits(self, counts: Counts) -> tuple[Floats, Floats]:
        """Measure each run's fit from the best run's, and that from the observed proportions.

        With D(n, m) = n log(n / m) - (n - m), the deviance of Loader (2000), the chain rule for
        relative entropy splits a part's log evidence against the observed proportions into

            its beta's fit to the counts inside and outside the run
            + D(those two counts, their fair expectation) - D(all counts, theirs).

        The middle term is what the run explains. For two runs of one size, with counts n and b
        and a common expectation e, the difference has a form in which nothing cancels:

            D(n, e) - D(b, e) = D(n, b) + (n - b) log(b / e).
        """
        split, tallies = self._split(counts), np.arange(len(counts.trials))
        expected = np.maximum(counts.trials * self._long_fair, 1e-290)
        explained = stable.deviance(split, expected, split - expected).sum(axis=1)
        best = explained.argmax(axis=0)
        best_split, best_expected = split[best, :, tallies].T, expected[best, :, tallies].T

        positive, difference = np.maximum(best_split, 1e-290), split - best_split
        by_identity = stable.deviance(split, positive, difference)
        by_identity += difference * np.log(positive / best_expected).astype(float)
        is_same_size = (expected == best_expected).all(axis=1) & (best_split > 0).all(axis=0)
        by_subtraction = explained - explained[best, tallies]
        behind = np.where(is_same_size, by_identity.sum(axis=1), by_subtraction).astype(float)
        own = stable.dirichlet_log_fit(self._long_betas, split) + behind

        # Take the best run's share as it was seen, and spread it fairly inside the run and outside
        # it.
        inside, outside = best_split / best_expected
        sizes = self.device.long_sizes[:, None]
        fitted = sizes / sizes.sum() * np.where(self.runs[best].T, inside, outside)
        excess = (counts.whole - counts.trials * fitted).astype(float)
        return own, -counts.deviance(fitted.astype(float), excess)

    def mean(self, counts: Counts, weights: Floats) -> Floats:
        shifts = self._shifts(counts) * weights
        return np.asarray(counts.fair * np.maximum(weights.sum(axis=0) + self.tilts.T @ shifts, 0))

    def hot_runs(self, counts: Counts) -> tuple[Bools, Floats]:
        inside, outside = (self._long_betas + self._split(counts)).swapaxes(0, 1)
        return self.runs, BetaTail(inside, outside).above(self._long_fair[:, 0])

    def marginals(self, counts: Counts, scores: Floats) -> Marginals:
        # Long doubles are slow, and only a very sharp posterior needs them.
        kind = (
            np.longdouble if self._worth.max() + counts.trials.max() > LONG_DOUBLES_FROM else float
        )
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

    def exact_parts(self, trials: int) -> list[ExactPart]:
        runs = zip(self.runs.tolist(), self.betas, strict=True)
        return [_exact_part(run, beta, trials) for run, beta in runs]

    def bits_per_trial(self) -> float:
        choice_of_pocket = 2 * math.log2(len(self.device))
        return sum(bits_per_draw(beta) + choice_of_pocket for beta in set(self.betas))

    def built_from(self, dirichlet: Callable[[str, Floats, Floats], Any], counts: Counts) -> Any:
        inside = dirichlet(
            "sector_shares", self.concentrations[..., 0], self._split(counts)[..., 0]
        )[:, :1]
        shifts = inside - self._long_fair[:, 0].astype(float)
        return self.device.fair * (1 + shifts * self.tilts)


def _exact_part(run: list[bool], beta: Sequence[Fraction], trials: int) -> ExactPart:
    """Return one part's exact chances of sequences.

    An urn picks inside or outside the run, and then each pocket there is equally likely.
    """
    sides = urn(*over_one_denominator(beta), trials)
    inside, outside = sum(run), len(run) - sum(run)

    def numerators(tallies: Tallies) -> list[int]:
        by_hits = sides.numerators([(hits, trials - hits) for hits in range(trials + 1)])
        by_hits = [n * outside**hits * inside ** (trials - hits) for hits, n in enumerate(by_hits)]
        return [by_hits[sum(compress(tally, run))] for tally in tallies]

    return ExactPart(sides.denominator * (inside * outside) ** trials, numerators)
