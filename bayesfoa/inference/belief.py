"""Bayes' rule is applied here to a prior's parts. Every answer in the package comes this way.

In the shapes of arrays, J counts parts, K outcomes, N tallies and Q wagers.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from bayesfoa.common.errors import InputError
from bayesfoa.games.device import Device
from bayesfoa.inference.blocks import Block, Counts
from bayesfoa.inference.marginal import Marginal
from bayesfoa.inference.predictive import count_chances
from bayesfoa.numerics import stable
from bayesfoa.numerics.stable import Floats, Ints

_CACHE_FRIENDLY_ELEMENTS = 2**16
_HUGE_LOG_FACTOR = 300


class Model:
    """A model is a prior laid out for one device: its parts in blocks, with their prior weights."""

    def __init__(self, components: Sequence[tuple[Fraction, Block]], device: Device) -> None:
        self.device = device
        self.blocks: list[Block] = []
        self.exact_weights: list[Fraction] = []
        owners: list[int] = []
        for kind in dict.fromkeys(type(block) for _, block in components):
            alike = [i for i, (_, block) in enumerate(components) if type(block) is kind]
            self.blocks += kind.joined([components[i][1] for i in alike])
            for i in alike:
                weight, block = components[i]
                self.exact_weights += [weight * own for own in block.weights]
                owners += [i] * len(block.weights)
        if (total := sum(self.exact_weights)) != 1:
            raise ValueError(f"The weights of a prior's parts add up to {total}, and not to 1.")
        self.owners = np.array(owners)
        self.log_weights = np.array([[_log(weight)] for weight in self.exact_weights])
        self.is_fair = np.concatenate([block.is_fair for block in self.blocks])
        self.allows_anything = any(block.allows_anything for block in self.blocks)
        ends = np.cumsum([len(block.weights) for block in self.blocks]).tolist()
        self.spans = [slice(start, end) for start, end in pairwise([0, *ends])]

    def update(self, counts: ArrayLike) -> Belief:
        """Return the belief after each row of `counts`, which has the shape (K,) or (N, K)."""
        by_outcome = np.asarray(counts, dtype=np.int64).reshape(-1, len(self.device)).T
        return Belief(self, Counts(by_outcome, self.device), self.log_weights)

    def quick_log_evidence(self, counts: ArrayLike) -> Floats:
        """Return `update(counts).log_evidence` to about 1e-9, by each block's quickest way."""
        seen, by_block = self.update(counts).counts, []
        for block, span in zip(self.blocks, self.spans, strict=True):
            own = block.quick_log_evidence(seen, self.log_weights[span])
            if own is None:
                own = stable.log_sum(block.log_factors(seen) + self.log_weights[span])
            by_block.append(own)
        return stable.log_sum(np.array(by_block))

    def batches(self, rows: int) -> Iterator[slice]:
        """Split this many rows into slices small enough to stay in the processor's cache."""
        width = len(self.device) * min(len(self.owners), 8) + len(self.owners)
        size = max(16, _CACHE_FRIENDLY_ELEMENTS // width)
        return (slice(start, start + size) for start in range(0, rows, size))

    def futures(self, counts: ArrayLike, trials: int) -> tuple[Ints, Floats]:
        """Return every two-outcome tally that `trials` more can lead to, and the chance of each."""
        first = np.arange(trials + 1)
        tallies = np.asarray(counts) + np.column_stack([first, trials - first])
        return tallies, count_chances(self.update(counts).marginal([[1, 0]]), trials)

    def means(self, tallies: Ints) -> Floats:
        """Return the posterior means for any number of tallies, (N, K)."""
        return np.concatenate([self.update(tallies[i]).mean for i in self.batches(len(tallies))])


def _log(weight: Fraction) -> float:
    if float(weight) > 1e-300:
        return math.log(weight)
    return math.log(weight.numerator) - math.log(weight.denominator)


class Forecast(Protocol):
    """A forecast has all that the staking rule needs from a belief about N tallies."""

    @property
    def mean(self) -> Floats: ...

    def exceeds(self, scores: Floats, thresholds: Floats, rows: Ints | None = None) -> Floats: ...


class Belief:
    """A belief is the posterior of one model after each of N tallies."""

    def __init__(self, model: Model, counts: Counts, log_prior: Floats) -> None:
        self.model, self.counts, self._log_prior = model, counts, log_prior

    @cached_property
    def _log_factors(self) -> Floats:
        return np.concatenate([block.log_factors(self.counts) for block in self.model.blocks])

    @cached_property
    def weights(self) -> Floats:
        """Return the posterior weight of each part, (J, N)."""
        if len(self._log_prior) == 1 and self.model.allows_anything:
            # One part needs no Bayes factor, which halves the time to screen under a beta.
            return np.ones((1, len(self.counts.trials)))
        scores = self._log_factors + self._log_prior
        top = scores.max(axis=0)
        huge = np.abs(top) > _HUGE_LOG_FACTOR
        if huge.any():
            if np.isneginf(top).any():
                impossible = self.counts.whole[:, top.argmin()].tolist()
                raise InputError(
                    f"The prior gives the counts {impossible} probability zero. "
                    "Give some weight to a device that could have produced them."
                )
            some = self.counts.take(huge)
            fits = [block.log_fits(some) for block in self.model.blocks]
            best = np.max([own.max(axis=0) + common for own, common in fits], axis=0)
            behind = np.concatenate([own + (common - best) for own, common in fits])
            scores[:, huge] = behind + self._log_prior
        return stable.normalised(scores)

    @cached_property
    def mean(self) -> Floats:
        """Return the posterior mean of each outcome's probability, (N, K)."""
        pieces = [
            block.mean(self.counts, self.weights[span])
            for block, span in zip(self.model.blocks, self.model.spans, strict=True)
        ]
        return np.minimum(sum(pieces[1:], pieces[0]), 1.0).T

    @property
    def p_fair(self) -> Floats:
        return np.asarray(np.minimum(self.weights[self.model.is_fair].sum(axis=0), 1))

    @property
    def log_evidence(self) -> Floats:
        """Return the log Bayes factor of the whole prior against the fair device, (N,).

        The evidence is measured against the fair device, so this is not the log marginal
        likelihood.
        """
        return stable.log_sum(self._log_factors + self._log_prior)

    @property
    def log_bayes_factor(self) -> Floats:
        """Return how far the trials raise the log odds on bias, or 0 if the prior allows none."""
        biased, fair = ~self.model.is_fair, self.model.is_fair
        if not biased.any():
            return np.zeros(len(self.counts.trials))
        prior = self._log_prior[biased]
        for_bias = stable.log_sum(self._log_factors[biased] + prior) - stable.log_sum(prior)
        if not fair.any() or np.isinf(self._log_prior[fair]).all():
            return for_bias
        # A device that is fair now may once have been biased, so its own factor is not 1.
        prior = self._log_prior[fair]
        return for_bias - stable.log_sum(self._log_factors[fair] + prior) + stable.log_sum(prior)

    @property
    def p_changed(self) -> Floats:
        """Return the chance that the device has been replaced at least once."""
        by_part = np.concatenate([block.p_changed for block in self.model.blocks])
        return np.asarray(np.minimum(by_part @ self.weights, 1))

    def marginal(self, scores: ArrayLike, rows: Ints | None = None) -> Marginal:
        """Return the distribution of Q wagers' expected scores; `scores` is (Q, K).

        Wager q is judged on tally `rows[q]`. Without `rows` there is one tally, or one per wager.
        """
        counts, weights = self.counts, self.weights
        if rows is not None:
            counts, weights = counts.take(rows), weights[:, rows]
        marked = np.asarray(scores, float).T
        return Marginal(
            [
                (weights[span], block.marginals(counts, marked))
                for block, span in zip(self.model.blocks, self.model.spans, strict=True)
            ]
        )

    def exceeds(self, scores: Floats, thresholds: Floats, rows: Ints | None = None) -> Floats:
        """Return the chance that each wager's expected score is above its threshold, (Q,)."""
        return self.marginal(scores, rows).exceeds(thresholds)

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        """Draw the outcome probabilities from the posterior of a single tally, (size, K)."""
        sizes = rng.multinomial(size, self.weights[:, 0])
        draws = [
            block.draw(self.counts, part, int(number), rng)
            for block, span in zip(self.model.blocks, self.model.spans, strict=True)
            for part, number in enumerate(sizes[span])
            if number
        ]
        return rng.permutation(np.concatenate(draws))

    def given_bias(self) -> Belief:
        """Return this belief conditioned on the device's not being exactly fair."""
        log_prior = np.where(self.model.is_fair[:, None], -np.inf, self._log_prior)
        changed = Belief(self.model, self.counts, log_prior)
        changed._log_factors = self._log_factors
        return changed
