"""This module updates a belief round by round.

One more trial changes a part's weight by just one ratio, so no gamma function is needed after the
first round, and a replay takes a fraction of the time of separate updates.
"""

import numpy as np

from bayesfoa.inference.belief import Belief, Forecast, Model
from bayesfoa.inference.blocks import Counts
from bayesfoa.inference.stretches import ChangeFilter
from bayesfoa.numerics import stable
from bayesfoa.numerics.stable import Bools, Floats, Ints

ROUNDS_AT_ONCE = 32
"""Under a changing prior, a filter is given this many rounds at a time.

Each round adds a stretch, and stretches are merged only between calls.
"""


class Replay:
    """A replay follows R runs of trials under one model. It must see every round, in order."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._next: dict[int, Floats] = {}
        """For each block by its place, these are the log weights going into the next round."""

    def through(self, before: Ints, outcomes: Ints, is_idle: Bools | None = None) -> Belief:
        """Return the belief going into each of T more rounds, as T * R tallies.

        `before` holds the counts, (K, T, R), and `outcomes` what then came up, (T, R). A run
        does not see the rounds in which it `is_idle`, (T, R).
        """
        model = self.model
        counts = Counts(before.reshape(len(before), -1), model.device)
        belief = Belief(model, counts, model.log_weights)
        if not model.allows_anything:  # the usual route says which tally is impossible
            return belief
        by_block = [
            self._scores(place, counts, outcomes, is_idle) for place in range(len(model.blocks))
        ]
        belief.weights = stable.normalised(np.concatenate(by_block))
        return belief

    def log_evidence(self, before: Ints, outcomes: Ints, is_idle: Bools) -> Floats:
        """Return just the log evidence going into each round, where `through` gives the belief."""
        model, by_block = self.model, []
        counts = Counts(before.reshape(len(before), -1), model.device)
        for place, block in enumerate(model.blocks):
            own = block.quick_log_evidence(counts, model.log_weights[model.spans[place]])
            if own is None:
                own = stable.log_sum(self._scores(place, counts, outcomes, is_idle))
            by_block.append(own)
        return stable.log_sum(np.array(by_block))

    def _scores(self, place: int, counts: Counts, outcomes: Ints, is_idle: Bools | None) -> Floats:
        """Return the log weights of one block's parts going into each round, (J, T * R)."""
        block, runs = self.model.blocks[place], outcomes.shape[1]
        log_weights = self.model.log_weights[self.model.spans[place]]
        ratios = block.next_ratios(counts, outcomes.ravel())
        if ratios is None:
            return np.asarray(block.log_factors(counts) + log_weights)
        if is_idle is not None:
            ratios[:, is_idle.ravel()] = 1
        if place not in self._next:
            self._next[place] = block.log_factors(counts.take(slice(runs))) + log_weights
        scores = np.empty(ratios.shape)
        scores[:, :runs] = self._next[place]
        np.log(ratios[:, :-runs], out=scores[:, runs:])
        _accumulate(scores.reshape(len(scores), -1, runs))
        self._next[place] = scores[:, -runs:] + np.log(ratios[:, -runs:])
        return scores


def _accumulate(values: Floats) -> None:
    """Take cumulative sums along the middle of three axes, in place.

    Where that axis is short, adding slice by slice takes a third of the time of `cumsum`.
    """
    if values.shape[1] > values.shape[2]:
        np.cumsum(values, axis=1, out=values)
        return
    for i in range(1, values.shape[1]):
        values[:, i] += values[:, i - 1]


def running_counts(outcomes: Ints, width: int) -> Ints:
    """Count T rounds of R runs, before each round and after the last, (K, T + 1, R)."""
    length, runs = outcomes.shape
    counts = np.zeros((width, length + 1, runs), np.int64)
    counts[outcomes, np.arange(1, length + 1)[:, None], np.arange(runs)] = 1
    return np.cumsum(counts, axis=1, out=counts)


def _stretches_through(found: ChangeFilter, outcomes: Ints) -> tuple[Ints, Ints, Bools]:
    """Lay out each stretch of each run as a run of its own, for a replay of T rounds, (T, R).

    Return their counts before each round and after the last, (K, T + 1, S + T, R), and what they
    see and when they are idle, each (T, (S + T) * R).
    """
    found.thin()
    (rounds, runs), old = outcomes.shape, len(found.counts)
    added = running_counts(outcomes, len(found.model.device))
    of_old = found.counts.transpose(2, 0, 1)[:, None] + added[:, :, None]
    of_new = np.maximum(added[:, :, None] - added[:, None, 1:], 0)
    counts = np.concatenate([of_old, of_new], axis=2)
    is_idle = np.arange(rounds)[:, None] <= np.arange(-old, rounds)
    return counts, np.tile(outcomes, old + rounds), np.repeat(is_idle, runs, axis=1)


def through_changes(found: ChangeFilter, outcomes: Ints) -> Forecast:
    """Take a filter through T rounds, (T, R), and return the forecast going into each.

    The forecast is of T * R tallies.
    """
    (rounds, runs), device = outcomes.shape, found.model.device
    counts, repeated, is_idle = _stretches_through(found, outcomes)
    belief = Replay(found.model).through(counts[:, :-1], repeated, is_idle)
    predicted = belief.mean[np.arange(repeated.size), repeated.ravel()]
    log_ratios = np.log(predicted / device.fair[repeated.ravel()]).reshape(rounds, -1, runs)
    log_weights = found.observe_in_turn(log_ratios, counts[:, -1].transpose(1, 2, 0).copy())
    return _MixedForecast(belief, stable.normalised(log_weights.swapaxes(0, 1)))


def past_changes(found: ChangeFilter, outcomes: Ints) -> None:
    """Leave a filter as `through_changes` would, but sooner, by making no forecasts.

    What a stretch predicts of a trial is the step in its evidence. So a decision on a log, which
    comes this way, agrees with a backtest of it.
    """
    counts, repeated, is_idle = _stretches_through(found, outcomes)
    # The evidence after the last round is that going into one more, in which nothing happens.
    repeated = np.pad(repeated, ((0, 1), (0, 0)))
    is_idle = np.pad(is_idle, ((0, 1), (0, 0)), constant_values=True)
    evidence = Replay(found.model).log_evidence(counts, repeated, is_idle)
    log_ratios = np.diff(evidence.reshape(counts.shape[1:]), axis=0)
    found.observe_in_turn(log_ratios, counts[:, -1].transpose(1, 2, 0).copy())


class _MixedForecast:
    """This forecast averages a belief about T * S * R tallies over its S stretches.

    The weights have the shape (S, T, R), for stretches, rounds and runs.
    """

    def __init__(self, belief: Belief, weights: Floats) -> None:
        stretches, rounds, runs = weights.shape
        self._belief, self._weights = belief, weights.reshape(stretches, -1)
        tallies = np.arange(weights.size).reshape(rounds, stretches, runs)
        self._tallies = tallies.swapaxes(0, 1).reshape(stretches, -1)
        means = belief.mean.T.reshape(-1, rounds, stretches, runs)
        self.mean: Floats = np.einsum("ktsr,str->trk", means, weights).reshape(rounds * runs, -1)

    def exceeds(self, scores: Floats, thresholds: Floats, rows: Ints | None = None) -> Floats:
        chances = [self._belief.exceeds(scores, thresholds, own[rows]) for own in self._tallies]
        return np.asarray((self._weights[:, rows] * chances).sum(axis=0))
