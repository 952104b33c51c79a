"""This module follows a device that may be replaced, after any trial, by a draw from its prior.

Only the trials since the last replacement say anything of the device as it now is. So the
posterior is a mixture, over where that replacement fell, of the prior's own posterior on the
stretch since. The weights follow the recursion of Adams and MacKay (2007), arXiv:0710.3742, which
needs nothing of a prior but its evidence on counts.

The exact sum is quadratic in the length. Merging stretches of like length makes it linear. Far back
in a long history, a replacement is also tried only at cuts, each standing for the trials near it.
"""

from __future__ import annotations

import copy
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from bayesfoa.inference.belief import Model
from bayesfoa.inference.blocks import Block, Counts, Marginals
from bayesfoa.numerics import stable
from bayesfoa.numerics.stable import Bools, Floats, Ints
from bayesfoa.tallies.history import History

EXACT_PIECES = 200
MOST_STRETCHES = 32

_WIDEST_STEP = 31  # trials between cuts, unless the history is too long for that
_STEPS_IN_A_LIFE = 30
_LEAST_WEIGHT = -12  # this is a log weight, relative to the likeliest stretch


class Lifetimes(NamedTuple):
    """This lists the possible hazards (chances of replacement after a trial) and their weights."""

    hazards: Floats
    weights: Floats

    @property
    def step(self) -> int:
        """Return how many trials may lie between cuts, so that few gaps hold a replacement."""
        return int(np.clip(1 / self.hazards.max() / _STEPS_IN_A_LIFE, 1, _WIDEST_STEP))


class ChangeFilter:
    """This filter tracks which stretch of trials has run since the last replacement, for R runs.

    The S candidate stretches are kept longest first. The first is the whole history, with no
    replacement at all.
    """

    def __init__(self, model: Model, lifetimes: Lifetimes, runs: int, most: int) -> None:
        self.model, self._most = model, most
        self._log_survival = special.log1p(-lifetimes.hazards)[:, None, None]
        self.counts: Ints = np.zeros((1, runs, len(model.device)), np.int64)
        """These are the counts of each stretch, (S, R, K)."""
        self.log_evidence: Floats = np.zeros((1, runs))
        """This is the log evidence of each stretch, measured against the fair device, (S, R)."""
        self._log_joint = np.tile(np.log(lifetimes.weights)[:, None, None], (1, 1, runs))
        """This is the log joint chance of each hazard, each stretch and all the trials, measured
        against the fair device, (H, S, R).
        """

    @property
    def log_weights(self) -> Floats:
        """Return each stretch's log weight, summed over hazards and not normalised, (S, R)."""
        return stable.log_sum(self._log_joint)

    def observe(self, counts: Ints) -> None:
        """Add trials, (R, K), within which no replacement falls."""
        self.counts = self.counts + counts
        evidence = self.model.quick_log_evidence(self.counts).reshape(self.log_evidence.shape)
        self._log_joint += evidence - self.log_evidence
        self.log_evidence = evidence

    def allow_replacement(self, trials: int) -> None:
        """Start a stretch here, weighted by the chance of a replacement within `trials` trials."""
        log_kept = trials * self._log_survival
        everything = np.logaddexp.reduce(self._log_joint, axis=1, keepdims=True)
        replaced = everything + _log_complement(log_kept)
        self._log_joint = np.concatenate([self._log_joint + log_kept, replaced], axis=1)
        self.counts = np.concatenate([self.counts, 0 * self.counts[:1]])
        self.log_evidence = np.concatenate([self.log_evidence, 0 * self.log_evidence[:1]])
        self.thin()

    def observe_in_turn(self, log_ratios: Floats, counts: Ints) -> Floats:
        """Add T trials, with a new stretch after each. Return the log weights going into each.

        `log_ratios` is what each stretch predicted of each trial, over its fair chance,
        (T, S + T, R). `counts` are those of all the stretches at the end, (S + T, R, K).
        """
        trials, old = len(log_ratios), len(self.counts)
        joint = np.pad(self._log_joint, ((0, 0), (0, trials), (0, 0)), constant_values=-np.inf)
        log_hazards = _log_complement(self._log_survival)[:, 0]
        going_in = np.empty((trials, *joint.shape))
        for trial in range(trials):
            going_in[trial] = joint
            joint += log_ratios[trial]
            everything = np.logaddexp.reduce(joint[:, : old + trial], axis=1)
            joint += self._log_survival
            joint[:, old + trial] = everything + log_hazards
        self._log_joint, self.counts = joint, counts
        self.log_evidence = self.model.quick_log_evidence(counts).reshape(counts.shape[:2])
        return np.asarray(np.logaddexp.reduce(going_in, axis=1))

    def thin(self) -> None:
        """Merge stretches until no more than `most` are left."""
        if len(self.counts) <= self._most:
            return
        while len(self.counts) > self._most:
            # Merge at most half of the candidate pairs at once, so that the costlier half is
            # spared.
            self._merge(min(len(self.counts) - self._most, len(self.counts) // 4))
        is_new = np.isnan(self.log_evidence)
        self.log_evidence[is_new] = self.model.quick_log_evidence(self.counts[is_new])

    def _merge(self, pairs: int) -> None:
        """Let the weighted average of two neighbours stand for both, where that matters least.

        It matters more the more their lengths differ, and the likelier the lesser of them is. A
        short stretch has had no time to prove itself, so an unlikely one still counts a little.
        """
        size, runs = self.counts.shape[:2]
        weights, run = self.log_weights, np.arange(runs)
        log_lengths = np.log(self.counts.sum(axis=2) + 1.0)
        lesser = np.minimum(weights[1:-1], weights[2:]) - weights.max(axis=0)
        cost = (log_lengths[1:-1] - log_lengths[2:]) * np.exp(np.maximum(lesser, _LEAST_WEIGHT) / 2)
        if pairs > 1:
            cost[1::2] = np.inf  # the pairs must not share a stretch
        first = 1 + cost.argsort(axis=0, kind="stable")[:pairs]
        second = first + 1

        longer, shorter = self.counts[first, run], self.counts[second, run]
        of_longer = special.expit(weights[first, run] - weights[second, run])[..., None]
        self.counts[first, run] = shorter + np.rint(of_longer * (longer - shorter))
        self.log_evidence[first, run] = np.nan  # `thin` finds it once the merging is done
        joint = self._log_joint
        joint[:, first, run] = np.logaddexp(joint[:, first, run], joint[:, second, run])

        is_merged_away = np.zeros((size, runs), bool)
        is_merged_away[second, run] = True
        kept = is_merged_away.argsort(axis=0, kind="stable")[: size - pairs]
        self.counts, self._log_joint = self.counts[kept, run], joint[:, kept, run]
        self.log_evidence = self.log_evidence[kept, run]

    def stretches(self) -> Stretches:
        """Return the stretches of the first run, with their weights."""
        log_priors = self.log_weights - self.log_evidence
        return Stretches(Counts(self.counts[:, 0].T, self.model.device), log_priors[:, 0])


def _log_complement(log_chance: Floats) -> Floats:
    with np.errstate(divide="ignore"):  # a hazard may be 0
        return np.asarray(np.log(-np.expm1(log_chance)))


class Stretches(NamedTuple):
    """These are the S stretches of one history, any of which may be the present device's trials."""

    counts: Counts
    log_priors: Floats
    """This is each stretch's log weight before its own trials, but after all earlier ones."""


def _is_summed_exactly(history: History) -> bool:
    """Return whether a history has so few pieces that each gets a cut, and none are merged."""
    return history.order is None and len(history) <= EXACT_PIECES


def cuts_of(history: History, step: int, most: int) -> Ints:
    """Choose the cuts: the steps of a history, from 0 to the last, at which to try a replacement.

    They are `step` trials apart, or as many more as makes about `most` cuts. Towards the end they
    close up, since the latest trials weigh the most.
    """
    if _is_summed_exactly(history):
        return np.arange(len(history) + 1)
    trials = int(history.trials_before[-1])
    step, ages = max(step, trials // most), [0]
    while ages[-1] < trials:
        ages.append(ages[-1] + min(ages[-1] // 2 + 1, step))
    return np.unique(history.trials_before.searchsorted(trials - np.array(ages)))


def filter_for(model: Model, lifetimes: Lifetimes, history: History) -> ChangeFilter:
    most = len(history) + 2 if _is_summed_exactly(history) else MOST_STRETCHES
    return ChangeFilter(model, lifetimes, 1, most)


def stretches_along(found: ChangeFilter, history: History, cuts: Ints) -> Iterator[Stretches]:
    """Take a new filter through a history, and give its stretches as they stood at each cut."""
    added = np.diff(history.counts_before(cuts), axis=0, prepend=0)
    # A cut stands for the boundaries between steps that lie nearer to it than to its neighbours.
    reach = np.append((cuts[:-1] + cuts[1:]) // 2, cuts[-1])
    exposures = np.diff(_exposure_through(history)[reach], prepend=0)
    for counts, exposure in zip(added, exposures.tolist(), strict=True):
        found.observe(counts)
        as_it_stood = copy.copy(found)
        if exposure:
            found.allow_replacement(exposure)
        if history.order is None and exposure:  # the size of the next piece was not yet known
            as_it_stood.allow_replacement(1)
            yield as_it_stood.stretches()
        else:
            yield found.stretches()


def _exposure_through(history: History) -> Ints:
    """Return, for each boundary between steps, how many trials' chances of a replacement fall on it
    or before it.

    A piece's own chance comes before it, so the newest piece always speaks for the present
    device. After the last there is the chance of one trial.
    """
    exposures = np.append(np.diff(history.trials_before), 1)
    exposures[0] = 0  # there was no earlier device to replace
    return exposures.cumsum()


class OverStretches(Block):
    """This block averages another over the stretches of one history, for a device that changes.

    A part's Bayes factor is its own on each stretch, summed with the stretches' weights. The
    history is built in, so the counts that a belief passes say only how many answers it wants.
    """

    def __init__(self, block: Block, stretches: Stretches) -> None:
        self.weights, self._block, self._counts = block.weights, block, stretches.counts
        self._scores = block.log_factors(stretches.counts) + stretches.log_priors

    @cached_property
    def _given_part(self) -> Floats:
        """Return the chance of each stretch under each part, (J, S)."""
        return stable.normalised(self._scores.T).T

    @property
    def is_fair(self) -> Bools:
        return self._block.is_fair

    @property
    def p_changed(self) -> Floats:
        return np.asarray(self._given_part[:, 1:].sum(axis=1))

    def log_factors(self, counts: Counts) -> Floats:
        return np.tile(stable.log_sum(self._scores.T)[:, None], len(counts.trials))

    def mean(self, counts: Counts, weights: Floats) -> Floats:
        by_stretch = self._block.mean(self._counts, weights * self._given_part)
        return np.asarray(by_stretch.sum(axis=1, keepdims=True))

    def marginals(self, counts: Counts, scores: Floats) -> Marginals:
        wagers, stretches = scores.shape[1], len(self._counts.trials)
        every_pair = self._counts.take(np.tile(np.arange(stretches), wagers))
        each = self._block.marginals(every_pair, np.repeat(scores, stretches, axis=1))

        def mixed(values: Floats) -> Floats:
            by_stretch = values.reshape(-1, wagers, stretches)
            return np.asarray(np.vecdot(by_stretch, self._given_part[:, None]))

        def moments() -> tuple[Floats, Floats]:
            means, variances = each.moments()
            mean = mixed(means)
            return mean, mixed(variances + (means - np.repeat(mean, stretches, axis=1)) ** 2)

        def exceeds(x: Floats) -> Floats:
            assert each.exceeds
            # There is a threshold for each wager, or there are any number for a single one.
            thresholds = np.reshape(x, (-1, wagers))
            return np.hstack([mixed(each.exceeds(np.repeat(row, stretches))) for row in thresholds])

        if each.exceeds is None:  # a point mass lies where it does, whatever the stretch
            return self._block.marginals(counts, scores)
        return Marginals(moments, exceeds, support=each.support)

    def draw(self, counts: Counts, part: int, size: int, rng: np.random.Generator) -> Floats:
        sizes = rng.multinomial(size, self._given_part[part])
        return np.concatenate(
            [
                self._block.draw(self._counts.take(np.array([stretch])), part, sizes[stretch], rng)
                for stretch in np.flatnonzero(sizes)
            ]
        )

    def hot_runs(self, counts: Counts) -> tuple[Bools, Floats] | None:
        if (found := self._block.hot_runs(self._counts)) is None:
            return None
        runs, p_hot = found
        return runs, (p_hot * self._given_part).sum(axis=1, keepdims=True)
